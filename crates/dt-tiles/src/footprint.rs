//! A few boxes that hold all points of a tile.
//!
//! The spheres between two planes of a stack are as wide as the gap, but meet each plane in a small
//! circle. One box around several planes would make all those cells doubtful, so each plane gets
//! its own.

use geom_predicates::vector::box_around;
use site_order::bounding_box;

use crate::Bounds;

/// The most planes that get boxes of their own. Beyond that, a gap is a small share of the tile.
const MAX_PLANES: usize = 16;

/// Where the points of a tile are.
#[derive(Clone, Debug)]
pub struct Footprint<const D: usize> {
    bounds: Bounds<D>,
    /// For each axis, the values that the points have along it, unless those are many.
    levels: [Option<Vec<f64>>; D],
}

impl<const D: usize> Default for Footprint<D> {
    fn default() -> Self {
        Self {
            bounds: bounding_box([].into_iter()),
            levels: std::array::from_fn(|_| Some(Vec::new())),
        }
    }
}

impl<const D: usize> Footprint<D> {
    /// Adds all of a box. A point is a box too.
    #[inline]
    pub fn add(&mut self, [low, high]: Bounds<D>) {
        self.bounds = box_around(self.bounds, [low, high]);
        for k in 0..D {
            let Some(levels) = &mut self.levels[k] else {
                continue;
            };
            if !levels.contains(&low[k]) {
                levels.push(low[k]);
            }
            if low[k] != high[k] || levels.len() > MAX_PLANES {
                self.levels[k] = None;
            }
        }
    }

    /// One box for each plane, if the points are on a few planes across some axis. Otherwise the
    /// one around them all.
    pub fn boxes(&self) -> Vec<Bounds<D>> {
        // Of the axes with few levels, take the one with the fewest.
        let stacks = (0..D).filter_map(|axis| Some((axis, self.levels[axis].as_ref()?)));
        let Some((axis, levels)) = stacks.min_by_key(|(_, levels)| levels.len()) else {
            return vec![self.bounds];
        };
        let flattened = |&level: &f64| {
            let [mut low, mut high] = self.bounds;
            low[axis] = level;
            high[axis] = level;
            [low, high]
        };
        levels.iter().map(flattened).collect()
    }
}
