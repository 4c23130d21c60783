//! Where the point for a bad triangle goes.
//!
//! Both rules build a good triangle on the shortest side pq.
//!
//! ```text
//!        .--x--.       x, the off-centre (Üngör 2004), is the top of the petal
//!       /   |   \
//!      |    c    |     c is the circumcentre
//!       \   |   /
//!        p--m--q       the petal is the disk whose points see pq under the least angle or more
//! ```
//!
//! A skinny triangle gets the point of the petal that is farthest from all vertices (Erten and
//! Üngör 2009). That is x if c is above it, and otherwise a vertex of the Voronoi diagram or a
//! crossing of its edges with the petal's rim.
//!
//! A large triangle gets the point above m that makes sides of the wanted length (Rebay 1993).
//! Nearly equilateral triangles just under the bound then spread as a front, where circumcentres
//! would leave them at two thirds of the bound.

use geom_predicates::Point2;
use geom_predicates::planar::{circumcentre, square};
use geom_predicates::vector::{along, between, difference, dot};
use planar_map::HalfEdge;

use super::candidates::{Candidate, PetalSearch, VoronoiEdge};
use super::judge::BadTriangle;
use super::state::{MARGIN, Mesher};
use crate::shape::scaled_vector;

/// The most triangles that are searched for one point.
const MOST_SEARCHED: usize = 16;

/// A bad triangle in coordinates that have their origin at p, and are scaled.
struct Frame {
    pq: HalfEdge,
    p: Point2,
    scale: f64,
    /// The vector from p to q.
    base: Point2,
    /// The circumcentre.
    centre: Point2,
    /// The height of the circumcentre above m, in lengths of pq.
    centre_height: f64,
}

impl Frame {
    /// The point at this `height` above m, in lengths of pq.
    #[inline]
    fn above(&self, height: f64) -> Point2 {
        let [x, y] = self.base;
        [0.5 * x - height * y, 0.5 * y + height * x]
    }

    /// The point of the plane that has the coordinates `offset` in this frame.
    #[inline]
    fn in_plane(&self, offset: Point2) -> Point2 {
        along(self.p, offset, self.scale.recip())
    }
}

impl Mesher<'_> {
    #[inline(always)]
    fn frame(&self, bad: &BadTriangle) -> Frame {
        let pq = bad.shortest_side();
        let [p, q, r] = self.corners_from(pq);
        let scale = self.domain.scale;
        let base = scaled_vector(p, q, scale);
        // By the inscribed angle at r, which is the least of the triangle.
        let centre_height = 0.5 * dot(&scaled_vector(r, p, scale), &scaled_vector(r, q, scale))
            / bad.shape.double_area.abs();
        let mut frame = Frame {
            pq,
            p,
            scale,
            base,
            centre: [0.0; 2],
            centre_height,
        };
        frame.centre = frame.above(centre_height);
        frame
    }

    /// The point for a large triangle.
    #[inline]
    pub(super) fn frontal_point(&self, bad: &BadTriangle) -> Point2 {
        let frame = self.frame(bad);
        let square = bad.shape.least_square();
        // The heights, in lengths of pq, at which the new sides have the spacing, and at which the
        // area reaches its bound.
        let for_sides = (bad.spacing * bad.spacing / square - 0.25).max(0.0).sqrt();
        let for_area = MARGIN * 2.0 * bad.max_area / square;
        let wanted = for_sides.min(for_area);
        // Where pq is itself too long, there is no front to follow.
        let height = if wanted < 0.5 {
            frame.centre_height
        } else {
            wanted.min(frame.centre_height)
        };
        frame.in_plane(frame.above(height.min(self.angle.off_centre)))
    }

    /// Lists the points for a skinny triangle.
    pub(super) fn find_candidates(&mut self, bad: &BadTriangle) {
        let frame = self.frame(bad);
        let mut search = std::mem::take(&mut self.search);
        search.candidates.clear();
        let top = self.angle.off_centre;
        if frame.centre_height >= top {
            search.candidates.push(Candidate {
                clearance: 0.0,
                point: frame.above(top),
            });
        } else {
            search.candidates.push(Candidate {
                clearance: square(frame.centre),
                point: frame.centre,
            });
            self.search_petal(&frame, &mut search);
            search
                .candidates
                .sort_unstable_by(|a, b| a.clearance.total_cmp(&b.clearance));
        }

        for candidate in &mut search.candidates {
            candidate.point = frame.in_plane(candidate.point);
        }
        self.search = search;
    }

    /// Follows the edges of the Voronoi diagram from the circumcentre, for as long as they are in
    /// the petal.
    fn search_petal(&self, frame: &Frame, search: &mut PetalSearch) {
        let top = self.angle.off_centre;
        // The centre of the circle through p, q and x.
        let petal = frame.above(0.5 * top - 0.125 / top);
        let square_radius = square(frame.centre);

        search.pending.clear();
        let onward = |side: HalfEdge, from: Point2| {
            [side.next(), side.prev()].map(|side| VoronoiEdge { side, from })
        };
        search.pending.extend(onward(frame.pq, frame.centre));
        for _ in 0..MOST_SEARCHED {
            let Some(VoronoiEdge { side, from }) = search.pending.pop() else {
                break;
            };
            if self.cdt.is_fixed(side) {
                continue;
            }

            // The edge leads to the circumcentre of the triangle abc beyond the side.
            let back = self.cdt.map().twin(side);
            let [a, b, c] = self
                .corners_from(back)
                .map(|corner| scaled_vector(frame.p, corner, frame.scale));
            let to = along(a, circumcentre(difference(&b, &a), difference(&c, &a)), 1.0);
            let is_in_petal = square(difference(&to, &petal)) < square(petal);
            let point = if is_in_petal {
                search.pending.extend(onward(back, to));
                to
            } else {
                leave_disk([from, to], petal)
            };

            // A point must be better than the circumcentre. Outside the bad triangle's own circle,
            // it would not remove that triangle.
            let clearance = square(difference(&point, &a));
            if clearance > square_radius
                && square(difference(&point, &frame.centre)) < square_radius
            {
                search.candidates.push(Candidate { clearance, point });
            }
        }
    }
}

/// Where the segment between two points leaves the disk about `centre` whose rim passes through the
/// origin.
fn leave_disk([from, to]: [Point2; 2], centre: Point2) -> Point2 {
    let step = difference(&to, &from);
    let offset = difference(&from, &centre);
    // The greater root t of |offset + t step|² = |centre|².
    let quadratic = square(step);
    let linear = dot(&step, &offset);
    let constant = square(offset) - square(centre);
    let share = ((linear * linear - quadratic * constant).sqrt() - linear) / quadratic;
    between(from, to, share)
}
