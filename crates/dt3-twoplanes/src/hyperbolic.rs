//! The paper's second algorithm, which overlays the extended hyperbolic Voronoi diagrams of the
//! four half-planes (section 4.2). Its cells and its bounds are those of the first.
//!
//! Parallel planes have their common line at infinity. The metric is then Euclidean, and the
//! algorithms are one.

use dt2d::{FaceId, Triangulation, VertexId};
use geom_predicates::{Point3, Sign};
use hyperbolic_voronoi::extended::{self, Bisector, Centre, Extended, Site};

use crate::chart::{ApexSearch, Chart};
use crate::overlay::Overlay;
use crate::section::{self, Section};
use crate::{BuildError, Control, Mesh, PlaneSet, Sink, Streamed, slabs, sweep, whole};

/// [`triangulate`](crate::triangulate), by this algorithm.
///
/// # Errors
/// There are more than two planes, they are not those of `points`, or `control` ended the build.
pub fn triangulate(
    points: &[Point3],
    planes: &PlaneSet,
    control: &Control,
) -> Result<Mesh, BuildError> {
    let sections = section::at_most_two(points, planes)?;
    whole::mesh(&sections, |pair| match overlay(pair) {
        Some(overlay) => whole::assemble(&overlay, &control.for_mesh()),
        None => whole::assemble(&Overlay::projected(pair), &control.for_mesh()),
    })
}

/// [`stream`](crate::stream), by this algorithm.
///
/// # Errors
/// Those of [`triangulate`], or the sink said to stop.
pub fn stream(
    points: &[Point3],
    planes: &PlaneSet,
    control: &Control,
    mut sink: impl Sink,
) -> Result<Streamed, BuildError> {
    let sections = section::at_most_two(points, planes)?;
    let slab = slabs::stream_each(&sections, |pair, streamed| match overlay(pair) {
        Some(overlay) => sweep::drain(&overlay, streamed, control, &mut sink),
        None => sweep::drain(&Overlay::projected(pair), streamed, control, &mut sink),
    })?;
    Ok(slab.streamed)
}

/// The overlay of the diagrams of both sections, unless they are parallel.
fn overlay(sections: [&Section<Triangulation<3>>; 2]) -> Option<Overlay<'_, Extended<'_>>> {
    let extended = sections.map(|Section { plane, empty }| {
        extended::Sheet::new(empty, plane.anchor(), plane.triangle())
    });
    Some(Overlay::new(sections, Extended::pair(extended)?))
}

impl Chart for Extended<'_> {
    type Planar = Triangulation<3>;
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
    fn is_on(side: Sign, edge: &Bisector, vertex: &Centre) -> bool {
        edge.side_of(vertex) == Some(side)
    }

    fn exactly_beside(&self, face: FaceId, other: &Self, ends: [VertexId; 2]) -> Sign {
        other.side_of(ends, self, face)
    }

    fn locate(&self, other: &Self, face: FaceId, side: Sign, hint: Option<VertexId>) -> ApexSearch {
        let (apex, tests) = self.nearest(other, face, side, hint);
        ApexSearch { apex, tests }
    }
}
