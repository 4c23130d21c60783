//! The facets or the cells that wait for the next round, and the order in which they get their
//! turn.

use geom_predicates::Point3;
use site_order::Sites;

/// Things that are to be split.
pub(super) struct Queue<T> {
    entries: Vec<Entry<T>>,
}

struct Entry<T> {
    item: T,
    /// A point that is in this item and in no other.
    place: Point3,
    /// The larger the item, the smaller this number.
    size_class: u16,
}

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
        }
    }
}

impl<T: Copy + Sync> Queue<T> {
    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Adds `item`, which is at `place` and has this `square_radius`. Of several at one place, only
    /// the first is kept.
    pub(super) fn push(&mut self, item: T, place: Point3, square_radius: f64) {
        // Dropping the 52 bits of the mantissa and one more halves the exponent of the square, so
        // the radii in one class are within a factor of two. The complement puts large ones first.
        let half_exponent = (square_radius.to_bits() >> 53) as u16;
        self.entries.push(Entry {
            item,
            place,
            size_class: !half_exponent,
        });
    }

    /// The items that still `exist`, largest first.
    ///
    /// Those of about one size come along a curve through space, so that each finds its
    /// neighbourhood in the cache.
    pub(super) fn in_order(self, exists: impl Fn(&T) -> bool) -> Vec<T> {
        let entry = |at: u32| &self.entries[at as usize];
        let existing = (0..self.entries.len() as u32).filter(|&at| exists(&entry(at).item));
        let mut order = Sites::among(existing.collect(), |at| entry(at).place).order;
        order.sort_by_key(|&at| entry(at).size_class);
        order.into_iter().map(|at| entry(at).item).collect()
    }
}
