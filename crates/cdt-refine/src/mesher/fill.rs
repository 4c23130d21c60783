//! Filling wide components with a lattice at one stroke. A *component* is all the coarse triangles
//! that can be reached from one without crossing a segment.
//!
//! Under one bound on the area, equilateral triangles just below it are the best and the fewest,
//! and need no search or test. Only the rim of the lattice is inserted point by point, and its
//! inside is then grafted in. Small features still get more points around them later.

use cdt_edit::Place;
use geom_predicates::Point2;
use geom_predicates::planar::rounding_at;
use geom_predicates::vector::{along, distance};
use planar_map::{FaceId, VertexId};
use simplex_mesh::BuildError;
use site_order::Sites;

use super::state::{Mesher, Provenance};
use crate::lattice::{self, Patch};
use crate::progress::DomainProgress;
use crate::shape::{Shape, equilateral_side, scaled_vector};

/// The share of the greatest area that the triangles have. The rest is slack for rounding.
const FULL: f64 = 0.999;

/// The spacing must be so many roundings, for rounding to stay within that slack.
const ROUNDINGS: f64 = 1e5;

/// A component is wide if it has so many triangles for each spacing along its walls. Its rows are
/// then not too many to scan.
const WIDE: f64 = 2.0;

/// The points that are put in at once, between two reports.
const BAND: usize = 1 << 17;

/// A component, measured in the spacings of its lattice.
struct Component {
    /// The label for its new triangles.
    label: u32,
    /// The vertex at the origin.
    origin: VertexId,
    /// Scaled.
    spacing: f64,
    /// Its segments, and each of its other vertices as a wall of no length.
    walls: Vec<[Point2; 2]>,
}

impl Mesher<'_> {
    /// Fills each wide component that has a bound on the area. To be called before all other
    /// changes.
    pub(super) fn fill_wide_components(
        &mut self,
        progress: &mut DomainProgress<'_>,
    ) -> Result<(), BuildError> {
        if self.options.size.is_some() {
            return Ok(());
        }
        let mut is_reached = vec![false; self.labels.len()];
        for first in self.domain.faces() {
            let max_area = self.sizes[self.domain.labels[first.index()] as usize].max_area;
            if is_reached[first.index()] || !max_area.is_finite() {
                continue;
            }
            let faces = self.domain.component_of(first, &mut is_reached);
            let Some(component) = self.measure_if_wide(&faces, max_area) else {
                continue;
            };

            let origin = self.cdt.point(component.origin);
            let step = component.spacing / self.domain.scale;
            let runs = lattice::runs(&component.walls);
            for band in lattice::bands(&runs, BAND) {
                let patch = Patch::of(band, |point| along(origin, point, step));
                self.graft(&patch, &component)?;
                progress.report(self.added())?;
            }
        }
        self.for_size = self.added();
        Ok(())
    }

    /// The component of these coarse `faces`, if a lattice suits it.
    fn measure_if_wide(&self, faces: &[FaceId], max_area: f64) -> Option<Component> {
        let cdt = &self.domain.cdt;
        let scale = self.domain.scale;
        let spacing = equilateral_side(FULL * max_area);
        let origin = cdt.map().corners(faces[0])[0];
        let in_spacings =
            |vertex: VertexId| scaled_vector(cdt.point(origin), cdt.point(vertex), scale / spacing);

        let mut walls = Vec::new();
        let mut area = 0.0;
        let mut rounding: f64 = 0.0;
        for &face in faces {
            let corners = cdt.map().corners(face).map(|corner| cdt.point(corner));
            area += Shape::of(corners, scale).double_area / 2.0;
            for (side, corner) in face.sides().into_iter().zip(corners) {
                let [a, b] = cdt.map().ends(side);
                if cdt.is_fixed(side) {
                    walls.push([a, b].map(in_spacings));
                } else if cdt.map().outgoing(a) == Some(side) {
                    // A vertex has one outgoing half-edge on record, so it is listed once.
                    walls.push([in_spacings(a); 2]);
                }
                rounding = rounding.max(rounding_at(corner));
            }
        }

        let length: f64 = walls.iter().map(|&[a, b]| distance(a, b).max(1.0)).sum();
        let is_wide = area > WIDE * length * max_area;
        let is_resolved = spacing > ROUNDINGS * rounding * scale;
        (is_wide && is_resolved).then(|| Component {
            label: self.domain.labels[faces[0].index()],
            origin,
            spacing,
            walls,
        })
    }

    /// Puts `patch` into the triangulation.
    fn graft(&mut self, patch: &Patch, component: &Component) -> Result<(), BuildError> {
        self.make_room(patch.points.len())?;
        let mut vertices = vec![None; patch.points.len()];
        let rim = Sites::among(patch.rim(), |point| patch.points[point as usize]).order;

        // The rim is in the order of a curve, and is inserted with a stride that halves: 0, 4, 2,
        // 6, 1, 3, ... So each point is near to one that is in, and removes few triangles.
        let mut positions: Vec<usize> = (0..rim.len()).collect();
        positions.sort_by_key(|at| std::cmp::Reverse(at.trailing_zeros()));
        for at in positions {
            // Without its lowest bit, the position is that of a point which is in, one stride back.
            let before = at & at.wrapping_sub(1);
            let start = vertices[rim[before] as usize].unwrap_or(component.origin);
            let point = patch.points[rim[at] as usize];
            let place = self.cdt.locate(start, point);
            debug_assert!(matches!(place, Place::Face(_) | Place::Edge(_)));
            self.cdt.plan(point, place);
            vertices[rim[at] as usize] = Some(self.cdt.insert_planned(point));
        }
        self.cdt.graft(
            &patch.points,
            &mut vertices,
            &patch.cells,
            &patch.neighbours,
        );

        // The faces of the map that were reused already have a label of this component.
        self.labels
            .resize(self.cdt.map().face_limit(), component.label);
        self.provenances
            .resize(self.cdt.map().vertex_limit(), Provenance::free(0.0));
        Ok(())
    }
}
