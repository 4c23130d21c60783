//! Finding the stretch that a growing disk meets first.

use geom_predicates::Point2;
use geom_predicates::vector::square_distance;
use site_order::{Half, halve};

use crate::boundary::{Contact, Element, Probe};
use crate::face::Stretch;

/// The most stretches that are simply tried in turn.
const LEAF: usize = 12;

/// The stretches of one face, in a k-d tree.
pub(crate) struct Search<'a> {
    elements: &'a [Element],
    stretches: &'a [Stretch],
    /// The positions of the stretches, in the order of the tree.
    order: Vec<usize>,
    boxes: Vec<[Point2; 2]>,
    stack: Vec<Half>,
    /// How many stretches and nodes have been looked at.
    pub(crate) steps: usize,
}

impl<'a> Search<'a> {
    pub(crate) fn new(elements: &'a [Element], stretches: &'a [Stretch]) -> Self {
        let ends = |(at, stretch): (usize, &Stretch)| {
            let element = &elements[stretch.element as usize];
            let end = |parameter| {
                if element.is_corner() {
                    element.start()
                } else {
                    element.probe(parameter).point()
                }
            };
            let [a, b] = stretch.range.map(end);
            (
                at,
                [
                    a[0].min(b[0]),
                    a[1].min(b[1]),
                    a[0].max(b[0]),
                    a[1].max(b[1]),
                ],
            )
        };
        let mut items: Vec<_> = stretches.iter().enumerate().map(ends).collect();
        let boxes = halve(&mut items, LEAF, |item| item.1);
        Self {
            elements,
            stretches,
            order: items.into_iter().map(|item| item.0).collect(),
            boxes: boxes
                .into_iter()
                .map(|[low, high]| [[low[0], low[1]], [high[2], high[3]]])
                .collect(),
            stack: Vec::new(),
            steps: 0,
        }
    }

    /// The first contact of the disk at `probe` with a stretch that `may_touch`, and the position
    /// of that.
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
                if let Some(contact) =
                    self.elements[stretch.element as usize].contact(probe, stretch.range, best)
                {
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
