//! The solid between two sections.
//!
//! The two-plane algorithm (Boissonnat, Cerezo, Devillers and Teillaud, 1996) fills the slab with
//! Delaunay cells. Each has corners on both planes. An edge from one plane to the other is a
//! *rung*.
//!
//! ```text
//!   side 1   ----o-------o-----o---
//!               / \     / \   /
//!              /   \   /   \ /       rungs
//!   side 0   -o-----o-o-----o------
//! ```
//!
//! [`fill`] then runs three steps:
//!
//! 1. Each cell is [labelled](labels) solid or empty near each plane. Wherever the regions allow,
//!    its two labels agree, and there the surface is ruled. The cells' [votes] settle what the
//!    regions leave open, and needless [handles] are removed.
//! 2. The cells whose labels differ are [cut](cuts) in two, which adds Steiner points.
//! 3. The [surface] between solid and empty cells is [smoothed](smoothing), to lower its [bending].
//!
//! Steps 2 and 3 edit a [complex] of all the cells.

mod bending;
mod complex;
mod cuts;
mod fill;
mod handles;
mod label;
mod labels;
mod smoothing;
mod surface;
mod votes;

pub(crate) use self::cuts::PARTS;
use crate::Precision;
use crate::outline::{Convexity, Outline, PointRole};
use crate::piece::WantedCells;
use geom_predicates::Point3;
use simplex_mesh::Control;

/// The points of the first plane, side 0, are numbered before those of the second, side 1.
pub(crate) struct Slab<'a> {
    pub(crate) outlines: [&'a Outline; 2],
    /// The distance between them.
    pub(crate) step: f64,
    /// The way that the contents move along the planes, from the first to the second.
    pub(crate) shear: Point3,
    pub(crate) settings: &'a SlabSettings,
}

/// What all the slabs of a solid have in common.
pub(crate) struct SlabSettings {
    /// The usual length of an edge of a ring.
    pub(crate) detail: f64,
    /// The numbers that the points between the planes must fit.
    pub(crate) precision: Precision,
    pub(crate) wanted: WantedCells,
    pub(crate) control: Control,
}

impl Slab<'_> {
    /// The number of the first point of side 1.
    fn second_start(&self) -> u32 {
        self.outlines[0].points.len() as u32
    }

    /// The side whose plane the point `v` is on.
    fn side(&self, v: u32) -> usize {
        usize::from(v >= self.second_start())
    }

    /// The number of `v` in its own outline.
    fn local(&self, v: u32) -> u32 {
        v.checked_sub(self.second_start()).unwrap_or(v)
    }

    /// What the ring of `v` is, if it is on a ring and that is convex.
    fn convex(&self, v: u32) -> Option<Convexity> {
        *self.outlines[self.side(v)]
            .convex
            .get(self.local(v) as usize)?
    }

    fn role(&self, v: u32) -> PointRole {
        self.outlines[self.side(v)].roles[self.local(v) as usize]
    }
}
