//! The bounds that a mesh is to meet.

use geom_predicates::Point3;
use geom_predicates::vector::{along, area_vector, between, mean, unit};

use crate::oracle::Oracle;
use crate::simplex::{least_sine, square_edge_range};
use crate::{Domain, OUTSIDE};

/// An edge may be a tenth over the size. Refinement uses the first of these multiples, and what
/// follows the second.
const LONGEST_REFINED_EDGE: f64 = 1.04;
const LONGEST_EDGE: f64 = 1.095;

/// The sine of the least angle, 22°, that a triangle may be given once refinement has made it,
/// unless there is no other way.
pub(crate) const FAIR_TRIANGLE: f64 = 0.375;

/// The share of the tolerance within which the middle of a side vouches for the rest. Only a peak
/// at its very end needs a half.
const WELL_WITHIN: f64 = 0.55;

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
    /// Of length 1.
    pub(crate) normal: Point3,
    pub(crate) materials: [u32; 2],
}

impl Patch {
    #[inline]
    pub(crate) fn new(corners: [Point3; 3], materials: [u32; 2]) -> Self {
        Self {
            corners,
            normal: unit(area_vector(corners)),
            materials,
        }
    }
}

pub(crate) struct Goal<'a> {
    pub(crate) oracle: Oracle<'a>,
    pub(crate) kind: Kind,
    pub(crate) tolerance: f64,
    /// No point is inserted nearer than this to another. Only so many fit in the box, so refinement
    /// ends.
    pub(crate) spacing: f64,
    /// Smaller parts and cavities are left out.
    pub(crate) least_volume: f64,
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
        least_volume: f64,
    ) -> Self {
        let least_size = sizes.iter().fold(size, |least, &(_, size)| least.min(size));
        // Triangles of that size are nearer than this anyway, and a look that reaches far beyond
        // them says little.
        let tolerance =
            tolerance.min(sizes.iter().fold(size, |most, &(_, size)| most.max(size)) / 4.0);
        // A triangle that is too small to split is then within both the tolerance and the size.
        let spacing = (tolerance / 2.0).min(least_size / 8.0);
        Self {
            oracle: Oracle::new(domain, tolerance, spacing),
            kind,
            tolerance,
            spacing,
            least_volume,
            size,
            sizes,
        }
    }

    /// The longest edge that refinement leaves in `material`.
    #[inline]
    pub(crate) fn size(&self, material: u32) -> f64 {
        if material == OUTSIDE {
            return f64::INFINITY;
        }
        let place = self
            .sizes
            .binary_search_by_key(&material, |&(material, _)| material);
        LONGEST_REFINED_EDGE * place.map_or(self.size, |place| self.sizes[place].1)
    }

    /// The same between two materials.
    #[inline]
    pub(crate) fn size_between(&self, [first, second]: [u32; 2]) -> f64 {
        self.size(first).min(self.size(second))
    }

    /// The square of the longest edge that a cell of `material` may ever have, if its shape
    /// matters.
    #[inline]
    pub(crate) fn square_limit(&self, material: u32) -> Option<f64> {
        (self.kind == Kind::Solid && material != OUTSIDE)
            .then(|| (LONGEST_EDGE / LONGEST_REFINED_EDGE * self.size(material)).powi(2))
    }

    /// Whether `patch` is small enough, and its least angle has at least this `sine`.
    pub(crate) fn is_shapely(&self, patch: Patch, sine: f64) -> bool {
        let [_, longest] = square_edge_range(patch.corners);
        longest
            <= (LONGEST_EDGE / LONGEST_REFINED_EDGE * self.size_between(patch.materials)).powi(2)
            && least_sine(patch.corners) >= sine
    }

    /// Whether `patch` is within the tolerance of its interface, given that its corners are.
    pub(crate) fn is_close(&self, patch: Patch) -> bool {
        let centroid = mean(patch.corners);
        let inner = patch
            .corners
            .into_iter()
            .flat_map(|corner| [-0.25, 0.3, 0.6].map(|t| between(centroid, corner, t)));
        self.are_sides_close(patch)
            && (self.is_well_within(patch, centroid)
                || self.are_close(patch, inner.chain([centroid])))
    }

    /// The same for its sides alone.
    ///
    /// Even across a sharp edge, a side is nowhere more than twice as far off as in its middle. So
    /// most need only that test.
    fn are_sides_close(&self, patch: Patch) -> bool {
        let [a, b, c] = patch.corners;
        [[a, b], [b, c], [c, a]].into_iter().all(|[from, to]| {
            let eighths = [4.0, 3.0, 5.0, 2.0, 6.0, 1.0, 7.0]
                .into_iter()
                .map(|eighth| between(from, to, eighth / 8.0));
            self.is_well_within(patch, between(from, to, 0.5)) || self.are_close(patch, eighths)
        })
    }

    /// The same for any `points` of `patch`.
    pub(crate) fn are_close(&self, patch: Patch, points: impl IntoIterator<Item = Point3>) -> bool {
        points.into_iter().all(|p| {
            self.oracle
                .is_near_interface(p, patch.normal, patch.materials)
        })
    }

    /// Whether the interface of `patch` is seen to pass well within the tolerance of its point `p`.
    #[inline]
    fn is_well_within(&self, patch: Patch, p: Point3) -> bool {
        let offset = WELL_WITHIN * self.tolerance;
        let [behind, ahead] = patch.materials;
        self.oracle.material(along(p, patch.normal, -offset)) == behind
            && self.oracle.material(along(p, patch.normal, offset)) == ahead
    }
}
