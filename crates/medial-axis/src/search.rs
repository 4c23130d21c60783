//! Finding the stretch that a growing disk meets first.

use geom_predicates::Point2;
use geom_predicates::vector::square_distance;
use site_order::{Half, halve};

use crate::element::{Contact, Element, Probe};
use crate::face::Stretch;

/// The most stretches that are simply tried in turn.
const LEAF: usize = 12;

/// The stretches of one face, in a k-d tree.
pub(crate) struct ContactSearch<'a> {
    elements: &'a [Element],
    stretches: &'a [Stretch],
    /// The positions of the stretches, in the order of the tree.
    order: Vec<usize>,
    /// The box of each node.
    boxes: Vec<[Point2; 2]>,
    stack: Vec<Half>,
    /// How many stretches and nodes have been looked at.
    pub(crate) steps: usize,
}

impl<'a> ContactSearch<'a> {
    pub(crate) fn new(elements: &'a [Element], stretches: &'a [Stretch]) -> Self {
        // The tree takes each box as a point of four coordinates. A node's box is then from the
        // least of its low corners to the greatest of its high ones.
        let boxed = |(at, stretch): (usize, &Stretch)| (at, box_of(elements, stretch));
        let mut items: Vec<_> = stretches.iter().enumerate().map(boxed).collect();
        let bounds = halve(&mut items, LEAF, |&(_, corners)| corners);
        let node_box = |[low, high]: [[f64; 4]; 2]| [[low[0], low[1]], [high[2], high[3]]];
        Self {
            elements,
            stretches,
            order: items.into_iter().map(|(at, _)| at).collect(),
            boxes: bounds.into_iter().map(node_box).collect(),
            stack: Vec::new(),
            steps: 0,
        }
    }

    /// The stretch that the disk at `probe` meets first, by its position, and the contact. Only
    /// stretches at positions that it `may_touch` count.
    pub(crate) fn first_contact(
        &mut self,
        probe: &Probe,
        may_touch: impl Fn(usize) -> bool,
    ) -> Option<(usize, Contact)> {
        let mut found = None;
        let mut best = f64::INFINITY;
        self.stack.push(Half::root(self.order.len()));
        while let Some(node) = self.stack.pop() {
            self.steps += 1;
            if !probe.may_reach(self.boxes[node.number], best) {
                continue;
            }
            if let Some(mut children) = node.children(LEAF) {
                // The nearer child goes on top, since it shrinks the disk sooner.
                let [first, second] = children
                    .each_ref()
                    .map(|child| self.distance(child, probe.point()));
                if first < second {
                    children.reverse();
                }
                self.stack.extend(children);
                continue;
            }
            for &at in self.order[node.items].iter().filter(|&&at| may_touch(at)) {
                let stretch = &self.stretches[at];
                self.steps += 1;
                let element = &self.elements[stretch.element as usize];
                if let Some(contact) = element.contact(probe, stretch.range, best) {
                    best = contact.rank;
                    found = Some((at, contact));
                }
            }
        }
        found
    }

    /// The square of the distance from `point` to the box of `node`.
    fn distance(&self, node: &Half, point: Point2) -> f64 {
        let [low, high] = self.boxes[node.number];
        square_distance(point, [0, 1].map(|k| point[k].max(low[k]).min(high[k])))
    }
}

/// The least x and y of `stretch`, and then the greatest.
fn box_of(elements: &[Element], stretch: &Stretch) -> [f64; 4] {
    let element = &elements[stretch.element as usize];
    let end = |parameter| {
        if element.is_corner() {
            element.start()
        } else {
            element.probe(parameter).point()
        }
    };
    let [a, b] = stretch.range.map(end);
    [
        a[0].min(b[0]),
        a[1].min(b[1]),
        a[0].max(b[0]),
        a[1].max(b[1]),
    ]
}
