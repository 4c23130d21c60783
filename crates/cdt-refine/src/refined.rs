//! The result of a refinement.

use cdt_hier::{LayerMesh, RIM};

use crate::Blend;

/// A refined mesh, and what in it misses the bounds.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Refined<const D: usize = 2> {
    /// The triangles. The new points follow those that the coarse mesh had in
    /// [`added`](LayerMesh::added), and have the further coordinates of the coarse mesh at their
    /// place. Where the coarse mesh ended at its hull, the hull is among the constraints.
    pub mesh: LayerMesh<D>,
    /// The least angle that was pursued everywhere, in degrees. It is less than was asked if the
    /// budget ran out.
    pub angle: f64,
    /// The triangles with an angle less than was pursued in their polygon, ascending.
    ///
    /// They are in sharp corners of the input, between edges that nearly touch, beside edges that
    /// may not be split, or as small as floats allow.
    pub poor: Vec<u32>,
    /// The triangles that are too large, for one of the last two reasons.
    pub large: Vec<u32>,
    /// How many edges could not be made to conform, since floats have no point to split them at.
    pub nonconforming: usize,
    /// The blend of each new point, if they were asked for.
    #[doc(hidden)]
    pub blends: Vec<Blend>,
}

impl<const D: usize> Refined<D> {
    /// Appends `part`. Its new points are numbered from `first_new`, and must move up past the
    /// `new_before` ones of earlier parts.
    pub(crate) fn append(&mut self, mut part: Self, first_new: u32, new_before: u32) {
        let first_cell = self.mesh.cells.len() as u32;
        if first_cell > 0 {
            let mesh = &mut part.mesh;
            let corners = mesh.cells.as_flattened_mut().iter_mut();
            let ends = mesh
                .constraints
                .iter_mut()
                .flat_map(|constraint| &mut constraint.ends);
            for point in corners.chain(ends).filter(|point| **point >= first_new) {
                *point += new_before;
            }

            let neighbours = mesh.neighbours.as_flattened_mut().iter_mut();
            let cells = neighbours.chain(&mut part.poor).chain(&mut part.large);
            for cell in cells.filter(|cell| **cell != RIM) {
                *cell += first_cell;
            }
        }

        self.mesh.append(part.mesh);
        self.angle = self.angle.min(part.angle);
        self.poor.append(&mut part.poor);
        self.large.append(&mut part.large);
        self.nonconforming += part.nonconforming;
        self.blends.append(&mut part.blends);
    }
}
