//! Refinement of the surface (Boissonnat and Oudot 2005).
//!
//! The centres of the two cells at a facet are the ends of its *dual edge*. If their materials
//! differ, that edge crosses the domain's surface, at a point whose sphere through the facet is
//! empty. A bad facet is split by inserting that point.

use geom_predicates::Point3;
use geom_predicates::vector::{along, area_vector, difference, distance, dot, mean, sorted, unit};
use simplex_mesh::BuildError;

use super::refiner::{FacetKey, Refiner};
use crate::goal::InterfacePatch;
use crate::oracle::Crossing;
use crate::simplex::{circle_centre, square_edge_range};
use crate::tetrahedra::Facet;
use crate::{OUTSIDE, batches};

/// A facet is bad if its radius is over this many times its shortest edge, which means an angle
/// under 25°.
///
/// With a ratio under 1, each split could make a shorter edge than the last.
const RADIUS_EDGE_RATIO: f64 = 1.18;

/// A place is thin if a material ends within this multiple of the tolerance.
const THIN: f64 = 2.0;

/// At a thin place, a facet must be within this multiple of the tolerance.
///
/// This and [`THIN`] are tuned on plates, rods and gaps, which then keep their topology down to the
/// thickness of the tolerance.
const TIGHT: f64 = 0.3;

/// The dual edge of a facet, on the line through the facet's centre.
struct DualEdge {
    centre: Point3,
    normal: Point3,
    radius: f64,
    /// The heights over the facet of the centres of the cell behind it and of the cell ahead.
    ends: [f64; 2],
}

impl DualEdge {
    /// The point of the edge whose height over the facet is nearest to `height`.
    fn at(&self, height: f64) -> Point3 {
        let [start, end] = self.ends;
        along(self.centre, self.normal, height.max(start).min(end))
    }
}

impl Refiner<'_> {
    /// Queues those of `facets`, which are between materials, that must be split.
    pub(super) fn check_facets(&mut self, mut facets: Vec<Facet>) -> Result<(), BuildError> {
        if self.is_thorough {
            facets.retain(|&facet| !self.good_facets.contains(&self.key(facet)));
        }
        let results = batches::map(&facets, self.control, |&facet| self.is_good(facet))?;
        for (facet, is_good) in facets.into_iter().zip(results) {
            self.note_interface(facet);
            if !is_good {
                self.queue_facet(facet);
            } else if self.is_thorough {
                self.good_facets.insert(self.key(facet));
            }
        }
        Ok(())
    }

    fn key(&self, facet: Facet) -> FacetKey {
        let [behind, ahead] = self.mesh.sides(facet);
        FacetKey {
            corners: sorted(self.mesh.triangle(facet)),
            materials: [behind.max(ahead), behind.min(ahead)],
        }
    }

    /// Whether `facet`, which is between two materials, is within all its bounds.
    fn is_good(&self, facet: Facet) -> bool {
        let patch = self.mesh.patch(facet);
        let [shortest, longest] = square_edge_range(patch.corners);
        if longest > self.goal.size_between(patch.materials).powi(2) {
            return false;
        }
        let dual = self.dual_edge(facet);
        let has_fair_angles = (dual.radius / RADIUS_EDGE_RATIO).powi(2) <= shortest;
        if !has_fair_angles {
            return false;
        }

        // The tests that query the domain come last, since they cost the most.
        if !self.crosses_within(&dual, patch.materials, self.goal.tolerance) {
            return false;
        }
        if !self.is_thorough {
            return true;
        }
        let corners = self.mesh.triangle(facet);
        if !corners
            .into_iter()
            .all(|vertex| self.is_on_interface(vertex, patch))
        {
            return false;
        }
        if self.is_at_thin_place(patch) && !self.fits_tightly(&dual, patch) {
            return false;
        }
        self.goal.is_close(patch)
    }

    /// Whether `vertex`, a corner of `patch`, is on the domain's interface between the materials of
    /// the patch.
    fn is_on_interface(&self, vertex: u32, patch: InterfacePatch) -> bool {
        let Some(between) = self.vertices[vertex as usize].between else {
            return false;
        };
        let was_put_on = |material: &u32| *material == OUTSIDE || between.contains(material);
        // Near a junction the vertex may have been put on another interface, and still be close
        // enough to this one.
        patch.materials.iter().all(was_put_on)
            || self.goal.are_close(patch, [self.mesh.point(vertex)])
    }

    /// Whether a material on either side of `patch` ends again, or begins again, within a short
    /// way.
    ///
    /// There a triangle can be within the tolerance and still go the wrong way, straight through a
    /// thin plate or rod.
    fn is_at_thin_place(&self, patch: InterfacePatch) -> bool {
        let depth = THIN * self.goal.tolerance;
        let centroid = mean(patch.corners);
        let samples = [-depth, depth].map(|height| along(centroid, patch.normal, height));
        let found = samples.map(|p| self.goal.oracle.material(p));
        (0..2).any(|side| {
            let material = patch.materials[side];
            material != OUTSIDE && (found[side] != material || found[1 - side] == material)
        })
    }

    /// Whether the materials change as `patch` says well within the tolerance of it, on its dual
    /// edge and at its centroid.
    fn fits_tightly(&self, dual: &DualEdge, patch: InterfacePatch) -> bool {
        let height = TIGHT * self.goal.tolerance;
        let [start, end] = dual.ends;
        let on_dual = [dual.at(-height), dual.at(height)];
        let at_centroid =
            [-height, height].map(|height| along(mean(patch.corners), patch.normal, height));
        let is_crossed =
            |ends: [Point3; 2]| ends.map(|p| self.goal.oracle.material(p)) == patch.materials;
        start <= height && end >= -height && is_crossed(on_dual) && is_crossed(at_centroid)
    }

    /// Where the dual edge of `facet` crosses the domain's surface. It need not, if a cell's
    /// material has been changed.
    pub(super) fn surface_centre(&self, facet: Facet) -> Option<Crossing> {
        let oracle = &self.goal.oracle;
        let dual = self.dual_edge(facet);
        // If there are several crossings, the facet stands for one that is near to it. So the near
        // part of the edge is searched before the whole.
        let near = [dual.at(-dual.radius / 2.0), dual.at(dual.radius / 2.0)];
        let whole = [facet, self.mesh.across(facet)].map(|side| self.centre(side.cell()));
        for [behind, ahead] in [near, whole] {
            let materials = [oracle.material(behind), oracle.material(ahead)];
            if materials[0] != materials[1] {
                return Some(oracle.crossing(materials, behind, ahead));
            }
        }
        None
    }

    /// Whether a dual edge, whose ends have these `materials`, crosses the domain's surface within
    /// `height` of its facet.
    fn crosses_within(&self, dual: &DualEdge, materials: [u32; 2], height: f64) -> bool {
        let [start, end] = dual.ends;
        if start > height || end < -height {
            return false;
        }

        // The material at an end that is within `height` is known without asking the domain.
        let behind = if start >= -height {
            materials[0]
        } else {
            self.goal.oracle.material(dual.at(-height))
        };
        let ahead = if end <= height {
            materials[1]
        } else {
            self.goal.oracle.material(dual.at(height))
        };
        // Through a thin plate the edge crosses twice, and its ends agree.
        behind != ahead || self.goal.oracle.material(dual.at(0.0)) != behind
    }

    fn dual_edge(&self, facet: Facet) -> DualEdge {
        let corners = self.mesh.facet_points(facet);
        let centre = circle_centre(corners);
        let normal = unit(area_vector(corners));
        let height = |side: Facet| dot(&difference(&self.centre(side.cell()), &centre), &normal);
        let ends = [facet, self.mesh.across(facet)].map(height);
        DualEdge {
            centre,
            normal,
            radius: distance(centre, corners[0]),
            ends,
        }
    }
}
