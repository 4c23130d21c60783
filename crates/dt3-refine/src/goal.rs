//! The bounds that a mesh is to meet.

use geom_predicates::Point3;
use geom_predicates::vector::{area_vector, between, mean, sides, unit};

use crate::oracle::Oracle;
use crate::simplex::{least_sine, square_edge_range};
use crate::{Domain, OUTSIDE};

/// Once refinement is over, an edge may grow to this many times the size.
const STRETCH: f64 = 1.09;

/// The sine of the least angle, 22°, that a triangle may be given by anything but refinement.
pub(crate) const FAIR_TRIANGLE: f64 = 0.375;

/// What is wanted of a domain.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The tetrahedra only keep the triangles from crossing, and may have any shape.
    Surface,
    Solid,
}

/// A triangle between two materials. It faces from the first to the second.
#[derive(Clone, Copy)]
pub(crate) struct Patch {
    pub(crate) corners: [Point3; 3],
    pub(crate) materials: [u32; 2],
}

pub(crate) struct Goal<'a> {
    pub(crate) oracle: Oracle<'a>,
    pub(crate) kind: Kind,
    pub(crate) tolerance: f64,
    /// No point is inserted nearer than this to another. Only so many fit in the box, so refinement ends.
    pub(crate) spacing: f64,
    size: f64,
    /// The materials that have their own, in ascending order.
    sizes: Vec<(u32, f64)>,
}

impl<'a> Goal<'a> {
    pub(crate) fn new(
        domain: &'a dyn Domain,
        kind: Kind,
        size: f64,
        sizes: Vec<(u32, f64)>,
        tolerance: f64,
    ) -> Self {
        let least_size = sizes.iter().fold(size, |least, &(_, size)| least.min(size));
        // A triangle that is too small to split is then within both the tolerance and the size.
        let spacing = (tolerance / 2.0).min(least_size / 8.0);
        Self { oracle: Oracle::new(domain, tolerance, spacing), kind, tolerance, spacing, size, sizes }
    }

    /// The longest edge that refinement leaves in `material`.
    #[inline]
    pub(crate) fn size(&self, material: u32) -> f64 {
        if material == OUTSIDE {
            return f64::INFINITY;
        }
        let place = self.sizes.binary_search_by_key(&material, |&(material, _)| material);
        place.map_or(self.size, |place| self.sizes[place].1)
    }

    /// The same between two materials.
    #[inline]
    pub(crate) fn size_between(&self, [first, second]: [u32; 2]) -> f64 {
        self.size(first).min(self.size(second))
    }

    /// The square of the longest edge that a cell of `material` may ever have, if its shape matters.
    #[inline]
    pub(crate) fn square_limit(&self, material: u32) -> Option<f64> {
        (self.kind == Kind::Solid && material != OUTSIDE).then(|| (STRETCH * self.size(material)).powi(2))
    }

    /// Whether `patch` is small enough, and its least angle has at least this `sine`.
    pub(crate) fn is_shapely(&self, patch: Patch, sine: f64) -> bool {
        let [_, longest] = square_edge_range(patch.corners);
        longest <= (STRETCH * self.size_between(patch.materials)).powi(2) && least_sine(patch.corners) >= sine
    }

    /// Whether the centroid of `patch` and the middles of its sides are within the tolerance of its interface.
    pub(crate) fn is_close(&self, patch: Patch) -> bool {
        let middles = sides(&patch.corners).map(|[a, b]| between(a, b, 0.5));
        self.are_close(patch, middles.chain([mean(patch.corners)]))
    }

    /// The same for any `points` of `patch`.
    pub(crate) fn are_close(&self, patch: Patch, points: impl IntoIterator<Item = Point3>) -> bool {
        let normal = unit(area_vector(patch.corners));
        points.into_iter().all(|p| self.oracle.is_near_interface(p, normal, patch.materials))
    }
}
