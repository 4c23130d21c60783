//! A label map, its smooth surface, and a cut through its tetrahedra.

use anyhow::Result;
use delamina::field::{Grid, Interpolation, LabelMap};
use delamina::refine::Refinement;
use delamina_svg::Picture;
use geom_predicates::vector::{mean, square_distance};

use crate::solid::{BLUE, SIDE, seen, tinted_surface};

type Point = [f64; 3];

/// The voxels along a side, and their length.
const VOXELS: usize = 20;
const VOXEL: f64 = 0.1;

/// That of each label from 1.
const TINTS: [[f64; 3]; 2] = [BLUE, [250.0, 180.0, 120.0]];

pub(super) fn draw() -> Result<Picture> {
    let steps = [[VOXEL, 0.0, 0.0], [0.0, VOXEL, 0.0], [0.0, 0.0, VOXEL]];
    let grid = Grid::new([VOXELS as u64; 3], [-0.95; 3], steps)?;
    let index =
        |at: usize| [at % VOXELS, at / VOXELS % VOXELS, at / VOXELS.pow(2)].map(|i| i as f64);
    let centres: Vec<_> = (0..VOXELS.pow(3)).map(|at| grid.point(index(at))).collect();
    let map = LabelMap::from_voxels(grid, &centres.iter().map(|&p| label(p)).collect::<Vec<_>>())?;
    let materials = Interpolation::new().smoothing(0.1).materials(&map)?;
    let mesh = Refinement::new()
        .size(0.24)
        .tolerance(0.02)
        .solid(&materials)?;

    let tinted = |triangle: [u32; 3], material: u32| {
        (
            triangle.map(|corner| seen(mesh.points[corner as usize])),
            TINTS[material as usize - 1],
        )
    };
    let outer = mesh
        .triangles
        .iter()
        .zip(&mesh.sides)
        .filter(|(_, sides)| sides[1] == 0);
    let mut cut = Vec::new();
    for material in [1, 2] {
        let is_kept =
            |cell: &[u32; 4]| mean(cell.map(|corner| mesh.points[corner as usize]))[1] > 0.0;
        let kept = mesh
            .cells
            .iter()
            .zip(&mesh.materials)
            .filter(|&(cell, &own)| own == material && is_kept(cell));
        let cells: Vec<_> = kept.map(|(&cell, _)| cell).collect();
        cut.extend(
            delamina::rim(&cells)
                .into_iter()
                .map(|triangle| tinted(triangle, material)),
        );
    }
    let panels = [
        (
            tinted_surface(centres.into_iter().flat_map(bare_faces)),
            SIDE,
            "A label map",
        ),
        (
            tinted_surface(outer.map(|(&triangle, sides)| tinted(triangle, sides[0]))),
            SIDE,
            "Its surface",
        ),
        (
            tinted_surface(cut.into_iter()),
            SIDE,
            "A cut through its tetrahedra",
        ),
    ];
    Ok(super::row(SIDE, &panels))
}

/// Two balls, of which the smaller presses into the larger.
fn label(p: Point) -> u8 {
    let is_in = |centre: Point, radius: f64| square_distance(p, centre) < radius * radius;
    if is_in([0.4, 0.0, 0.4], 0.42) {
        2
    } else {
        u8::from(is_in([-0.15, 0.0, -0.15], 0.7))
    }
}

/// The faces of the voxel at `centre` that have no voxel beyond them, with their tint.
fn bare_faces(centre: Point) -> Vec<([Point; 4], [f64; 3])> {
    let mut faces = Vec::new();
    for (axis, side) in (0..3).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]) {
        let moved = |steps: [f64; 3]| {
            std::array::from_fn(|k| centre[k] + side * VOXEL * steps[(k + 3 - axis) % 3])
        };
        if label(centre) > 0 && label(moved([1.0, 0.0, 0.0])) == 0 {
            let square = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]];
            let corners = square.map(|[u, v]| seen(moved([0.5, u, side * v])));
            faces.push((corners, TINTS[usize::from(label(centre)) - 1]));
        }
    }
    faces
}
