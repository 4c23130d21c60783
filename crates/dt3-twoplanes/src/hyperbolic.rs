//! The paper's second algorithm, which overlays the extended hyperbolic Voronoi diagrams of the
//! four half-planes (section 4.2). Its cells and its bounds are those of the first.
//!
//! Parallel planes have their common line at infinity. The metric is then Euclidean, and the
//! algorithms are one.

use dt2d::{FaceId, Triangulation, VertexId};
use geom_predicates::{Point3, Sign};
use hyperbolic_voronoi::extended::{self, Bisector, Centre, Extended, Site};

use crate::chart::Chart;
use crate::overlay::Overlay;
use crate::sheet::Sheet;
use crate::{BuildError, Control, Mesh, PlaneSet, Sink, Streamed, sweep, two_sheets, whole};

/// [`triangulate`](crate::triangulate), by this algorithm.
///
/// # Errors
/// There are more than two planes, they are not those of `points`, or `control` ended the build.
pub fn triangulate(
    points: &[Point3],
    planes: &PlaneSet,
    control: &Control,
) -> Result<Mesh, BuildError> {
    crate::mesh(points, planes, |sheets| match overlay(sheets) {
        Some(overlay) => whole::assemble(&overlay, &control.for_mesh()),
        None => whole::assemble(&Overlay::projected(sheets), &control.for_mesh()),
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
    let slabs = sweep::stream(
        &two_sheets(points, planes)?,
        |sheets, streamed| match overlay(sheets) {
            Some(overlay) => sweep::drain(&overlay, streamed, control, &mut sink),
            None => sweep::drain(&Overlay::projected(sheets), streamed, control, &mut sink),
        },
    )?;
    Ok(slabs.streamed)
}

/// The overlay of the diagrams of both sheets, unless they are parallel.
fn overlay(sheets: [&Sheet<Triangulation<3>>; 2]) -> Option<Overlay<'_, Extended<'_>>> {
    let extended = sheets.map(|Sheet { plane, empty }| {
        extended::Sheet::new(empty, plane.anchor(), plane.triangle())
    });
    Some(Overlay::new(sheets, Extended::pair(extended)?))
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
