//! Radix sort by curve position, repeated inside each crowded cell of the grid.
//!
//! The grid adapts to clusters of any scale. Equal points share a cell at every depth, so they end
//! side by side. Rounding affects only the order, which no result depends on.

use std::cmp::Ordering;
use std::ops::Range;

use crate::grid::Grid;
use crate::{InputError, bounding_box, check, radix_sort};

/// From this many points on, they are first dealt into runs, which are sorted in the cache and in
/// parallel.
const MANY: usize = 1 << 16;
/// A cell with at most this many points is sorted lexicographically.
const FEW: usize = 12;
/// So is a cell this deep, which bounds the time on points at hundreds of scales.
const DEEPEST: u32 = 48;

/// A point that repeats an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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
        Ok(Self::among((0..points.len() as u32).collect(), |i| {
            points[i as usize]
        }))
    }

    /// Orders the points at `indices`, which have been checked.
    #[doc(hidden)]
    pub fn among<const D: usize>(
        indices: Vec<u32>,
        point: impl Fn(u32) -> [f64; D] + Sync,
    ) -> Self {
        let mut order = indices;
        let sorter = || Sorter {
            point: &point,
            keyed: Vec::new(),
            spare: Vec::new(),
            duplicates: Vec::new(),
        };
        let grid = if order.len() >= MANY {
            Grid::over_many(&order, &point)
        } else {
            None
        };
        let mut duplicates = match grid {
            Some(grid) => {
                let runs = grid.deal(&order, &point);
                let lengths = (0..runs.count()).map(|run| runs.pieces(run).map(<[u64]>::len).sum());
                let places = work_share::runs_of(&mut order, lengths).enumerate();
                work_share::map(places, |(run, order)| {
                    sorter().sort_run(runs.pieces(run), order)
                })
                .concat()
            }
            None => {
                let crowds = vec![(0..order.len(), 0)];
                sorter().sort_crowds(&mut order, crowds)
            }
        };
        if !duplicates.is_empty() {
            order.retain(|&index| index != u32::MAX);
            duplicates.sort_unstable();
        }
        Self { order, duplicates }
    }
}

/// A range of the order whose points share a cell, and the depth of that cell.
type Crowd = (Range<usize>, u32);

struct Sorter<F> {
    point: F,
    /// Curve position in the high half, index in the low half.
    keyed: Vec<u64>,
    spare: Vec<u64>,
    duplicates: Vec<Duplicate>,
}

impl<const D: usize, F: Fn(u32) -> [f64; D]> Sorter<F> {
    /// Sorts points that have their positions on the first grid, into `order`. Returns the
    /// duplicates.
    fn sort_run<'a>(
        mut self,
        pieces: impl Iterator<Item = &'a [u64]>,
        order: &mut [u32],
    ) -> Vec<Duplicate> {
        self.keyed.reserve_exact(order.len());
        for piece in pieces {
            self.keyed.extend_from_slice(piece);
        }
        let Some(least) = self.keyed.iter().map(|keyed| keyed >> 32).min() else {
            return Vec::new();
        };
        // Only the bits that differ within the run need sorting.
        for keyed in self.keyed.iter_mut() {
            *keyed -= least << 32;
        }
        let bits = 64
            - self
                .keyed
                .iter()
                .fold(0, |all, keyed| all | keyed >> 32)
                .leading_zeros();
        let mut crowds = Vec::new();
        self.sort_keyed(bits, order, (0..order.len(), 0), &mut crowds);
        self.sort_crowds(order, crowds)
    }

    /// Sorts each of `crowds` on a grid over its own bounding cube, until no grid can part it.
    /// Returns the duplicates.
    fn sort_crowds(mut self, order: &mut [u32], mut crowds: Vec<Crowd>) -> Vec<Duplicate> {
        while let Some((range, depth)) = crowds.pop() {
            let crowd = &mut order[range.clone()];
            let is_worth_a_grid = crowd.len() > FEW && depth < DEEPEST;
            let points = crowd.iter().map(|&i| (self.point)(i));
            if is_worth_a_grid && let Some(grid) = Grid::new(bounding_box(points), crowd.len()) {
                self.keyed.clear();
                self.keyed
                    .extend(crowd.iter().map(|&i| grid.keyed(i, (self.point)(i))));
                self.sort_keyed(grid.bits(), order, (range, depth), &mut crowds);
            } else {
                self.finish(crowd);
            }
        }
        self.duplicates
    }

    /// Sorts the keyed points, which are those of a crowd, into `order`. Appends the cells that
    /// hold several.
    fn sort_keyed(
        &mut self,
        bits: u32,
        order: &mut [u32],
        (range, depth): Crowd,
        crowds: &mut Vec<Crowd>,
    ) {
        radix_sort(&mut self.keyed, &mut self.spare, bits);
        for (index, &keyed) in order[range.clone()].iter_mut().zip(&self.keyed) {
            *index = keyed as u32;
        }
        let mut start = range.start;
        for cell in self.keyed.chunk_by(|a, b| a >> 32 == b >> 32) {
            if cell.len() > 1 {
                crowds.push((start..start + cell.len(), depth + 1));
                // The points are scattered. Their misses overlap here, and would not when they are
                // compared.
                std::hint::black_box([(self.point)(cell[0] as u32), (self.point)(cell[1] as u32)]);
            }
            start += cell.len();
        }
    }

    /// Sorts `crowd` lexicographically, and replaces each duplicate by `u32::MAX`.
    fn finish(&mut self, crowd: &mut [u32]) {
        let compare = |a: u32, b: u32| {
            (self.point)(a)
                .partial_cmp(&(self.point)(b))
                .unwrap_or(Ordering::Equal)
        };
        crowd.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
        let Some((&mut mut first, rest)) = crowd.split_first_mut() else {
            return;
        };
        for index in rest {
            if compare(first, *index).is_eq() {
                self.duplicates.push(Duplicate {
                    index: std::mem::replace(index, u32::MAX),
                    first,
                });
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
        for (seed, exponent) in samples::EXPONENTS
            .into_iter()
            .chain([-1022, 1021])
            .enumerate()
        {
            let points = samples::scaled(
                &samples::lattice::<3>(&mut Random::new(seed as u64), 900, 4),
                exponent,
            );
            let Sites {
                mut order,
                duplicates,
            } = Sites::of(&points).unwrap();
            let first = |i: u32| {
                points
                    .iter()
                    .position(|p| *p == points[i as usize])
                    .unwrap() as u32
            };
            let (firsts, repeats): (Vec<u32>, Vec<u32>) = (0..900).partition(|&i| first(i) == i);
            order.sort_unstable();
            assert_eq!(order, firsts);
            assert!(
                repeats
                    .iter()
                    .map(|&index| Duplicate {
                        index,
                        first: first(index)
                    })
                    .eq(duplicates)
            );
        }
    }

    #[test]
    fn duplicates_meet_across_the_batches_of_a_large_input() {
        let points = samples::lattice::<2>(&mut Random::new(1), 3 * MANY + 5, 300);
        let Sites {
            mut order,
            duplicates,
        } = Sites::of(&points).unwrap();
        let mut firsts = std::collections::HashMap::new();
        let mut repeats = Vec::new();
        for (index, point) in (0..).zip(&points) {
            let first = *firsts.entry(point.map(|x| x as i64)).or_insert(index);
            if first != index {
                repeats.push(Duplicate { index, first });
            }
        }
        let mut firsts: Vec<u32> = firsts.into_values().collect();
        firsts.sort_unstable();
        order.sort_unstable();
        assert!(repeats.len() > MANY / 2);
        assert_eq!(order, firsts);
        assert_eq!(duplicates, repeats);
    }

    #[test]
    fn a_far_point_does_not_spoil_the_order_of_a_cluster() {
        let mut points = samples::uniform::<2>(&mut Random::new(1), 10_000);
        points.push([1e200, -1e200]);
        let mut order = Sites::of(&points).unwrap().order;
        order.retain(|&i| i < 10_000);
        let step = |pair: &[u32]| {
            (0..2)
                .map(|k| (points[pair[0] as usize][k] - points[pair[1] as usize][k]).abs())
                .sum::<f64>()
        };
        assert!(order.windows(2).map(step).sum::<f64>() < 150.0);
    }

    #[test]
    fn a_point_that_is_not_finite_is_named() {
        let error = Sites::of(&[[0.0, 1.0], [2.0, f64::INFINITY]]).unwrap_err();
        assert_eq!(
            error,
            InputError::NotFinite {
                index: 1,
                value: f64::INFINITY
            }
        );
    }
}
