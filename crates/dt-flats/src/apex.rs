//! The search for the *apex* of a facet: the site that makes the next Delaunay cell with it.
//!
//! The spheres through the facet form a pencil. Of the sites *ahead* of the facet, on its positive
//! side, the apex is the one whose sphere holds no other. So one candidate replaces another if it
//! is inside the other's sphere.

use circle_space::{Counted, Ray};

use crate::forms::{BoundingSphere, Hyperplane, Sphere};
use crate::partition::PartitionQuery;
use crate::pencil::{Pencil, cell};

/// The best candidate for the apex, among the sites that have been offered so far.
pub(crate) struct ApexSearch<'a, const D: usize, const N: usize> {
    points: &'a [[f64; D]],
    facet: [[f64; D]; D],
    hyperplane: Hyperplane<D>,
    pub(crate) ray: Counted<Pencil<'a, D, N>>,
    pub(crate) best: Option<u32>,
    /// A bound on the sphere through `bound_site`, which was the best when a bound was last needed.
    bound: BoundingSphere<D>,
    bound_site: Option<u32>,
    /// How many boxes of partition trees have been tested.
    pub(crate) box_tests: u64,
}

impl<'a, const D: usize, const N: usize> ApexSearch<'a, D, N> {
    /// A search among `points`. `member` is any sphere through the `facet`.
    pub(crate) fn new(
        points: &'a [[f64; D]],
        facet: [[f64; D]; D],
        member: &'a Sphere<D, N>,
    ) -> Self {
        let pencil = Pencil::new(facet, member);
        Self {
            points,
            facet,
            hyperplane: pencil.hyperplane,
            ray: Counted::new(pencil),
            best: None,
            bound: BoundingSphere::unbounded(facet[0]),
            bound_site: None,
            box_tests: 0,
        }
    }

    /// A sphere that holds every site that is better than the best so far.
    #[inline]
    pub(crate) fn bound(&mut self) -> &BoundingSphere<D> {
        if let Some(best) = self.best
            && self.bound_site != Some(best)
        {
            let cell = cell(&self.facet, self.points[best as usize]);
            self.bound = Sphere::<D, N>::tight(&cell).bounding_sphere();
            self.bound_site = Some(best);
        }
        &self.bound
    }
}

impl<const D: usize, const N: usize> PartitionQuery<D> for ApexSearch<'_, D, N> {
    fn rules_out(&mut self, bounds: &[[f64; D]; 2]) -> bool {
        self.bound().misses(bounds) || self.hyperplane.has_behind(bounds)
    }

    fn is_on_hyperplane(&self, site: u32) -> bool {
        self.ray.side(self.points[site as usize]).is_zero()
    }

    fn remoteness(&self, bounds: &[[f64; D]; 2]) -> f64 {
        self.bound.square_distance(bounds)
    }

    #[inline]
    fn offer(&mut self, site: u32) {
        let point = self.points[site as usize];
        if !self.ray.side(point).is_positive() {
            return;
        }
        let is_better = match self.best {
            Some(best) => self.ray.encloses(self.points[best as usize], point),
            None => true,
        };
        if is_better {
            self.best = Some(site);
        }
    }
}
