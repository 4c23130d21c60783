//! Which of several structures a point is in.

use std::sync::OnceLock;

use geom_predicates::Point3;
use label_map::{Grid, Mask};

use crate::bounds::Bounds;
use crate::buckets::Buckets;
use crate::table::{Answer, MaterialTable};
use crate::{Field, sampling};

/// In a seam between labels, their shares add up to more than this.
const SEAM: f64 = 0.75;

/// The fields of several structures, which together say what is at each point.
///
/// ```
/// use section_field::{Grid, Interpolation, LabelMap};
///
/// let map = LabelMap::from_voxels(Grid::spaced([4, 1, 1], [1.0; 3])?, &[0u8, 5, 5, 9])?;
/// let materials = Interpolation::new().materials(&map)?;
/// let along_x = [0.1, 0.9, 2.1, 2.9].map(|x| materials.at([x, 0.0, 0.0]));
/// assert_eq!(along_x, [None, Some(0), Some(0), Some(1)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Materials {
    fields: Vec<Field>,
    /// The field of all the labels of a map together, if there are several.
    pub(crate) union: Option<Field>,
    bounds: Bounds<3>,
    /// The fields that reach each place, with the smallest first.
    buckets: Buckets,
    /// A cache of the fields, made at the first query. Only the labels of one map get one.
    table: OnceLock<Option<MaterialTable>>,
}

impl Materials {
    /// Puts `fields` together. A material is a position among them.
    pub fn new(fields: Vec<Field>) -> Self {
        let mut bounds = Bounds::around([]);
        for field in &fields {
            bounds = bounds.union(field.bounds);
        }
        let buckets = Buckets::new(bounds, &fields, &smallest_first(&fields));
        Self {
            fields,
            union: None,
            bounds,
            buckets,
            table: OnceLock::new(),
        }
    }

    /// The fields, in the order in which they were given.
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The least and the greatest corner of a box around all the structures, unless they are empty.
    pub fn bounds(&self) -> Option<[Point3; 2]> {
        (!self.bounds.is_empty()).then_some([self.bounds.low, self.bounds.high])
    }

    /// The structure that `p` is in. Of several, it is the smallest.
    ///
    /// Labels of one map that touch would each draw back from an edge that they share. Such a place
    /// goes to the one that fills most of it, so no crack opens between them.
    #[inline]
    pub fn at(&self, p: Point3) -> Option<usize> {
        let Some(table) = self.table.get_or_init(|| self.tabulated()) else {
            return self.by_shares(p);
        };
        match table.at(p) {
            Answer::Outside => None,
            Answer::Inside(position) => Some(position),
            Answer::Declined => self.by_shares(p),
        }
    }

    fn tabulated(&self) -> Option<MaterialTable> {
        let grid = self.union.as_ref()?.shares()?.lattice.grid;
        // In the table a later field wins, so the smallest goes last.
        let mut fields = Vec::new();
        for at in smallest_first(&self.fields).into_iter().rev() {
            fields.push((at, self.fields[at].shares()?));
        }
        Some(MaterialTable::new(grid, &fields, SEAM))
    }

    /// [`at`](Self::at), from the fields themselves.
    fn by_shares(&self, p: Point3) -> Option<usize> {
        if !self.bounds.contains(p) {
            return None;
        }
        let mut total = 0.0;
        let mut greatest = 0.0;
        let mut best = None;
        for &at in self.buckets.at(p) {
            let share = self.fields[at as usize].share(p);
            if share > 0.5 {
                return Some(at as usize);
            }
            total += share;
            if share > greatest {
                greatest = share;
                best = Some(at as usize);
            }
        }

        // No field has `p` by itself. It goes to the best only in a seam between labels. Across a
        // narrow gap the shares may add up to as much, but the union of the labels is open there.
        let best = best?;
        let union = self.union.as_ref()?;
        let is_in_seam = total > SEAM && union.value(p) < 0.0;
        is_in_seam.then_some(best)
    }

    /// The voxels of `grid` whose centres are inside the structure at `position`, or have its
    /// material. So the masks of structures that overlap do too, and those of structures that touch
    /// leave no crack.
    ///
    /// # Panics
    /// If there is no such structure.
    pub fn mask(&self, position: usize, grid: &Grid) -> Mask {
        let field = &self.fields[position];
        if self.union.is_none() {
            return field.mask(grid);
        }
        sampling::mask(grid, field.bounds, |p| {
            let share = field.share(p);
            share > 0.5 || (share > 0.0 && self.by_shares(p) == Some(position))
        })
    }
}

/// The positions of the `fields` that are not empty, by their volumes.
fn smallest_first(fields: &[Field]) -> Vec<usize> {
    let mut positions: Vec<_> = (0..fields.len())
        .filter(|&at| !fields[at].bounds.is_empty())
        .collect();
    positions.sort_by(|&a, &b| fields[a].volume().total_cmp(&fields[b].volume()));
    positions
}

#[cfg(test)]
mod tests {
    use label_map::LabelMap;
    use test_kit::Random;

    use super::*;
    use crate::Interpolation;

    #[test]
    fn the_table_agrees_with_the_fields() {
        for seed in 0..30 {
            let mut random = Random::new(seed);
            let coarse: Vec<_> = (0..27).map(|_| random.below(4) as u8).collect();
            let voxels: Vec<_> = (0..729)
                .map(|at| coarse[at % 9 / 3 + 3 * (at / 9 % 9 / 3) + 9 * (at / 243)])
                .collect();
            let steps = [
                [0.6, 0.8, 0.0],
                [-0.8, 0.6, 0.0],
                [0.0, 0.0, [1.0, 3.0][random.below(2)]],
            ];
            let map =
                LabelMap::from_voxels(Grid::new([9; 3], [5.0, 1.0, -2.0], steps).unwrap(), &voxels)
                    .unwrap();
            let materials = Interpolation::new()
                .smoothing([0.0, 1.0][random.below(2)])
                .materials(&map)
                .unwrap();
            for _ in 0..3000 {
                let p = map.grid.point([0; 3].map(|_| 14.0 * random.unit() - 3.0));
                assert_eq!(
                    materials.at(p),
                    materials.by_shares(p),
                    "seed {seed}, at {p:?}"
                );
            }
            assert!(materials.table.get().is_some_and(Option::is_some));
        }
    }
}
