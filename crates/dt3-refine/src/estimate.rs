//! How large a mesh will be, from a coarse scan of its domain.

use std::f64::consts::PI;

use crate::OUTSIDE;
use crate::goal::{Goal, Kind};
use crate::scan::MaterialScan;

/// The places of the scan along each axis.
const SIDE: usize = 20;

/// A cube of the body-centred lattice has this many tetrahedra.
const CELLS_IN_A_CUBE: f64 = 12.0;

/// A square with the side of the size gets about this many triangles. Measured on a ball.
const TRIANGLES_IN_A_SQUARE: f64 = 4.5;

/// A ball gets about this many triangles, times its radius over the tolerance. No shape of its area
/// needs fewer.
const TRIANGLES_OF_A_BALL: f64 = 8.0;

/// Each triangle brings about this many tetrahedra with it.
const CELLS_ON_A_TRIANGLE: f64 = 2.0;

/// About how many tetrahedra a solid will have, or triangles a surface. Detail that the scan does
/// not see adds to that.
pub(crate) fn cells(goal: &Goal<'_>) -> f64 {
    let domain = goal.oracle.domain;
    let scan = MaterialScan::new(domain.bounds(), SIDE, |p| domain.material(p));
    let box_volume: f64 = scan.steps.iter().product();
    let mut inner_cells = 0.0;
    let mut area = 0.0;
    let mut triangles = 0.0;
    for (place, &material) in scan.materials.iter().enumerate() {
        if material == OUTSIDE {
            continue;
        }
        let size = goal.size(material);
        inner_cells += CELLS_IN_A_CUBE * box_volume / size.powi(3);
        for (axis, index) in scan.index(place).into_iter().enumerate() {
            // Only the side of the box that faces up the axis is counted, so that no interface is
            // counted twice. Averaged over all orientations, a surface shows half of its area to
            // each of the three axes, and half of that faces up the axis. So the counted sides
            // have 3/4 of its area.
            let next = place + SIDE.pow(axis as u32);
            if index + 1 == SIDE || scan.materials[next] != material {
                let patch = 4.0 / 3.0 * box_volume / scan.steps[axis];
                area += patch;
                triangles += TRIANGLES_IN_A_SQUARE * patch / (size * size);
            }
        }
    }

    // The tolerance may call for more triangles than the size does.
    let radius = (area / (4.0 * PI)).sqrt();
    let triangles = triangles.max(TRIANGLES_OF_A_BALL * radius / goal.tolerance);
    match goal.kind {
        Kind::Surface => triangles,
        Kind::Solid => inner_cells.max(CELLS_ON_A_TRIANGLE * triangles),
    }
}
