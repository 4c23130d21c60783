//! The builders. Each takes three steps:
//!
//! 1. `site-order` checks the points, drops the duplicates and sorts the sites along a curve.
//! 2. `bowyer-watson` [inserts](insert_sites) the sites, in O(n log n) expected time.
//! 3. Its cells are copied into the result: flat arrays, or [a planar map](crate::load).

use geom_predicates::{Axis, Point2, Point3};
use simplex_mesh::{BuildError, Control, Mesh, ensure_memory};
use site_order::{InputError, Sites};

use crate::complex::insert_sites;
use crate::triangulation::in_space;
use crate::{Triangulation, tilted};

/// The most bytes for each point that a build of flat arrays holds at once. The test `memory` of
/// `delamina` checks this bound and the next.
const MESH_BYTES: usize = 120;

/// The most bytes for each point that a build of a planar map holds at once.
pub(crate) const MAP_BYTES: usize = 224;

/// Triangulates `points`. Output indices refer to that slice.
///
/// # Errors
/// A coordinate is not finite, or there are too many points for the limit or the memory.
pub fn triangulate(points: &[Point2]) -> Result<Triangulation, InputError> {
    triangulate_with(points, &Control::new()).map_err(|error| error.into_input(points.len()))
}

/// [`triangulate`], under a `control`.
///
/// # Errors
/// A coordinate is not finite, there are too many points, the memory is too short, or `control`
/// ended the build.
pub fn triangulate_with(points: &[Point2], control: &Control) -> Result<Triangulation, BuildError> {
    ensure_memory(MAP_BYTES * points.len())?;
    build(points, Sites::of(points)?, Axis::Z, control)
}

/// The triangles of [`triangulate`] as flat arrays, which takes half the memory of the planar map.
///
/// # Errors
/// A coordinate is not finite, there are too many points, or the memory is too short.
pub fn mesh(points: &[Point2]) -> Result<Mesh<3>, BuildError> {
    mesh_with(points, &Control::new())
}

/// [`mesh`], under a `control`.
///
/// # Errors
/// Those of [`mesh`], or `control` ended the build.
pub fn mesh_with(points: &[Point2], control: &Control) -> Result<Mesh<3>, BuildError> {
    ensure_memory(MESH_BYTES * points.len())?;
    let Sites { order, duplicates } = Sites::of(points)?;
    let site = |i: usize| in_space(points[order[i] as usize]);

    let mut mesh = Mesh::default();
    if let Some(complex) = insert_sites(order.len(), site, Axis::Z, control)? {
        mesh.dimension = 2;
        mesh.work = complex.status.work;
        [mesh.cells, mesh.neighbours] = complex.into_finite(&order);
    } else if order.len() > 1 {
        mesh.dimension = 1;
    }
    mesh.duplicates = duplicates;

    control.admit(mesh.cells.len() as u64)?;
    Ok(mesh)
}

/// Triangulates the `members` of `points` within their plane, by the distances of space.
///
/// Triangles are counterclockwise when projected along `axis`.
///
/// # Panics
/// Where [`triangulate_tilted_with`] gives an error. Members that `plane-sets` has put on a plane
/// give none, but for lack of memory.
pub fn triangulate_tilted(points: &[Point3], members: Vec<u32>, axis: Axis) -> Triangulation<3> {
    triangulate_tilted_with(points, members, axis, &Control::new())
        .unwrap_or_else(|error| panic!("{error}"))
}

/// [`triangulate_tilted`], under a `control`, and with errors.
///
/// # Errors
/// A member is no point, or is not finite. The members are too many, or are not exactly on a plane
/// that `axis` crosses. The memory is too short, or `control` ended the build.
pub fn triangulate_tilted_with(
    points: &[Point3],
    members: Vec<u32>,
    axis: Axis,
    control: &Control,
) -> Result<Triangulation<3>, BuildError> {
    ensure_memory(MAP_BYTES * members.len())?;
    tilted::with_sites(points, members, axis, |sites| {
        build(points, sites, axis, control)
    })
}

/// Triangulates the `sites` of `input`, which are already checked and sorted.
pub(crate) fn build<const D: usize>(
    input: &[[f64; D]],
    sites: Sites,
    axis: Axis,
    control: &Control,
) -> Result<Triangulation<D>, BuildError> {
    let points = work_share::tabulate(sites.order.len(), |i| input[sites.order[i] as usize]);
    let complex = insert_sites(points.len(), |i| in_space(points[i]), axis, control)?;
    let (triangulation, _) = Triangulation::of_complex(complex, points, sites, axis);
    control.admit(triangulation.faces.count() as u64)?;
    Ok(triangulation)
}
