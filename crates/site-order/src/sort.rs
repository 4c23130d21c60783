//! Radix sort by position along the curve, repeated inside each *cluster*: the points that share a
//! cell of the grid.
//!
//! Each cluster gets a grid over its own bounding cube, so the order adapts to any scale. Equal
//! points share a cell at every depth, so they end side by side, and are found there. Rounding
//! affects only the order, which no result depends on.

use std::cmp::Ordering;
use std::ops::Range;

use crate::grid::Grid;
use crate::keyed::{index_of, key_of, pack};
use crate::{InputError, bounding_box, check, radix_sort};

/// From this many points on, they are first dealt into runs, which are sorted in the cache and in
/// parallel.
const MANY: usize = 1 << 16;
/// A cell with at most this many points is sorted lexicographically.
const FEW: usize = 12;
/// So is a cell this deep, which bounds the time on points at hundreds of scales.
const DEEPEST: u32 = 48;

/// Takes the place of a duplicate in the order, until all of them are removed at the end.
const REMOVED: u32 = u32::MAX;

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
        let indices = (0..points.len() as u32).collect();
        Ok(Self::among(indices, |i| points[i as usize]))
    }

    /// Orders the points at `indices`, which have been checked.
    #[doc(hidden)]
    pub fn among<const D: usize>(
        indices: Vec<u32>,
        point: impl Fn(u32) -> [f64; D] + Sync,
    ) -> Self {
        let mut order = indices;
        let grid = if order.len() >= MANY {
            Grid::over_many(&order, &point)
        } else {
            None
        };
        let mut duplicates = match grid {
            Some(grid) => sort_in_runs(&mut order, &grid, &point),
            None => {
                let all = Cluster::whole(order.len());
                Sorter::new(&point).sort_clusters(&mut order, vec![all])
            }
        };

        if !duplicates.is_empty() {
            order.retain(|&index| index != REMOVED);
            duplicates.sort_unstable();
        }
        Self { order, duplicates }
    }
}

/// Deals `order` into runs of the `grid`, and sorts those in parallel. Returns the duplicates.
fn sort_in_runs<const D: usize>(
    order: &mut [u32],
    grid: &Grid<D>,
    point: &(impl Fn(u32) -> [f64; D] + Sync),
) -> Vec<Duplicate> {
    let runs = grid.deal(order, point);
    let lengths = (0..runs.count()).map(|run| runs.len_of(run));
    let places = work_share::runs_of(order, lengths).enumerate();
    let duplicates = work_share::map(places, |(run, order)| {
        Sorter::new(point).sort_run(runs.pieces(run), order)
    });
    duplicates.concat()
}

/// Points that share a cell, and are yet to be sorted among themselves.
struct Cluster {
    /// Where they are in the order.
    range: Range<usize>,
    /// How many grids they have shared a cell of.
    depth: u32,
}

impl Cluster {
    fn whole(len: usize) -> Self {
        Self {
            range: 0..len,
            depth: 0,
        }
    }
}

/// The working space of one thread.
struct Sorter<F> {
    point: F,
    /// Indices, [keyed](crate::keyed) by their positions along the curve.
    keyed: Vec<u64>,
    spare: Vec<u64>,
    duplicates: Vec<Duplicate>,
}

impl<const D: usize, F: Fn(u32) -> [f64; D]> Sorter<F> {
    fn new(point: F) -> Self {
        Self {
            point,
            keyed: Vec::new(),
            spare: Vec::new(),
            duplicates: Vec::new(),
        }
    }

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

        // Only the bits that differ within the run need sorting, so keys are counted from the
        // least.
        let Some(least) = self.keyed.iter().map(|&keyed| key_of(keyed)).min() else {
            return Vec::new();
        };
        for keyed in &mut self.keyed {
            *keyed -= pack(least, 0);
        }
        let used_bits = self.keyed.iter().fold(0, |all, &keyed| all | key_of(keyed));
        let bits = u32::BITS - used_bits.leading_zeros();

        let mut clusters = Vec::new();
        self.sort_keyed(bits, order, Cluster::whole(order.len()), &mut clusters);
        self.sort_clusters(order, clusters)
    }

    /// Sorts each of `clusters` on a grid over its own bounding cube, until no grid can part it.
    /// Returns the duplicates.
    fn sort_clusters(mut self, order: &mut [u32], mut clusters: Vec<Cluster>) -> Vec<Duplicate> {
        while let Some(cluster) = clusters.pop() {
            let indices = &mut order[cluster.range.clone()];
            let is_worth_a_grid = indices.len() > FEW && cluster.depth < DEEPEST;
            let points = indices.iter().map(|&i| (self.point)(i));
            if is_worth_a_grid && let Some(grid) = Grid::new(bounding_box(points), indices.len()) {
                let keyed = indices.iter().map(|&i| grid.keyed(i, (self.point)(i)));
                self.keyed.clear();
                self.keyed.extend(keyed);
                self.sort_keyed(grid.bits(), order, cluster, &mut clusters);
            } else {
                self.sort_lexicographically(indices);
            }
        }
        self.duplicates
    }

    /// Sorts the keyed points, which are those of `cluster`, into `order`. Appends to `clusters`
    /// the cells that hold several points.
    fn sort_keyed(
        &mut self,
        bits: u32,
        order: &mut [u32],
        cluster: Cluster,
        clusters: &mut Vec<Cluster>,
    ) {
        radix_sort(&mut self.keyed, &mut self.spare, bits);
        for (index, &keyed) in order[cluster.range.clone()].iter_mut().zip(&self.keyed) {
            *index = index_of(keyed);
        }

        let mut start = cluster.range.start;
        for cell in self.keyed.chunk_by(|&a, &b| key_of(a) == key_of(b)) {
            if let [first, second, ..] = *cell {
                clusters.push(Cluster {
                    range: start..start + cell.len(),
                    depth: cluster.depth + 1,
                });
                // Prefetch the points, which are scattered in memory. In this loop their cache
                // misses overlap, which they would not when the points are compared.
                let first = (self.point)(index_of(first));
                let second = (self.point)(index_of(second));
                std::hint::black_box([first, second]);
            }
            start += cell.len();
        }
    }

    /// Sorts `indices` by their points, records the duplicates, and replaces each by [`REMOVED`].
    fn sort_lexicographically(&mut self, indices: &mut [u32]) {
        let compare = |a: u32, b: u32| {
            (self.point)(a)
                .partial_cmp(&(self.point)(b))
                .unwrap_or(Ordering::Equal)
        };
        // Equal points are in the order of their indices, so the first occurrence leads them.
        indices.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));

        let Some((head, rest)) = indices.split_first_mut() else {
            return;
        };
        let mut first = *head;
        for index in rest {
            if compare(first, *index).is_eq() {
                self.duplicates.push(Duplicate {
                    index: *index,
                    first,
                });
                *index = REMOVED;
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
        let exponents = samples::EXPONENTS.into_iter().chain([-1022, 1021]);
        for (seed, exponent) in (0..).zip(exponents) {
            let lattice = samples::lattice::<3>(&mut Random::new(seed), 900, 4);
            let points = samples::scaled(&lattice, exponent);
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
            let expected = repeats.iter().map(|&index| Duplicate {
                index,
                first: first(index),
            });
            assert!(expected.eq(duplicates));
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
