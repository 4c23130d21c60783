//! The bounds that a mesh is to meet.

use geom_predicates::Point3;
use geom_predicates::vector::{along, area_vector, between, mean, unit};

use crate::oracle::Oracle;
use crate::simplex::{least_sine, longest_square_edge};
use crate::{Domain, OUTSIDE};

/// Refinement splits the edges that are longer than this multiple of the size.
const LONGEST_REFINED_EDGE: f64 = 1.04;

/// Later changes may stretch an edge to this multiple of the size. The caller is promised 1.1.
const LONGEST_EDGE: f64 = 1.095;

/// The sine of 22°. After refinement has made a triangle, a change may not give it a smaller angle,
/// unless there is no other way.
pub(crate) const MIN_TRIANGLE_SINE: f64 = 0.375;

/// If the middle of a triangle's side is within this share of the tolerance, the rest of the side
/// is not tested. A share of one half would be needed only if the distance peaked at the very end
/// of the side.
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
pub(crate) struct InterfacePatch {
    pub(crate) corners: [Point3; 3],
    /// The unit normal.
    pub(crate) normal: Point3,
    /// The materials behind the triangle and in front of it.
    pub(crate) materials: [u32; 2],
}

impl InterfacePatch {
    #[inline]
    pub(crate) fn new(corners: [Point3; 3], materials: [u32; 2]) -> Self {
        Self {
            corners,
            normal: unit(area_vector(corners)),
            materials,
        }
    }
}

/// The checked options of a mesh, and the tests of cells and triangles against them.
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
    /// The materials that have a size of their own, in ascending order, each with that size.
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
        let mut least_size = size;
        let mut greatest_size = size;
        for &(_, own_size) in &sizes {
            least_size = least_size.min(own_size);
            greatest_size = greatest_size.max(own_size);
        }

        // Triangles of that size are nearer to the surface than a quarter of it anyway, and samples
        // taken far beyond a triangle say little about it.
        let tolerance = tolerance.min(greatest_size / 4.0);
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
        let size = match self.sizes.binary_search_by_key(&material, |&(key, _)| key) {
            Ok(place) => {
                let (_, own_size) = self.sizes[place];
                own_size
            }
            Err(_) => self.size,
        };
        LONGEST_REFINED_EDGE * size
    }

    /// The longest edge that refinement leaves on the interface of two materials.
    #[inline]
    pub(crate) fn size_between(&self, [first, second]: [u32; 2]) -> f64 {
        self.size(first).min(self.size(second))
    }

    /// The square of the longest edge that a cell of `material` may ever have. There is none if
    /// such cells are no part of the result, so that their shapes do not matter.
    #[inline]
    pub(crate) fn max_square_edge(&self, material: u32) -> Option<f64> {
        if self.kind == Kind::Solid && material != OUTSIDE {
            Some(square_of_stretched(self.size(material)))
        } else {
            None
        }
    }

    /// Whether `patch` is small enough, and its least angle has at least this `sine`.
    pub(crate) fn is_well_shaped(&self, patch: InterfacePatch, sine: f64) -> bool {
        let limit = square_of_stretched(self.size_between(patch.materials));
        longest_square_edge(patch.corners) <= limit && least_sine(patch.corners) >= sine
    }

    /// Whether `patch` is within the tolerance of its interface, given that its corners are.
    pub(crate) fn is_close(&self, patch: InterfacePatch) -> bool {
        if !self.are_sides_close(patch) {
            return false;
        }
        let centroid = mean(patch.corners);
        if self.is_well_within(patch, centroid) {
            return true;
        }

        // Sample each median on both sides of the centroid, and then the centroid itself.
        let on_median = |corner| [-0.25, 0.3, 0.6].map(|t| between(centroid, corner, t));
        let samples = patch.corners.into_iter().flat_map(on_median);
        self.are_close(patch, samples.chain([centroid]))
    }

    /// Whether the three sides of `patch` are within the tolerance of its interface.
    fn are_sides_close(&self, patch: InterfacePatch) -> bool {
        let [a, b, c] = patch.corners;
        for [from, to] in [[a, b], [b, c], [c, a]] {
            // Even across a sharp edge of the domain, a side is nowhere more than twice as far off
            // as in its middle. So most sides need only this test.
            if self.is_well_within(patch, between(from, to, 0.5)) {
                continue;
            }

            // Sample the side at its eighths, from the middle outward.
            let eighths = [4.0, 3.0, 5.0, 2.0, 6.0, 1.0, 7.0].into_iter();
            let samples = eighths.map(|eighth| between(from, to, eighth / 8.0));
            if !self.are_close(patch, samples) {
                return false;
            }
        }
        true
    }

    /// Whether these `points` of `patch` are all within the tolerance of its interface.
    pub(crate) fn are_close(
        &self,
        patch: InterfacePatch,
        points: impl IntoIterator<Item = Point3>,
    ) -> bool {
        points.into_iter().all(|p| {
            self.oracle
                .is_near_interface(p, patch.normal, patch.materials)
        })
    }

    /// Whether the interface of `patch` is seen to pass well within the tolerance of its point `p`.
    #[inline]
    fn is_well_within(&self, patch: InterfacePatch, p: Point3) -> bool {
        let offset = WELL_WITHIN * self.tolerance;
        let [behind, ahead] = patch.materials;
        self.oracle.material(along(p, patch.normal, -offset)) == behind
            && self.oracle.material(along(p, patch.normal, offset)) == ahead
    }
}

/// The square of the length to which later changes may stretch an edge, if refinement bounds it by
/// `refined_size`.
#[inline]
fn square_of_stretched(refined_size: f64) -> f64 {
    (LONGEST_EDGE / LONGEST_REFINED_EDGE * refined_size).powi(2)
}
