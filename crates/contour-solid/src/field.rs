//! The signed distance to one plane's rings, in floating point. It guides the shape of a solid, never its validity.

use geom_predicates::{Point2, Point3};
use smallvec::{SmallVec, smallvec};

use crate::outline::{Mark, Outline};
use crate::vector::{along, between, cross, difference, dot, unit};

/// How many edges a leaf of the tree holds.
const LEAF: usize = 8;

const EMPTY: [Point2; 2] = [[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]];

/// The edges of an [`Outline`] in a tree of boxes. They come in order along the rings, so it needs no sorting.
pub(crate) struct Field {
    origin: Point3,
    frame: [Point3; 2],
    points: Vec<Point2>,
    links: Vec<[u32; 2]>,
    pub(crate) marks: Vec<Mark>,
    /// Box `i` holds boxes `2i` and `2i + 1`. The second half are the leaves.
    boxes: Vec<[Point2; 2]>,
}

/// The point of the rings that is nearest to the foot of a query.
pub(crate) struct Nearest {
    pub(crate) point: Point3,
    /// Its distance from that foot: positive inside the region.
    pub(crate) depth: f64,
    /// The nearer end of its edge.
    pub(crate) vertex: u32,
}

impl Field {
    pub(crate) fn new(outline: &Outline) -> Self {
        let (origin, normal) = (outline.point(0), outline.plane.normal());
        let first = unit(cross(&normal, &outline.plane.axis().move_back([1.0, 0.0, 0.0])));
        let (frame, count) = ([first, cross(&normal, &first)], outline.links.len());
        let flatten = |p| frame.map(|axis| dot(&difference(p, &origin), &axis));
        let points: Vec<_> = outline.points[..count].iter().map(flatten).collect();
        let leaves = count.div_ceil(LEAF).next_power_of_two();
        let mut boxes = vec![EMPTY; 2 * leaves];
        for [v, w] in outline.edges() {
            let leaf = &mut boxes[leaves + v as usize / LEAF];
            *leaf = union(*leaf, union([points[v as usize]; 2], [points[w as usize]; 2]));
        }
        (1..leaves).rev().for_each(|node| boxes[node] = union(boxes[2 * node], boxes[2 * node + 1]));
        Self { origin, frame, points, links: outline.links.clone(), marks: outline.marks.clone(), boxes }
    }

    /// `hint` names an edge that may be near, and is left naming the nearest.
    pub(crate) fn nearest(&self, p: Point3, hint: &mut u32) -> Nearest {
        let p = self.frame.map(|axis| dot(&difference(&p, &self.origin), &axis));
        *hint = self.nearest_edge(p, *hint);
        let (square, t) = self.reach(*hint, p);
        let [v, w] = [*hint, self.links[*hint as usize][1]];
        let (foot, vertex) = (between(self.point(v), self.point(w), t), if t < 0.5 { v } else { w });
        let tangent = if 0.0 < t && t < 1.0 {
            self.direction(v)
        } else {
            along(unit(self.direction(self.links[vertex as usize][0])), unit(self.direction(vertex)), 1.0)
        };
        let depth = square.sqrt().copysign(dot(&difference(&p, &foot), &[-tangent[1], tangent[0]]));
        Nearest {
            point: along(along(self.origin, self.frame[0], foot[0]), self.frame[1], foot[1]),
            depth,
            vertex,
        }
    }

    fn nearest_edge(&self, p: Point2, hint: u32) -> u32 {
        let (mut best, leaves) = ((self.reach(hint, p).0, hint), self.boxes.len() / 2);
        let mut nodes: SmallVec<[(f64, usize); 32]> = smallvec![(0.0, 1)];
        while let Some((clearance, node)) = nodes.pop() {
            if clearance >= best.0 {
                continue;
            }
            if let Some(leaf) = node.checked_sub(leaves) {
                for edge in (leaf * LEAF) as u32..((leaf + 1) * LEAF).min(self.points.len()) as u32 {
                    let square = self.reach(edge, p).0;
                    best = if square < best.0 { (square, edge) } else { best };
                }
            } else {
                let [left, right] =
                    [2 * node, 2 * node + 1].map(|child| (clear(self.boxes[child], p), child));
                nodes.extend(if left.0 < right.0 { [right, left] } else { [left, right] });
            }
        }
        best.1
    }

    /// The square of the distance from `p` to the edge that starts at `v`, and how far along it the nearest point is.
    fn reach(&self, v: u32, p: Point2) -> (f64, f64) {
        let (edge, offset) = (self.direction(v), difference(&p, &self.point(v)));
        let t = (dot(&edge, &offset) / dot(&edge, &edge).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        let rest = along(offset, edge, -t);
        (dot(&rest, &rest), t)
    }

    fn point(&self, v: u32) -> Point2 {
        self.points[v as usize]
    }

    fn direction(&self, v: u32) -> Point2 {
        difference(&self.point(self.links[v as usize][1]), &self.point(v))
    }
}

fn union([low, high]: [Point2; 2], [other_low, other_high]: [Point2; 2]) -> [Point2; 2] {
    [[0, 1].map(|k| low[k].min(other_low[k])), [0, 1].map(|k| high[k].max(other_high[k]))]
}

/// The square of the distance from `p` to a box.
fn clear([low, high]: [Point2; 2], p: Point2) -> f64 {
    let gap = [0, 1].map(|k| (low[k] - p[k]).max(p[k] - high[k]).max(0.0));
    dot(&gap, &gap)
}
