//! Cells as closed curves, for drawing and for maps. This is plain floating-point work on the
//! rounded diagram.
//!
//! The half-plane is cut off at a geodesic, its *cap*. Both sides of that are convex, so an edge
//! crosses it at most once, and each cell stays in one piece. The *rim* is the boundary of what is
//! left, or of the disk.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use dt2d::voronoi::{End, Polygons, Rect};
use dt2d::{HalfEdge, VertexId};
use geom_predicates::Point2;
use geom_predicates::exact::{Wide, dot};
use planar_map::UnionFind;

use crate::model::between;
use crate::{Hyperbolic, Model};

/// Places on the rim that are out of order by less than this are one.
const BLUR: f64 = 1e-11;
/// The most that a polygon's side may stand for of an arc's turn: two degrees.
const STEP: f64 = PI / 90.0;
/// 2^-36, which is four times the error of a vertex for each unit of its coordinates and its
/// sites'.
const WELD: f64 = 1.0 / (1u64 << 36) as f64;

/// A piece of a circle, of at most a half turn, or a segment.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Arc {
    /// Where it starts, and where it ends.
    pub ends: [Point2; 2],
    /// The angle through which it turns to the left, in radians.
    pub turn: f64,
}

impl Arc {
    /// The arc between two points of a circle whose [curvature](crate::Geodesic::curvature) is
    /// given.
    pub fn new(ends: [Point2; 2], curvature: f64) -> Self {
        let sine = if ends[0] == ends[1] {
            0.0
        } else {
            half_length(ends) * curvature
        };
        Self {
            ends,
            turn: 2.0 * sine.clamp(-1.0, 1.0).asin(),
        }
    }

    /// The point at this `share` of its length.
    pub fn at(&self, share: f64) -> Point2 {
        let [from, _] = self.ends;
        let [x, y] = between(self.ends[0], self.ends[1]);
        let half = self.turn / 2.0;
        let scale = if half.abs() < 1e-9 {
            share
        } else {
            (share * half).sin() / half.sin()
        };
        let (sin, cos) = ((share - 1.0) * half).sin_cos();
        let sin = Wide::from(scale * sin);
        let cos = Wide::from(scale * cos);
        [
            cos * x - sin * y + from[0].into(),
            sin * x + cos * y + from[1].into(),
        ]
        .map(f64::from)
    }

    /// The corners of a polygon's `sides` along it, without the last. The reverse arc has the same
    /// ones.
    fn corners(self, sides: usize) -> impl Iterator<Item = Point2> {
        let [from, to] = self.ends;
        let share = move |i: usize| i as f64 / sides as f64;
        let reverse = Self {
            ends: [to, from],
            turn: -self.turn,
        };
        let inner = move |i| {
            if from < to {
                self.at(share(i))
            } else {
                reverse.at(share(sides - i))
            }
        };
        [from].into_iter().chain((1..sides).map(inner))
    }
}

impl Hyperbolic {
    /// The cell of `site` as a closed curve, counterclockwise. It is empty for a repeated point.
    ///
    /// The curves of all the sites tile the disk. Of the half-plane they tile the least half-disk
    /// that is centred below the middle of `view` and holds it.
    ///
    /// # Panics
    /// If the input had no such point.
    pub fn outline(&self, site: u32, view: Rect) -> Vec<Arc> {
        self.arcs(site, Rim::new(self.model(), view), self.vertices())
            .into_iter()
            .map(|(arc, _)| arc)
            .collect()
    }

    /// Each [outline](Self::outline) as a polygon, which need not be convex. Neighbours share their
    /// corners.
    ///
    /// A side stands for at most two degrees of an arc, and for less between sites that are close.
    /// Edges that are as short as the error of their ends are contracted. Unlike those of a
    /// Euclidean diagram, the polygons are not tested exactly: one that is as thin as that error
    /// may touch or cross itself.
    pub fn polygons(&self, view: Rect) -> Polygons {
        let rim = Rim::new(self.model(), view);
        let mut polygons = Polygons::default();
        let mut ring = Vec::new();
        let vertices = self.welded();
        for site in 0..self.euclidean().point_count() as u32 {
            polygons.starts.push(polygons.corners.len());
            ring.clear();
            for (arc, spacing) in self.arcs(site, self.facing(site, rim), &vertices) {
                // Each of n sides is off the arc by about its length times its turn, over 8 n².
                let fine = (8.0 * half_length(arc.ends) / spacing * arc.turn.abs())
                    .sqrt()
                    .min(1024.0);
                ring.extend(arc.corners((arc.turn.abs() / STEP).max(fine).ceil() as usize));
            }
            ring.dedup();
            ring.truncate(
                ring.len() - usize::from(ring.first() == ring.last() && !ring.is_empty()),
            );
            let least = (0..ring.len()).reduce(|i, k| if ring[k] < ring[i] { k } else { i });
            ring.rotate_left(least.unwrap_or(0));
            polygons
                .corners
                .extend(if ring.len() < 3 { &[] } else { &ring[..] });
        }
        polygons.starts.push(polygons.corners.len());
        polygons
    }

    /// The vertices, with one place for all those that rounding may have tangled, as it does for
    /// sites all but cocircular.
    ///
    /// An edge stays if it is not far shorter than the gap between its sites, since their cells may
    /// be that small too.
    fn welded(&self) -> Vec<Point2> {
        let vertices = self.vertices();
        let mut sets = UnionFind::new(self.vertices().len());
        for edge in self.euclidean().triangulation().map().edges() {
            let Some([End::Vertex(from), End::Vertex(to)]) = self.dual(edge).map(|dual| dual.ends)
            else {
                continue;
            };
            let ends = [from, to].map(|end| vertices[end as usize]);
            let sites = self.euclidean().sites_of(edge);
            let size = ends
                .iter()
                .chain(&sites)
                .flatten()
                .fold(0.0, |size, x| x.abs().max(size));
            if half_length(ends) <= (WELD * size).min(half_length(sites) / 1024.0) {
                sets.unite(from, to);
            }
        }
        // Each set takes its least place, since threads change the numbers.
        let mut least = vertices.to_vec();
        for (vertex, &place) in (0..).zip(vertices) {
            let held = &mut least[sets.find(vertex) as usize];
            *held = if place < *held { place } else { *held };
        }
        (0..vertices.len() as u32)
            .map(|vertex| least[sets.find(vertex) as usize])
            .collect()
    }

    /// The `rim` of a disk with a corner straight out from `site`, so that no chord cuts off a site
    /// that is near it.
    fn facing(&self, site: u32, rim: Rim) -> Rim {
        let planar = self.euclidean().triangulation();
        let own = self
            .euclidean()
            .star(site)
            .next()
            .map_or(VertexId::new(0), |edge| planar.map().origin(edge));
        Rim {
            corner: rim.stop(planar.point(own)).place.filter(|_| !rim.capped),
            ..rim
        }
    }

    /// The arcs of an outline, each with half the Euclidean distance between the sites that it
    /// parts.
    fn arcs(&self, site: u32, rim: Rim, vertices: &[Point2]) -> Vec<(Arc, f64)> {
        let pieces: Vec<_> = self
            .euclidean()
            .star(site)
            .filter_map(|edge| self.piece(edge, rim, vertices))
            .collect();
        let stops = || pieces.iter().flat_map(|piece| piece.stops);
        let is_speck =
            stops()
                .find(|stop| stop.place.is_some())
                .map_or(pieces.is_empty(), |first| {
                    stops().all(|stop| {
                        half_length([first.point, stop.point]) < 100.0 * BLUR * rim.radius
                    })
                });
        let mut arcs = Vec::new();
        if is_speck && self.nearest(rim.middle()) == Ok(Some(site)) {
            let start = rim.stop(rim.point(0.0));
            rim.follow([start; 2], TAU, &mut arcs);
            return arcs;
        }
        for (
            i,
            Piece {
                stops: [from, to],
                curvature,
                spacing,
            },
        ) in pieces.iter().enumerate()
        {
            arcs.push((Arc::new([from.point, to.point], *curvature), *spacing));
            let next = pieces[(i + 1) % pieces.len()].stops[0];
            if let (Some(exit), Some(entry)) = (to.place, next.place) {
                rim.follow(
                    [*to, next],
                    (entry - exit + BLUR).rem_euclid(TAU) - BLUR,
                    &mut arcs,
                );
            }
        }
        arcs
    }

    /// The part within the rim of the edge that is dual to `edge`.
    fn piece(&self, edge: HalfEdge, rim: Rim, vertices: &[Point2]) -> Option<Piece> {
        let ends = self.dual(edge)?.ends;
        let [a, b] = self.euclidean().sites_of(edge);
        // Both cells must get the same numbers.
        let sites = if a < b { [a, b] } else { [b, a] };
        let bisector = self.model().parting(sites[0], sites[1]);
        let stops = [0, 1].map(|k| match ends[k] {
            End::Vertex(vertex) => Stop {
                point: vertices[vertex as usize],
                place: None,
            },
            End::Ideal(_) => rim.stop(bisector.ends[k ^ usize::from(b < a)]),
        });
        stops
            .iter()
            .any(|stop| rim.holds(stop.point))
            .then(|| Piece {
                stops: stops.map(|stop| {
                    if rim.holds(stop.point) {
                        stop
                    } else {
                        rim.crossing(sites)
                    }
                }),
                curvature: if a < b {
                    bisector.curvature
                } else {
                    -bisector.curvature
                },
                spacing: half_length(sites),
            })
    }
}

struct Piece {
    stops: [Stop; 2],
    curvature: f64,
    spacing: f64,
}

#[derive(Clone, Copy)]
struct Stop {
    point: Point2,
    /// Where on the rim it is, unless it is a vertex.
    place: Option<f64>,
}

/// A place on the rim is its angle about (`x`, 0). Under a cap, the places from π to 2π are spread
/// along the axis.
#[derive(Clone, Copy)]
struct Rim {
    capped: bool,
    x: f64,
    radius: f64,
    /// A place at which arcs are parted, as they are at each quarter turn.
    corner: Option<f64>,
}

impl Rim {
    fn new(model: Model, view: Rect) -> Self {
        if model == Model::Disk {
            return Self {
                capped: false,
                x: 0.0,
                radius: 1.0,
                corner: None,
            };
        }
        let x = view.low()[0].midpoint(view.high()[0]);
        let [right, top] = view.high();
        Self {
            capped: true,
            x,
            radius: (right - x).hypot(top).min(f64::MAX - x.abs()),
            corner: None,
        }
    }

    fn middle(self) -> Point2 {
        [self.x, if self.capped { self.radius / 2.0 } else { 0.0 }]
    }

    fn holds(self, [x, y]: Point2) -> bool {
        !self.capped || (x - self.x).hypot(y) < self.radius
    }

    /// The stop at a point of the model's boundary.
    fn stop(self, point @ [x, y]: Point2) -> Stop {
        let place = if self.capped {
            (3.0 + (x - self.x) / self.radius) * FRAC_PI_2
        } else {
            y.atan2(x)
        };
        Stop {
            point,
            place: Some(place.rem_euclid(TAU)),
        }
    }

    fn point(self, place: f64) -> Point2 {
        match place.rem_euclid(TAU) {
            place if self.capped && place >= PI => {
                [self.x + (place / FRAC_PI_2 - 3.0) * self.radius, 0.0]
            }
            place => [
                self.x + place.cos() * self.radius,
                place.sin() * self.radius,
            ],
        }
    }

    /// Where the bisector of two sites meets the cap. There |z|² is known, which leaves its
    /// equation linear.
    fn crossing(self, [a, b]: [Point2; 2]) -> Stop {
        let p = between([self.x, 0.0], a);
        let e = between(a, b);
        let radius = Wide::from(self.radius);
        let lift = dot(&e, &e) + dot(&p, &e) * 2.0.into();
        let twice =
            (e[1] * (radius * radius + dot(&p, &p)) - p[1] * lift) / (p[0] * e[1] - p[1] * e[0]);
        let angle = (f64::from(twice / radius) / 2.0).clamp(-1.0, 1.0).acos();
        Stop {
            point: self.point(angle),
            place: Some(angle),
        }
    }

    /// Adds the arcs that run counterclockwise from one stop to another, which is `length` further.
    fn follow(self, [from, to]: [Stop; 2], length: f64, arcs: &mut Vec<(Arc, f64)>) {
        let mut point = from.point;
        let mut place = from.place.unwrap_or_default();
        let end = place + length;
        let quarters = (1..8).map(|quarter| f64::from(quarter) * FRAC_PI_2);
        let corners = quarters.chain(self.corner.into_iter().flat_map(|at| [at, at + TAU]));
        let mut between: Vec<_> = corners
            .filter(|&at| end - length + BLUR < at && at < end - BLUR)
            .collect();
        between.sort_by(f64::total_cmp);
        between.dedup_by(|later, earlier| *later - *earlier < BLUR);
        for (next, at) in between
            .into_iter()
            .map(|at| (self.point(at), at))
            .chain([(to.point, end)])
        {
            let is_straight = self.capped && place.midpoint(at).rem_euclid(TAU) > PI;
            arcs.push((
                Arc {
                    ends: [point, next],
                    turn: if is_straight { 0.0 } else { at - place },
                },
                self.radius,
            ));
            point = next;
            place = at;
        }
    }
}

fn half_length([p, q]: [Point2; 2]) -> f64 {
    let e = between(p, q);
    (dot(&e, &e).sqrt() * Wide::from(0.5)).into()
}
