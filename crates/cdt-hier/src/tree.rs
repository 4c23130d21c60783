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

/// The two sides of a node, as indices of its children and of its neighbours.
const DOWN: usize = 0;
const UP: usize = 1;

/// Where a node hangs. [`GROUND`] stands for no node.
#[derive(Clone, Copy, Default)]
struct Links {
    parent: Node,
    children: [Node; 2],
    /// The previous and the next node in order.
    beside: [Node; 2],
    height: u8,
    marked: bool,
    /// Whether an odd number of nodes in the subtree are marked.
    parity: bool,
}

struct Stored<T> {
    links: Links,
    item: T,
}

/// A sequence of items, with search, insertion and removal in O(log n) time.
pub(crate) struct Tree<T> {
    nodes: Vec<Stored<T>>,
    root: Node,
    /// The first of the removed nodes, which are chained by their `parent` links for reuse.
    free: Node,
    /// Nodes visited.
    pub(crate) work: u64,
}

impl<T> Tree<T> {
    pub(crate) fn new(ground: T) -> Self {
        let mut nodes = Vec::with_capacity(16);
        nodes.push(Stored {
            links: Links::default(),
            item: ground,
        });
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
                // The node and its whole lower subtree lie below the goal.
                floor = node;
                parity = parity ^ links.marked ^ self.links(links.children[DOWN]).parity;
            }
            // `UP` is 1 and `DOWN` is 0, so the step needs no branch.
            node = links.children[usize::from(passed)];
        }
        (floor, parity)
    }

    /// Adds a node just above `below`.
    pub(crate) fn insert(&mut self, below: Node, item: T, marked: bool) -> Node {
        let above = self.above(below);
        // Of two consecutive nodes, one has no child on the side that faces the other.
        let has_room = below != GROUND && self.links(below).children[UP] == GROUND;
        let (parent, side) = if has_room { (below, UP) } else { (above, DOWN) };

        let links = Links {
            beside: [below, above],
            height: 1,
            marked,
            parity: marked,
            ..Links::default()
        };
        let node = self.allocate(links, item);

        self.links_mut(below).beside[UP] = node;
        self.links_mut(above).beside[DOWN] = node;
        self.adopt(parent, side, node);
        self.repair(parent);
        node
    }

    /// Stores a node, in the place of a removed one if there is any.
    #[inline]
    fn allocate(&mut self, links: Links, item: T) -> Node {
        if self.free == GROUND {
            self.nodes.push(Stored { links, item });
            return self.nodes.len() as Node - 1;
        }
        let node = self.free;
        self.free = self.links(node).parent;
        self.nodes[node as usize] = Stored { links, item };
        node
    }

    /// Removes `node`. All other nodes keep their numbers.
    pub(crate) fn remove(&mut self, node: Node) {
        let Links {
            parent,
            children: [down, up],
            beside: [below, above],
            ..
        } = *self.links(node);

        let mut lowest_change = parent;
        if down == GROUND || up == GROUND {
            // `GROUND` is 0, so the greater is the only child, if there is one.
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
        self.links_mut(node).parent = self.free;
        self.free = node;
        self.repair(lowest_change);
    }

    /// Restores heights, parities and balance from `node` to the root.
    fn repair(&mut self, mut node: Node) {
        while node != GROUND {
            self.work += 1;
            let [down, up] = self.refresh(node);
            if down.abs_diff(up) > 1 {
                let taller_side = if up > down { UP } else { DOWN };
                node = self.rebalance(node, taller_side);
            }
            node = self.links(node).parent;
        }
    }

    /// Balances `node`, whose subtree on `side` is too tall. Returns the node that takes its place.
    #[inline]
    fn rebalance(&mut self, node: Node, side: usize) -> Node {
        let child = self.links(node).children[side];
        let grandchildren = self.links(child).children;
        let inner_height = self.links(grandchildren[1 - side]).height;
        let outer_height = self.links(grandchildren[side]).height;
        // A rotation leaves the inner grandchild as deep as it was, so a tall one is first turned
        // outward.
        if inner_height > outer_height {
            self.rotate(child, 1 - side);
        }
        self.rotate(node, side)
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
        links.height = 1 + down.height.max(up.height);
        links.parity = links.marked ^ down.parity ^ up.parity;
        [down.height, up.height]
    }

    /// Hangs `new` where `old` hangs.
    fn replace(&mut self, old: Node, new: Node) {
        let parent = self.links(old).parent;
        let is_upper_child = self.links(parent).children[UP] == old;
        let side = if is_upper_child { UP } else { DOWN };
        self.adopt(parent, side, new);
    }

    /// Makes `child` the child of `parent` on `side`, or the root if `parent` is the ground.
    fn adopt(&mut self, parent: Node, side: usize, child: Node) {
        match parent {
            GROUND => self.root = child,
            _ => self.links_mut(parent).children[side] = child,
        }
        self.links_mut(child).parent = parent;
    }

    #[inline]
    fn links(&self, node: Node) -> &Links {
        &self.nodes[node as usize].links
    }

    #[inline]
    fn links_mut(&mut self, node: Node) -> &mut Links {
        &mut self.nodes[node as usize].links
    }
}

impl<T> Index<Node> for Tree<T> {
    type Output = T;

    #[inline]
    fn index(&self, node: Node) -> &T {
        &self.nodes[node as usize].item
    }
}

impl<T> IndexMut<Node> for Tree<T> {
    #[inline]
    fn index_mut(&mut self, node: Node) -> &mut T {
        &mut self.nodes[node as usize].item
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
            let at = model.partition_point(|&(item, _)| item < value);
            let (floor, parity) = tree.search(|&item| item < value);
            let node_of = |entry: Option<&(usize, Node)>| entry.map_or(GROUND, |&(_, node)| node);
            let marked_below = model[..at].iter().filter(|(item, _)| item % 3 == 0).count();
            assert_eq!(floor, node_of(model[..at].last()));
            assert_eq!(parity, marked_below % 2 == 1);
            assert_eq!(tree.above(floor), node_of(model.get(at)));

            if model.get(at).is_some_and(|&(item, _)| item == value) {
                let (_, node) = model.remove(at);
                tree.remove(node);
            } else {
                model.insert(at, (value, tree.insert(floor, value, value % 3 == 0)));
            }
            let height = f64::from(tree.links(tree.root).height);
            assert!(height <= 1.45 * (model.len() as f64 + 2.0).log2());
        }
    }
}
