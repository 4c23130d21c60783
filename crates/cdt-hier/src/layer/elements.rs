//! Finding the spots and the edges of lines that reach a polygon, without a look at the others.
//!
//! The elements are in a k-d tree, as points of four coordinates: a spot is an edge without length.
//! A polygon goes down the tree with those of its edges that may meet each node. Where none is
//! left, the node is all inside or all outside. To tell which, each node has a *witness*, an end of
//! its first element. A child's witness is on the other side from its parent's if an odd number of
//! the parent's edges pass between the two.
//!
//! To keep witnesses off the polygon's edges, they count as moved by an infinitesimal (ε, ε²).
//!
//! An edge takes a step for each node that it meets. That is O(log n) for a short one, and O(√n)
//! for one that crosses all of n evenly spread spots.

use geom_predicates::{Point2, Sign, orient2d};
use site_order::{Half, bounding_box, halve};

use super::nearness::{Band, Group, Segment, SideMasks};

/// The most elements in a leaf.
const LEAF: usize = 8;
/// The most elements that are scanned at once, each with a bit of a mask.
const SCAN: usize = u64::BITS as usize;

/// A spot, or an edge of a line.
#[derive(Clone, Copy)]
struct Element {
    /// From left to right.
    ends: Segment,
    number: u32,
}

impl Element {
    fn coordinates(&self) -> [f64; 4] {
        let [a, b] = self.ends;
        [a[0], a[1], b[0], b[1]]
    }
}

/// A k-d tree of spots and edges of lines.
pub(super) struct ElementTree {
    /// In the order of the tree, so that those of each node are consecutive.
    elements: Vec<Element>,
    /// The bounds of each node's elements.
    groups: Vec<Group>,
    /// Whether any element has a length.
    has_edges: bool,
}

/// One polygon's way through the tree.
struct Search<'a> {
    tree: &'a ElementTree,
    /// A stack of lists: the polygon's edges that may meet each node on the way down. The methods
    /// take the index `first` at which the top list starts.
    edges: Vec<Band>,
    /// The box of the polygon.
    bounds: [Point2; 2],
    /// The numbers of the elements that reach the polygon.
    found: Vec<u32>,
    steps: u64,
}

impl ElementTree {
    /// The elements are numbered in the order given.
    pub(super) fn new(segments: impl Iterator<Item = Segment>) -> Self {
        let element = |([a, b], number): (Segment, u32)| Element {
            ends: if a <= b { [a, b] } else { [b, a] },
            number,
        };
        let mut elements: Vec<_> = segments.zip(0..).map(element).collect();
        let groups = halve(&mut elements, LEAF, Element::coordinates)
            .into_iter()
            .map(Group::new)
            .collect();
        let has_edges = elements
            .iter()
            .any(|element| element.ends[0] != element.ends[1]);
        Self {
            elements,
            groups,
            has_edges,
        }
    }

    /// The ascending numbers of the elements that lie inside the `edges` of a polygon or
    /// [near](super::nearness) them, and the steps taken.
    pub(super) fn reaching(&self, edges: Vec<Segment>) -> (Vec<u32>, u64) {
        if self.elements.is_empty() {
            return (Vec::new(), 0);
        }
        let bounds = bounding_box(edges.iter().flatten().copied());
        let edges = edges.into_iter().map(Band::new).collect();
        let mut search = Search {
            tree: self,
            edges,
            bounds,
            found: Vec::new(),
            steps: 0,
        };
        search.approach(Half::root(self.elements.len()));
        search.found.sort_unstable();
        (search.found, search.steps)
    }

    /// Whether the box of the elements of `node` meets `bounds`.
    #[inline]
    fn is_near(&self, node: &Half, bounds: &[Point2; 2]) -> bool {
        self.groups[node.number].meets_box(bounds)
    }

    fn witness(&self, node: &Half) -> Point2 {
        self.elements[node.items.start].ends[0]
    }
}

impl Search<'_> {
    /// Goes down without a look at the edges, for as long as only one child is near the polygon.
    fn approach(&mut self, mut node: Half) {
        while let Some([first, second]) = node.children(LEAF) {
            self.steps += 1;
            match [&first, &second].map(|child| self.tree.is_near(child, &self.bounds)) {
                [false, false] => return,
                [true, false] => node = first,
                [false, true] => node = second,
                [true, true] => break,
            }
        }
        // Moved as all witnesses are, the greatest corner of the polygon's box is outside the
        // polygon.
        let is_inside = self.are_parted(0, self.bounds[1], self.tree.witness(&node));
        self.visit(&node, 0, is_inside);
    }

    /// Visits `node`, whose witness `is_inside` or not. The edges from `first` on are all that may
    /// meet it.
    ///
    /// The depth of this recursion is logarithmic.
    fn visit(&mut self, node: &Half, first: usize, is_inside: bool) {
        let tree = self.tree;
        let group = &tree.groups[node.number];
        let start = self.edges.len();
        self.steps += 1 + (start - first) as u64;
        for at in first..start {
            if self.edges[at].may_meet(group) {
                self.edges.push(self.edges[at]);
            }
        }

        let witness = tree.witness(node);
        let elements = &tree.elements[node.items.clone()];
        let near_edges = &self.edges[start..];
        if near_edges.is_empty() {
            // The whole node is on the side of its witness.
            if is_inside {
                self.found
                    .extend(elements.iter().map(|element| element.number));
            }
        } else if elements.len() <= SCAN && near_edges.iter().all(|edge| edge.spans(group)) {
            self.scan(node, start, is_inside);
        } else if let Some(children) = node.children(LEAF) {
            let bounds = self.bounds;
            for child in children.iter().filter(|child| tree.is_near(child, &bounds)) {
                let is_inside = is_inside != self.are_parted(start, witness, tree.witness(child));
                self.visit(child, start, is_inside);
            }
        } else {
            for element in elements {
                self.test(element, start, witness, is_inside);
            }
        }
        self.edges.truncate(start);
    }

    /// Keeps `element` if it reaches the polygon. `first`, `witness` and `is_inside` are those of a
    /// node that holds the element.
    fn test(&mut self, element: &Element, first: usize, witness: Point2, is_inside: bool) {
        let alone = Group::new([element.coordinates(); 2]);
        let is_touched = self.edges[first..].iter().any(|edge| edge.may_meet(&alone));
        if is_touched || is_inside != self.are_parted(first, witness, element.ends[0]) {
            self.found.push(element.number);
        }
    }

    /// Visits a small `node` that all the edges from `first` on span. Within the node each edge is
    /// as good as its line, so only the side of the line matters.
    fn scan(&mut self, node: &Half, first: usize, is_inside: bool) {
        let tree = self.tree;
        let group = &tree.groups[node.number];
        let elements = &tree.elements[node.items.clone()];
        let witness = tree.witness(node);

        // Bit i of each mask is for element i. An element is *clear* if it surely touches no edge,
        // and only then does its bit in `inside` mean anything.
        let mut inside = if is_inside { u64::MAX } else { 0 };
        let mut clear = u64::MAX;
        for edge in &self.edges[first..] {
            let sides =
                |end: usize| edge.sides(group, elements.iter().map(|element| element.ends[end]));
            let tails: SideMasks = sides(0);
            let heads = if tree.has_edges { sides(1) } else { tails };
            clear &= (tails.left & heads.left) | (tails.right & heads.right);

            // The edge parts the witness from the elements on its other side.
            let witness_is_left = side_when_moved(edge.ends, witness).is_positive();
            inside ^= if witness_is_left {
                tails.right
            } else {
                tails.left
            };
            self.steps += (elements.len() / LEAF) as u64;
        }

        // Only the elements that are surely outside are spared the full test.
        let all = u64::MAX >> (SCAN - elements.len());
        let mut candidates = (inside | !clear) & all;
        while candidates != 0 {
            let element = &elements[candidates.trailing_zeros() as usize];
            self.test(element, first, witness, is_inside);
            // Clears the lowest bit that is set.
            candidates &= candidates - 1;
        }
    }

    /// Whether an odd number of the edges from `first` on pass between `p` and `q`, both moved by
    /// (ε, ε²).
    fn are_parted(&self, first: usize, p: Point2, q: Point2) -> bool {
        if p == q {
            return false;
        }
        let crosses_path = |edge: &&Band| {
            let [a, b] = edge.ends;
            let of_edge = |point: Point2| side_when_moved(edge.ends, point);
            // Moving the path one way is as moving the edge's ends the other way.
            let of_path = |fixed: Point2| orient2d([p, q, fixed]).or_else(|| -side_of_step([p, q]));
            of_edge(p) != of_edge(q) && of_path(a) != of_path(b)
        };
        let near = self.edges[first..]
            .iter()
            .filter(|edge| boxes_meet(edge.ends, [p, q]));
        near.filter(crosses_path).count() % 2 == 1
    }
}

/// The side of the line from a to b that an infinitesimal step along (ε, ε²) leads to.
#[inline]
fn side_of_step([a, b]: Segment) -> Sign {
    Sign::of(a[1] - b[1]).or_else(|| Sign::of(b[0] - a[0]))
}

/// The side of the line from a to b that `point` is on after that step.
#[inline]
fn side_when_moved([a, b]: Segment, point: Point2) -> Sign {
    orient2d([a, b, point]).or_else(|| side_of_step([a, b]))
}

#[inline]
fn boxes_meet([a, b]: Segment, [p, q]: Segment) -> bool {
    (0..2).all(|k| a[k].min(b[k]) <= p[k].max(q[k]) && p[k].min(q[k]) <= a[k].max(b[k]))
}

#[cfg(test)]
mod tests {
    use test_kit::{Random, samples};

    use super::*;

    fn edges(ring: &[Point2]) -> Vec<Segment> {
        (0..ring.len())
            .map(|i| [ring[i], ring[(i + 1) % ring.len()]])
            .collect()
    }

    #[test]
    fn tangled_rings_on_a_grid_get_just_the_elements_that_reach_them() {
        for seed in 0..400 {
            let random = &mut Random::new(seed);
            let edges = edges(&samples::lattice(
                random,
                3 + seed as usize % 9,
                2 + seed as usize % 13,
            ));
            let mut segments = Vec::new();
            for start in samples::lattice::<2>(random, 150, 8) {
                let step = samples::lattice::<2>(random, 1, seed as usize % 3)[0];
                segments.push([start, [start[0] + step[0], start[1] + step[1]]]);
            }
            // Whole numbers this small are exact, so this test of sides needs no predicate.
            let area = |a: Point2, b: Point2, p: Point2| {
                (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0])
            };
            let is_inside = |p: Point2| {
                let is_right = |[a, b]: &&Segment| {
                    (a[1] > p[1]) != (b[1] > p[1]) && area(*a, *b, p) * (b[1] - a[1]) > 0.0
                };
                edges.iter().filter(is_right).count() % 2 == 1
            };
            let is_on = |[a, b]: Segment, p: Point2| {
                area(a, b, p) == 0.0 && a.partial_cmp(&p) != b.partial_cmp(&p) || a == p
            };
            let meet = |[a, b]: Segment, [p, q]: Segment| {
                let cross =
                    area(a, b, p) * area(a, b, q) < 0.0 && area(p, q, a) * area(p, q, b) < 0.0;
                cross
                    || is_on([a, b], p)
                    || is_on([a, b], q)
                    || is_on([p, q], a)
                    || is_on([p, q], b)
            };
            let reaches = |segment: Segment| {
                is_inside(segment[0]) || edges.iter().any(|&edge| meet(edge, segment))
            };
            let expected: Vec<u32> = (0..150)
                .filter(|&i| reaches(segments[i as usize]))
                .collect();
            let (found, _) = ElementTree::new(segments.iter().copied()).reaching(edges.clone());
            assert_eq!(found, expected, "seed {seed}");
        }
    }

    #[test]
    fn a_spot_within_rounding_of_an_edge_is_dealt_at_any_scale() {
        for scale in [1e-300, 1e-160, 1.0, 1e160, 1e307] {
            let at = |[x, y]: Point2| [x * scale, y * scale];
            let spots = [[0.5, 0.5 + 1e-15], [0.6, 0.2], [1.0, 0.5], [2.0, 0.5]].map(at);
            let triangle = edges(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]].map(at));
            let tree = ElementTree::new(spots.into_iter().map(|spot| [spot; 2]));
            let (found, _) = tree.reaching(triangle);
            assert_eq!(found, [0, 1, 2]);
        }
    }

    #[test]
    fn nested_and_slanting_polygons_do_not_look_at_all_that_their_boxes_hold() {
        let count = 16_384;
        let spots = samples::uniform::<2>(&mut Random::new(1), count);
        let lines = (0..count)
            .map(|i| i as f64 / count as f64)
            .map(|x| [[x, 0.0], [x + 1.0, 1.0]]);
        let spots = ElementTree::new(spots.into_iter().map(|spot| [spot; 2]));
        let square = |r: f64| {
            edges(&[
                [0.5 - r, 0.5 - r],
                [0.5 + r, 0.5 - r],
                [0.5 + r, 0.5 + r],
                [0.5 - r, 0.5 + r],
            ])
        };
        let strip = edges(&[[0.1, 0.0], [0.1001, 0.0], [1.1001, 1.0], [1.1, 1.0]]);
        let searches = [
            spots.reaching([square(0.4), square(0.4001)].concat()),
            spots.reaching(strip.clone()),
            ElementTree::new(lines).reaching(strip),
        ];
        for (found, steps) in searches {
            assert!(
                found.len() < 20 && steps < 24 * count.isqrt() as u64,
                "{} in {steps} steps",
                found.len()
            );
        }
    }
}
