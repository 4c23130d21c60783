//! A structure as the *share* of each node's cell that is inside it, from 0 to 1.
//!
//! The surface is where the interpolated share equals a *level*. That is near a half, and is chosen
//! so that the surface encloses the right volume.

use std::array::from_fn;

use geom_predicates::Point3;
use label_map::Mask;

use crate::bounds::Bounds;
use crate::lattice::{Lattice, trilinear};

/// The level of the surface moves by at most this.
const SHIFT: f32 = 0.25;

/// About so many points measure the volume.
const SAMPLES: usize = 1 << 15;

/// A structure may win a place from its neighbours with a small share, but not with less than this.
const SLIGHT: f32 = 0.1;

/// A run gets a box for each piece of so many nodes, which keeps the boxes tight where the grid is
/// turned.
const PIECE: usize = 32;

/// The share of each cell that is inside a structure.
pub(crate) struct Shares {
    pub(crate) lattice: Lattice,
    /// The value of the lattice on the surface.
    level: f64,
    /// The factors that stretch the values below the level, and those above it, to span a half.
    slopes: [f64; 2],
    /// The nodes that are inside.
    pub(crate) inside: Mask,
    /// The nodes that have more than a slight share.
    pub(crate) support: Mask,
}

impl Shares {
    pub(crate) fn new(lattice: Lattice, level: f32) -> Self {
        Self {
            level: level.into(),
            slopes: [level, 1.0 - level].map(|room| 0.5 / f64::from(room)),
            inside: lattice.mask(|share| share > level),
            support: lattice.mask(|share| share > SLIGHT),
            lattice,
        }
    }

    /// The share at `p`, stretched so that it is a half on the surface. Empty and full places stay
    /// so.
    #[inline]
    pub(crate) fn at(&self, p: Point3) -> f64 {
        let excess = self.lattice.at(p) - self.level;
        0.5 + excess * self.slopes[usize::from(excess > 0.0)]
    }

    /// The value of the lattice on the surface.
    pub(crate) fn level(&self) -> f32 {
        self.level as f32
    }

    /// Boxes that hold all the cells with a corner in the support.
    pub(crate) fn cover(&self) -> Vec<Bounds<3>> {
        let grid = &self.lattice.grid;
        let mut boxes = Vec::new();
        for run in self.support.runs() {
            for start in run.columns().step_by(PIECE) {
                let last = (start + PIECE).min(run.end.into()) - 1;
                let middle = grid.point([
                    (start + last) as f64 / 2.0,
                    run.row.into(),
                    run.slice.into(),
                ]);
                // Half the sides of the piece, in cells, and then half those of its box in space.
                let half = [(last - start) as f64 / 2.0 + 1.0, 1.0, 1.0];
                let reach = |axis: usize| {
                    (0..3)
                        .map(|k| half[k] * grid.steps()[k][axis].abs())
                        .sum::<f64>()
                };
                boxes.push(Bounds {
                    low: from_fn(|axis| middle[axis] - reach(axis)),
                    high: from_fn(|axis| middle[axis] + reach(axis)),
                });
            }
        }
        boxes
    }
}

/// The cells that have all their corners among `nodes`. A cell goes by its first node.
pub(crate) fn cells_with_all_corners(nodes: &Mask) -> Mask {
    over_corners(nodes, Mask::within)
}

/// The cells that have any corner among `nodes`.
pub(crate) fn cells_with_any_corner(nodes: &Mask) -> Mask {
    over_corners(nodes, |a, b| Mask::union([a, b]))
}

/// Joins `nodes` with themselves moved back by one, along each axis in turn. That brings all eight
/// corners of each cell to its first node.
fn over_corners(nodes: &Mask, join: fn(&Mask, &Mask) -> Mask) -> Mask {
    let mut joined = join(nodes, &nodes.moved([-1, 0, 0]));
    for offset in [[0, -1, 0], [0, 0, -1]] {
        joined = join(&joined, &joined.moved(offset));
    }
    joined
}

/// The level above which the interpolant of `shares` has this `volume`, or the nearest within
/// [`SHIFT`].
pub(crate) fn level_of_volume(shares: &Lattice, volume: f64) -> f32 {
    let cells = volume / shares.grid.voxel_volume();

    // Only cells that the surface can pass through, at some allowed level, need to be sampled.
    let sure = cells_with_all_corners(&shares.mask(|share| share > 0.5 + SHIFT));
    let possible = cells_with_any_corner(&shares.mask(|share| share > 0.5 - SHIFT));
    let doubtful = possible.without(&sure);

    // Points of an even sequence (Roberts 2018), since a regular pattern would have many at one
    // level on a flat face. They are in units of 2⁻³² of a cell, so that a sum wraps round within
    // it.
    const STRIDE: [u32; 3] = [3_518_319_155, 2_882_110_345, 2_360_945_575];
    let mut place = [0u32; 3];
    let in_a_cell = (SAMPLES / (doubtful.count() as usize).max(1)).clamp(1, 256);
    let mut values = Vec::new();
    for first in doubtful.voxels() {
        let corners = shares.cell(first);
        for _ in 0..in_a_cell {
            // The top 24 bits are all that an `f32` holds.
            let within_cell = place.map(|x| (x >> 8) as f32 / (1 << 24) as f32);
            values.push(trilinear(corners, within_cell));
            place = from_fn(|axis| place[axis].wrapping_add(STRIDE[axis]));
        }
    }
    let Some(last) = values.len().checked_sub(1) else {
        return 0.5;
    };

    // The doubtful cells must supply the rest of the volume, which takes this many of the greatest
    // samples.
    let rank = ((cells - sure.count() as f64) * in_a_cell as f64) as usize;
    let (_, level, _) = values.select_nth_unstable_by(rank.min(last), |a, b| b.total_cmp(a));
    level.clamp(0.5 - SHIFT, 0.5 + SHIFT)
}
