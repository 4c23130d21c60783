//! U_S, the polyhedron of the circles that enclose no site, and where lines meet it (Lemma 1 of
//! Boissonnat, Cérézo, Devillers and Teillaud, 1991).
//!
//! Its facets are the sites, its edges the Delaunay edges, and its vertices the circles of the
//! Delaunay triangles, so the triangulation is all the structure it needs.
//!
//! A *ray* is a pencil, taken by increasing t. As t grows, its circles take in the sites *ahead* of
//! the radical axis, and let go of those *behind* it.
//!
//! A query first walks from site to site, which is short from a good hint. The
//! [hierarchy] bounds the worst case, and is built only once long walks have cost
//! about as much as building it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

use geom_predicates::{Point2, Point3, Sign};

use crate::hierarchy::{self, Hierarchy, HierarchyBuilder};
use crate::ray::Concentric;
use crate::{Circle, Pencil, Ray};

/// The tests that any query may spend on a walk.
const SHORT_WALK: isize = 64;
/// The tests for each site that longer walks may spend in all, before the hierarchy is built. This
/// is about what building it costs.
const CREDIT_PER_SITE: isize = 32;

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
    /// No site lies ahead. That does not prove that any circle is empty: a site on the radical axis
    /// may be inside them all.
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
/// A query takes amortised O(log n) time, plus the number of sites exactly on a circle which equals
/// or touches one that it tries. The hierarchy behind that takes O(n log n) time and O(n) space. It
/// is built once walks have cost as much.
#[derive(Debug)]
pub struct EmptyCircles<T> {
    triangulation: T,
    /// The corners of the hull.
    hull: OnceLock<Vec<u32>>,
    hierarchy: OnceLock<Hierarchy>,
    /// The tests that long walks may still spend. It may fall below zero.
    credit: AtomicIsize,
}

impl<T: Triangulated> EmptyCircles<T> {
    /// The polyhedron of `triangulation`'s sites.
    pub fn new(triangulation: T) -> Self {
        let site_count = triangulation.site_count() as isize;
        let credit = AtomicIsize::new(CREDIT_PER_SITE.saturating_mul(site_count));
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

    /// Builds the hierarchy now, so that no later query walks far.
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

        // The walk starts from a site ahead. If the farthest site is not ahead, none is.
        let is_ahead = |site: &u32| ray.side(sites.point(*site)).is_positive();
        let start = hint
            .filter(is_ahead)
            .or_else(|| self.farthest(ray).filter(is_ahead));
        let Some(start) = start else {
            return Exit::Never;
        };

        let allowed = SHORT_WALK + self.credit.load(Relaxed).max(0);
        let mut budget = allowed;
        let walked = self.walk(ray, start, &mut budget);
        let spent = allowed - budget;
        if spent > SHORT_WALK {
            self.credit.fetch_sub(spent - SHORT_WALK, Relaxed);
        }
        if let Some(exit) = walked {
            return exit;
        }

        match self.hierarchy().exit(|site| sites.point(site), ray, start) {
            Some(site) => Exit::Site(site),
            None => Exit::Missed,
        }
    }

    /// Moves to the neighbour whose circle comes first, until none is inside: that circle is then
    /// empty. Each test is taken from `budget`, and the walk gives up when that runs out.
    ///
    /// If the circle through `site` encloses a site that is not ahead, so does every earlier
    /// circle, and every later one encloses `site`. Then none is empty.
    #[inline]
    fn walk(&self, ray: &impl Ray<T::Point>, mut site: u32, budget: &mut isize) -> Option<Exit> {
        let sites = &self.triangulation;
        let mut through = sites.point(site);
        loop {
            let scanned = site;
            for other in sites.joined(scanned) {
                *budget -= 1;
                let point = sites.point(other);
                if *budget < 0 {
                    return None;
                }
                if ray.encloses(through, point) {
                    if !ray.side(point).is_positive() {
                        return Some(Exit::Missed);
                    }
                    site = other;
                    through = point;
                }
            }
            if site == scanned {
                return Some(Exit::Site(site));
            }
        }
    }

    /// The site that is farthest ahead, which is a corner of the hull. There is none without sites.
    fn farthest(&self, ray: &impl Ray<T::Point>) -> Option<u32> {
        let hull = self.hull.get_or_init(|| self.triangulation.hull_corners());
        let point = |i: usize| self.triangulation.point(hull[i]);
        let compare = |i: usize, j: usize| ray.farther(point(i), point(j));

        // Three corners span the plane. If they are equally far then all are, and a search for a
        // slope would visit each.
        let are_all_as_far = hull.len() > 2 && compare(0, 1).is_zero() && compare(1, 2).is_zero();
        if hull.len() < 2 || are_all_as_far {
            return hull.first().copied();
        }
        Some(hull[crate::unimodal::peak(hull.len(), compare)])
    }

    fn hierarchy(&self) -> &Hierarchy {
        self.hierarchy
            .get_or_init(|| build_hierarchy(&self.triangulation))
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
        // If any site is inside, the one nearest to the centre is.
        match self.nearest([circle.phi, circle.psi, 0.0]) {
            Some(site) => !circle.power_sign(self.plane_point(site)).is_negative(),
            None => true,
        }
    }

    /// The extremal empty circles of `pencil`, or `None` if it has no empty circle.
    pub fn interval(&self, pencil: &Pencil) -> Option<Interval> {
        let mut ends = [None; 2];
        for (end, ray) in ends.iter_mut().zip([pencil.reversed(), *pencil]) {
            match self.exit(&ray, None) {
                Exit::Site(site) => *end = Some(site),
                Exit::Never => {}
                Exit::Missed => return None,
            }
        }

        // With no site ahead or behind, all are on the radical axis. Then all the circles are empty
        // or none is, and any one of them decides.
        if ends == [None; 2] && !self.contains(&pencil.start) {
            return None;
        }
        let [first, last] = ends;
        Some(Interval { first, last })
    }

    fn plane_point(&self, site: u32) -> Point2 {
        let [x, y, _] = self.triangulation.point(site);
        [x, y]
    }
}

/// Triangulates ever fewer of the sites of `base`, until none is left. Each is a level.
fn build_hierarchy<T: Triangulated>(base: &T) -> Hierarchy {
    let mut builder = HierarchyBuilder::new(base.site_count());
    let mut coarser: Option<T> = None;
    // Each level numbers its sites afresh. These are the numbers that they have in `base`.
    let mut base_sites: Vec<u32> = (0..base.site_count() as u32).collect();
    for number in 0.. {
        let level = coarser.as_ref().unwrap_or(base);
        let in_base = |site: u32| base_sites[site as usize];
        for site in 0..base_sites.len() as u32 {
            builder.add_star(in_base(site), number, level.joined(site).map(in_base));
        }

        let survivors = hierarchy::survivors(level.site_count(), |site| level.joined(site));
        if survivors.is_empty() {
            break;
        }
        let (next, sites) = level.restricted(survivors);
        base_sites = sites.into_iter().map(in_base).collect();
        coarser = Some(next);
    }
    builder.finish()
}
