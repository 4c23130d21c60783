//! Filling wide rooms with a lattice at one stroke. A *room* is all that can be reached without
//! crossing a segment.
//!
//! Under one bound on the area, equilateral triangles just below it are the best and the fewest,
//! and need no search or test. Only the rim of the lattice is inserted point by point. Small
//! features still get more points around them later.

use cdt_edit::Place;
use geom_predicates::Point2;
use geom_predicates::planar::rounding_at;
use geom_predicates::vector::{along, distance};
use planar_map::{FaceId, VertexId};
use simplex_mesh::BuildError;
use site_order::Sites;

use super::{Mesher, NO_SEGMENT, Origin};
use crate::budget::Tally;
use crate::lattice::{self, Patch};
use crate::shape::{Shape, equilateral_side, way};

/// The share of the greatest area that the triangles have. The rest is for rounding.
const FULL: f64 = 0.999;

/// The spacing must be so many roundings, for them to stay within that rest.
const ROUNDINGS: f64 = 1e5;

/// A room is wide if it has so many triangles for each spacing of its walls. So its rows are not
/// too many to scan.
const WIDE: f64 = 2.0;

/// The points that are put in at once, between two reports.
const BAND: usize = 1 << 17;

/// A room, measured in the spacings of its lattice.
struct Room {
    label: u32,
    /// The vertex at the origin.
    origin: VertexId,
    /// Scaled.
    spacing: f64,
    /// Its segments, and each of its other vertices as a wall of no length.
    walls: Vec<[Point2; 2]>,
}

impl Mesher<'_> {
    /// To be called before all other changes.
    pub(super) fn fill_rooms(&mut self, tally: &mut Tally<'_>) -> Result<(), BuildError> {
        if self.options.size.is_some() {
            return Ok(());
        }
        let mut is_reached = vec![false; self.labels.len()];
        for first in self.domain.faces() {
            let max_area = self.sizes[self.domain.labels[first.index()] as usize][0];
            if is_reached[first.index()] || !max_area.is_finite() {
                continue;
            }
            let Some(room) = self.wide_room(&self.domain.room_at(first, &mut is_reached), max_area)
            else {
                continue;
            };
            let origin = self.cdt.point(room.origin);
            let step = room.spacing / self.domain.scale;
            for band in lattice::bands(&lattice::runs(&room.walls), BAND) {
                self.graft(&Patch::of(band, |point| along(origin, point, step)), &room)?;
                tally.report(self.added())?;
            }
        }
        self.for_size = self.added();
        Ok(())
    }

    /// The room of these coarse `faces`, if a lattice suits it.
    fn wide_room(&self, faces: &[FaceId], max_area: f64) -> Option<Room> {
        let cdt = &self.domain.cdt;
        let scale = self.domain.scale;
        let spacing = equilateral_side(FULL * max_area);
        let origin = cdt.map().corners(faces[0])[0];
        let in_spacings =
            |vertex: VertexId| way(cdt.point(origin), cdt.point(vertex), scale / spacing);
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
                    walls.push([in_spacings(a); 2]);
                }
                rounding = rounding.max(rounding_at(corner));
            }
        }
        let length: f64 = walls.iter().map(|&[a, b]| distance(a, b).max(1.0)).sum();
        let is_suited = area > WIDE * length * max_area && spacing > ROUNDINGS * rounding * scale;
        is_suited.then(|| Room {
            label: self.domain.labels[faces[0].index()],
            origin,
            spacing,
            walls,
        })
    }

    fn graft(&mut self, patch: &Patch, room: &Room) -> Result<(), BuildError> {
        self.make_room(patch.points.len())?;
        let mut vertices = vec![None; patch.points.len()];
        let rim = Sites::among(patch.rim(), |point| patch.points[point as usize]).order;
        // Along a curve, and halving the stride, each point is near to one that is in, and removes
        // few triangles.
        let mut positions: Vec<usize> = (0..rim.len()).collect();
        positions.sort_by_key(|at| std::cmp::Reverse(at.trailing_zeros()));
        for at in positions {
            let before = at & at.wrapping_sub(1);
            let start = vertices[rim[before] as usize].unwrap_or(room.origin);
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

        // The rows that were used again are of this room already.
        self.labels.resize(self.cdt.map().face_limit(), room.label);
        let origin = Origin {
            segment: NO_SEGMENT,
            pedigree: 0.0,
            moves: 0,
        };
        self.origins.resize(self.cdt.map().vertex_limit(), origin);
        Ok(())
    }
}
