//! Refinement of the surface (Boissonnat and Oudot 2005).
//!
//! The centres of the two cells at a facet are the ends of its *dual edge*. If their materials
//! differ, that edge crosses the domain's surface, at a point whose sphere through the facet is
//! empty. A bad facet is split by inserting that point.

use geom_predicates::Point3;
use geom_predicates::vector::{
    along, area_vector, difference, distance, dot, mean, sorted, square_distance, unit,
};
use simplex_mesh::BuildError;

use super::{CellName, Refiner};
use crate::goal::Patch;
use crate::oracle::Crossing;
use crate::simplex::{circle_centre, square_edge_range};
use crate::tetrahedra::Facet;
use crate::{OUTSIDE, batches};

/// A facet is bad if its radius is over this many times its shortest edge, which means an angle
/// under 25°.
///
/// Under 1, each split could make a shorter edge than the last.
const RADIUS_EDGE_RATIO: f64 = 1.18;

/// A place is thin if a material ends within the first of these multiples of the tolerance, and a
/// facet there must be within the second. Tuned on plates, rods and gaps, which then keep their
/// topology down to the thickness of the tolerance.
const THIN: f64 = 2.0;
const TIGHT: f64 = 0.3;

/// The corners of a facet and its materials, the same from both sides.
pub(super) type FacetKey = ([u32; 3], [u32; 2]);

#[derive(Clone, Copy)]
pub(super) struct BadFacet {
    facet: Facet,
    cells: [CellName; 2],
}

/// The dual edge of a facet, on the line through the facet's centre.
struct DualEdge {
    centre: Point3,
    normal: Point3,
    radius: f64,
    /// The heights over the facet of the centres of the cell behind it and of the cell ahead.
    ends: [f64; 2],
}

impl DualEdge {
    /// Its point that is nearest to `height`.
    fn at(&self, height: f64) -> Point3 {
        along(
            self.centre,
            self.normal,
            height.max(self.ends[0]).min(self.ends[1]),
        )
    }
}

impl Refiner<'_> {
    /// Ends the round, and splits facets until none is bad.
    pub(super) fn refine_facets(&mut self) -> Result<(), BuildError> {
        self.assess()?;
        while !self.bad_facets.is_empty() {
            let queue = std::mem::take(&mut self.bad_facets);
            for bad in queue.in_order(|bad| bad.cells.into_iter().all(|name| self.exists(name))) {
                // If either cell has gone, so has the dual edge. The facet is judged again with its
                // new cell.
                if bad.cells.into_iter().all(|name| self.exists(name))
                    && let Some(crossing) = self.surface_centre(bad.facet)
                {
                    self.insert_on_surface(crossing, bad.facet.cell())?;
                }
            }
            self.assess()?;
        }
        Ok(())
    }

    /// Queues those of `facets`, which are between materials, that must be split.
    pub(super) fn judge_facets(&mut self, mut facets: Vec<Facet>) -> Result<(), BuildError> {
        facets.retain(|&facet| !(self.is_thorough && self.good_facets.contains(&self.key(facet))));
        let verdicts = batches::map(&facets, self.control, |&facet| self.is_good(facet))?;
        for (facet, is_good) in facets.into_iter().zip(verdicts) {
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
        (
            sorted(self.mesh.triangle(facet)),
            [behind.max(ahead), behind.min(ahead)],
        )
    }

    /// Whether `facet`, which is between two materials, is within all its bounds.
    fn is_good(&self, facet: Facet) -> bool {
        let patch = self.mesh.patch(facet);
        let [shortest, longest] = square_edge_range(patch.corners);
        if longest > self.goal.size_between(patch.materials).powi(2) {
            return false;
        }
        let dual = self.dual_edge(facet);
        // Near a junction, a corner may have been put on another interface than this.
        let is_on_surface = |vertex: u32| {
            self.vertices[vertex as usize]
                .between
                .is_some_and(|between| {
                    patch
                        .materials
                        .iter()
                        .all(|material| *material == OUTSIDE || between.contains(material))
                        || self.goal.are_close(patch, [self.mesh.point(vertex)])
                })
        };
        // The questions for the domain come last, since they cost the most.
        let is_fair = (dual.radius / RADIUS_EDGE_RATIO).powi(2) <= shortest
            && self.crosses_within(&dual, patch.materials, self.goal.tolerance);
        if !is_fair || !self.is_thorough {
            return is_fair;
        }
        self.mesh.triangle(facet).into_iter().all(is_on_surface)
            && (!self.is_at_thin_place(patch) || self.fits_tightly(&dual, patch))
            && self.goal.is_close(patch)
    }

    /// Whether a material on either side of `patch` ends again, or begins again, within a short
    /// way.
    ///
    /// There a triangle can be within the tolerance and still go the wrong way, straight through a
    /// sheet or a twig.
    fn is_at_thin_place(&self, patch: Patch) -> bool {
        let depth = THIN * self.goal.tolerance;
        let found = [-depth, depth].map(|height| {
            self.goal
                .oracle
                .material(along(mean(patch.corners), patch.normal, height))
        });
        (0..2).any(|side| {
            let material = patch.materials[side];
            material != OUTSIDE && (found[side] != material || found[1 - side] == material)
        })
    }

    /// Whether the materials change as `patch` says well within the tolerance of it, on its dual
    /// edge and at its centroid.
    fn fits_tightly(&self, dual: &DualEdge, patch: Patch) -> bool {
        let height = TIGHT * self.goal.tolerance;
        let [start, end] = dual.ends;
        let on_dual = [dual.at(-height), dual.at(height)];
        let at_centroid =
            [-height, height].map(|height| along(mean(patch.corners), patch.normal, height));
        let is_crossed =
            |ends: [Point3; 2]| ends.map(|p| self.goal.oracle.material(p)) == patch.materials;
        start <= height && end >= -height && is_crossed(on_dual) && is_crossed(at_centroid)
    }

    pub(super) fn queue_facet(&mut self, facet: Facet) {
        let corners = self.mesh.points(self.mesh.triangle(facet));
        let bad = BadFacet {
            facet,
            cells: [facet, self.mesh.across(facet)].map(|side| self.name(side.cell())),
        };
        self.bad_facets.push(
            bad,
            mean(corners),
            square_distance(circle_centre(corners), corners[0]),
        );
    }

    /// Where the dual edge of `facet` crosses the domain's surface. It need not, if a cell's
    /// material has been changed.
    pub(super) fn surface_centre(&self, facet: Facet) -> Option<Crossing> {
        let oracle = &self.goal.oracle;
        let dual = self.dual_edge(facet);
        // Of several crossings, one near the facet is the one that it stands for.
        let near = [dual.at(-dual.radius / 2.0), dual.at(dual.radius / 2.0)];
        let whole = [facet, self.mesh.across(facet)].map(|side| self.centre(side.cell()));
        [near, whole].into_iter().find_map(|[behind, ahead]| {
            let materials = [oracle.material(behind), oracle.material(ahead)];
            (materials[0] != materials[1]).then(|| oracle.crossing(materials, behind, ahead))
        })
    }

    /// Whether a dual edge, whose ends have these `materials`, crosses the domain's surface within
    /// `height` of its facet.
    fn crosses_within(&self, dual: &DualEdge, materials: [u32; 2], height: f64) -> bool {
        let [start, end] = dual.ends;
        if start > height || end < -height {
            return false;
        }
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
        // Through a thin sheet it crosses twice.
        behind != ahead || self.goal.oracle.material(dual.at(0.0)) != behind
    }

    fn dual_edge(&self, facet: Facet) -> DualEdge {
        let corners = self.mesh.points(self.mesh.triangle(facet));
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
