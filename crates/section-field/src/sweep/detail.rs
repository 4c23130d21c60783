//! Brings the spline's surface nearer to the contours, and measures what is left.
//!
//! The spline has few data points, and misses small bends. Its values at the contours, which should
//! be 0, are averaged over a window and taken off, and again with narrower windows (Barnes 1964).
//! That stops before it would follow noise.

use geom_predicates::Point3;
use geom_predicates::vector::{distance, length};
use rstar::RTree;

use super::frame::Frame;
use crate::Misfit;
use crate::lattice::{Kernel, Lattice};
use crate::sampling::{centre, gradient};

/// The standard deviations of the windows, in cells.
const WINDOWS: [f64; 4] = [4.0, 2.5, 1.6, 1.0];

/// A window is at least this many times as wide as the usual miss, which is then taken for noise.
/// Chosen on phantoms.
const ABOVE_NOISE: f64 = 6.0;

/// Adds detail to `lattice` from the contours' `points`, which are about a cell apart.
pub(super) fn add_detail(mut lattice: Lattice, points: &[Point3]) -> Lattice {
    let grid = lattice.grid;
    let cell = grid.spacing()[0];
    for window in WINDOWS {
        let misses: Vec<_> = points.iter().map(|&p| lattice.at(p)).collect();
        let squares: f64 = misses.iter().map(|miss| miss * miss).sum();
        let usual = (squares / points.len() as f64).sqrt();
        if window * cell < ABOVE_NOISE * usual {
            break;
        }

        let mut sums = Lattice::zeros(grid);
        let mut counts = Lattice::zeros(grid);
        for (&p, miss) in points.iter().zip(misses) {
            let node = grid.index(p).map(|x| x.round() as usize);
            if let Some(sum) = sums.get_mut(node)
                && let Some(count) = counts.get_mut(node)
            {
                *sum += miss as f32;
                *count += 1.0;
            }
        }
        let [sums, counts] =
            [sums, counts].map(|lattice| lattice.blurred(Kernel::Gaussian, window * cell));
        // One contour has the density 1 / (2π window²) along it. The correction fades where there
        // is far less.
        let faint = (0.08 / (window * window)) as f32;
        lattice = Lattice::combine([&lattice, &sums, &counts], |[value, sum, count]| {
            value - sum / (count + faint)
        });
    }
    lattice
}

/// How far each of `frames` is from the surface of `lattice`.
pub(super) fn misfits(lattice: &Lattice, frames: &[Frame]) -> Vec<Misfit> {
    let cell = lattice.grid.spacing()[0];
    let inside = lattice.mask(|value| value < 0.0);
    let inner_boundary = inside.rim().within(&inside);
    let nodes = inner_boundary
        .voxels()
        .map(|node| centre(&lattice.grid, node));
    let boundary = RTree::bulk_load(nodes.collect());
    let miss = |p: Point3| {
        // The slope tells the distance only near the surface. Farther off, the nearest node beside
        // it is good to a cell.
        let by_slope = lattice.at(p).abs() / length(gradient(|p| lattice.at(p), p, cell / 2.0));
        if by_slope < cell {
            return by_slope;
        }
        boundary
            .nearest_neighbor(p)
            .map_or(f64::INFINITY, |&node| distance(p, node))
    };
    work_share::map(frames, |frame| {
        let misses: Vec<_> = frame.stations(cell).map(|(point, _)| miss(point)).collect();
        let mean = misses.iter().sum::<f64>() / misses.len() as f64;
        Misfit {
            ring: frame.ring,
            mean,
            greatest: misses.into_iter().fold(0.0, f64::max),
        }
    })
}
