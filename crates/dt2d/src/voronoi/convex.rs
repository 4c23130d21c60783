//! Keeping the cells convex once their corners are rounded.
//!
//! Where sites are nearly cocircular, an edge is as short as the rounding error of its ends, and
//! may point any way. So the short sides of each polygon that is not convex are contracted, the
//! shortest first, in all the polygons that share them. The rings still wind once in all around
//! each point of the box. If each is convex or has no area, they therefore tile it. One that is
//! still dented gives way to its hull, which holds all that it winds around.

use geom_predicates::{Point2, Sign, orient2d, ties};
use planar_map::UnionFind;

use super::{Polygons, Rect};

/// How far a corner may move: 2^-36 of its greatest coordinate, or 2^-26 of its distance from its
/// sites.
const SLACK: [f64; 2] = [1.0 / (1u64 << 36) as f64, 1.0 / (1u64 << 26) as f64];
/// The longest side that is contracted starts at 4^-`STEPS` of that, and grows fourfold at each
/// step.
const STEPS: i32 = 13;
/// The most passes over the rings, which keeps the time linear.
const ROUNDS: usize = 100;

/// Rings of shared corners.
pub(super) struct Tiling {
    rect: Rect,
    corners: Vec<Point2>,
    /// The corners of one ring after another.
    pub(super) rings: Vec<u32>,
    starts: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Convex,
    Flat,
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

    /// The polygons for `count` points, given the site of each ring and its position among those
    /// points.
    pub(super) fn finish(mut self, sites: &[Point2], indices: &[u32], count: usize) -> Polygons {
        let mut points = Vec::new();
        let mut shapes: Vec<_> = (0..sites.len())
            .map(|ring| self.shape(ring, &mut points))
            .collect();
        if shapes.contains(&Shape::Dented) {
            self.untangle(sites, &mut shapes);
        }
        let mut ring_of = vec![None; count];
        for (ring, &index) in (0u32..).zip(indices) {
            ring_of[index as usize] = Some(ring);
        }
        let mut polygons = Polygons {
            corners: Vec::with_capacity(self.rings.len()),
            ..Polygons::default()
        };
        for (index, ring) in (0..).zip(ring_of) {
            polygons.starts.push(polygons.corners.len());
            let Some(ring) = ring
                .map(|ring| ring as usize)
                .filter(|&ring| shapes[ring] != Shape::Flat)
            else {
                continue;
            };
            self.read(ring, &mut points);
            if shapes[ring] == Shape::Dented {
                points = hull(points);
                polygons.widened.push(index);
            }
            let least = (0..points.len()).reduce(|i, k| if points[k] < points[i] { k } else { i });
            points.rotate_left(least.unwrap_or(0));
            polygons.corners.extend(&points);
        }
        polygons.starts.push(polygons.corners.len());
        polygons
    }

    fn untangle(&mut self, sites: &[Point2], shapes: &mut [Shape]) {
        let mut slack: Vec<_> = self
            .corners
            .iter()
            .map(|p| SLACK[0] * p[0].abs().max(p[1].abs()))
            .collect();
        for (ring, site) in sites.iter().enumerate() {
            for corner in self.ring(ring).iter().map(|&corner| corner as usize) {
                let [x, y] =
                    [0, 1].map(|k| (SLACK[1] * self.corners[corner][k] - SLACK[1] * site[k]).abs());
                slack[corner] = slack[corner].max(x).max(y);
            }
        }
        let mut merged = UnionFind::new(self.corners.len());
        let mut step = -STEPS;
        for _ in 0..ROUNDS {
            if step > 0 || !shapes.contains(&Shape::Dented) {
                return;
            }
            // One contraction may dent a neighbour, which should get its turn before longer sides
            // do.
            step += i32::from(!self.round(4f64.powi(step), &mut merged, &mut slack, shapes));
        }
    }

    /// Contracts the short sides of each dented ring, and says whether there were any.
    fn round(
        &mut self,
        share: f64,
        merged: &mut UnionFind,
        slack: &mut [f64],
        shapes: &mut [Shape],
    ) -> bool {
        let mut moved = vec![false; self.corners.len()];
        let mut points = Vec::new();
        for ring in (0..shapes.len()).filter(|&ring| shapes[ring] == Shape::Dented) {
            let start = self.starts[ring];
            let len = self.ring(ring).len();
            for i in 0..len {
                let ends = [i, (i + 1) % len].map(|i| merged.find(self.rings[start + i]));
                if self.contract(ends.map(|end| end as usize), share, slack) {
                    merged.unite(ends[0], ends[1]);
                    for end in ends {
                        moved[end as usize] = true;
                    }
                }
            }
        }
        for (ring, shape) in shapes.iter_mut().enumerate() {
            if self.ring(ring).iter().any(|&corner| moved[corner as usize]) {
                let corners = &mut self.rings[self.starts[ring]..self.starts[ring + 1]];
                for corner in corners.iter_mut() {
                    *corner = merged.find(*corner);
                }
                *shape = self.shape(ring, &mut points);
            }
        }
        moved.contains(&true)
    }

    /// Moves one end onto the other, if that takes it off no side of the box and needs at most
    /// `share` of its slack.
    fn contract(&mut self, ends: [usize; 2], share: f64, slack: &mut [f64]) -> bool {
        let [p, q] = ends.map(|end| self.corners[end]);
        let length = (p[0] - q[0]).abs().max((p[1] - q[1]).abs());
        let sides = |end: usize| self.rect.sides_at(self.corners[end]);
        let can_move = |&[from, to]: &[usize; 2]| {
            length <= share * slack[from] && sides(from) & !sides(to) == 0
        };
        let mut ways = [ends, [ends[1], ends[0]]];
        ways.rotate_left(usize::from(slack[ends[0]] < slack[ends[1]]));
        let Some([from, to]) = ways
            .into_iter()
            .find(can_move)
            .filter(|_| ends[0] != ends[1])
        else {
            return false;
        };
        let place = self.corners[to];
        let left = slack[to].min(slack[from] - length);
        for end in ends {
            self.corners[end] = place;
            slack[end] = left;
        }
        true
    }

    fn ring(&self, ring: usize) -> &[u32] {
        &self.rings[self.starts[ring]..self.starts[ring + 1]]
    }

    /// Puts the corners of `ring` into `points`, with none twice in a row.
    fn read(&self, ring: usize, points: &mut Vec<Point2>) {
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

    /// A ring is convex if it never turns right, and goes forth and back only once.
    fn shape(&self, ring: usize, points: &mut Vec<Point2>) -> Shape {
        self.read(ring, points);
        let [.., mut a, mut b] = points[..] else {
            return Shape::Flat;
        };
        let mut least = Sign::Zero;
        let mut greatest = Sign::Zero;
        let mut reversals = 0;
        for &c in &*points {
            let turn = orient2d([a, b, c]);
            least = least.min(turn);
            greatest = greatest.max(turn);
            reversals += usize::from(ties::outranks(&a, &b) != ties::outranks(&b, &c));
            a = b;
            b = c;
        }
        match (least, greatest, reversals) {
            (Sign::Zero, Sign::Zero, _) => Shape::Flat,
            (Sign::Zero, _, 2) => Shape::Convex,
            _ => Shape::Dented,
        }
    }
}

/// The corners of the convex hull of `points`, counterclockwise, by Andrew's two chains.
fn hull(mut points: Vec<Point2>) -> Vec<Point2> {
    points.sort_by(|p, q| p[0].total_cmp(&q[0]).then(p[1].total_cmp(&q[1])));
    let mut corners = Vec::new();
    for _ in 0..2 {
        let start = corners.len();
        for &p in &points {
            while matches!(corners[start..], [.., a, b] if !orient2d([a, b, p]).is_positive()) {
                corners.pop();
            }
            corners.push(p);
        }
        corners.pop();
        points.reverse();
    }
    corners
}
