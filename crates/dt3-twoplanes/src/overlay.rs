//! The diagrams of two planes in one chart, and the tests between them.
//!
//! The planes are told apart by *colour*, 0 for red and 1 for blue. A site's *side* is its side of
//! the other plane: the two sides are the front and the back of its U_S, and their four pairings
//! are the four wedges. No test below needs to know which wedge it is in.

use dt2d::{FaceId, HalfEdge, VertexId};
use geom_predicates::{Sign, orient3d};

use crate::chart::Chart;
use crate::planar::Planar;
use crate::section::Section;

/// Both sections, ready to be overlaid. Together they span space.
pub(crate) struct Overlay<'a, C: Chart> {
    pub(crate) diagrams: [SectionDiagram<'a, C>; 2],
}

/// The diagram of one section, with the side of the other plane that each site is on.
pub(crate) struct SectionDiagram<'a, C: Chart> {
    pub(crate) chart: C,
    pub(crate) planar: &'a C::Planar,
    sides: Vec<Sign>,
    /// The sides, other than zero, that some site is on.
    pub(crate) occupied: Vec<Sign>,
}

/// The line of a directed Delaunay edge: its dual in its own diagram, which is followed across the
/// faces of the other diagram.
pub(crate) struct EdgeLine<'a, C: Chart> {
    pub(crate) diagram: &'a SectionDiagram<'a, C>,
    /// The tail and the head of the Delaunay edge.
    pub(crate) ends: [VertexId; 2],
    /// The line's equation in the chart.
    pub(crate) carrier: C::Edge,
}

impl<'a, C: Chart> Overlay<'a, C> {
    pub(crate) fn new(sections: [&'a Section<C::Planar>; 2], [red, blue]: [C; 2]) -> Self {
        let (red, blue) = work_share::join(
            || SectionDiagram::new(sections[0], red),
            || SectionDiagram::new(sections[1], blue),
        );
        Self {
            diagrams: [red, blue],
        }
    }
}

impl<'a, C: Chart> SectionDiagram<'a, C> {
    fn new(section: &'a Section<C::Planar>, chart: C) -> Self {
        let planar = section.planar();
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
    pub(crate) fn line(&'a self, ends: [VertexId; 2]) -> EdgeLine<'a, C> {
        EdgeLine {
            diagram: self,
            ends,
            carrier: C::edge(&self.chart.site(ends[0]), &self.chart.site(ends[1])),
        }
    }

    #[inline(always)]
    pub(crate) fn line_of(&'a self, edge: HalfEdge) -> EdgeLine<'a, C> {
        self.line([self.planar.origin(edge), self.planar.head(edge)])
    }

    /// Which side of a line the vertex for `face` is on, exactly. The line is that of the edge
    /// between `ends` in the `other` section.
    #[cold]
    pub(crate) fn exactly_beside(
        &self,
        face: FaceId,
        other: &SectionDiagram<'_, C>,
        ends: [VertexId; 2],
    ) -> Sign {
        self.chart.exactly_beside(face, &other.chart, ends)
    }

    /// Whether the ends of the other diagram's `line`, followed by those of `edge`, are positively
    /// oriented. Only then can the line leave the face of the origin of `edge` through that edge.
    #[inline(never)]
    pub(crate) fn faces_line(&self, edge: HalfEdge, line: &EdgeLine<'_, C>) -> bool {
        let [a, b] = line.ends.map(|end| line.diagram.planar.place(end));
        let [c, d] =
            [self.planar.origin(edge), self.planar.head(edge)].map(|end| self.planar.place(end));
        orient3d([a, b, c, d]).is_positive()
    }

    /// The triangle at whose vertex the line of `edge` ends, when it is followed through the face
    /// of a site on `side` of this plane. There is none at the hull, or if that site is on the
    /// common line.
    #[inline(always)]
    pub(crate) fn ahead(&self, edge: HalfEdge, side: Sign) -> Option<FaceId> {
        if side.is_zero() {
            return None;
        }
        let facing = if side.is_positive() {
            self.planar.twin(edge)
        } else {
            edge
        };
        self.planar.left_of(facing)
    }
}
