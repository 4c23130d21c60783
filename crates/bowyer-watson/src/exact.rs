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
    /// The facet by which a walk to `site` leaves `cell`, or `None` if the cell's sphere holds the
    /// site.
    ///
    /// `beyond` is what the filter knows of the facets.
    #[inline(never)]
    pub(crate) fn exit(self, cell: u32, site: u32, beyond: Answers) -> Option<u32> {
        let corners = self.view.corners(cell);
        let p = self.point(site);
        match ghost_of::<N>(corners) {
            Some(ghost) => (!self.side(corners, ghost, p).is_positive()).then_some(ghost as u32),
            None if beyond.yes & beyond.certain != 0 => {
                Some((beyond.yes & beyond.certain).trailing_zeros())
            }
            None => (0..N as u32).find(|i| {
                beyond.certain >> i & 1 == 0 && self.side(corners, *i as usize, p).is_negative()
            }),
        }
    }

    /// Whether `site` is where a corner of `cell` is.
    ///
    /// No sphere has a corner inside it, so a walk to a corner goes on until it is in a cell that
    /// has that corner.
    pub(crate) fn repeats_a_corner(self, cell: u32, site: u32) -> bool {
        let is_repeat = |&corner: &u32| corner != GHOST && self.point(corner) == self.point(site);
        self.view.corners(cell).iter().any(is_repeat)
    }

    /// Which of the facets of `cell` in the mask `doubtful` lead to a cell whose sphere holds
    /// `site`.
    #[inline(never)]
    #[cfg(feature = "space")]
    pub(crate) fn conflicts(self, cell: u32, site: u32, mut doubtful: u32) -> u32 {
        let mut yes = 0;
        while doubtful != 0 {
            let i = doubtful.trailing_zeros();
            let beyond = self.view.link(cell + i);
            yes |=
                u32::from(self.view.is_dead(beyond) || self.holds(self.view.corners(beyond), site))
                    << i;
            doubtful &= doubtful - 1;
        }
        yes
    }

    /// Whether the sphere of the cell with these `corners` holds `site`.
    #[inline(never)]
    pub(crate) fn holds(self, corners: [u32; 4], site: u32) -> bool {
        let p = self.point(site);
        let points = corners.map(|corner| self.point(corner));
        let inside = match ghost_of::<N>(corners) {
            Some(ghost) => self
                .side(corners, ghost, p)
                .or_else(|| self.within_facet(points, ghost, p)),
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
            let between = ties::outranks(&facet[0], &p) != ties::outranks(&facet[1], &p);
            return if between {
                Sign::Positive
            } else {
                Sign::Negative
            };
        }
        Axis::ALL
            .into_iter()
            .rev()
            .fold(Sign::Zero, |inside, axis| {
                let turn = orient2d(facet.map(|corner| axis.project(corner)));
                if inside.is_zero() && !turn.is_zero() {
                    turn * ties::in_circle_tilted(facet, p, axis)
                } else {
                    inside
                }
            })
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

fn ghost_of<const N: usize>(corners: [u32; 4]) -> Option<usize> {
    corners[..N].iter().position(|&corner| corner == GHOST)
}
