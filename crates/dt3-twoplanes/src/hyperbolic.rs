//! The paper's second algorithm, which overlays the extended hyperbolic Voronoi diagrams of the four half-planes
//! (section 4.2). Its cells and its bounds are those of the first.
//!
//! Parallel planes have their common line at infinity. The metric is then Euclidean, and the algorithms are one.

use dt2d::{FaceId, VertexId};
use geom_predicates::{Point3, Sign};
use hyperbolic_voronoi::extended::{self, Bisector, Centre, Extended, Site};

use crate::chart::Chart;
use crate::overlay::Diagrams;
use crate::sheet::Sheet;
use crate::{BuildError, Control, Mesh, PlaneSet, Sink, Streamed, sweep, two_sheets};

/// [`triangulate`](crate::triangulate), by this algorithm.
///
/// # Errors
/// There are more than two planes, they are not those of `points`, or `control` ended the build.
pub fn triangulate(points: &[Point3], planes: &PlaneSet, control: &Control) -> Result<Mesh, BuildError> {
    crate::mesh(points, planes, Diagrams::Hyperbolic, control)
}

/// [`stream`](crate::stream), by this algorithm.
///
/// # Errors
/// Those of [`triangulate`], or the sink said to stop.
pub fn stream(
    points: &[Point3],
    planes: &PlaneSet,
    control: &Control,
    sink: impl Sink,
) -> Result<Streamed, BuildError> {
    sweep::stream(&two_sheets(points, planes)?, Diagrams::Hyperbolic, control, sink)
        .map(|slabs| slabs.streamed)
}

/// The diagrams of both sheets, unless they are parallel.
pub(crate) fn charts(sheets: [&Sheet; 2]) -> Option<[Extended<'_>; 2]> {
    Extended::pair(
        sheets.map(|Sheet { plane, empty }| extended::Sheet::new(empty, plane.anchor(), plane.triangle())),
    )
}

impl Chart for Extended<'_> {
    type Vertex = Centre;
    type Site = Site;
    type Edge = Bisector;

    #[inline]
    fn side(&self, site: VertexId) -> Sign {
        self.half(site)
    }

    #[inline]
    fn site(&self, site: VertexId) -> Site {
        Extended::site(self, site)
    }

    #[inline]
    fn vertex(&self, face: FaceId) -> Centre {
        Extended::vertex(self, face)
    }

    #[inline(always)]
    fn edge(from: &Site, to: &Site) -> Bisector {
        from.bisector(to)
    }

    #[inline(always)]
    fn beside(edge: &Bisector, vertex: &Centre) -> Option<Sign> {
        edge.side_of(vertex)
    }

    fn exactly_beside(&self, face: FaceId, other: &Self, ends: [VertexId; 2]) -> Sign {
        other.side_of(ends, self, face)
    }

    fn locate(
        &self,
        other: &Self,
        face: FaceId,
        side: Sign,
        hint: Option<VertexId>,
    ) -> (Option<VertexId>, u64) {
        self.nearest(other, face, side, hint)
    }
}
