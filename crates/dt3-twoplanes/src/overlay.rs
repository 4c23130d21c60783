//! The diagrams of two planes in one chart, and the tests between them.
//!
//! The planes are told apart by *colour*, 0 for red and 1 for blue. A site's *side* is its side of
//! the other plane: the two sides are the front and the back of its U_S, and their four pairings
//! are the four wedges. No test below needs to know which wedge it is in.

use dt2d::{FaceId, HalfEdge, VertexId};
use geom_predicates::{Sign, orient3d};

use crate::chart::Chart;
use crate::planar::Planar;
use crate::sheet::Sheet;

/// Both sheets, ready to be overlaid. Together they span space.
pub(crate) struct Overlay<'a, C: Chart> {
    pub(crate) layers: [Layer<'a, C>; 2],
}

/// One sheet, as the other sees it.
pub(crate) struct Layer<'a, C: Chart> {
    pub(crate) chart: C,
    pub(crate) planar: &'a C::Planar,
    sides: Vec<Sign>,
    /// The sides, other than zero, that some site is on.
    pub(crate) occupied: Vec<Sign>,
}

/// A directed edge of one layer, as a line across the other.
pub(crate) struct Line<'a, C: Chart> {
    pub(crate) layer: &'a Layer<'a, C>,
    pub(crate) ends: [VertexId; 2],
    pub(crate) carrier: C::Edge,
}

impl<'a, C: Chart> Overlay<'a, C> {
    pub(crate) fn new(sheets: [&'a Sheet<C::Planar>; 2], [red, blue]: [C; 2]) -> Self {
        Self {
            layers: work_share::join(
                || Layer::new(sheets[0], red),
                || Layer::new(sheets[1], blue),
            )
            .into(),
        }
    }
}

impl<'a, C: Chart> Layer<'a, C> {
    fn new(sheet: &'a Sheet<C::Planar>, chart: C) -> Self {
        let planar = sheet.planar();
        let sides: Vec<_> = planar.sites().map(|site| chart.side(site)).collect();
        let occupied = [Sign::Positive, Sign::Negative]
            .into_iter()
            .filter(|side| sides.contains(side))
            .collect();
        Self {
            chart,
            planar,
            sides,
            occupied,
        }
    }

    /// Which side of the other plane `site` is on.
    #[inline(always)]
    pub(crate) fn side(&self, site: VertexId) -> Sign {
        self.sides[site.index()]
    }

    /// The line for the edge between `ends`.
    #[inline(always)]
    pub(crate) fn line(&'a self, ends: [VertexId; 2]) -> Line<'a, C> {
        Line {
            layer: self,
            ends,
            carrier: C::edge(&self.chart.site(ends[0]), &self.chart.site(ends[1])),
        }
    }

    #[inline(always)]
    pub(crate) fn line_of(&'a self, edge: HalfEdge) -> Line<'a, C> {
        self.line([self.planar.origin(edge), self.planar.head(edge)])
    }

    /// Which side of the line for an edge of the `other` layer the vertex for `face` is on.
    #[cold]
    pub(crate) fn exactly_beside(
        &self,
        face: FaceId,
        other: &Layer<'_, C>,
        ends: [VertexId; 2],
    ) -> Sign {
        self.chart.exactly_beside(face, &other.chart, ends)
    }

    /// Whether the other layer's `line`, followed by `edge`, is a positively oriented cell.
    #[inline(never)]
    pub(crate) fn faces_line(&self, edge: HalfEdge, line: &Line<'_, C>) -> bool {
        let [a, b] = line.ends.map(|end| line.layer.planar.place(end));
        let [c, d] =
            [self.planar.origin(edge), self.planar.head(edge)].map(|end| self.planar.place(end));
        orient3d([a, b, c, d]).is_positive()
    }

    /// The triangle that a hinge on `edge` swings towards, when its apex is on `side` of this
    /// plane.
    #[inline(always)]
    pub(crate) fn ahead(&self, edge: HalfEdge, side: Sign) -> Option<FaceId> {
        let facing = if side.is_positive() {
            self.planar.twin(edge)
        } else {
            edge
        };
        self.planar.left_of(facing).filter(|_| !side.is_zero())
    }
}
