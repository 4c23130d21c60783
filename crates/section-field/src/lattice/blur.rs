//! Blurs a lattice, one axis at a time.

use std::array::from_fn;

use super::Lattice;
use super::brick::{Brick, NODES, SIDE};

/// The nodes of a brick that have one index along some axis.
type BrickSlice = [f32; SIDE * SIDE];

/// A way to blur.
#[derive(Clone, Copy)]
pub(crate) enum Kernel {
    /// The Gaussian G.
    Gaussian,
    /// 2G - G², which adds back the blurred remainder (Tukey's "twicing"). It keeps parabolas, and
    /// so does not shrink what is merely curved.
    Twiced,
}

impl Kernel {
    /// The weights from the middle outward, for a standard deviation of `sigma` nodes. Both sides
    /// add up to 1.
    fn weights(self, sigma: f64) -> Vec<f32> {
        let gaussian = |sigma: f64, reach: usize| {
            let weights: Vec<_> = (0..=reach)
                .map(|at| (-0.5 * (at as f64 / sigma).powi(2)).exp())
                .collect();
            let sum = 2.0 * weights.iter().sum::<f64>() - weights[0];
            weights.into_iter().map(move |weight| (weight / sum) as f32)
        };
        match self {
            Self::Gaussian => gaussian(sigma, (2.5 * sigma + 0.5) as usize).collect(),
            Self::Twiced => {
                let reach = (4.0 * sigma + 0.5) as usize;
                let pairs =
                    gaussian(sigma, reach).zip(gaussian(sigma * std::f64::consts::SQRT_2, reach));
                pairs.map(|(once, twice)| 2.0 * once - twice).collect()
            }
        }
    }
}

impl Lattice {
    /// Blurred by `kernel`, whose standard deviation is the length `sigma`.
    pub(crate) fn blurred(&self, kernel: Kernel, sigma: f64) -> Self {
        self.blurred_in(None, kernel, sigma)
    }

    /// [`blurred`](Self::blurred), except in the bricks where `zone` is 0. Those beside them are
    /// blurred only in part.
    pub(crate) fn blurred_in(&self, zone: Option<&Self>, kernel: Kernel, sigma: f64) -> Self {
        // The kernel is applied along each axis in turn, with `sigma` in the nodes of that axis.
        let [first, second, third] = self
            .grid
            .spacing()
            .map(|step| kernel.weights((sigma / step).max(1e-3)));
        self.blurred_along::<0>(&first, zone)
            .blurred_along::<1>(&second, zone)
            .blurred_along::<2>(&third, zone)
    }

    /// 1 in each brick that is not all 0 or touches one that is not, and else 0.
    pub(crate) fn zone(&self) -> Self {
        Self::tabulate(self.grid, 0.0, |first| {
            // The first node of each of the 3 × 3 × 3 bricks around this one. Before the grid it
            // wraps round, and so is beyond it.
            let neighbour = |at: usize| {
                let place = [at % 3, at / 3 % 3, at / 9];
                from_fn(|axis| (first[axis] + place[axis] * SIDE).wrapping_sub(SIDE))
            };
            let is_nonzero = |node| self.has(node) && !self.brick(node).is_zero();
            Brick::Uniform(f32::from((0..27).map(neighbour).any(is_nonzero)))
        })
    }

    /// Blurs along one axis. That is a constant so that a slice is copied by rows where it can be.
    fn blurred_along<const AXIS: usize>(&self, weights: &[f32], zone: Option<&Self>) -> Self {
        let reach = weights.len() - 1;
        let outside = Brick::Uniform(self.outside);

        Self::tabulate(self.grid, self.outside, |first| {
            if zone.is_some_and(|zone| zone.brick(first).is_zero()) {
                return self.brick(first).clone();
            }
            // The brick of each slice that reaches this one, and the slice's number in it.
            let source = |offset: usize| {
                let mut node = first;
                node[AXIS] = (first[AXIS] + offset).wrapping_sub(reach);
                let brick = if self.has(node) {
                    self.brick(node)
                } else {
                    &outside
                };
                (brick, node[AXIS] % SIDE)
            };
            let offsets = 0..SIDE + 2 * reach;

            // A uniform brick stays as it is if all the bricks within reach are the same.
            if let &Brick::Uniform(own) = self.brick(first) {
                let mut samples = offsets.clone().step_by(SIDE).chain([offsets.end - 1]);
                let is_same = |(brick, _): (&Brick, usize)| match brick {
                    Brick::Uniform(other) => *other == own,
                    Brick::Varied(_) => false,
                };
                if samples.all(|offset| is_same(source(offset))) {
                    return Brick::Uniform(own);
                }
            }

            let slice = |offset: usize| -> BrickSlice {
                match source(offset) {
                    (Brick::Uniform(value), _) => [*value; SIDE * SIDE],
                    (Brick::Varied(values), slice) => {
                        let mut nodes = [0.0; SIDE * SIDE];
                        for_each_in_slice::<AXIS>(slice, |at, place| nodes[at] = values[place]);
                        nodes
                    }
                }
            };
            let slices: Vec<_> = offsets.map(slice).collect();
            let mut values = [0.0; NODES];
            for (number, window) in slices.windows(2 * reach + 1).enumerate() {
                let mean = weighted_mean(window, weights);
                for_each_in_slice::<AXIS>(number, |at, place| values[place] = mean[at]);
            }
            Brick::of(values)
        })
    }
}

/// Gives `visit` the place of each node of a `slice` across the axis: in the slice, and in its
/// brick.
#[inline(always)]
fn for_each_in_slice<const AXIS: usize>(slice: usize, mut visit: impl FnMut(usize, usize)) {
    // From a slice to the next, and between the nodes of one slice.
    let [across, inner, outer] = [
        [1, SIDE, SIDE * SIDE],
        [SIDE, 1, SIDE * SIDE],
        [SIDE * SIDE, 1, SIDE],
    ][AXIS];
    for row in 0..SIDE {
        for column in 0..SIDE {
            let in_brick = slice % SIDE * across + column * inner + row * outer;
            visit(row * SIDE + column, in_brick);
        }
    }
}

/// The blurred value of the middle slice of `window`. Only differences from that slice are
/// weighted, so that equal values stay exactly as they are.
fn weighted_mean(window: &[BrickSlice], weights: &[f32]) -> BrickSlice {
    let reach = weights.len() - 1;
    let middle = &window[reach];
    let mut mean = *middle;
    for (offset, weight) in weights.iter().enumerate().skip(1) {
        let before = &window[reach - offset];
        let after = &window[reach + offset];
        for at in 0..mean.len() {
            mean[at] += weight * (before[at] + after[at] - 2.0 * middle[at]);
        }
    }
    mean
}
