//! The spline on a lattice, and what is cut away from that.

use std::array::from_fn;

use geom_predicates::Point3;
use label_map::{Grid, Mask, Run};

use super::patches::Patches;
use crate::lattice::{Brick, Lattice, SIDE};
use crate::sampling::centre;

/// Values are held up to so many cells from the surface.
const BAND: f64 = 5.0;

/// The spline is evaluated at every other node, from the first of a brick to the first of the next.
const KNOTS: usize = SIDE / 2 + 1;

/// At each node of a brick, the weight of each knot in the Lagrange polynomial through the knots.
const BETWEEN_KNOTS: [[f64; KNOTS]; SIDE] = {
    let mut weights = [[1.0; KNOTS]; SIDE];
    let mut at = 0;
    while at < SIDE * KNOTS * KNOTS {
        let node = at / (KNOTS * KNOTS);
        let knot = at / KNOTS % KNOTS;
        let other = at % KNOTS;
        if other != knot {
            weights[node][knot] *=
                (node as f64 / 2.0 - other as f64) / (knot as f64 - other as f64);
        }
        at += 1;
    }
    weights
};

/// The values of `spline` near its surface, on `grid`.
pub(super) fn sample(spline: &Patches, grid: Grid) -> Lattice {
    let band = BAND * grid.spacing()[0];
    Lattice::tabulate(grid, band as f32, |first| {
        // The spline is about a distance, so a few values tell whether a brick is far from the
        // surface.
        let [middle] = spline.values(&[centre(&grid, first.map(|index| index + SIDE / 2))]);
        let side = band.copysign(middle);
        let bands_away = |value: f64| value / side;
        let are_corners_far = || {
            let values = spline.values(&corners(&grid, first));
            values.into_iter().all(|value| bands_away(value) > 1.5)
        };
        if bands_away(middle) > 3.0 || are_corners_far() {
            return Brick::Uniform(side as f32);
        }

        let knot = |at: usize| [at % KNOTS, at / KNOTS % KNOTS, at / (KNOTS * KNOTS)];
        let points: [Point3; KNOTS.pow(3)] =
            from_fn(|at| centre(&grid, from_fn(|axis| first[axis] + 2 * knot(at)[axis])));
        // A knot beyond all patches is far outside, but must not be infinite.
        let mut values = spline
            .values(&points)
            .map(|value| value.min(4.0 * band))
            .to_vec();
        // Three rounds interpolate along each axis, and leave the axes in their first order.
        for _ in 0..3 {
            values = spread(&values);
        }
        Brick::of(from_fn(|at| values[at].clamp(-band, band) as f32))
    })
}

/// Takes the fastest axis of `values` from knots to nodes, and makes it the slowest.
fn spread(values: &[f64]) -> Vec<f64> {
    let at_node = |weights: [f64; KNOTS]| {
        values.chunks(KNOTS).map(move |line| {
            line.iter()
                .zip(weights)
                .map(|(value, weight)| value * weight)
                .sum()
        })
    };
    BETWEEN_KNOTS.into_iter().flat_map(at_node).collect()
}

/// The corners of the brick whose first node is `first`.
fn corners(grid: &Grid, first: [usize; 3]) -> [Point3; 8] {
    from_fn(|bits| {
        let node = from_fn(|axis| first[axis] + (bits >> axis & 1) * (SIDE - 1));
        centre(grid, node)
    })
}

/// `lattice`, but positive where `beyond` is.
pub(super) fn cut_off(lattice: &Lattice, beyond: impl Fn(Point3) -> f64 + Sync) -> Lattice {
    let grid = lattice.grid;
    let cell = grid.spacing()[0];
    let band = BAND * cell;
    Lattice::tabulate(grid, band as f32, |first| {
        let brick = lattice.brick(first);
        let is_outside = matches!(brick, Brick::Uniform(value) if *value > 0.0);
        let is_well_within = |corner| beyond(corner) < -band;
        if is_outside || corners(&grid, first).into_iter().all(is_well_within) {
            return brick.clone();
        }
        Brick::of(from_fn(|at| {
            let node = Brick::node(first, at);
            let value = f64::from(lattice.get(node));
            if value > 2.0 * cell {
                return value as f32;
            }
            let past_end = beyond(centre(&grid, node)).min(band);
            value.max(past_end) as f32
        }))
    })
}

/// Takes away the parts, and fills the cavities, that none of the contours' `points` is beside.
pub(super) fn without_strays(mut lattice: Lattice, points: &[Point3]) -> Lattice {
    let node = |&p: &Point3| {
        let [i, j, k] = lattice.grid.index(p).map(|x| x.round() as usize);
        Run::new(k, j, i..i + 1)
    };
    let mut beside = Mask::from_runs(points.iter().map(node).collect());
    for _ in 0..2 {
        beside = beside.grown();
    }
    let inside = lattice.mask(|value| value < 0.0);
    let pieces = inside.parts().into_iter().chain(inside.cavities());
    for stray in pieces.filter(|piece| piece.within(&beside).is_empty()) {
        for node in stray.voxels() {
            if let Some(value) = lattice.get_mut(node) {
                // Zero counts as outside, so it must become negative too.
                *value = if *value < 0.0 {
                    -*value
                } else {
                    -*value - f32::MIN_POSITIVE
                };
            }
        }
    }
    lattice
}
