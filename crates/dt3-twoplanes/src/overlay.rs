//! The diagrams of two planes in one chart, and the tests between them.
//!
//! The planes are told apart by *colour*, 0 for red and 1 for blue. A site's *side* is its side of the other
//! plane: the two sides are the front and the back of its U_S, and their four pairings are the four wedges.
//! No test below needs to know which wedge it is in.

use dt2d::{FaceId, Faces, HalfEdge, PlanarMap, Triangulation, VertexId};
use geom_predicates::{Sign, orient3d};

use crate::cache::{span, touch};
use crate::chart::Chart;
use crate::sheet::Sheet;

/// Which diagrams are overlaid.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Diagrams {
    Projected,
    /// For parallel planes these are Euclidean, and so the projected ones.
    Hyperbolic,
}

/// Evaluates `$body` with the overlay of two sheets, whose type depends on the [`Diagrams`].
macro_rules! with_overlay {
    ($sheets:expr, $diagrams:expr, |$overlay:ident| $body:expr) => {
        match ($diagrams == Diagrams::Hyperbolic).then(|| crate::hyperbolic::charts($sheets)).flatten() {
            Some(charts) => {
                let $overlay = Overlay::new($sheets, charts);
                $body
            }
            None => {
                let $overlay = Overlay::new($sheets, crate::projected::charts($sheets));
                $body
            }
        }
    };
}
pub(crate) use with_overlay;

/// Both sheets, ready to be overlaid. Together they span space.
pub(crate) struct Overlay<'a, C: Chart> {
    pub(crate) layers: [Layer<'a, C>; 2],
}

/// One sheet, as the other sees it.
pub(crate) struct Layer<'a, C: Chart> {
    pub(crate) chart: C,
    pub(crate) planar: &'a Triangulation<3>,
    pub(crate) map: &'a PlanarMap,
    pub(crate) faces: &'a Faces,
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
    pub(crate) fn new(sheets: [&'a Sheet; 2], [red, blue]: [C; 2]) -> Self {
        Self {
            layers: work_share::join(|| Layer::new(sheets[0], red), || Layer::new(sheets[1], blue)).into(),
        }
    }
}

impl<'a, C: Chart> Layer<'a, C> {
    fn new(sheet: &'a Sheet, chart: C) -> Self {
        let planar = sheet.planar();
        let sides: Vec<_> = planar.map().vertices().map(|site| chart.side(site)).collect();
        let occupied =
            [Sign::Positive, Sign::Negative].into_iter().filter(|side| sides.contains(side)).collect();
        Self { chart, planar, map: planar.map(), faces: planar.faces(), sides, occupied }
    }

    /// Reads through what lies near the sites of `block`.
    #[inline(never)]
    pub(crate) fn warm(&self, block: usize) {
        let (map, sites) = (self.map, span(block, 1, self.map.vertex_count()));
        let face = |edge| self.faces.left_of(edge).map_or(0, u32::from);
        touch(span(block, 3, map.edge_count()), 5, |i| {
            let (edge, twin) = (HalfEdge::new(i), map.twin(HalfEdge::new(i)));
            u32::from(map.origin(edge)) ^ u32::from(map.origin(twin)) ^ face(edge) ^ face(twin)
        });
        touch(sites, 16, |i| (self.planar.input_index(VertexId::new(i)), map.outgoing(VertexId::new(i))));
    }

    /// Reads through the coordinates of the sites of `block`.
    pub(crate) fn warm_points(&self, block: usize) {
        touch(span(block, 1, self.map.vertex_count()), 2, |i| self.planar.point(VertexId::new(i))[0]);
    }

    /// Which side of the other plane `site` is on.
    #[inline(always)]
    pub(crate) fn side(&self, site: VertexId) -> Sign {
        self.sides[site.index()]
    }

    #[inline(always)]
    pub(crate) fn line_of(&'a self, edge: HalfEdge) -> Line<'a, C> {
        let ends = [self.map.origin(edge), self.map.head(edge)];
        Line { layer: self, ends, carrier: C::edge(&self.chart.site(ends[0]), &self.chart.site(ends[1])) }
    }

    /// Which side of the line for an edge of the `other` layer the vertex for `face` is on.
    #[cold]
    pub(crate) fn exactly_beside(&self, face: FaceId, other: &Layer<'_, C>, ends: [VertexId; 2]) -> Sign {
        self.chart.exactly_beside(face, &other.chart, ends)
    }

    /// Whether the other layer's `line`, followed by `edge`, is a positively oriented cell.
    #[inline(never)]
    pub(crate) fn faces_line(&self, edge: HalfEdge, line: &Line<'_, C>) -> bool {
        let (a, b) = (line.layer.planar.point(line.ends[0]), line.layer.planar.point(line.ends[1]));
        orient3d([a, b, self.planar.point(self.map.origin(edge)), self.planar.point(self.map.head(edge))])
            .is_positive()
    }

    /// The triangle that a hinge on `edge` swings towards, when its apex is on `side` of this plane.
    #[inline(always)]
    pub(crate) fn ahead(&self, edge: HalfEdge, side: Sign) -> Option<FaceId> {
        let facing = if side.is_positive() { self.map.twin(edge) } else { edge };
        self.faces.left_of(facing).filter(|_| !side.is_zero())
    }
}
