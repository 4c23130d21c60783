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
//! would leave them at two thirds of it.

use geom_predicates::Point2;
use geom_predicates::planar::{circumcentre, square};
use geom_predicates::vector::{along, between, difference, dot};
use planar_map::HalfEdge;

use super::{Bad, Mesher};
use crate::shape::{equilateral_side, way};

/// The share of its height that the petal is given, so that rounding does not leave the new
/// triangle skinny.
const MARGIN: f64 = 0.999;

/// The most triangles that are searched for one point.
const MOST_SEARCHED: usize = 16;

/// The length of the sides to aim for, where the area is at most `area`.
pub(super) fn spacing_for(area: f64) -> f64 {
    // The slack lets a lattice bend a little before it needs another vertex. It was tuned on lakes
    // and letters.
    0.97 * equilateral_side(area)
}

/// The same, where no side may be longer than `longest`.
pub(super) fn spacing_under(longest: f64) -> f64 {
    0.85 * longest
}

/// The square of the length by which a triangle is queued: that of its shortest side, unless it is
/// large.
///
/// Fronts whose sides have just the wanted length go before the others, so they grow into lattices
/// that are as large as they can be. The flaws between those wait until they are shut in, and
/// cannot spread. That saves an eighth of the triangles.
#[inline(always)]
pub(super) fn urgency(bad: &Bad) -> f64 {
    /// Features below this share of the square of the spacing still go first.
    const SMALL: f64 = 0.36;

    let square = bad.shape.least_square();
    let wanted = bad.spacing * bad.spacing;
    if !bad.is_large || square < SMALL * wanted {
        square
    } else if (square - wanted).abs() < 1e-3 * wanted {
        SMALL * wanted
    } else {
        square.max(wanted * (wanted / square))
    }
}

/// The points that would mend one skinny triangle.
#[derive(Default)]
pub(super) struct Search {
    /// Each after the square of its distance from the nearest vertex, with the best last.
    candidates: Vec<(f64, Point2)>,
    /// The sides that are still to be crossed, each with the circumcentre of its own triangle.
    doors: Vec<(HalfEdge, Point2)>,
}

impl Search {
    pub(super) fn next_best(&mut self) -> Option<Point2> {
        self.candidates.pop().map(|(_, point)| point)
    }
}

/// A bad triangle as it is seen from p. All is scaled.
struct Frame {
    pq: HalfEdge,
    p: Point2,
    scale: f64,
    /// The vector from p to q.
    base: Point2,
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

    #[inline]
    fn in_plane(&self, offset: Point2) -> Point2 {
        along(self.p, offset, self.scale.recip())
    }
}

impl Mesher<'_> {
    #[inline(always)]
    fn frame(&self, bad: &Bad) -> Frame {
        let pq = bad.face.sides()[bad.shape.shortest()];
        let [p, q, r] = self.corners_from(pq);
        let scale = self.domain.scale;
        let base = way(p, q, scale);
        // By the inscribed angle at r, which is the least of the triangle.
        let centre_height =
            0.5 * dot(&way(r, p, scale), &way(r, q, scale)) / bad.shape.double_area.abs();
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

    /// The ends of `side`, and its apex.
    #[inline(always)]
    pub(super) fn corners_from(&self, side: HalfEdge) -> [Point2; 3] {
        [side, side.next(), side.prev()].map(|edge| self.cdt.point(self.cdt.map().origin(edge)))
    }

    /// The point for a large triangle.
    #[inline]
    pub(super) fn frontal_point(&self, bad: &Bad) -> Point2 {
        let frame = self.frame(bad);
        let square = bad.shape.least_square();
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
    pub(super) fn find_candidates(&mut self, bad: &Bad) {
        let frame = self.frame(bad);
        let mut search = std::mem::take(&mut self.search);
        search.candidates.clear();
        let top = self.angle.off_centre;
        if frame.centre_height >= top {
            search.candidates.push((0.0, frame.above(top)));
        } else {
            search.candidates.push((square(frame.centre), frame.centre));
            self.search_petal(&frame, &mut search);
            search
                .candidates
                .sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        }
        for (_, point) in &mut search.candidates {
            *point = frame.in_plane(*point);
        }
        self.search = search;
    }

    /// Follows the edges of the Voronoi diagram from the circumcentre, for as long as they are in
    /// the petal.
    fn search_petal(&self, frame: &Frame, search: &mut Search) {
        let top = self.angle.off_centre;
        // The circle through p, q and x.
        let petal = frame.above(0.5 * top - 0.125 / top);
        let least = square(frame.centre);
        let mut offer = |clearance: f64, point: Point2| {
            // Outside the triangle's own circle, a point would not remove it.
            if clearance > least && square(difference(&point, &frame.centre)) < least {
                search.candidates.push((clearance, point));
            }
        };
        search.doors.clear();
        search.doors.extend([
            (frame.pq.next(), frame.centre),
            (frame.pq.prev(), frame.centre),
        ]);
        for _ in 0..MOST_SEARCHED {
            let Some((door, from)) = search.doors.pop() else {
                break;
            };
            if self.cdt.is_fixed(door) {
                continue;
            }
            let back = self.cdt.map().twin(door);
            let [a, b, c] = self
                .corners_from(back)
                .map(|corner| way(frame.p, corner, frame.scale));
            let to = along(a, circumcentre(difference(&b, &a), difference(&c, &a)), 1.0);
            if square(difference(&to, &petal)) < square(petal) {
                offer(square(difference(&to, &a)), to);
                search.doors.extend([(back.next(), to), (back.prev(), to)]);
            } else {
                let exit = leave_disk([from, to], petal);
                offer(square(difference(&exit, &a)), exit);
            }
        }
    }
}

/// Where the way between two points leaves the disk about `centre` whose rim passes through the
/// origin.
fn leave_disk([from, to]: [Point2; 2], centre: Point2) -> Point2 {
    let step = difference(&to, &from);
    let offset = difference(&from, &centre);
    let linear = dot(&step, &offset);
    let constant = square(offset) - square(centre);
    between(
        from,
        to,
        ((linear * linear - square(step) * constant).sqrt() - linear) / square(step),
    )
}

/// The height of the off-centre for a least angle of so many `degrees`, in lengths of pq.
pub(super) fn off_centre_height(degrees: f64) -> f64 {
    MARGIN * 0.5 / (degrees.to_radians() / 2.0).tan()
}
