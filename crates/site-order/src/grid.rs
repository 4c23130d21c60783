//! A grid over a bounding cube, whose cells are numbered along the Hilbert curve.

use crate::keyed::{key_above, pack};
use crate::{bounding_box, counting_sort, hilbert};

/// About how many points make a run: few enough that it is sorted in the cache.
const RUN: usize = 1 << 14;
/// How many points one task deals, within the cache too.
const BATCH: usize = 1 << 15;

pub(crate) struct Grid<const D: usize> {
    /// Half the least corner. Halves keep the differences finite.
    origin: [f64; D],
    /// The cells for each unit of a halved coordinate.
    scale: f64,
    /// The look-ups in the curve's table that one position takes.
    steps: u32,
}

impl<const D: usize> Grid<D> {
    /// The bits that one step of the curve's table gives.
    const STEP_BITS: u32 = hilbert::stride(D) * D as u32;

    /// A grid with several cells for each of `count` points in a box, unless that is too small to
    /// be divided.
    pub(crate) fn new([low, high]: [[f64; D]; 2], count: usize) -> Option<Self> {
        let side = (0..D)
            .map(|k| high[k] / 2.0 - low[k] / 2.0)
            .fold(0.0, f64::max);

        // Three bits more than the count has, as far as a position fits in 32 bits.
        let wanted_bits = count.ilog2() + 3;
        let steps = wanted_bits
            .div_ceil(Self::STEP_BITS)
            .min(32 / Self::STEP_BITS);

        // Slightly less than the whole width is used, so that the greatest corner is in the last
        // cell.
        let cells_per_side = f64::from(1 << (steps * hilbert::stride(D)));
        let scale = (cells_per_side - 0.01) / side;
        if !scale.is_finite() {
            return None;
        }
        Some(Self {
            origin: low.map(|x| x / 2.0),
            scale,
            steps,
        })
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
        self.steps * Self::STEP_BITS
    }

    /// `index`, [keyed](crate::keyed) by the position of `point` along the curve.
    #[inline(always)]
    pub(crate) fn keyed(&self, index: u32, point: [f64; D]) -> u64 {
        let cell: [u32; D] =
            std::array::from_fn(|k| ((point[k] / 2.0 - self.origin[k]) * self.scale) as u32);
        pack(hilbert::position(cell, self.steps), index)
    }

    /// The [keyed](Grid::keyed) points, dealt into runs that follow each other along the curve.
    pub(crate) fn deal(&self, indices: &[u32], point: &(impl Fn(u32) -> [f64; D] + Sync)) -> Runs {
        // The leading bits of a position are the number of its run.
        let run_bits = (indices.len() / RUN).ilog2().min(10) + 1;
        let run_of = |keyed: &u64| key_above(*keyed, self.bits() - run_bits);

        // Each task sorts its own batch by run, so no two write to the same memory.
        let mut keyed = vec![0; indices.len()];
        let batches = indices.chunks(BATCH).zip(keyed.chunks_mut(BATCH));
        let bounds = work_share::map(batches, |(indices, dealt)| {
            let with_key = |&index: &u32| self.keyed(index, point(index));
            let unsorted: Vec<u64> = indices.iter().map(with_key).collect();
            let mut bounds = vec![0; (1 << run_bits) + 1];
            let place = |at: usize, keyed| dealt[at] = keyed;
            counting_sort(unsorted.iter().copied(), run_of, &mut bounds[1..], place);
            bounds
        });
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

    /// How many points run number `run` has.
    pub(crate) fn len_of(&self, run: usize) -> usize {
        self.pieces(run).map(<[u64]>::len).sum()
    }

    /// The pieces of run number `run`.
    pub(crate) fn pieces(&self, run: usize) -> impl Iterator<Item = &[u64]> {
        let batches = self.keyed.chunks(BATCH).zip(&self.bounds);
        batches.map(move |(batch, bounds)| &batch[bounds[run] as usize..bounds[run + 1] as usize])
    }
}
