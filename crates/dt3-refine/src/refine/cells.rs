//! Refinement of the cells within the materials (Oudot, Rineau and Yvinec 2005).
//!
//! A bad cell is split by a point inside its sphere, unless that would spoil a facet of the
//! surface, which is then split first. The papers take the sphere's centre. Where there is room we
//! take the nearest node of a body-centred cubic lattice instead. Deep in a material the cells are
//! then the lattice's, which have no angle under 60°, and are less than half as many.

use std::array::from_fn;

use geom_predicates::Point3;
use geom_predicates::vector::{mean, square_distance};
use simplex_mesh::BuildError;

use super::insertion::{Candidate, Outcome, Role};
use super::{CellName, Refiner};
use crate::simplex::square_edge_range;

/// A cell is bad if its radius is over this many times its shortest edge. That grades the mesh away
/// from small facets.
const RADIUS_EDGE_RATIO: f64 = 2.0;

/// The side of the lattice's cube, as a share of the size. It leaves room for the jitter.
const CUBE: f64 = 0.98;

/// Nodes move by up to this share of the cube along each axis. Many would else be on one sphere,
/// where tests are slow.
const JITTER: f64 = 0.004;

/// A node stays this share of the cube away from other vertices.
const NODE_CLEARANCE: f64 = 0.5;

/// A cell gives way to the surface so many times. Then it is split all the same if it is too large,
/// and else left.
const PATIENCE: u8 = 4;

#[derive(Clone, Copy)]
pub(super) struct BadCell {
    name: CellName,
    /// How often a facet has been in the way.
    waits: u8,
}

impl Refiner<'_> {
    /// Splits cells until none is bad.
    pub(super) fn refine_cells(&mut self) -> Result<(), BuildError> {
        self.refine_facets()?;
        while !self.bad_cells.is_empty() {
            let queue = std::mem::take(&mut self.bad_cells);
            for bad in queue.in_order(|bad| self.exists(bad.name)) {
                if self.exists(bad.name) {
                    self.split_cell(bad)?;
                }
            }
            self.refine_facets()?;
        }
        Ok(())
    }

    /// Whether `cell`, which has this `centre` and `material`, must be split.
    pub(super) fn is_bad(&self, cell: u32, centre: Point3, material: u32) -> bool {
        if self.goal.square_limit(material).is_none() {
            return false;
        }
        let corners = self.mesh.points(self.mesh.corners(cell));
        let [shortest, longest] = square_edge_range(corners);
        longest > self.goal.size(material).powi(2)
            || square_distance(centre, corners[0]) > RADIUS_EDGE_RATIO.powi(2) * shortest
    }

    pub(super) fn queue_cell(&mut self, cell: u32, waits: u8) {
        let corners = self.mesh.points(self.mesh.corners(cell));
        let square_radius = square_distance(self.centre(cell), corners[0]);
        self.bad_cells.push(
            BadCell {
                name: self.name(cell),
                waits,
            },
            mean(corners),
            square_radius,
        );
    }

    fn split_cell(&mut self, bad: BadCell) -> Result<(), BuildError> {
        let cell = bad.name.cell;
        let material = self.mesh.material(cell);
        let centre = self.centre(cell);
        let corners = self.mesh.points(self.mesh.corners(cell));
        // A cell whose material was changed may have its centre anywhere.
        if self.goal.square_limit(material).is_none()
            || self.goal.oracle.material(centre) != material
        {
            return Ok(());
        }

        let cube = CUBE * self.goal.size(material);
        let node = nearest_node(centre, self.goal.oracle.bounds[0], cube);
        let clearance = NODE_CLEARANCE * cube;
        if square_distance(node, centre) < square_distance(corners[0], centre)
            && corners
                .iter()
                .all(|&corner| square_distance(corner, node) >= clearance * clearance)
            && self.goal.oracle.material(node) == material
        {
            self.insert(Candidate {
                point: node,
                near: cell,
                clearance,
                role: Role::Inner,
            })?;
            if !self.exists(bad.name) {
                return Ok(());
            }
        }

        let is_large = square_edge_range(corners)[1] > self.goal.size(material).powi(2);
        let role = if bad.waits < PATIENCE {
            Role::Inner
        } else {
            Role::Forced
        };
        if role == Role::Forced && !is_large {
            return Ok(());
        }
        let outcome = self.insert(Candidate {
            point: centre,
            near: cell,
            clearance: self.goal.spacing,
            role,
        })?;
        if let Outcome::Encroaches(facet) = outcome {
            self.queue_facet(facet);
            self.queue_cell(cell, bad.waits + 1);
        }
        Ok(())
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

    // The jitter is a hash of the node, so each node has one place.
    let mix = |hash: u64, x: &f64| {
        (hash.rotate_left(23) ^ (2.0 * x) as i64 as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    let bytes = node.iter().fold(1, mix).to_be_bytes();
    from_fn(|axis| {
        origin[axis] + cube * (node[axis] + JITTER * (f64::from(bytes[axis]) / 128.0 - 1.0))
    })
}
