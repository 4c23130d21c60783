//! A tree of boxes around cells, which finds those at a point however the mesh is shaped.

use std::array::from_fn;

use site_order::{Half, bounding_box, halve};

/// The most cells in a leaf.
const LEAF: usize = 8;

#[derive(Debug)]
pub(crate) struct CellTree<const D: usize> {
    /// The cells, leaf after leaf.
    cells: Vec<u32>,
    /// The box around the cells of each node, by its number.
    boxes: Vec<[[f64; D]; 2]>,
}

impl<const D: usize> CellTree<D> {
    /// The tree of so many cells, which have these `corners`.
    pub(crate) fn new<const N: usize>(
        count: usize,
        corners: impl Fn(u32) -> [[f64; D]; N],
    ) -> Self {
        let middle = |cell: u32| -> [f64; D] {
            let [low, high] = bounding_box(corners(cell).into_iter());
            from_fn(|k| low[k].midpoint(high[k]))
        };
        let mut middles: Vec<_> = (0..count as u32).map(|cell| (middle(cell), cell)).collect();
        let boxes = halve(&mut middles, LEAF, |&(middle, _)| middle);
        let mut tree = Self {
            cells: middles.iter().map(|&(_, cell)| cell).collect(),
            boxes,
        };
        tree.widen(Half::root(count), &corners);
        tree
    }

    /// Makes the boxes under `node` hold the whole cells, and not only their middles.
    fn widen<const N: usize>(
        &mut self,
        node: Half,
        corners: &impl Fn(u32) -> [[f64; D]; N],
    ) -> [[f64; D]; 2] {
        let bounds = if let Some(children) = node.children(LEAF) {
            let boxes = children.map(|child| self.widen(child, corners));
            bounding_box(boxes.into_iter().flatten())
        } else {
            let cells = &self.cells[node.items];
            bounding_box(cells.iter().flat_map(|&cell| corners(cell)))
        };
        self.boxes[node.number] = bounds;
        bounds
    }

    /// The cells of each leaf whose box `is_wanted`. A box around a wanted one must be wanted too.
    pub(crate) fn cells_in(
        &self,
        is_wanted: impl Fn([[f64; D]; 2]) -> bool,
    ) -> impl Iterator<Item = u32> {
        let mut nodes = Vec::with_capacity(32);
        nodes.push(Half::root(self.cells.len()));
        // A depth-first search, which stops at each wanted leaf.
        let next_leaf = move || {
            while let Some(node) = nodes.pop() {
                if !is_wanted(self.boxes[node.number]) {
                    continue;
                }
                match node.children(LEAF) {
                    Some(children) => nodes.extend(children),
                    None => return Some(&self.cells[node.items]),
                }
            }
            None
        };
        std::iter::from_fn(next_leaf).flatten().copied()
    }
}

/// Whether `p` is in a box that is wider by `margins` on each side.
#[inline]
pub(crate) fn is_within<const D: usize>(
    [low, high]: [[f64; D]; 2],
    margins: [f64; D],
    p: [f64; D],
) -> bool {
    (0..D).all(|k| low[k] - margins[k] <= p[k] && p[k] <= high[k] + margins[k])
}
