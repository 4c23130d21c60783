//! The solid between two planes.
//!
//! The two-plane algorithm fills the slab with cells. An edge from one plane to the other is a
//! *rung*. Each cell is [labelled](labels) solid or empty near each plane, and alike near both
//! wherever the regions allow: there the surface is ruled. The other cells are [cut](cuts) in two,
//! and the surface is then [smoothed](smoothing).

mod bending;
mod complex;
mod cuts;
mod handles;
mod labels;
mod smoothing;
mod surface;
mod votes;

use geom_predicates::Point3;
use geom_predicates::vector::{along, difference};
use simplex_mesh::{BuildError, Control};

use self::complex::Complex;
pub(crate) use self::cuts::PARTS;
use crate::Precision;
use crate::outline::{Convex, Outline, Role};
use crate::piece::{Piece, Wanted};

/// A slight shear in no special direction, in steps. Contours that follow pixels have edges on both
/// planes that are parallel and in line but for rounding, and those would make cells of no
/// thickness. This takes them out of line. It is well above what a scanner's coordinates lose as
/// `f32`s, so that it breaks their ties alike in both precisions.
const JOG: Point3 = [0.754_877e-3, 0.569_840e-3, 0.324_717e-3];

/// The points of the first plane, side 0, are numbered before those of the second, side 1.
pub(crate) struct Slab<'a> {
    pub(crate) outlines: [&'a Outline; 2],
    /// The distance between them.
    pub(crate) step: f64,
    /// The way that the contents move along the planes, from the first to the second.
    pub(crate) shear: Point3,
    pub(crate) settings: &'a Settings,
}

/// What all the slabs of a solid have in common.
pub(crate) struct Settings {
    /// The usual length of an edge of a ring.
    pub(crate) detail: f64,
    /// The numbers that the points between the planes must fit.
    pub(crate) precision: Precision,
    pub(crate) wanted: Wanted,
    pub(crate) control: Control,
}

impl Slab<'_> {
    /// The solid, and how many Delaunay cells the slab has.
    pub(crate) fn fill(&self) -> Result<(Piece, u64), BuildError> {
        self.fill_cutting_at(|_, cut| cut)
    }

    /// [`fill`](Self::fill), with a rung to a shadow cut after `parts(rung, cut)` sixteenths, where
    /// `cut` is the shadow's.
    pub(crate) fn fill_cutting_at(
        &self,
        parts: impl FnMut([Point3; 2], u8) -> u8,
    ) -> Result<(Piece, u64), BuildError> {
        let control = &self.settings.control;
        // A shear keeps cells valid, so those of the second plane moved back serve for it where it
        // is.
        let shift = self.shift();
        let mesh = dt3_twoplanes::prepared_slab(
            self.outlines.map(|outline| &outline.delaunay),
            shift,
            control,
        )?;
        let count = mesh.cells.len() as u64;
        let labels = self.labels(&mesh, shift);

        let mut complex = Complex::new(
            self.outlines.map(|outline| &outline.points[..]),
            mesh,
            labels,
        );
        let domes = self.cut(&mut complex, parts);
        control.report(count, None)?;
        self.smooth(&mut complex, &domes);
        Ok((complex.into_piece(self.settings.wanted), count))
    }

    /// The vector of the grid that undoes the shear and adds the jog, so that the second plane's
    /// points move exactly.
    fn shift(&self) -> Point3 {
        let anchor = self.outlines[1].point(0);
        let mut target = along(anchor, self.shear, -1.0);
        if self.outlines[0]
            .plane
            .is_parallel_to(&self.outlines[1].plane)
        {
            target = along(target, JOG, self.step);
        }
        difference(&self.outlines[1].plane.round(target), &anchor)
    }

    /// The number of the first point of side 1.
    fn divide(&self) -> u32 {
        self.outlines[0].points.len() as u32
    }

    fn side(&self, v: u32) -> usize {
        usize::from(v >= self.divide())
    }

    /// The number of `v` in its own outline.
    fn local(&self, v: u32) -> u32 {
        v.checked_sub(self.divide()).unwrap_or(v)
    }

    /// What the ring of `v` is, if it is on a ring and that is convex.
    fn convex(&self, v: u32) -> Option<Convex> {
        *self.outlines[self.side(v)]
            .convex
            .get(self.local(v) as usize)?
    }

    fn role(&self, v: u32) -> Role {
        self.outlines[self.side(v)].roles[self.local(v) as usize]
    }
}
