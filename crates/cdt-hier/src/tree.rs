//! The edges on the sweep line, from the bottom up: an AVL tree with parities (Moreau, sections 3.3
//! and 3.5).
//!
//! Knows no geometry. Each node holds the parity of the marked nodes in its subtree, so a search
//! also finds the parity of those below its goal. Nodes are threaded, so that a neighbour is one
//! step away, and never move.

use std::ops::{Index, IndexMut};

/// A place in the tree. Only its own removal invalidates it.
pub(crate) type Node = u32;

/// The node below the lowest and above the highest. It has an item, but is in no subtree.
pub(crate) const GROUND: Node = 0;

const DOWN: usize = 0;
const UP: usize = 1;

#[derive(Clone, Copy, Default)]
struct Links {
    parent: Node,
    children: [Node; 2],
    beside: [Node; 2],
    height: u8,
    marked: bool,
    parity: bool,
}

pub(crate) struct Tree<T> {
    nodes: Vec<(Links, T)>,
    root: Node,
    /// Removed nodes, chained by their parents.
    free: Node,
    /// Nodes visited.
    pub(crate) work: u64,
}

impl<T> Tree<T> {
    pub(crate) fn new(ground: T) -> Self {
        let mut nodes = Vec::with_capacity(16);
        nodes.push((Links::default(), ground));
        Self {
            nodes,
            root: GROUND,
            free: GROUND,
            work: 0,
        }
    }

    #[inline]
    pub(crate) fn below(&self, node: Node) -> Node {
        self.links(node).beside[DOWN]
    }

    #[inline]
    pub(crate) fn above(&self, node: Node) -> Node {
        self.links(node).beside[UP]
    }

    /// The highest node that `is_below`, and whether an odd number of nodes up to it are marked.
    #[inline]
    pub(crate) fn search(&mut self, mut is_below: impl FnMut(&T) -> bool) -> (Node, bool) {
        let mut node = self.root;
        let mut floor = GROUND;
        let mut parity = false;
        while node != GROUND {
            self.work += 1;
            let links = self.links(node);
            let passed = is_below(&self[node]);
            if passed {
                floor = node;
                parity = parity ^ links.marked ^ self.links(links.children[DOWN]).parity;
            }
            node = links.children[usize::from(passed)];
        }
        (floor, parity)
    }

    /// Adds a node just above `below`.
    pub(crate) fn insert(&mut self, below: Node, item: T, marked: bool) -> Node {
        let above = self.above(below);
        let has_room = below != GROUND && self.links(below).children[UP] == GROUND;
        let (parent, side) = if has_room { (below, UP) } else { (above, DOWN) };
        let links = Links {
            beside: [below, above],
            height: 1,
            marked,
            parity: marked,
            ..Links::default()
        };
        let node = if self.free == GROUND {
            self.nodes.len() as Node
        } else {
            self.free
        };
        match self.nodes.get_mut(node as usize) {
            Some(old) => self.free = std::mem::replace(old, (links, item)).0.parent,
            None => self.nodes.push((links, item)),
        }
        self.links_mut(below).beside[UP] = node;
        self.links_mut(above).beside[DOWN] = node;
        self.adopt(parent, side, node);
        self.repair(parent);
        node
    }

    pub(crate) fn remove(&mut self, node: Node) {
        let Links {
            parent,
            children: [down, up],
            beside: [below, above],
            ..
        } = *self.links(node);
        let mut lowest_change = parent;
        if down == GROUND || up == GROUND {
            self.replace(node, down.max(up));
        } else {
            // The next node has no lower child, so it can leave its own place and take this one.
            lowest_change = above;
            if above != up {
                lowest_change = self.links(above).parent;
                self.replace(above, self.links(above).children[UP]);
                self.adopt(above, UP, up);
            }
            self.adopt(above, DOWN, down);
            self.replace(node, above);
        }
        self.links_mut(below).beside[UP] = above;
        self.links_mut(above).beside[DOWN] = below;
        self.links_mut(node).parent = std::mem::replace(&mut self.free, node);
        self.repair(lowest_change);
    }

    /// Restores heights, parities and balance from `node` to the root.
    fn repair(&mut self, mut node: Node) {
        while node != GROUND {
            self.work += 1;
            let [down, up] = self.refresh(node);
            if down.abs_diff(up) > 1 {
                let side = usize::from(up > down);
                let mut child = self.links(node).children[side];
                let grandchildren = self.links(child).children;
                if self.links(grandchildren[1 - side]).height
                    > self.links(grandchildren[side]).height
                {
                    child = self.rotate(child, 1 - side);
                }
                self.rotate(node, side);
                node = child;
            }
            node = self.links(node).parent;
        }
    }

    /// Lifts the child on `side` into the place of `node`, and returns it.
    fn rotate(&mut self, node: Node, side: usize) -> Node {
        let child = self.links(node).children[side];
        self.replace(node, child);
        self.adopt(node, side, self.links(child).children[1 - side]);
        self.adopt(child, 1 - side, node);
        self.refresh(node);
        self.refresh(child);
        child
    }

    /// Computes the height and parity of `node` from its children's, and returns their heights.
    #[inline]
    fn refresh(&mut self, node: Node) -> [u8; 2] {
        let [down, up] = self.links(node).children;
        let down = *self.links(down);
        let up = *self.links(up);
        let links = self.links_mut(node);
        (links.height, links.parity) = (
            1 + down.height.max(up.height),
            links.marked ^ down.parity ^ up.parity,
        );
        [down.height, up.height]
    }

    /// Hangs `new` where `old` hangs.
    fn replace(&mut self, old: Node, new: Node) {
        let parent = self.links(old).parent;
        self.adopt(
            parent,
            usize::from(self.links(parent).children[UP] == old),
            new,
        );
    }

    fn adopt(&mut self, parent: Node, side: usize, child: Node) {
        match parent {
            GROUND => self.root = child,
            _ => self.links_mut(parent).children[side] = child,
        }
        self.links_mut(child).parent = parent;
    }

    #[inline]
    fn links(&self, node: Node) -> &Links {
        &self.nodes[node as usize].0
    }

    #[inline]
    fn links_mut(&mut self, node: Node) -> &mut Links {
        &mut self.nodes[node as usize].0
    }
}

impl<T> Index<Node> for Tree<T> {
    type Output = T;

    #[inline]
    fn index(&self, node: Node) -> &T {
        &self.nodes[node as usize].1
    }
}

impl<T> IndexMut<Node> for Tree<T> {
    #[inline]
    fn index_mut(&mut self, node: Node) -> &mut T {
        &mut self.nodes[node as usize].1
    }
}

#[cfg(test)]
mod tests {
    use test_kit::Random;

    use super::*;

    #[test]
    fn order_parity_and_balance_survive_random_edits() {
        let mut random = Random::new(1);
        let mut tree = Tree::new(0);
        let mut model = Vec::<(usize, Node)>::new();
        for step in 0..6000 {
            let value = if step < 1000 {
                step
            } else {
                random.below(1500)
            };
            let at = model.partition_point(|entry| entry.0 < value);
            let (floor, parity) = tree.search(|&item| item < value);
            assert_eq!(floor, model[..at].last().map_or(GROUND, |entry| entry.1));
            assert_eq!(
                parity,
                model[..at].iter().filter(|entry| entry.0 % 3 == 0).count() % 2 == 1
            );
            assert_eq!(
                tree.above(floor),
                model.get(at).map_or(GROUND, |entry| entry.1)
            );
            if model.get(at).is_some_and(|entry| entry.0 == value) {
                tree.remove(model.remove(at).1);
            } else {
                model.insert(at, (value, tree.insert(floor, value, value % 3 == 0)));
            }
            assert!(
                f64::from(tree.links(tree.root).height) <= 1.45 * (model.len() as f64 + 2.0).log2()
            );
        }
    }
}
