//! Refinement of the cells within the materials (Oudot, Rineau and Yvinec 2005).
//!
//! A bad cell is split by a point inside its sphere, unless that would spoil a facet of the
//! surface, which is then split first. The papers take the sphere's centre. Where there is room we
//! take the nearest node of a body-centred cubic lattice instead. Deep in a material the cells are
//! then the lattice's, which have no angle under 60°, and are less than half as many.

use std::array::from_fn;

use geom_predicates::Point3;
use geom_predicates::vector::square_distance;
use simplex_mesh::BuildError;

use super::insertion::{InsertOutcome, PointRole, SteinerPoint};
use super::refiner::{BadCell, Refiner};
use crate::simplex::{longest_square_edge, square_edge_range};

/// A cell is bad if its radius is over this many times its shortest edge. That grades the mesh away
/// from small facets.
const RADIUS_EDGE_RATIO: f64 = 2.0;

/// The side of the lattice's cube, as a share of the size. It leaves room for the jitter.
const CUBE: f64 = 0.98;

/// Nodes move by up to this share of the cube along each axis. Otherwise many would be on one
/// sphere, where the predicates need their slow exact stage.
const JITTER: f64 = 0.004;

/// A node stays this share of the cube away from other vertices.
const NODE_CLEARANCE: f64 = 0.5;

/// The split of a cell is put off at most so many times for the sake of a facet. After that, a cell
/// that is too large is split all the same, and one that is only badly shaped is left.
const MAX_DEFERRALS: u8 = 4;

impl Refiner<'_> {
    /// Whether `cell`, which has this `centre` and `material`, must be split.
    pub(super) fn is_bad(&self, cell: u32, centre: Point3, material: u32) -> bool {
        if self.goal.max_square_edge(material).is_none() {
            return false;
        }
        let corners = self.mesh.cell_points(cell);
        let [shortest, longest] = square_edge_range(corners);
        longest > self.goal.size(material).powi(2)
            || square_distance(centre, corners[0]) > RADIUS_EDGE_RATIO.powi(2) * shortest
    }

    /// Inserts a lattice node or the circumcentre to remove a bad cell, or else queues the facet
    /// that is in the way.
    pub(super) fn split_cell(&mut self, bad: BadCell) -> Result<(), BuildError> {
        let cell = bad.handle.cell;
        let material = self.mesh.material(cell);
        let centre = self.centre(cell);
        let corners = self.mesh.cell_points(cell);
        // A cell whose material was changed may have its centre anywhere.
        if self.goal.max_square_edge(material).is_none()
            || self.goal.oracle.material(centre) != material
        {
            return Ok(());
        }

        if let Some(node) = self.lattice_candidate(cell, corners, centre) {
            self.insert(node)?;
            if !self.exists(bad.handle) {
                return Ok(());
            }
        }

        let role = if bad.deferrals < MAX_DEFERRALS {
            PointRole::Inner
        } else if longest_square_edge(corners) > self.goal.size(material).powi(2) {
            PointRole::Forced
        } else {
            return Ok(());
        };
        let outcome = self.insert(SteinerPoint {
            point: centre,
            near: cell,
            clearance: self.goal.spacing,
            role,
        })?;
        if let InsertOutcome::Encroaches(facet) = outcome {
            self.queue_facet(facet);
            self.queue_cell(cell, bad.deferrals + 1);
        }
        Ok(())
    }

    /// The lattice node nearest to the `centre` of `cell`, if it is in the cell's sphere and in its
    /// material, and is clear of its `corners`.
    fn lattice_candidate(
        &self,
        cell: u32,
        corners: [Point3; 4],
        centre: Point3,
    ) -> Option<SteinerPoint> {
        let material = self.mesh.material(cell);
        let cube = CUBE * self.goal.size(material);
        let node = nearest_node(centre, self.goal.oracle.bounds[0], cube);
        let clearance = NODE_CLEARANCE * cube;

        let is_in_sphere = square_distance(node, centre) < square_distance(corners[0], centre);
        let is_clear_of = |corner| square_distance(corner, node) >= clearance * clearance;
        let is_usable = is_in_sphere
            && corners.into_iter().all(is_clear_of)
            && self.goal.oracle.material(node) == material;
        is_usable.then_some(SteinerPoint {
            point: node,
            near: cell,
            clearance,
            role: PointRole::Inner,
        })
    }
}

/// The node nearest to `p` of the body-centred lattice that has a corner at `origin`, and cubes
/// with the side `cube`.
fn nearest_node(p: Point3, origin: Point3, cube: f64) -> Point3 {
    let index: Point3 = from_fn(|axis| (p[axis] - origin[axis]) / cube);
    let corner = index.map(f64::round);
    let middle = index.map(|x| x.floor() + 0.5);
    let node = if square_distance(corner, index) < square_distance(middle, index) {
        corner
    } else {
        middle
    };

    let jitter = jitter_of(node);
    from_fn(|axis| origin[axis] + cube * (node[axis] + jitter[axis]))
}

/// The displacement of a `node`, in cubes. It is a hash of the node, so each node has one place.
fn jitter_of(node: Point3) -> Point3 {
    let mut hash: u64 = 1;
    for coordinate in node {
        // The coordinates are multiples of a half.
        let whole = (2.0 * coordinate) as i64 as u64;
        hash = (hash.rotate_left(23) ^ whole).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    let bytes = hash.to_be_bytes();
    from_fn(|axis| JITTER * (f64::from(bytes[axis]) / 128.0 - 1.0))
}
