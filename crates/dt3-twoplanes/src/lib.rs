#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod assembly;
mod cell;
mod chart;
mod cones;
mod diagram;
pub mod hyperbolic;
mod level;
mod lines;
mod link;
mod matching;
mod overlay;
mod passages;
mod pivot;
mod planar;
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

use crate::assembly::Assembly;
use crate::overlay::Overlay;
use crate::planar::Planar;
use crate::sheet::Sheet;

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
    mesh::<dt2d::Triangles>(points, planes, |sheets| {
        whole::assemble(&Overlay::projected(sheets), &control.for_mesh())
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
    Ok(sweep::stream_projected(&two_sheets(points, planes)?, control, sink)?.streamed)
}

/// The mesh of the sheets, whose cells `assemble` finds if they span space.
fn mesh<P: Planar>(
    points: &[Point3],
    planes: &PlaneSet,
    assemble: impl FnOnce([&Sheet<P>; 2]) -> Result<Assembly, BuildError>,
) -> Result<Mesh, BuildError> {
    let sheets = two_sheets(points, planes)?;
    let mut mesh = Mesh::default();
    (mesh.duplicates, mesh.dimension, mesh.work) = sheet::survey(&sheets);
    if let ([first, second], 3) = (&sheets[..], mesh.dimension) {
        let assembly = assemble([first, second])?;
        mesh.cells = assembly.cells;
        mesh.neighbours = assembly.neighbours;
        mesh.work += assembly.work;
    }
    Ok(mesh)
}

fn two_sheets<P: Planar>(
    points: &[Point3],
    planes: &PlaneSet,
) -> Result<Vec<Sheet<P>>, BuildError> {
    if planes.len() <= 2 {
        sheet::triangulate_planes(points, planes)
    } else {
        Err(BuildError::NotOn("two planes"))
    }
}
