//! Splits the edges that the Delaunay triangulation lacks, and long ones that it barely has.
//!
//! Such an edge has an *intruder*: a vertex in the disk of which the edge is a diameter. Splitting
//! the edge at the intruder's foot leaves the intruder outside the disks of both pieces, however
//! near it is, where halving would take many rounds.
//!
//! Two edges that meet at a sharp angle would then split each other in turn, all the way to where
//! they meet. So an intruder that lies on such an edge is mirrored in the bisector of the two
//! instead. Points that face each other evenly leave both edges Delaunay.

use std::f64::consts::FRAC_1_SQRT_2;

use cdt_edit::{Passage, Place};
use geom_predicates::Point3;
use geom_predicates::vector::{along, between, closest_on, difference, distance, dot, unit};
use planar_map::{HalfEdge, VertexId};

use super::tracing::Tracing;
use super::{OutlineDraft, PointRole};

/// An edge is long if it is this many times as long as a vertex is far from it.
const LONG: f64 = 3.0;

/// An edge is not halved if it is this many times as long as its intruder is far, since it might
/// take as many points.
const MOST_HALVES: f64 = 4096.0;

/// Where an edge is split.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Split {
    /// This takes the fewest points. But each may crowd the next edge, and so pass through a whole
    /// nest of rings.
    AtFoot,
    /// This ends once the pieces are as short as they are far from other edges.
    InHalf,
}

/// Whether to split an edge that is encroached on by a corner just inside its own, as in a nest of
/// polygons.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NestedCorners {
    /// The edge is left whole. The foot of each corner would pass through all the rings around it,
    /// and a like nest on the next plane has its Voronoi edges displaced in the same way.
    Spared,
    /// The edge is split. This is for sections with shadows, which are not displaced with the edge.
    Split,
}

/// The vertex that most crowds an edge.
pub(super) struct Intruder {
    edge: [VertexId; 2],
    vertex: VertexId,
    /// Whether the edge runs through a vertex, or crosses another that is drawn.
    pub(super) is_contact: bool,
}

impl OutlineDraft {
    /// Splits each edge, or welds it to its intruder.
    pub(super) fn split(&mut self, tracing: &Tracing, intruders: &[Intruder], how: Split) {
        // For each point, the last two points that an edge joins it to.
        let mut neighbours = vec![[None; 2]; self.points.len()];
        for [v, w] in self.edges.iter().flat_map(|&[v, w]| [[v, w], [w, v]]) {
            neighbours[v as usize] = [Some(w), neighbours[v as usize][0]];
        }

        for intruder in intruders {
            let [first, last] = intruder.edge.map(|vertex| tracing.delaunay.number(vertex));
            let intruder = tracing.delaunay.number(intruder.vertex);
            let middle =
                self.split_point([first, last], intruder, neighbours[intruder as usize], how);
            self.toggle([first, last]);
            self.toggle([first, middle]);
            self.toggle([middle, last]);
        }
    }

    /// The point through which `edge` is to pass: a new one, or its `intruder` if that is within
    /// the weld distance. `neighbours` are the points beside the intruder on its own ring.
    fn split_point(
        &mut self,
        edge: [u32; 2],
        intruder: u32,
        neighbours: [Option<u32>; 2],
        how: Split,
    ) -> u32 {
        //          p
        //          | clearance
        //   a -----+-------- b
        //         foot
        let [a, b, p] = [edge[0], edge[1], intruder].map(|v| self.points[v as usize]);
        let direction = unit(difference(&b, &a));
        let length = distance(a, b);
        let foot = dot(&difference(&p, &a), &direction) / length;
        let clearance = distance(p, between(a, b, foot.clamp(0.0, 1.0)));
        if clearance < self.weld_distance {
            self.repairs.weld(clearance);
            return intruder;
        }

        let neighbours = neighbours.into_iter().flatten();
        let shares_a_corner = neighbours.clone().any(|v| edge.contains(&v));
        let can_halve = !shares_a_corner && length < MOST_HALVES * clearance;
        let share = if how == Split::InHalf && can_halve {
            0.5
        } else {
            // Project `p` onto the edge at right angles to the bisector, which mirrors it.
            let sides = neighbours.map(|v| unit(difference(&self.points[v as usize], &p)));
            let bisector = bisector(direction, sides);
            let image = dot(&difference(&p, &a), &bisector) / dot(&direction, &bisector) / length;
            away_from_ends(image, clearance / length)
        };
        self.add(self.plane.round(between(a, b, share)), PointRole::Added)
    }
}

/// Where to split an edge of length 1, for an intruder at `clearance` from `foot`.
///
/// A foot nearer to an end than the clearance would leave a short piece. Pieces of about clearance²
/// / foot are clear of such an intruder. Halving gets there soonest, and edges side by side halve
/// alike, so that they do not crowd each other anew. Only if that would take very many pieces is
/// one cut off the end instead.
fn away_from_ends(foot: f64, clearance: f64) -> f64 {
    const MOST_PIECES: f64 = 256.0;
    let to_end = foot.min(1.0 - foot);
    if to_end >= clearance {
        return foot;
    }
    let piece = (clearance * clearance / (3.0 * to_end.max(0.0))).max(clearance);
    if piece * MOST_PIECES >= 1.0 {
        0.5
    } else if foot < 0.5 {
        piece
    } else {
        1.0 - piece
    }
}

/// The direction midway between `direction` and the most nearly parallel of `sides`, if that is
/// within 45 degrees of it. Otherwise `direction` itself. All of these are unit vectors, but the
/// result need not be.
fn bisector(direction: Point3, sides: impl Iterator<Item = Point3>) -> Point3 {
    let alignment = |side: &Point3| dot(&direction, side).abs();
    let aligned = sides.filter(|side| alignment(side) > FRAC_1_SQRT_2);
    match aligned.max_by(|a, b| alignment(a).total_cmp(&alignment(b))) {
        Some(side) => along(direction, side, dot(&direction, &side).signum()),
        None => direction,
    }
}

impl Tracing {
    /// The intruder of each missing edge.
    pub(super) fn intruders(&self) -> Vec<Intruder> {
        self.missing
            .iter()
            .map(|&ends| self.intruder(ends))
            .collect()
    }

    /// The intruders of the *encroached* edges: long edges that are Delaunay, but whose Voronoi
    /// edges lie wholly to one side of them.
    ///
    /// Between long thin parts, such a Voronoi edge may be in the next part or beyond, and the
    /// cells would join the wrong parts.
    pub(super) fn encroached(&self, draft: &OutlineDraft, corners: NestedCorners) -> Vec<Intruder> {
        let drawn = self
            .delaunay
            .sides()
            .filter(|edge| self.is_drawn[edge.index()]);
        drawn
            .filter_map(|edge| self.encroaching_apex(edge, draft, corners))
            .collect()
    }

    /// The third corner of the triangle to the left of `edge`, if it encroaches on `edge`.
    fn encroaching_apex(
        &self,
        edge: HalfEdge,
        draft: &OutlineDraft,
        corners: NestedCorners,
    ) -> Option<Intruder> {
        let delaunay = &self.delaunay;
        let [a, b, apex] = [edge, edge.next(), edge.prev()].map(|side| delaunay.map().origin(side));
        let [p, q, r] = [a, b, apex].map(|vertex| delaunay.point(vertex));
        // Only an obtuse angle has its circumcentre beyond the opposite side.
        if dot(&difference(&p, &r), &difference(&q, &r)) >= 0.0 {
            return None;
        }

        // A split at a foot leaves a right angle. The margin keeps rounding from making that count.
        let clearance = distance(r, closest_on([p, q], r));
        let is_encroached =
            distance(p, q) > LONG * clearance && self.centre_offset(edge) < -clearance / 16.0;
        // An apex within about the weld distance is left alone, since it would cause a repair.
        if !is_encroached || clearance <= 2.0 * draft.weld_distance {
            return None;
        }

        let to_end = distance(r, p).min(distance(r, q));
        let is_given = draft.roles[delaunay.number(apex) as usize] == PointRole::Given;
        let is_nested_corner = is_given && to_end > 1.05 * clearance && to_end < 3.0 * clearance;
        if corners == NestedCorners::Spared && is_nested_corner {
            return None;
        }
        Some(Intruder {
            edge: [a, b],
            vertex: apex,
            is_contact: false,
        })
    }

    /// A vertex on the segment from `a` to `b`, or else, of the ends of the edges that it crosses,
    /// the one that sees it under the widest angle.
    fn intruder(&self, [a, b]: [VertexId; 2]) -> Intruder {
        let delaunay = &self.delaunay;
        let map = delaunay.map();
        let cosine = |v| {
            let [to_a, to_b] =
                [a, b].map(|end| unit(difference(&delaunay.point(end), &delaunay.point(v))));
            dot(&to_a, &to_b)
        };
        let mut widest = Intruder {
            edge: [a, b],
            vertex: a,
            is_contact: false,
        };
        let mut least_cosine = f64::INFINITY;
        let mut last_ends = [a; 2];
        let cdt = &delaunay.cdt;
        for passage in cdt.walk(Place::Vertex(a), cdt.place(a), cdt.place(b)) {
            match passage {
                Passage::Vertex(vertex) if vertex != a && vertex != b => {
                    return Intruder {
                        edge: [a, b],
                        vertex,
                        is_contact: true,
                    };
                }
                Passage::Across(crossed) => {
                    widest.is_contact |= self.is_drawn[crossed.index()];
                    // Each crossed edge shares an end with the one before, which has been tried.
                    for vertex in map.ends(crossed) {
                        if !last_ends.contains(&vertex) && cosine(vertex) < least_cosine {
                            least_cosine = cosine(vertex);
                            widest.vertex = vertex;
                        }
                    }
                    last_ends = map.ends(crossed);
                }
                _ => {}
            }
        }
        widest
    }
}
