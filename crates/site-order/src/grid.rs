//! A grid over a bounding cube, whose cells are numbered along the Hilbert curve.

use crate::{bounding_box, counting_sort, hilbert};

/// About how many points make a run: few enough that it is sorted in the cache.
const RUN: usize = 1 << 14;
/// How many points one task deals, within the cache too.
const BATCH: usize = 1 << 15;

pub(crate) struct Grid<const D: usize> {
    /// Half the least corner. Halves keep the differences finite.
    origin: [f64; D],
    scale: f64,
    steps: u32,
}

impl<const D: usize> Grid<D> {
    /// The bits that one step of the curve's table gives.
    const WIDTH: u32 = hilbert::stride(D) * D as u32;

    /// A grid with several cells for each of `count` points in a box, unless that is too small to
    /// be divided.
    pub(crate) fn new([low, high]: [[f64; D]; 2], count: usize) -> Option<Self> {
        let side = (0..D)
            .map(|k| high[k] / 2.0 - low[k] / 2.0)
            .fold(0.0, f64::max);
        let steps = (count.ilog2() + 3)
            .div_ceil(Self::WIDTH)
            .min(32 / Self::WIDTH);
        let scale = (f64::from(1 << (steps * hilbert::stride(D))) - 0.01) / side;
        if scale.is_finite() {
            Some(Self {
                origin: low.map(|x| x / 2.0),
                scale,
                steps,
            })
        } else {
            None
        }
    }

    /// [`Grid::new`] for the points at `indices`, whose box is found in parallel.
    pub(crate) fn over_many(
        indices: &[u32],
        point: &(impl Fn(u32) -> [f64; D] + Sync),
    ) -> Option<Self> {
        let boxes = work_share::map(indices.chunks(RUN), |run| {
            bounding_box(run.iter().map(|&i| point(i)))
        });
        Self::new(bounding_box(boxes.into_iter().flatten()), indices.len())
    }

    /// How many bits a position has.
    pub(crate) fn bits(&self) -> u32 {
        self.steps * Self::WIDTH
    }

    /// The position of `point` in the high half, and `index` in the low half.
    #[inline(always)]
    pub(crate) fn keyed(&self, index: u32, point: [f64; D]) -> u64 {
        let cell: [u32; D] =
            std::array::from_fn(|k| ((point[k] / 2.0 - self.origin[k]) * self.scale) as u32);
        u64::from(hilbert::position(cell, self.steps)) << 32 | u64::from(index)
    }

    /// The [keyed](Grid::keyed) points, dealt into runs that follow each other along the curve.
    pub(crate) fn deal(&self, indices: &[u32], point: &(impl Fn(u32) -> [f64; D] + Sync)) -> Runs {
        let leading = (indices.len() / RUN).ilog2().min(10) + 1;
        let run = |keyed: &u64| (keyed >> (32 + self.bits() - leading)) as usize;
        let mut keyed = vec![0; indices.len()];
        let bounds = work_share::map(
            indices.chunks(BATCH).zip(keyed.chunks_mut(BATCH)),
            |(indices, dealt)| {
                let keyed: Vec<u64> = indices
                    .iter()
                    .map(|&index| self.keyed(index, point(index)))
                    .collect();
                let mut bounds = vec![0; (1 << leading) + 1];
                counting_sort(keyed.iter().copied(), run, &mut bounds[1..], |at, keyed| {
                    dealt[at] = keyed
                });
                bounds
            },
        );
        Runs { keyed, bounds }
    }
}

/// Keyed points in batches, each of which holds a piece of every run.
pub(crate) struct Runs {
    keyed: Vec<u64>,
    /// For each batch, where its pieces start, and where the last one ends.
    bounds: Vec<Vec<u32>>,
}

impl Runs {
    pub(crate) fn count(&self) -> usize {
        self.bounds[0].len() - 1
    }

    /// The pieces of run number `run`.
    pub(crate) fn pieces(&self, run: usize) -> impl Iterator<Item = &[u64]> {
        let batches = self.keyed.chunks(BATCH).zip(&self.bounds);
        batches.map(move |(batch, bounds)| &batch[bounds[run] as usize..bounds[run + 1] as usize])
    }
}
