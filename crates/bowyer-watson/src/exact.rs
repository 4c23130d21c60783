//! The scalar predicates that settle what the lane filters decline.

use geom_predicates::lanes::Answers;
use geom_predicates::{Axis, Point3, Sign, orient2d, orientation, ties};

use crate::GHOST;
use crate::store::View;

/// Exact tests of a site against cells of `N` corners, whose sites have their `axis` coordinate
/// last.
#[derive(Clone, Copy)]
pub(crate) struct Exact<'a, const N: usize> {
    pub(crate) view: View<'a>,
    pub(crate) axis: Axis,
}

impl<const N: usize> Exact<'_, N> {
    /// The facet by which a walk to `site` leaves `cell`, or `None` if the walk ends there.
    ///
    /// `beyond` is the filter's answer to which facets the site lies strictly beyond.
    #[inline(never)]
    pub(crate) fn exit(self, cell: u32, site: u32, beyond: Answers) -> Option<u32> {
        let corners = self.view.corners(cell);
        let p = self.point(site);

        // A cell of the ghost is left through its hull facet, unless the site is outside that.
        if let Some(ghost) = ghost_of::<N>(corners) {
            let is_outside_hull = self.side(corners, ghost, p).is_positive();
            return (!is_outside_hull).then_some(ghost as u32);
        }

        if beyond.certainly_yes() != 0 {
            return Some(beyond.certainly_yes().trailing_zeros());
        }
        let mut doubtful = (0..N as u32).filter(|&facet| !beyond.is_certain(facet));
        doubtful.find(|&facet| self.side(corners, facet as usize, p).is_negative())
    }

    /// Whether `site` is where a corner of `cell` is.
    ///
    /// No sphere has a corner inside it, so a walk to a corner goes on until it is in a cell that
    /// has that corner.
    pub(crate) fn repeats_a_corner(self, cell: u32, site: u32) -> bool {
        let is_repeat = |&corner: &u32| corner != GHOST && self.point(corner) == self.point(site);
        self.view.corners(cell).iter().any(is_repeat)
    }

    /// Whether the sphere of the cell with these `corners` holds `site`, under the tie rule.
    ///
    /// The sphere of a cell of the ghost is the open half-space outside its hull facet, together
    /// with the inside of that facet's own circle (in the plane, of its segment).
    #[inline(never)]
    pub(crate) fn holds(self, corners: [u32; 4], site: u32) -> bool {
        let p = self.point(site);
        let points = corners.map(|corner| self.point(corner));
        let inside = match ghost_of::<N>(corners) {
            Some(ghost) => match within_level_facet::<N>(points, ghost, p) {
                Some(inside) => inside,
                None => self
                    .side(corners, ghost, p)
                    .or_else(|| self.within_facet(points, ghost, p)),
            },
            None if N == 4 => ties::in_sphere(points, p),
            None => {
                let triangle = [0, 1, 2].map(|i| self.axis.move_back(points[i]));
                ties::in_circle_tilted(triangle, self.axis.move_back(p), self.axis)
            }
        };
        inside.is_positive()
    }

    /// For `p` in the span of a hull facet: positive if it is inside the facet's own sphere.
    fn within_facet(self, points: [Point3; 4], ghost: usize, p: Point3) -> Sign {
        let facet = [1, 2, 3].map(|k| points[(ghost + k) % N]);
        if N == 3 {
            // Along a line, the lexicographic order is the order of the points.
            let is_between = ties::outranks(&facet[0], &p) != ties::outranks(&facet[1], &p);
            return if is_between {
                Sign::Positive
            } else {
                Sign::Negative
            };
        }

        // Any axis will do along which the facet does not project to a line.
        for axis in Axis::ALL.into_iter().rev() {
            let turn = orient2d(facet.map(|corner| axis.project(corner)));
            if turn.is_zero() {
                continue;
            }
            let inside = turn * ties::in_circle_tilted(facet, p, axis);
            if !inside.is_zero() {
                return inside;
            }
        }
        Sign::Zero
    }

    /// The orientation of a cell with `p` in place of corner `i`.
    pub(crate) fn side(self, corners: [u32; 4], i: usize, p: Point3) -> Sign {
        let mut points = corners.map(|corner| self.point(corner));
        points[i] = p;
        orientation::<N>(std::array::from_fn(|k| points[k]))
    }

    /// The order in which the tie rule reads the coordinates of the sites.
    #[inline(always)]
    pub(crate) fn ranking(self) -> [usize; 3] {
        self.axis.move_back([0.0, 1.0, 2.0]).map(|k| k as usize)
    }

    pub(crate) fn point(self, corner: u32) -> Point3 {
        self.view.site(corner).point()
    }
}

/// [`Exact::within_facet`], if `p` and the hull facet of a tetrahedron share a coordinate.
///
/// That is the usual case on the first and the last plane of a stack. It spares an orientation that
/// would be zero, and the test is one in the plane.
#[inline]
fn within_level_facet<const N: usize>(
    points: [Point3; 4],
    ghost: usize,
    p: Point3,
) -> Option<Sign> {
    if N != 4 {
        return None;
    }
    let [a, b, c] = [1, 2, 3].map(|k| points[(ghost + k) % N]);
    let is_shared = |k: &usize| (a[*k] == p[*k]) & (b[*k] == p[*k]) & (c[*k] == p[*k]);
    let axis = Axis::ALL[(0..3).rev().find(is_shared)?];
    let facet = [axis.project(a), axis.project(b), axis.project(c)];
    Some(orient2d(facet) * ties::in_circle(facet, axis.project(p)))
}

/// The position of the ghost among the `N` corners of a cell, if it is one of them.
fn ghost_of<const N: usize>(corners: [u32; 4]) -> Option<usize> {
    corners[..N].iter().position(|&corner| corner == GHOST)
}
