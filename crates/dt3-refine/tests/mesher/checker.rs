//! What must hold of every mesh. The exact validators of other crates judge it.

use std::collections::{BTreeMap, BTreeSet};

use dt3_refine::{MaterialMesh, OUTSIDE};
use geom_predicates::vector::{distance, sorted};
use simplex_mesh::{Angles, Cover, MeshView};
use surface_check::Shape;

/// The factor by which an edge may exceed the size of its material.
const SIZE_SLACK: f64 = 1.1;

/// Checks `mesh`, whose edges `size` bounds for each material, and gives the shape of each
/// material.
#[track_caller]
pub(crate) fn check(
    mesh: &MaterialMesh,
    size: impl Fn(u32) -> f64,
    case: &str,
) -> BTreeMap<u32, Shape> {
    let mut shapes = BTreeMap::new();
    for material in distinct(mesh.sides.as_flattened()) {
        shapes.insert(material, check_surface(mesh, material, &size, case));
    }

    let mut used = distinct(mesh.cells.as_flattened());
    used.extend(mesh.triangles.as_flattened());
    assert_eq!(used.len(), mesh.points.len(), "{case}: a point is not used");

    if !mesh.cells.is_empty() {
        check_cells(mesh, size, case);
    }
    shapes
}

/// The surface of `material` must be valid and, unless it is the outside, within its size.
#[track_caller]
fn check_surface(
    mesh: &MaterialMesh,
    material: u32,
    size: impl Fn(u32) -> f64,
    case: &str,
) -> Shape {
    let mut surface = mesh.surface(material);
    if material == OUTSIDE {
        // Turned over, the surface of the outside is that of all the materials together.
        for triangle in &mut surface.triangles {
            triangle.swap(0, 1);
        }
    } else {
        let longest = longest_edge(&surface.points, &surface.triangles);
        let limit = SIZE_SLACK * size(material);
        assert!(
            longest <= limit,
            "{case}: an edge of {longest} around {material}"
        );
    }

    surface_check::check(&surface.points, &surface.triangles)
        .unwrap_or_else(|fault| panic!("{case}: material {material}: {fault}"))
}

/// The cells of each material must fill its surface exactly.
#[track_caller]
fn check_cells(mesh: &MaterialMesh, size: impl Fn(u32) -> f64, case: &str) {
    simplex_mesh::check(&mesh.points, &mesh.cells, None, Cover::Any)
        .unwrap_or_else(|fault| panic!("{case}: {fault}"));

    for material in distinct(&mesh.materials) {
        let cells = cells_of(mesh, material);
        let rim: BTreeSet<_> = simplex_mesh::rim(&cells).into_iter().map(sorted).collect();
        let around = triangles_around(mesh, material);
        assert!(rim == around, "{case}: the rim of {material}");

        let longest = longest_edge(&mesh.points, &cells);
        let limit = SIZE_SLACK * size(material);
        assert!(
            longest <= limit,
            "{case}: an edge of {longest} in {material}"
        );
    }
}

fn distinct(numbers: &[u32]) -> BTreeSet<u32> {
    numbers.iter().copied().collect()
}

fn cells_of(mesh: &MaterialMesh, material: u32) -> Vec<[u32; 4]> {
    let mut cells = Vec::new();
    for (&cell, &own) in mesh.cells.iter().zip(&mesh.materials) {
        if own == material {
            cells.push(cell);
        }
    }
    cells
}

/// The triangles that have `material` on a side, each with its corners sorted.
fn triangles_around(mesh: &MaterialMesh, material: u32) -> BTreeSet<[u32; 3]> {
    let mut triangles = BTreeSet::new();
    for (&triangle, sides) in mesh.triangles.iter().zip(&mesh.sides) {
        if sides.contains(&material) {
            triangles.insert(sorted(triangle));
        }
    }
    triangles
}

pub(crate) fn longest_edge<const N: usize>(points: &[[f64; 3]], cells: &[[u32; N]]) -> f64 {
    let mut longest: f64 = 0.0;
    for cell in cells {
        let corners = cell.map(|corner| points[corner as usize]);
        for a in corners {
            for b in corners {
                longest = longest.max(distance(a, b));
            }
        }
    }
    longest
}

/// The least angle of the tetrahedra of `mesh`, or else of its triangles. It is 180 if the mesh is
/// empty.
pub(crate) fn least_angle(mesh: &MaterialMesh) -> f64 {
    let of_tetrahedra = Angles::of_tetrahedra(mesh.view());
    let of_triangles = Angles::of_triangles(MeshView::new(&mesh.points, &mesh.triangles));
    match of_tetrahedra.or(of_triangles) {
        Some(angles) => angles.least,
        None => 180.0,
    }
}
