//! The boundary of one plane's region, as disjoint simple rings of Delaunay edges.
//!
//! Input rings may cross, touch and overlap, and their edges need not be Delaunay. An [`Outline`]
//! has none of these faults, so the cells of a slab meet the plane in triangles that are each
//! wholly inside the region or wholly outside it.
//!
//! | File | Its job |
//! |---|---|
//! | [`repair`] | The entry points, and the rounds that edit a draft until it is an outline |
//! | [`draft`] | The points and edges that are being edited |
//! | [`delaunay`] | The triangulation of a draft's points |
//! | [`tracing`] | Finds the draft's edges in that triangulation, and reads off the outline |
//! | [`crossings`], [`overlap`] | Cut rings where they cross, and unite those that overlap |
//! | [`missing`] | Splits edges until they are Delaunay |
//! | [`corners`] | Separates rings that touch at a point |
//! | [`probe`] | Finds the nearest point of a finished outline |

mod corners;
mod crossings;
mod delaunay;
mod draft;
mod missing;
mod overlap;
mod probe;
mod repair;
mod tracing;

use std::f64::consts::TAU;
use std::ops::Range;

pub(crate) use draft::OutlineDraft;
use dt2d::Triangulation;
use geom_predicates::vector::{along, closest_on, cross, difference, distance, dot, unit};
use geom_predicates::{Point3, orient2d};
use plane_sets::GridPlane;
pub(crate) use probe::{NearestRingPoint, RingProbe};

/// Why a point is on a plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PointRole {
    /// It is a point of the input.
    Given,
    /// It was added on a ring, or to keep the cells of a dense ring short.
    Added,
    /// It is a shadow: it stands across from a contour of another plane that has no counterpart
    /// here. A rung that comes to it is cut after this many sixteenths of the way.
    Shadow(u8),
}

/// A point of the plane's grid that is to be added, on no ring.
#[derive(Clone, Copy)]
pub(crate) struct FreePoint {
    pub(crate) point: Point3,
    pub(crate) role: PointRole,
}

/// Rings with the region to their left, and free points, which are on no ring.
pub(crate) struct Outline {
    pub(crate) plane: GridPlane,
    /// The points of each ring in turn, and then the free points.
    pub(crate) points: Vec<Point3>,
    pub(crate) roles: Vec<PointRole>,
    /// The points of each ring.
    pub(crate) rings: Vec<Range<u32>>,
    /// For each point of a ring, the point before it and the point after it.
    pub(crate) links: Vec<[u32; 2]>,
    /// For each point of a ring, the Voronoi edge that is dual to the edge from there.
    pub(crate) duals: Vec<VoronoiExtent>,
    /// For each point of a ring, what that ring is if it is convex.
    pub(crate) convex: Vec<Option<Convexity>>,
    /// For each free point, whether it is in the region.
    free_inside: Vec<bool>,
    /// Its input indices are places in `points`.
    pub(crate) delaunay: Triangulation<3>,
    /// For each Delaunay triangle, whether it is in the region.
    inside: Vec<bool>,
}

/// What a convex ring encloses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Convexity {
    Part,
    Hole,
}

/// How far a Voronoi edge runs to either side of its ring's edge. A length is negative if it stops
/// short.
#[derive(Clone, Copy, Default)]
pub(crate) struct VoronoiExtent {
    pub(crate) inward: f64,
    /// Infinite on the hull.
    pub(crate) outward: f64,
}

impl Outline {
    pub(crate) fn point(&self, v: u32) -> Point3 {
        self.points[v as usize]
    }

    pub(crate) fn is_free(&self, v: u32) -> bool {
        v as usize >= self.links.len()
    }

    /// The point after `v` on its ring.
    pub(crate) fn after(&self, v: u32) -> u32 {
        self.links[v as usize][1]
    }

    /// The edges of the rings, by their first points.
    pub(crate) fn edges(&self) -> impl Iterator<Item = [u32; 2]> {
        (0..).zip(&self.links).map(|(v, &[_, after])| [v, after])
    }

    /// The length of the edge from `v`.
    pub(crate) fn edge_length(&self, v: u32) -> f64 {
        distance(self.point(v), self.point(self.after(v)))
    }

    /// The unit vector in the plane that points to the left of the way from `a` to `b`.
    pub(crate) fn left_of(&self, a: Point3, b: Point3) -> Point3 {
        unit(cross(&self.plane.normal(), &difference(&b, &a)))
    }

    /// The unit vector into the region, square to the edge from `v`.
    pub(crate) fn inward(&self, v: u32) -> Point3 {
        self.left_of(self.point(v), self.point(self.after(v)))
    }

    /// The point of the plane that is nearest to `p`, rounded.
    pub(crate) fn foot(&self, p: Point3) -> Point3 {
        let normal = self.plane.normal();
        along(p, normal, -dot(&difference(&p, &self.point(0)), &normal))
    }

    /// The distance from the foot of `p` to the edge from `v`.
    pub(crate) fn distance_to_edge(&self, v: u32, p: Point3) -> f64 {
        let foot = self.foot(p);
        distance(
            foot,
            closest_on([self.point(v), self.point(self.after(v))], foot),
        )
    }

    /// The Delaunay triangles that make up the region, counterclockwise.
    pub(crate) fn triangles(&self) -> Vec<[u32; 3]> {
        let delaunay = &self.delaunay;
        let faces = delaunay.faces().iter();
        let inside = faces.filter(|face| self.inside[face.index()]);
        let triangle = |face| delaunay.corners(face).map(|v| delaunay.input_index(v));
        inside.map(triangle).collect()
    }

    /// What `ring` encloses, if it is convex. It may turn the wrong way by as much as rounding or a
    /// little noise would explain.
    fn convexity(&self, ring: Range<u32>) -> Option<Convexity> {
        const SLACK: f64 = 0.02 * TAU;
        let mut leftward = 0.0;
        let mut rightward = 0.0;
        for v in ring {
            let [before, after] =
                self.links[v as usize].map(|w| difference(&self.point(w), &self.point(v)));
            // Both are scaled by the lengths of the two edges, which the angle does not depend on.
            let sine = dot(&cross(&after, &before), &self.plane.normal());
            let cosine = -dot(&before, &after);
            let turn = sine.atan2(cosine);
            leftward += turn.max(0.0);
            rightward -= turn.min(0.0);
            if leftward > SLACK && rightward > SLACK {
                return None;
            }
        }
        Some(if leftward > rightward {
            Convexity::Part
        } else {
            Convexity::Hole
        })
    }

    /// The length of all the rings.
    pub(crate) fn perimeter(&self) -> f64 {
        self.edges().map(|[v, _]| self.edge_length(v)).sum()
    }

    /// The first point of the edge between `v` and `w`, if a ring runs between them.
    pub(crate) fn edge_between(&self, v: u32, w: u32) -> Option<u32> {
        let &[before, after] = self.links.get(v as usize)?;
        if after == w {
            Some(v)
        } else if before == w {
            Some(w)
        } else {
            None
        }
    }

    /// Whether a vertex, edge or triangle of the Delaunay triangulation is in the region. `None` if
    /// it is on a ring.
    pub(crate) fn holds(&self, simplex: &[u32]) -> Option<bool> {
        if let Some(&free) = simplex.iter().find(|&&v| self.is_free(v)) {
            return Some(self.free_inside[free as usize - self.links.len()]);
        }
        match *simplex {
            [a, b] => self.holds_chord(a, b),
            [a, b, c] => {
                // A side that is on a ring has the region to its left. Without one, any side is a
                // chord.
                for [v, w, apex] in [[a, b, c], [b, c, a], [c, a, b]] {
                    if let Some(first) = self.edge_between(v, w) {
                        return Some(self.turns_left([first, self.after(first), apex]));
                    }
                }
                self.holds_chord(a, b)
            }
            _ => None,
        }
    }

    /// Whether the edge from the ring's point `v` to `w` starts inside the region. `None` if it is
    /// on a ring.
    fn holds_chord(&self, v: u32, w: u32) -> Option<bool> {
        let [before, after] = self.links[v as usize];
        if w == before || w == after {
            return None;
        }
        let is_left_of_first = self.turns_left([before, v, w]);
        let is_left_of_second = self.turns_left([v, after, w]);
        if is_left_of_first == is_left_of_second {
            return Some(is_left_of_first);
        }

        // A convex corner holds what is left of both its edges, and a reflex one what is left of
        // either.
        let is_convex = self.turns_left([before, v, after]);
        Some(!is_convex)
    }

    #[inline(always)]
    fn turns_left(&self, [a, b, c]: [u32; 3]) -> bool {
        let axis = self.plane.axis();
        let place = |v| axis.project(self.point(v));
        orient2d([place(a), place(b), place(c)]).is_positive()
    }
}
