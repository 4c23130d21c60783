#![doc = include_str!("../README.md")]
//!
//! # How it works
//!
//! "The paper" is Boissonnat, Cérézo, Devillers and Teillaud (1996). A sphere is empty when it cuts
//! an empty circle from each plane. The empty circles of a plane form a convex polyhedron, U_S,
//! whose faces stand for sites, edges for Delaunay edges and vertices for Delaunay triangles. The
//! paper projects both polyhedra into one plane, where the Delaunay cells are the vertices of their
//! overlay. For parallel planes this is the overlay of two ordinary Voronoi diagrams:
//!
//! ```text
//!            |  blue
//!     c      |      d
//!            |            /
//!   red      |    a      /       x, where the edges for ab and cd cross, is the cell abcd.
//!   ---------x----------o   e
//!            |    b      \       o, the vertex for abe, is in the face of d: the cell abed.
//!            |            \
//! ```
//!
//! ## Terms
//!
//! | Term | Meaning |
//! |---|---|
//! | section | A plane with the triangulation of its points. Its *colour* is red (0) or blue (1). |
//! | diagram | A section's U_S, projected: the dual of its triangulation. |
//! | chart | The coordinates in which both diagrams are drawn. |
//! | side | Of a site: which side of the other plane it is on. Zero on the common line. |
//! | crossing | A cell with an edge in each plane. |
//! | cone | A cell with a triangle, its *base*, in one plane, and its *apex* in the other. |
//! | hinge | A facet with an edge in one plane and its apex in the other. |
//! | line | The edge of a diagram that is dual to a directed Delaunay edge. |
//! | trace | The crossings along one red line, in order. |
//! | search | Finding an apex from scratch, or the exit from a large face by bisection. |
//! | gap | Cells that no trace reaches. |
//! | hole | A cell number that was reserved for a cone whose apex was not found. |
//! | slot | A facet of a cell of the mesh, as one number. |
//!
//! The identifiers are those of the triangulations. So a `FaceId` is a triangle, which is a
//! *vertex* of the diagram, and a `VertexId` is a site, which has a *face* in the diagram.
//!
//! ## Passes
//!
//! Both planes are triangulated first. A mesh then takes three passes, each in parallel:
//!
//! 1. **Trace** each red line through the blue diagram. This finds the crossings, and the apexes of
//!    the red cones.
//! 2. **Link** the crossings to their neighbours, without geometry. This finds the apexes of the
//!    blue cones.
//! 3. Write the **cones**.
//!
//! A stream comes from a **sweep** instead, which steps from cell to cell and keeps only its front.
//! The sweep has the paper's bounds. It also fills the gaps that tracing can leave where the planes
//! cross, and replaces a tracing that proves too costly.
//!
//! ## Source files
//!
//! | Job | Files |
//! |---|---|
//! | Entry points | `lib`, `hyperbolic`, `slabs`, `prepared` |
//! | The planes | `section`, `planar` |
//! | The diagrams | `overlay`, `chart`, `coordinates`, and `projected` with `heights` and `level` |
//! | From a facet to the next cell | `cell`, `pivot` |
//! | A mesh | `whole`, which drives the passes; `assembly`, `slot`; `lines` for two skew lines |
//! | Pass 1 | `trace`, with `part`, `passages` and `progress` |
//! | Passes 2 and 3 | `link` with `matching`; `cones` |
//! | The sweep | `sweep`, and `gaps` for where it takes over from tracing |
#![forbid(unsafe_code)]

mod assembly;
mod cell;
mod chart;
mod cones;
mod coordinates;
mod gaps;
mod heights;
pub mod hyperbolic;
mod level;
mod lines;
mod link;
mod matching;
mod overlay;
mod part;
mod passages;
mod pivot;
mod planar;
mod prepared;
mod progress;
mod projected;
mod section;
mod slabs;
mod slot;
mod sweep;
mod trace;
mod whole;

use geom_predicates::Point3;
pub use plane_sets::{Effort, Plane, PlaneSet};
#[doc(hidden)]
pub use prepared::prepared_slab;
pub use simplex_mesh::{BuildError, Control, Duplicate, InputError, Mesh, RIM, Sink, Streamed};
pub use slabs::{Slabs, StreamedSlabs, slabs, stream_slabs};

use crate::overlay::Overlay;

/// Triangulates `points`, which `planes` groups on at most two planes. Output indices refer to that
/// slice.
///
/// # Errors
/// There are more planes, they are not those of `points`, or `control` ended the build.
pub fn triangulate(
    points: &[Point3],
    planes: &PlaneSet,
    control: &Control,
) -> Result<Mesh, BuildError> {
    let sections = section::at_most_two::<dt2d::Triangles>(points, planes)?;
    whole::mesh(&sections, |pair| {
        whole::assemble(&Overlay::projected(pair), &control.for_mesh())
    })
}

/// Hands the cells of [`triangulate`] to `sink` as they are found, in O(n) memory.
///
/// # Errors
/// Those of [`triangulate`], or the sink said to stop.
pub fn stream(
    points: &[Point3],
    planes: &PlaneSet,
    control: &Control,
    sink: impl Sink,
) -> Result<Streamed, BuildError> {
    let sections = section::at_most_two(points, planes)?;
    let slab = slabs::stream_projected(&sections, control, sink)?;
    Ok(slab.streamed)
}
