//! Runs the steps that turn a slab into a piece of the solid.

use geom_predicates::Point3;
use geom_predicates::vector::{along, difference};
use simplex_mesh::BuildError;

use super::Slab;
use super::complex::SlabComplex;
use crate::piece::FilledPiece;

/// A slight shear in no special direction, in steps. Contours that follow pixels have edges on both
/// planes that are parallel and in line but for rounding, and those would make cells of no
/// thickness. This takes them out of line. It is well above what a scanner's coordinates lose as
/// `f32`s, so that it breaks their ties alike in both precisions.
const PERTURBATION: Point3 = [0.754_877e-3, 0.569_840e-3, 0.324_717e-3];

impl Slab<'_> {
    /// The part of the solid that lies in this slab.
    pub(crate) fn fill(&self) -> Result<FilledPiece, BuildError> {
        self.fill_cutting_at(|_, cut| cut)
    }

    /// [`fill`](Self::fill), with a rung to a shadow cut after `parts(rung, cut)` sixteenths, where
    /// `cut` is the shadow's own.
    pub(crate) fn fill_cutting_at(
        &self,
        parts: impl FnMut([Point3; 2], u8) -> u8,
    ) -> Result<FilledPiece, BuildError> {
        let control = &self.settings.control;

        // The cells are Delaunay for the second plane moved by `shift`. Moving it back is a shear,
        // which keeps every cell valid.
        let shift = self.shift();
        let triangulations = self.outlines.map(|outline| &outline.delaunay);
        let mesh = dt3_twoplanes::prepared_slab(triangulations, shift, control)?;
        let delaunay_cells = mesh.cells.len() as u64;
        let labels = self.labels(&mesh, shift);

        let planes = self.outlines.map(|outline| &outline.points[..]);
        let mut complex = SlabComplex::new(planes, mesh, labels);
        let is_on_dome = self.cut(&mut complex, parts);
        control.report(delaunay_cells, None)?;

        self.smooth(&mut complex, &is_on_dome);
        let piece = complex.into_piece(self.settings.wanted);
        Ok(FilledPiece {
            piece,
            delaunay_cells,
        })
    }

    /// The vector that undoes the shear and adds the [`PERTURBATION`]. It is a vector of the grid,
    /// so that the second plane's points move exactly.
    fn shift(&self) -> Point3 {
        let [first, second] = self.outlines;
        let anchor = second.point(0);
        let mut target = along(anchor, self.shear, -1.0);
        if first.plane.is_parallel_to(&second.plane) {
            target = along(target, PERTURBATION, self.step);
        }
        difference(&second.plane.round(target), &anchor)
    }
}
