//! Splits the edges that the Delaunay triangulation lacks, and long ones that it barely has.
//!
//! Such an edge has an intruder in the disk of which it is a diameter. Splitting at the intruder's
//! foot leaves it outside the disks of both pieces, however near it is, where halving would take
//! many rounds. Two edges at a sharp angle would then split each other in turn, all the way to
//! where they meet. So an intruder on such an edge is mirrored instead: the rungs of an even ladder
//! leave its sides Delaunay.

use std::f64::consts::FRAC_1_SQRT_2;

use cdt_edit::{Passage, Place};
use geom_predicates::Point3;
use geom_predicates::vector::{along, between, closest_on, difference, distance, dot, unit};
use planar_map::{HalfEdge, VertexId};

use super::tracing::Tracing;
use super::{Draft, Role};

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

/// What is done about an edge that is a stray for a corner just inside its own, as in a nest of
/// polygons.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Corners {
    /// The foot of each corner would pass through all the rings around it. A like nest on the next
    /// plane strays alike.
    Spared,
    /// Shadows do not stray with it.
    Split,
}

/// The vertex that most crowds an edge.
pub(super) struct Intruder {
    edge: [VertexId; 2],
    vertex: VertexId,
    /// Whether the edge runs through a vertex, or crosses another that is drawn.
    pub(super) is_contact: bool,
}

impl Draft {
    /// Splits each edge, or welds it to its intruder.
    pub(super) fn split(&mut self, tracing: &Tracing, intruders: &[Intruder], how: Split) {
        let mut neighbours = vec![[None; 2]; self.points.len()];
        for [v, w] in self.edges.iter().flat_map(|&[v, w]| [[v, w], [w, v]]) {
            neighbours[v as usize] = [Some(w), neighbours[v as usize][0]];
        }
        for intruder in intruders {
            let [first, last] = intruder.edge.map(|vertex| tracing.delaunay.number(vertex));
            let intruder = tracing.delaunay.number(intruder.vertex);
            let [a, b, p] = [first, last, intruder].map(|v| self.points[v as usize]);
            let way = unit(difference(&b, &a));
            let length = distance(a, b);
            let foot = dot(&difference(&p, &a), &way) / length;
            let clearance = distance(p, between(a, b, foot.clamp(0.0, 1.0)));

            let middle = if clearance < self.hair {
                self.repairs.weld(clearance);
                intruder
            } else {
                let beside = || neighbours[intruder as usize].into_iter().flatten();
                let shares_a_corner = beside().any(|v| v == first || v == last);
                let share =
                    if how == Split::InHalf && !shares_a_corner && length < MOST_HALVES * clearance
                    {
                        0.5
                    } else {
                        let mirror = mirror(
                            way,
                            beside().map(|v| unit(difference(&self.points[v as usize], &p))),
                        );
                        let foot = dot(&difference(&p, &a), &mirror) / dot(&way, &mirror) / length;
                        away_from_ends(foot, clearance / length)
                    };
                self.add(self.plane.round(between(a, b, share)), Role::Added)
            };
            self.toggle([first, last]);
            self.toggle([first, middle]);
            self.toggle([middle, last]);
        }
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

/// The direction midway between `way` and the nearest to it of `sides`, if that is within 45
/// degrees.
fn mirror(way: Point3, sides: impl Iterator<Item = Point3>) -> Point3 {
    let cosines = sides
        .map(|side| (dot(&way, &side), side))
        .filter(|side| side.0.abs() > FRAC_1_SQRT_2);
    let nearest = cosines.max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
    nearest.map_or(way, |(cosine, side)| along(way, side, cosine.signum()))
}

impl Tracing {
    /// The intruder of each missing edge.
    pub(super) fn intruders(&self) -> Vec<Intruder> {
        self.missing
            .iter()
            .map(|&ends| self.intruder(ends))
            .collect()
    }

    /// The intruders of long edges that are Delaunay, but whose Voronoi edges lie wholly to one
    /// side of them.
    ///
    /// Between long thin parts, such a Voronoi edge may be in the next part or beyond, and the
    /// cells would join the wrong ones. An intruder within a hair or two is left alone.
    pub(super) fn strays(&self, draft: &Draft, corners: Corners) -> Vec<Intruder> {
        let delaunay = &self.delaunay;
        let map = delaunay.map();
        let stray = |edge: HalfEdge| {
            let [a, b, apex] = [edge, edge.next(), edge.prev()].map(|side| map.origin(side));
            let [p, q, r] = [a, b, apex].map(|vertex| delaunay.point(vertex));
            // Only an obtuse angle has its circumcentre beyond the opposite side.
            if dot(&difference(&p, &r), &difference(&q, &r)) >= 0.0 {
                return None;
            }
            // A split at a foot leaves a right angle, which rounding must not make a stray.
            let clearance = distance(r, closest_on([p, q], r));
            let is_nested_corner = || {
                corners == Corners::Spared
                    && draft.roles[delaunay.number(apex) as usize] == Role::Given
                    && distance(r, p).min(distance(r, q)) > 1.05 * clearance
                    && distance(r, p).min(distance(r, q)) < 3.0 * clearance
            };
            let is_stray =
                distance(p, q) > LONG * clearance && self.centre_offset(edge) < -clearance / 16.0;
            (is_stray && clearance > 2.0 * draft.hair && !is_nested_corner()).then_some(Intruder {
                edge: [a, b],
                vertex: apex,
                is_contact: false,
            })
        };
        delaunay
            .sides()
            .filter(|edge| self.is_drawn[edge.index()])
            .filter_map(stray)
            .collect()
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
        for passage in delaunay.cdt.walk(
            Place::Vertex(a),
            delaunay.cdt.place(a),
            delaunay.cdt.place(b),
        ) {
            match passage {
                Passage::Vertex(vertex) if vertex != a && vertex != b => {
                    return Intruder {
                        edge: [a, b],
                        vertex,
                        is_contact: true,
                    };
                }
                Passage::Across(door) => {
                    widest.is_contact |= self.is_drawn[door.index()];
                    // Each door shares an end with the one before.
                    for vertex in map
                        .ends(door)
                        .into_iter()
                        .filter(|end| !last_ends.contains(end))
                    {
                        if cosine(vertex) < least_cosine {
                            least_cosine = cosine(vertex);
                            widest.vertex = vertex;
                        }
                    }
                    last_ends = map.ends(door);
                }
                _ => {}
            }
        }
        widest
    }
}
