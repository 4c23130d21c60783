//! Which of several fields can matter at a point.

use std::array::from_fn;

use geom_predicates::Point3;

use crate::Field;
use crate::bounds::Bounds;

/// The box around all the structures is cut into about so many cubes.
const BUCKETS: f64 = 262_144.0;

/// None of its sides is cut into more than this.
const MOST_ALONG_A_SIDE: f64 = 512.0;

/// A grid of boxes, each with a list of the fields that reach into it. Boxes with the same list
/// share it.
#[derive(Debug)]
pub(crate) struct Buckets {
    low: Point3,
    /// The buckets in a unit of length.
    density: f64,
    counts: [usize; 3],
    /// For each bucket, the place of its list.
    places: Vec<u32>,
    lists: Vec<Vec<u32>>,
}

impl Buckets {
    /// The buckets over `bounds` of the `fields` at the positions `order`. Each list is in that
    /// order.
    pub(crate) fn new(bounds: Bounds<3>, fields: &[Field], order: &[usize]) -> Self {
        let sides = bounds.sides().map(|side| side.max(0.0));
        let density = (BUCKETS / sides.iter().product::<f64>())
            .cbrt()
            .min(MOST_ALONG_A_SIDE / bounds.longest_side());
        // An empty or pointlike box gets one bucket.
        let density = if density.is_finite() { density } else { 0.0 };
        let counts = sides.map(|side| (side * density) as usize + 1);
        let places = vec![0; counts.iter().product()];
        let mut buckets = Self {
            low: bounds.low,
            density,
            counts,
            places,
            lists: vec![Vec::new()],
        };
        for &position in order {
            buckets.add(position as u32, &fields[position]);
        }
        buckets
    }

    /// The positions of the fields that reach near `p`.
    #[inline]
    pub(crate) fn at(&self, p: Point3) -> &[u32] {
        &self.lists[self.places[self.place(self.index(p))] as usize]
    }

    /// Appends `position` to the list of each bucket that `field` reaches into.
    fn add(&mut self, position: u32, field: &Field) {
        // For each list from before, the place of the same list with this field at its end.
        let mut extended: Vec<Option<u32>> = vec![None; self.lists.len()];
        for cover in field.cover() {
            let [low, high] = [cover.low, cover.high].map(|p| self.index(p));
            for k in low[2]..=high[2] {
                for j in low[1]..=high[1] {
                    for bucket in self.place([low[0], j, k])..=self.place([high[0], j, k]) {
                        self.extend(bucket, position, &mut extended);
                    }
                }
            }
        }
    }

    /// Appends `position` to the list of one `bucket`, sharing the lists that are `extended`
    /// already.
    #[inline]
    fn extend(&mut self, bucket: usize, position: u32, extended: &mut [Option<u32>]) {
        let list = self.places[bucket] as usize;
        // A list that is newer than `extended` has this field already.
        let Some(longer) = extended.get_mut(list) else {
            return;
        };
        let place = *longer.get_or_insert(self.lists.len() as u32);
        if place as usize == self.lists.len() {
            self.lists
                .push([&self.lists[list][..], &[position]].concat());
        }
        self.places[bucket] = place;
    }

    #[inline]
    fn index(&self, p: Point3) -> [usize; 3] {
        from_fn(|axis| {
            // The cast takes what is negative to 0.
            let index = ((p[axis] - self.low[axis]) * self.density) as u32;
            (index as usize).min(self.counts[axis] - 1)
        })
    }

    #[inline]
    fn place(&self, [i, j, k]: [usize; 3]) -> usize {
        i + self.counts[0] * (j + self.counts[1] * k)
    }
}
