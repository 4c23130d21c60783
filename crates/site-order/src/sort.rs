//! Radix sort by curve position, repeated inside each crowded cell of the grid.
//!
//! The grid adapts to clusters of any scale. Equal points share a cell at every depth, so they end
//! side by side. Rounding affects only the order, which no result depends on.

use std::cmp::Ordering;

use crate::{InputError, bounding_box, check, hilbert, radix_sort};

/// A cell with at most this many points is sorted lexicographically.
const FEW: usize = 12;
/// So is a cell this deep, which bounds the time on points at hundreds of scales.
const DEEPEST: u32 = 48;

/// A point that repeats an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Duplicate {
    /// Its position in the input.
    pub index: u32,
    /// The position of its first occurrence, which stands for it in the result.
    pub first: u32,
}

/// Points of two to six dimensions, split into first occurrences and duplicates.
#[derive(Clone, Debug, Default)]
pub struct Sites {
    /// The first occurrences, along the curve.
    pub order: Vec<u32>,
    /// The rest, by ascending index.
    pub duplicates: Vec<Duplicate>,
}

impl Sites {
    /// Checks and orders all of `points`.
    ///
    /// # Errors
    /// Those of [`check`].
    pub fn of<const D: usize>(points: &[[f64; D]]) -> Result<Self, InputError> {
        check(points)?;
        Ok(Self::among((0..points.len() as u32).collect(), |i| points[i as usize]))
    }

    /// Orders the points at `indices`, which have been checked.
    #[doc(hidden)]
    pub fn among<const D: usize>(indices: Vec<u32>, point: impl Fn(u32) -> [f64; D]) -> Self {
        let mut sorter = Sorter { point, keyed: Vec::new(), spare: Vec::new(), duplicates: Vec::new() };
        let mut order = indices;
        let mut crowds = vec![(0..order.len(), 0)];
        while let Some((range, depth)) = crowds.pop() {
            let crowd = &mut order[range.clone()];
            if crowd.len() <= FEW || depth == DEEPEST || !sorter.spread(crowd) {
                sorter.finish(crowd);
                continue;
            }
            let mut start = range.start;
            for cell in sorter.keyed.chunk_by(|a, b| a >> 32 == b >> 32) {
                if cell.len() > 1 {
                    crowds.push((start..start + cell.len(), depth + 1));
                }
                start += cell.len();
            }
        }
        let mut duplicates = sorter.duplicates;
        if !duplicates.is_empty() {
            order.retain(|&index| index != u32::MAX);
            duplicates.sort_unstable();
        }
        Self { order, duplicates }
    }
}

struct Sorter<F> {
    point: F,
    /// Curve position in the high half, index in the low half.
    keyed: Vec<u64>,
    spare: Vec<u64>,
    duplicates: Vec<Duplicate>,
}

impl<const D: usize, F: Fn(u32) -> [f64; D]> Sorter<F> {
    /// Sorts `crowd` on a grid over its own bounding cube, unless the grid cannot part it.
    fn spread(&mut self, crowd: &mut [u32]) -> bool {
        let [low, high] = bounding_box(crowd.iter().map(|&i| (self.point)(i)));
        // Halves keep the differences finite.
        let side = (0..D).map(|k| high[k] / 2.0 - low[k] / 2.0).fold(0.0, f64::max);
        let width = hilbert::stride(D) * D as u32;
        let steps = (crowd.len().ilog2() + 3).div_ceil(width).min(32 / width);
        let scale = (f64::from(1 << (steps * hilbert::stride(D))) - 0.01) / side;
        if !scale.is_finite() {
            return false;
        }
        self.keyed.clear();
        self.keyed.extend(crowd.iter().map(|&i| {
            let p = (self.point)(i);
            let cell: [u32; D] = std::array::from_fn(|k| ((p[k] / 2.0 - low[k] / 2.0) * scale) as u32);
            u64::from(hilbert::position(cell, steps)) << 32 | u64::from(i)
        }));
        radix_sort(&mut self.keyed, &mut self.spare, steps * width);
        crowd.iter_mut().zip(&self.keyed).for_each(|(index, &keyed)| *index = keyed as u32);
        true
    }

    /// Sorts `crowd` lexicographically, and replaces each duplicate by `u32::MAX`.
    fn finish(&mut self, crowd: &mut [u32]) {
        let compare =
            |a: u32, b: u32| (self.point)(a).partial_cmp(&(self.point)(b)).unwrap_or(Ordering::Equal);
        crowd.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
        let Some((&mut mut first, rest)) = crowd.split_first_mut() else { return };
        for index in rest {
            if compare(first, *index).is_eq() {
                self.duplicates.push(Duplicate { index: std::mem::replace(index, u32::MAX), first });
            } else {
                first = *index;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use test_kit::{Random, samples};

    use super::*;

    #[test]
    fn each_point_is_a_site_or_names_its_first_occurrence() {
        for (seed, exponent) in samples::EXPONENTS.into_iter().chain([-1022, 1021]).enumerate() {
            let points =
                samples::scaled(&samples::lattice::<3>(&mut Random::new(seed as u64), 900, 4), exponent);
            let Sites { mut order, duplicates } = Sites::of(&points).unwrap();
            let first = |i: u32| points.iter().position(|p| *p == points[i as usize]).unwrap() as u32;
            let (firsts, repeats): (Vec<u32>, Vec<u32>) = (0..900).partition(|&i| first(i) == i);
            order.sort_unstable();
            assert_eq!(order, firsts);
            assert!(repeats.iter().map(|&index| Duplicate { index, first: first(index) }).eq(duplicates));
        }
    }

    #[test]
    fn a_far_point_does_not_spoil_the_order_of_a_cluster() {
        let mut points = samples::uniform::<2>(&mut Random::new(1), 10_000);
        points.push([1e200, -1e200]);
        let mut order = Sites::of(&points).unwrap().order;
        order.retain(|&i| i < 10_000);
        let step = |pair: &[u32]| {
            (0..2).map(|k| (points[pair[0] as usize][k] - points[pair[1] as usize][k]).abs()).sum::<f64>()
        };
        assert!(order.windows(2).map(step).sum::<f64>() < 150.0);
    }

    #[test]
    fn a_point_that_is_not_finite_is_named() {
        let error = Sites::of(&[[0.0, 1.0], [2.0, f64::INFINITY]]).unwrap_err();
        assert_eq!(error, InputError::NotFinite { index: 1, value: f64::INFINITY });
    }
}
