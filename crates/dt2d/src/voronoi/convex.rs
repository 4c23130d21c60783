//! Keeping the cells convex once their corners are rounded.
//!
//! Where sites are nearly cocircular, an edge is as short as the rounding error of its ends, and
//! may point any way. So the short sides of each polygon that is not convex are contracted, the
//! shortest first, in all the polygons that share them. A corner's *slack* is how far it may still
//! move.
//!
//! A contraction keeps the sum of the rings' winding numbers at 1 for each point of the box. If
//! each ring is convex or has no area, the rings therefore tile the box. A ring that is still
//! dented in the end is replaced by its hull, which holds all that the ring winds around.

use geom_predicates::{Point2, orient2d, ties};
use planar_map::UnionFind;

use super::Rect;

/// A corner may move by 2^-36 of its greatest coordinate.
const SLACK_BY_COORDINATE: f64 = 1.0 / (1u64 << 36) as f64;

/// A corner may also move by 2^-26 of its distance from its sites, if that is more.
const SLACK_BY_DISTANCE: f64 = 1.0 / (1u64 << 26) as f64;

/// At first a contraction may use 4 to this power of a corner's slack. The share then grows
/// fourfold at each step, up to the whole slack.
const FIRST_EXPONENT: i32 = -13;

/// The most passes over the rings, which keeps the time linear.
const MAX_PASSES: usize = 100;

/// Rings of shared corners.
pub(super) struct Tiling {
    rect: Rect,
    corners: Vec<Point2>,
    /// The corners of one ring after another.
    pub(super) rings: Vec<u32>,
    /// Ring i is `rings[starts[i]..starts[i + 1]]`.
    starts: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Convex,
    /// It has no area.
    Flat,
    /// It is neither convex nor flat.
    Dented,
}

impl Tiling {
    pub(super) fn new(rect: Rect, corners: Vec<Point2>) -> Self {
        Self {
            rect,
            rings: Vec::with_capacity(3 * corners.len()),
            corners,
            starts: vec![0],
        }
    }

    pub(super) fn add_corner(&mut self, p: Point2) -> u32 {
        self.corners.push(p);
        self.corners.len() as u32 - 1
    }

    pub(super) fn end_ring(&mut self) {
        self.starts.push(self.rings.len());
    }

    /// Removes the dents that the slack allows to be removed, and returns the shape of each ring.
    /// `sites` has the site of each ring.
    pub(super) fn make_convex(&mut self, sites: &[Point2]) -> Vec<Shape> {
        let mut points = Vec::new();
        let mut shapes: Vec<_> = (0..sites.len())
            .map(|ring| self.shape(ring, &mut points))
            .collect();
        if !shapes.contains(&Shape::Dented) {
            return shapes;
        }

        let mut slack = self.initial_slack(sites);
        let mut merged = UnionFind::new(self.corners.len());
        let mut exponent = FIRST_EXPONENT;
        for _ in 0..MAX_PASSES {
            if exponent > 0 || !shapes.contains(&Shape::Dented) {
                break;
            }
            // One contraction may dent a neighbour, which should get its turn before longer sides
            // do. So the share grows only after a pass that changed nothing.
            let share = 4f64.powi(exponent);
            if !self.contract_short_sides(share, &mut merged, &mut slack, &mut shapes) {
                exponent += 1;
            }
        }
        shapes
    }

    /// How far each corner may move in all.
    fn initial_slack(&self, sites: &[Point2]) -> Vec<f64> {
        let by_coordinate = |p: &Point2| SLACK_BY_COORDINATE * p[0].abs().max(p[1].abs());
        let mut slack: Vec<_> = self.corners.iter().map(by_coordinate).collect();
        for (ring, site) in sites.iter().enumerate() {
            for &corner in self.ring(ring) {
                let corner = corner as usize;
                let p = self.corners[corner];
                // Scaling before subtracting avoids overflow.
                let along =
                    |k: usize| (SLACK_BY_DISTANCE * p[k] - SLACK_BY_DISTANCE * site[k]).abs();
                slack[corner] = slack[corner].max(along(0)).max(along(1));
            }
        }
        slack
    }

    /// Contracts the short sides of each dented ring, and says whether there were any.
    fn contract_short_sides(
        &mut self,
        share: f64,
        merged: &mut UnionFind,
        slack: &mut [f64],
        shapes: &mut [Shape],
    ) -> bool {
        let mut moved = vec![false; self.corners.len()];
        for ring in (0..shapes.len()).filter(|&ring| shapes[ring] == Shape::Dented) {
            let corner_count = self.ring(ring).len();
            for i in 0..corner_count {
                let a = merged.find(self.ring(ring)[i]);
                let b = merged.find(self.ring(ring)[(i + 1) % corner_count]);
                if a != b && self.contract(a as usize, b as usize, share, slack) {
                    merged.unite(a, b);
                    moved[a as usize] = true;
                    moved[b as usize] = true;
                }
            }
        }

        // Each ring with a corner that moved takes the merged corners, and may have a new shape.
        let mut points = Vec::new();
        for (ring, shape) in shapes.iter_mut().enumerate() {
            if self.ring(ring).iter().any(|&corner| moved[corner as usize]) {
                for corner in &mut self.rings[self.starts[ring]..self.starts[ring + 1]] {
                    *corner = merged.find(*corner);
                }
                *shape = self.shape(ring, &mut points);
            }
        }
        moved.contains(&true)
    }

    /// Moves one of the corners `a` and `b` onto the other, if that takes it off no side of the box
    /// and needs at most `share` of its slack. Says whether one moved.
    fn contract(&mut self, a: usize, b: usize, share: f64, slack: &mut [f64]) -> bool {
        let p = self.corners[a];
        let q = self.corners[b];
        let length = (p[0] - q[0]).abs().max((p[1] - q[1]).abs());
        let sides = |corner: usize| self.rect.sides_at(self.corners[corner]);
        let can_move = |&[from, to]: &[usize; 2]| {
            length <= share * slack[from] && sides(from).is_subset_of(sides(to))
        };

        // Try first to move the corner that has more slack.
        let moves = if slack[a] < slack[b] {
            [[b, a], [a, b]]
        } else {
            [[a, b], [b, a]]
        };
        let Some([from, to]) = moves.into_iter().find(can_move) else {
            return false;
        };

        // From here on the two move together, so they share the lesser slack.
        let remaining = slack[to].min(slack[from] - length);
        self.corners[from] = self.corners[to];
        slack[from] = remaining;
        slack[to] = remaining;
        true
    }

    fn ring(&self, ring: usize) -> &[u32] {
        &self.rings[self.starts[ring]..self.starts[ring + 1]]
    }

    /// Puts the corners of `ring` into `points`, with none twice in a row.
    pub(super) fn read(&self, ring: usize, points: &mut Vec<Point2>) {
        points.clear();
        points.extend(
            self.ring(ring)
                .iter()
                .map(|&corner| self.corners[corner as usize]),
        );
        points.dedup();
        if points.len() > 1 && points.first() == points.last() {
            points.pop();
        }
    }

    /// The shape of `ring`. `points` is working space.
    ///
    /// A ring is convex if it never turns right and winds only once. It winds once if it reverses
    /// its lexicographic direction exactly twice.
    fn shape(&self, ring: usize, points: &mut Vec<Point2>) -> Shape {
        self.read(ring, points);
        let [.., mut a, mut b] = points[..] else {
            return Shape::Flat;
        };

        let mut turns_left = false;
        let mut turns_right = false;
        let mut reversals = 0;
        for &c in &*points {
            let turn = orient2d([a, b, c]);
            turns_left |= turn.is_positive();
            turns_right |= turn.is_negative();
            reversals += usize::from(ties::outranks(&a, &b) != ties::outranks(&b, &c));
            a = b;
            b = c;
        }

        if !turns_left && !turns_right {
            Shape::Flat
        } else if !turns_right && reversals == 2 {
            Shape::Convex
        } else {
            Shape::Dented
        }
    }
}
