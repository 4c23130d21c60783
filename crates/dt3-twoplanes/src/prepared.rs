//! The slab between two planes that the caller has already triangulated.

use circle_space::EmptyCircles;
use dt2d::Triangulation;
use geom_predicates::{Flat, Point3};
use plane_sets::Plane;
use simplex_mesh::{BuildError, Control, Mesh};

use crate::overlay::Overlay;
use crate::section::Section;
use crate::whole;

/// The Delaunay cells of the points of two triangulated planes, once those of the second are moved
/// by `shift`.
///
/// Each plane's input indices must be those below its number of vertices, and the second's follow
/// the first's in the result. The caller vouches that the points move exactly, and that neither
/// plane then has a point on the other.
///
/// # Errors
/// A plane has no triangles, or `control` ended the build.
pub fn prepared_slab(
    [first, second]: [&Triangulation<3>; 2],
    shift: Point3,
    control: &Control,
) -> Result<Mesh, BuildError> {
    let first_count = first.map().vertex_count() as u32;
    let mut moved = second.clone();
    moved.renumber(|index| first_count + index);
    moved.translate(shift);

    let sections = [&section(first.clone())?, &section(moved)?];
    let assembly = whole::assemble(&Overlay::projected(sections), &control.for_mesh())?;
    let mut mesh = Mesh::default();
    mesh.dimension = 3;
    mesh.work = assembly.work;
    mesh.cells = assembly.cells;
    mesh.neighbours = assembly.neighbours;
    Ok(mesh)
}

/// The section of a triangulation, in the plane of its first triangle.
fn section(planar: Triangulation<3>) -> Result<Section<Triangulation<3>>, BuildError> {
    let face = planar
        .faces()
        .iter()
        .next()
        .ok_or(BuildError::NotOn("planes with triangles"))?;
    let flat: Flat = planar
        .corners(face)
        .into_iter()
        .map(|corner| planar.point(corner))
        .collect();
    let plane = Plane::containing(&flat).expect("a triangle lies in a plane");
    // The overlay takes the triangles to be counterclockwise, so the plane must be seen along the
    // axis that they were built along.
    Ok(Section {
        plane: plane.seen_along(planar.axis()),
        empty: EmptyCircles::new(planar),
    })
}
