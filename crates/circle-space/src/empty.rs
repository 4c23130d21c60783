//! U_S, the polyhedron of the circles that enclose no site, and where lines meet it (Lemma 1).
//!
//! Its facets are the sites, its edges the Delaunay edges, and its vertices the circles of the
//! Delaunay triangles, so the triangulation is all the structure it needs.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

use geom_predicates::{Point2, Point3, Sign};

use crate::hierarchy::Hierarchy;
use crate::ray::Concentric;
use crate::{Circle, Pencil, Ray};

/// The tests that any query may spend on a walk.
const SHORT_WALK: isize = 64;
/// The tests a site that longer walks may spend in all, about the cost of the hierarchy, before it
/// is built.
const CREDIT: isize = 32;

/// A Delaunay triangulation of sites in a plane, numbered from 0.
pub trait Triangulated: Sized {
    /// How a site is given to a [`Ray`]. The plane may lie in a space of any dimension.
    type Point: Copy;

    /// How many sites there are.
    fn site_count(&self) -> usize;

    /// Where a site is. Sites given in two dimensions have z = 0.
    fn point(&self, site: u32) -> Self::Point;

    /// The sites joined to `site`, in order around it.
    fn joined(&self, site: u32) -> impl Iterator<Item = u32>;

    /// The sites at which the hull turns, in order around it.
    fn hull_corners(&self) -> Vec<u32>;

    /// The triangulation of some of the sites and, for each of its sites, the number that it has
    /// here.
    fn restricted(&self, sites: Vec<u32>) -> (Self, Vec<u32>);
}

/// Where a [`Ray`] leaves U_S.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// The last empty circle passes through this site.
    Site(u32),
    /// No site lies ahead.
    Never,
    /// No circle of the pencil is empty.
    Missed,
}

/// The empty circles of a pencil: those between two of its circles, each named by a site on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interval {
    /// The site on the empty circle of least t, unless they go on for ever.
    pub first: Option<u32>,
    /// The site on the empty circle of greatest t, unless they go on for ever.
    pub last: Option<u32>,
}

/// U_S, for the sites of a triangulation.
///
/// A query takes O(log n) time, plus the number of sites exactly on a circle that it tries. The
/// hierarchy behind that takes O(n log n) time and O(n) space. It is built by
/// [`EmptyCircles::prepare`], or else once walks have cost as much.
#[derive(Debug)]
pub struct EmptyCircles<T> {
    triangulation: T,
    hull: OnceLock<Vec<u32>>,
    hierarchy: OnceLock<Hierarchy>,
    credit: AtomicIsize,
}

impl<T: Triangulated> EmptyCircles<T> {
    /// The polyhedron of `triangulation`'s sites.
    pub fn new(triangulation: T) -> Self {
        let credit = AtomicIsize::new(CREDIT.saturating_mul(triangulation.site_count() as isize));
        Self {
            triangulation,
            hull: OnceLock::new(),
            hierarchy: OnceLock::new(),
            credit,
        }
    }

    /// The triangulation that was handed in.
    #[inline]
    pub fn triangulation(&self) -> &T {
        &self.triangulation
    }

    /// Builds the hierarchy now, so that every later query takes O(log n) time.
    #[doc(hidden)]
    pub fn prepare(&self) {
        self.credit.store(0, Relaxed);
        self.hierarchy();
    }

    /// The facets through which lines parallel to `ray` leave: the front, seen from where they are
    /// going.
    pub fn front(&self, ray: &impl Ray<T::Point>) -> impl Iterator<Item = u32> {
        self.facing(ray, Sign::Positive)
    }

    /// The facets through which lines parallel to `ray` enter.
    pub fn back(&self, ray: &impl Ray<T::Point>) -> impl Iterator<Item = u32> {
        self.facing(ray, Sign::Negative)
    }

    /// The last empty circle along `ray`. A `hint` near the answer saves time.
    #[inline]
    pub fn exit(&self, ray: &impl Ray<T::Point>, hint: Option<u32>) -> Exit {
        let sites = &self.triangulation;
        let ahead = |site: &u32| ray.side(sites.point(*site)).is_positive();
        let Some(start) = hint
            .filter(ahead)
            .or_else(|| self.farthest(ray).filter(ahead))
        else {
            return Exit::Never;
        };
        let mut budget = SHORT_WALK + self.credit.load(Relaxed).max(0);
        let allowed = budget;
        let exit = self.walk(ray, start, &mut budget);
        if allowed - budget > SHORT_WALK {
            self.credit
                .fetch_sub(allowed - budget - SHORT_WALK, Relaxed);
        }
        exit.unwrap_or_else(|| self.hierarchy().exit(sites, ray, start))
    }

    /// Moves to the neighbour whose circle comes first, until none is inside: that circle is then
    /// empty.
    ///
    /// A circle through a site ahead comes no earlier than any empty one, so it holds nothing more
    /// from behind. If it does hold a site that is not ahead, there is no empty circle.
    #[inline]
    fn walk(&self, ray: &impl Ray<T::Point>, mut site: u32, budget: &mut isize) -> Option<Exit> {
        let sites = &self.triangulation;
        let mut through = sites.point(site);
        loop {
            let centre = site;
            for other in sites.joined(centre) {
                *budget -= 1;
                let point = sites.point(other);
                if *budget < 0 {
                    return None;
                } else if ray.encloses(through, point) {
                    if !ray.side(point).is_positive() {
                        return Some(Exit::Missed);
                    }
                    site = other;
                    through = point;
                }
            }
            if site == centre {
                return Some(Exit::Site(site));
            }
        }
    }

    fn farthest(&self, ray: &impl Ray<T::Point>) -> Option<u32> {
        let hull = self.hull.get_or_init(|| self.triangulation.hull_corners());
        let point = |i: usize| self.triangulation.point(hull[i]);
        let compare = |i: usize, j: usize| ray.farther(point(i), point(j));
        // Three corners span the plane. If they are level then all are, and a search for a slope
        // would visit each.
        if hull.len() < 2 || (hull.len() > 2 && compare(0, 1).is_zero() && compare(1, 2).is_zero())
        {
            return hull.first().copied();
        }
        Some(hull[crate::unimodal::peak(hull.len(), compare)])
    }

    fn hierarchy(&self) -> &Hierarchy {
        self.hierarchy
            .get_or_init(|| Hierarchy::new(&self.triangulation))
    }

    fn facing(&self, ray: &impl Ray<T::Point>, side: Sign) -> impl Iterator<Item = u32> {
        let sites = 0..self.triangulation.site_count() as u32;
        sites.filter(move |&site| ray.side(self.triangulation.point(site)) == side)
    }
}

impl<T: Triangulated<Point = Point3>> EmptyCircles<T> {
    /// A site nearest to the finite point `p`, unless there are none.
    pub fn nearest(&self, p: Point3) -> Option<u32> {
        match self.exit(&Concentric(p), None) {
            Exit::Site(site) => Some(site),
            _ => None,
        }
    }

    /// Whether no site is strictly inside `circle`.
    pub fn contains(&self, circle: &Circle) -> bool {
        let inside = |site| circle.power_sign(self.plane_point(site)).is_negative();
        !self
            .nearest([circle.phi, circle.psi, 0.0])
            .is_some_and(inside)
    }

    /// The extremal empty circles of `pencil`, or `None` if it has no empty circle.
    pub fn interval(&self, pencil: &Pencil) -> Option<Interval> {
        let end = |ray: &Pencil| match self.exit(ray, None) {
            Exit::Site(site) => Some(Some(site)),
            Exit::Never => Some(None),
            Exit::Missed => None,
        };
        let span = Interval {
            first: end(&pencil.reversed())?,
            last: end(pencil)?,
        };
        // With every site on the radical axis, all the circles are empty or none is.
        (span.first.is_some() || span.last.is_some() || self.contains(&pencil.start))
            .then_some(span)
    }

    fn plane_point(&self, site: u32) -> Point2 {
        let [x, y, _] = self.triangulation.point(site);
        [x, y]
    }
}
