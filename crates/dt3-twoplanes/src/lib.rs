#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod assembly;
mod cache;
mod cell;
mod chart;
mod cones;
pub mod hyperbolic;
mod linker;
mod matching;
mod overlay;
mod pivot;
mod prepared;
mod projected;
mod sheet;
mod slabs;
mod sweep;
mod trace;
mod whole;

use geom_predicates::Point3;
pub use plane_sets::{Effort, Plane, PlaneSet};
#[doc(hidden)]
pub use prepared::prepared_slab;
pub use simplex_mesh::{BuildError, Control, Duplicate, InputError, Mesh, RIM, Sink, Streamed};
pub use slabs::{Slabs, StreamedSlabs, slabs, stream_slabs};

use crate::overlay::Diagrams;
use crate::sheet::Sheet;

/// Triangulates `points`, which `planes` groups on at most two planes. Output indices refer to that slice.
///
/// # Errors
/// There are more planes, they are not those of `points`, or `control` ended the build.
pub fn triangulate(points: &[Point3], planes: &PlaneSet, control: &Control) -> Result<Mesh, BuildError> {
    mesh(points, planes, Diagrams::Projected, control)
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
    sweep::stream(&two_sheets(points, planes)?, Diagrams::Projected, control, sink)
        .map(|slabs| slabs.streamed)
}

fn mesh(
    points: &[Point3],
    planes: &PlaneSet,
    diagrams: Diagrams,
    control: &Control,
) -> Result<Mesh, BuildError> {
    let sheets = two_sheets(points, planes)?;
    let mut mesh = Mesh::default();
    (mesh.duplicates, mesh.dimension, mesh.work) = sheet::survey(&sheets);
    if let ([first, second], 3) = (&sheets[..], mesh.dimension) {
        let assembly = whole::assemble([first, second], diagrams, &control.for_mesh())?;
        (mesh.cells, mesh.neighbours, mesh.work) =
            (assembly.cells, assembly.neighbours, mesh.work + assembly.work);
    }
    Ok(mesh)
}

fn two_sheets(points: &[Point3], planes: &PlaneSet) -> Result<Vec<Sheet>, BuildError> {
    if planes.len() <= 2 {
        sheet::triangulate_planes(points, planes)
    } else {
        Err(BuildError::NotOn("two planes"))
    }
}
