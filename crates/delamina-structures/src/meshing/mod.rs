//! From contours or a label map to one smooth mesh of all their structures.

mod input;
mod measures;
mod options;
mod warnings;

use contour_solid::BuildError;
use delamina_io::choose_structures;
use dt3_refine::{RefineError, Refinement};

use self::input::{MeshInput, StructureInfo};
pub use self::measures::{Body, Measured, Meshed, check_single_precision};
use self::options::TOLERANCE;
pub use self::options::{Lengths, Meshing};
use crate::{Source, StructureError};

impl Meshing {
    /// Meshes `source`.
    ///
    /// # Errors
    /// Nothing could be meshed.
    pub fn mesh(&self, source: Source) -> Result<Meshed, StructureError> {
        let unmatched = source.unmatched();
        let MeshInput {
            materials,
            structures,
            frame,
            resolution,
            smoothing,
            warnings,
            errors,
        } = self.input(source)?;

        let size = self
            .size
            .unwrap_or_else(|| self.default_size(&materials, resolution));
        let tolerance = self.tolerance.unwrap_or(TOLERANCE * resolution);
        let mut refinement = Refinement::new()
            .size(size)
            .tolerance(tolerance)
            .min_volume(self.min_volume.unwrap_or(0.0))
            .control(self.control.clone());
        for (name, size) in &self.sizes {
            for position in self.chosen(&structures, name)? {
                refinement = refinement.size_of(position as u32 + 1, *size);
            }
        }

        let mesh = if self.has_cells {
            refinement.solid(&materials)
        } else {
            refinement.surface(&materials)
        };
        let mesh = mesh.map_err(|error| self.explain(error))?;
        if mesh.triangles.is_empty() {
            return Err(self.refusal(
                "nothing is left, since every part is too small; lower {tolerance}, {smooth} or \
                 any {min_volume}",
            ));
        }
        let lengths = Lengths {
            size,
            tolerance,
            smoothing,
        };
        Ok(Meshed {
            mesh,
            structures,
            materials,
            frame,
            lengths,
            spelling: self.spelling,
            warnings,
            errors,
            unmatched,
        })
    }

    /// The positions of the structures that `wanted` means.
    fn chosen(
        &self,
        structures: &[StructureInfo],
        wanted: &str,
    ) -> Result<Vec<usize>, StructureError> {
        let names: Vec<_> = structures
            .iter()
            .map(|structure| structure.name.as_str())
            .collect();
        let error = match choose_structures(&names, wanted) {
            Ok(positions) => return Ok(positions),
            Err(error) => error,
        };

        // What matches no name may be the number of a material.
        let is_wanted = |structure: &StructureInfo| wanted.parse() == Ok(structure.material);
        if let Some(position) = structures.iter().position(is_wanted) {
            return Ok(vec![position]);
        }
        let option = self.spelling.bare("size");
        Err(StructureError::Refused(format!("{option}: {error}")))
    }

    fn explain(&self, error: RefineError) -> StructureError {
        match error {
            RefineError::Build(BuildError::TooManyCells { .. }) => self.refusal(&format!(
                "{error}, the limit of {{max_cells}}; raise that, or {{size}} or {{tolerance}}"
            )),
            RefineError::Build(error) => error.into(),
            RefineError::TooFine { estimate } if self.control.admit(estimate as u64).is_err() => {
                self.refusal(&format!("{error}, far over the limit of {{max_cells}}"))
            }
            RefineError::TooFine { .. } => self.refusal(&format!(
                "{error}; raise {{size}} or {{tolerance}}, which are in the input's own unit"
            )),
            _ => StructureError::Refused(error.to_string()),
        }
    }
}
