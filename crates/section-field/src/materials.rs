//! Which of several structures a point is in.

use std::array::from_fn;

use geom_predicates::Point3;
use label_map::{Grid, Mask};

use crate::bounds::Bounds;
use crate::{Field, sampling};

/// The box around all the structures is cut into so many buckets along each axis.
const BUCKETS: usize = 16;

/// In a crack between labels, their shares add up to more than this.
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
    /// That of all the labels of a map together, if there are several.
    pub(crate) union: Option<Field>,
    bounds: Bounds<3>,
    /// For each bucket, the fields that reach into it, smallest first.
    buckets: Vec<Vec<u32>>,
}

impl Materials {
    /// Puts `fields` together. A material is a position among them.
    pub fn new(fields: Vec<Field>) -> Self {
        let bounds = fields.iter().fold(Bounds::around([]), |bounds, field| bounds.union(field.bounds));
        let mut smallest_first: Vec<_> =
            (0..fields.len()).filter(|&at| !fields[at].bounds.is_empty()).collect();
        smallest_first.sort_by(|&a, &b| fields[a].volume().total_cmp(&fields[b].volume()));

        let mut buckets = vec![Vec::new(); BUCKETS.pow(3)];
        for at in smallest_first {
            let [low, high] = [fields[at].bounds.low, fields[at].bounds.high].map(|p| bucket(&bounds, p));
            for k in low[2]..=high[2] {
                for j in low[1]..=high[1] {
                    for i in low[0]..=high[0] {
                        buckets[place([i, j, k])].push(at as u32);
                    }
                }
            }
        }
        Self { fields, union: None, bounds, buckets }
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
    /// Labels of one map that touch would each draw back from an edge that they share. Such a place goes to the one that fills
    /// most of it, so no crack opens between them.
    #[inline]
    pub fn at(&self, p: Point3) -> Option<usize> {
        if !self.bounds.contains(p) {
            return None;
        }
        let mut total = 0.0;
        let mut greatest = 0.0;
        let mut best = None;
        for &at in &self.buckets[place(bucket(&self.bounds, p))] {
            let field = &self.fields[at as usize];
            let share = if field.bounds.contains(p) { field.share(p) } else { 0.0 };
            if share > 0.5 {
                return Some(at as usize);
            }
            total += share;
            if share > greatest {
                greatest = share;
                best = Some(at as usize);
            }
        }
        // Across a narrow gap the shares may add up to as much, but the union of the labels is open there.
        best.filter(|_| total > SEAM && self.union.as_ref().is_some_and(|union| union.value(p) < 0.0))
    }

    /// The voxels of `grid` whose centres are inside the structure at `position`, or have its material. So the masks of
    /// structures that overlap do too, and those of structures that touch leave no crack.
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
            share > 0.5 || (share > 0.0 && self.at(p) == Some(position))
        })
    }
}

#[inline]
fn bucket(bounds: &Bounds<3>, p: Point3) -> [usize; 3] {
    let sides = bounds.sides();
    from_fn(|axis| (((p[axis] - bounds.low[axis]) / sides[axis] * BUCKETS as f64) as usize).min(BUCKETS - 1))
}

#[inline]
fn place([i, j, k]: [usize; 3]) -> usize {
    i + BUCKETS * (j + BUCKETS * k)
}
