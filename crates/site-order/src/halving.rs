//! The order of a k-d tree that needs no pointers.

use std::ops::Range;

use crate::bounding_box;

/// A node of a k-d tree, as [`halve`] leaves it: a range of the items, and a number that is 1 for
/// the root.
#[derive(Clone, Debug)]
pub struct Half {
    /// The children of node i are 2i and 2i + 1.
    pub number: usize,
    /// Where its items are.
    pub items: Range<usize>,
}

impl Half {
    /// The root of a tree over `count` items.
    pub fn root(count: usize) -> Self {
        Self {
            number: 1,
            items: 0..count,
        }
    }

    /// More than the number of any node, in a tree over `count` items with at most `leaf` to a
    /// leaf.
    pub fn count(count: usize, leaf: usize) -> usize {
        2 * count.div_ceil(leaf).next_power_of_two()
    }

    /// The two halves, unless the node has no more than `leaf` items.
    #[inline]
    pub fn children(&self, leaf: usize) -> Option<[Self; 2]> {
        if self.items.len() <= leaf {
            return None;
        }
        let middle = self.items.start.midpoint(self.items.end);
        let first = Self {
            number: 2 * self.number,
            items: self.items.start..middle,
        };
        let second = Self {
            number: 2 * self.number + 1,
            items: middle..self.items.end,
        };
        Some([first, second])
    }
}

/// Halves `items` at the median of the widest coordinate of their `place`, and so on down to leaves
/// of `leaf` items.
///
/// Returns the bounding box of each node, by its number.
pub fn halve<T, const D: usize>(
    items: &mut [T],
    leaf: usize,
    place: impl Fn(&T) -> [f64; D],
) -> Vec<[[f64; D]; 2]> {
    let mut boxes = vec![[[0.0; D]; 2]; Half::count(items.len(), leaf)];
    let mut nodes = vec![Half::root(items.len())];
    while let Some(node) = nodes.pop() {
        let own = &mut items[node.items.clone()];
        let [low, high] = bounding_box(own.iter().map(&place));
        boxes[node.number] = [low, high];
        if let Some(children) = node.children(leaf) {
            // Halves keep the widths finite.
            let width = |k: usize| high[k] / 2.0 - low[k] / 2.0;
            let axis = (0..D)
                .max_by(|&i, &k| width(i).total_cmp(&width(k)))
                .unwrap_or(0);
            own.select_nth_unstable_by(children[0].items.len(), |a, b| {
                place(a)[axis].total_cmp(&place(b)[axis])
            });
            nodes.extend(children);
        }
    }
    boxes
}
