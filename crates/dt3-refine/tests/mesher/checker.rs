//! What must hold of every mesh. The exact validators of other crates judge it.

use std::collections::{BTreeMap, BTreeSet};

use dt3_refine::{MaterialMesh, OUTSIDE};
use geom_predicates::vector::{distance, sorted};
use simplex_mesh::MeshView;
use simplex_mesh::{Angles, Cover};
use surface_check::Shape;

/// Checks `mesh`, whose edges `size` bounds for each material, and gives the shape of each
/// material.
#[track_caller]
pub(crate) fn check(
    mesh: &MaterialMesh,
    size: impl Fn(u32) -> f64,
    case: &str,
) -> BTreeMap<u32, Shape> {
    let mut shapes = BTreeMap::new();
    for material in mesh
        .sides
        .as_flattened()
        .iter()
        .copied()
        .collect::<BTreeSet<_>>()
    {
        let mut surface = mesh.surface(material);
        if material == OUTSIDE {
            for triangle in surface.triangles.iter_mut() {
                triangle.swap(0, 1);
            }
        } else {
            let longest = longest_edge(&surface.points, &surface.triangles);
            assert!(
                longest <= 1.1 * size(material),
                "{case}: an edge of {longest} around {material}"
            );
        }
        let verdict = surface_check::check(&surface.points, &surface.triangles);
        shapes.insert(
            material,
            verdict.unwrap_or_else(|fault| panic!("{case}: material {material}: {fault}")),
        );
    }

    let used: BTreeSet<_> = mesh
        .cells
        .as_flattened()
        .iter()
        .chain(mesh.triangles.as_flattened())
        .collect();
    assert_eq!(used.len(), mesh.points.len(), "{case}: a point is not used");
    if !mesh.cells.is_empty() {
        check_cells(mesh, size, case);
    }
    shapes
}

/// The cells of each material must fill its surface exactly.
#[track_caller]
fn check_cells(mesh: &MaterialMesh, size: impl Fn(u32) -> f64, case: &str) {
    simplex_mesh::check(&mesh.points, &mesh.cells, None, Cover::Any)
        .unwrap_or_else(|fault| panic!("{case}: {fault}"));
    for material in mesh.materials.iter().copied().collect::<BTreeSet<_>>() {
        let own = mesh
            .cells
            .iter()
            .zip(&mesh.materials)
            .filter(|(_, own)| **own == material);
        let cells: Vec<_> = own.map(|(&cell, _)| cell).collect();
        let rim: BTreeSet<_> = simplex_mesh::rim(&cells).into_iter().map(sorted).collect();
        let around = mesh
            .triangles
            .iter()
            .zip(&mesh.sides)
            .filter(|(_, sides)| sides.contains(&material));
        assert!(
            rim == around.map(|(&triangle, _)| sorted(triangle)).collect(),
            "{case}: the rim of {material}"
        );
        let longest = longest_edge(&mesh.points, &cells);
        assert!(
            longest <= 1.1 * size(material),
            "{case}: an edge of {longest} in {material}"
        );
    }
}

pub(crate) fn longest_edge<const N: usize>(points: &[[f64; 3]], cells: &[[u32; N]]) -> f64 {
    let edges = cells
        .iter()
        .flat_map(|cell| cell.iter().flat_map(move |&a| cell.map(|b| [a, b])));
    edges
        .map(|[a, b]| distance(points[a as usize], points[b as usize]))
        .fold(0.0, f64::max)
}

/// The least angle of its tetrahedra, or else of its triangles.
pub(crate) fn least_angle(mesh: &MaterialMesh) -> f64 {
    let angles = Angles::of_tetrahedra(mesh.view());
    angles
        .or(Angles::of_triangles(MeshView::new(
            &mesh.points,
            &mesh.triangles,
        )))
        .map_or(180.0, |angles| angles.least)
}
