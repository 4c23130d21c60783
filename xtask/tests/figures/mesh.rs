//! A label map, its smooth surface, and a cut through its tetrahedra.

use anyhow::Result;
use delamina::field::{Grid, Interpolation, LabelMap};
use delamina::refine::Refinement;
use delamina_svg::Picture;
use geom_predicates::vector::square_distance;

use crate::space::{self, BLUE, Face, SIDE, Tint, seen};

type Point = [f64; 3];

/// The voxels along a side, and their length.
const VOXELS: usize = 20;
const VOXEL: f64 = 0.1;

/// The tint of each label, from 1.
const TINTS: [Tint; 2] = [BLUE, [250.0, 180.0, 120.0]];

pub(super) fn draw() -> Result<Picture> {
    let steps = [[VOXEL, 0.0, 0.0], [0.0, VOXEL, 0.0], [0.0, 0.0, VOXEL]];
    let grid = Grid::new([VOXELS as u64; 3], [-0.95; 3], steps)?;
    let index =
        |at: usize| [at % VOXELS, at / VOXELS % VOXELS, at / VOXELS.pow(2)].map(|i| i as f64);
    let centres: Vec<_> = (0..VOXELS.pow(3)).map(|at| grid.point(index(at))).collect();
    let labels: Vec<_> = centres.iter().map(|&p| label(p)).collect();
    let map = LabelMap::from_voxels(grid, &labels)?;

    let materials = Interpolation::new().smoothing(0.1).materials(&map)?;
    let mesh = Refinement::new()
        .size(0.24)
        .tolerance(0.02)
        .solid(&materials)?;

    let voxels = space::painted(centres.into_iter().flat_map(bare_faces));
    let surface = space::outside(&mesh, &TINTS);
    let cut = space::cut(&mesh, &TINTS);
    let panels = [
        (voxels, SIDE, "A label map"),
        (surface, SIDE, "Its surface"),
        (cut, SIDE, "A cut through its tetrahedra"),
    ];
    Ok(super::row(SIDE, &panels))
}

/// Two balls, of which the smaller presses into the larger.
fn label(p: Point) -> u8 {
    let is_in = |centre: Point, radius: f64| square_distance(p, centre) < radius * radius;
    if is_in([0.4, 0.0, 0.4], 0.42) {
        2
    } else if is_in([-0.15, 0.0, -0.15], 0.7) {
        1
    } else {
        0
    }
}

/// The faces of the voxel at `centre` that have no voxel beyond them, with their tint.
fn bare_faces(centre: Point) -> Vec<Face<4>> {
    let mut faces = Vec::new();
    for (axis, side) in (0..3).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]) {
        // The first step is out through this face, and the other two are along it.
        let moved = |steps: [f64; 3]| {
            std::array::from_fn(|k| centre[k] + side * VOXEL * steps[(k + 3 - axis) % 3])
        };
        if label(centre) > 0 && label(moved([1.0, 0.0, 0.0])) == 0 {
            let square = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]];
            let corners = square.map(|[u, v]| seen(moved([0.5, u, side * v])));
            let tint = TINTS[usize::from(label(centre)) - 1];
            faces.push(Face { corners, tint });
        }
    }
    faces
}
