//! From contours or a label map to one smooth mesh of all their structures.

mod doubts;
mod input;
mod measures;

use contour_solid::{BuildError, Control};
use delamina_io::{Frame, Spelling, choose_structures};
use dt3_refine::{MaterialMesh, RefineError, Refinement};
use section_field::Materials;

use self::input::{Input, Origin};
pub use self::measures::{Body, Measured, check_single_precision};
use crate::wording::spelled;
use crate::{Rules, Source, StructureError};

/// The defaults, as multiples of the input's resolution. They were chosen on structure sets and
/// label maps of CT scans, for a surface without steps that is still nearer to the contours than
/// half a pixel.
const SMOOTHING: f64 = 0.4;
const TOLERANCE: f64 = 0.1;
const SIZE: f64 = 10.0;

/// By default, a cube with the volume of a solid is at least this many sizes wide.
const SIZES_ACROSS: f64 = 8.0;

/// What is asked for. A length that is not given follows from the input.
pub struct Meshing {
    /// The bound on the edges.
    pub size: Option<f64>,
    /// That of the structures which a name, a pattern or a label means. Later ones win.
    pub sizes: Vec<(String, f64)>,
    /// The bound on the distance from the field's surface.
    pub tolerance: Option<f64>,
    /// A length, or 0.
    pub smoothing: Option<f64>,
    /// Smaller parts are dropped, and smaller cavities filled.
    pub min_volume: Option<f64>,
    /// Whether tetrahedra are wanted.
    pub has_cells: bool,
    /// The affine with which the source was read, for voxels that do not place themselves.
    pub voxels: Option<[[f64; 4]; 3]>,
    /// For planes, gaps and ends.
    pub rules: Rules,
    /// How options are named in messages.
    pub spelling: Spelling,
    /// For progress, the limit on cells, and to stop.
    pub control: Control,
}

/// The lengths that were used.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "they are those of `Meshing`")]
pub struct Lengths {
    pub size: f64,
    pub tolerance: f64,
    pub smoothing: f64,
}

/// The mesh, before it is [measured](Self::measure).
pub struct Meshed {
    /// Its materials are positions in the input, from 1.
    mesh: MaterialMesh,
    origins: Vec<Origin>,
    materials: Materials,
    frame: Frame,
    lengths: Lengths,
    spelling: Spelling,
    warnings: Vec<String>,
    errors: Vec<String>,
    unmatched: Vec<String>,
}

impl Meshing {
    /// Meshes `source`.
    ///
    /// # Errors
    /// Nothing could be meshed.
    pub fn mesh(&self, source: Source) -> Result<Meshed, StructureError> {
        let unmatched = source.unmatched();
        let Input {
            materials,
            origins,
            frame,
            resolution,
            smoothing,
            warnings,
            errors,
        } = self.input(source)?;

        let volume: f64 = materials.fields().iter().map(|field| field.volume()).sum();
        let inner_size = if self.has_cells {
            (volume.cbrt() / SIZES_ACROSS).max(resolution)
        } else {
            f64::INFINITY
        };
        let size = self.size.unwrap_or(inner_size.min(SIZE * resolution));
        let tolerance = self.tolerance.unwrap_or(TOLERANCE * resolution);
        let mut refinement = Refinement::new()
            .size(size)
            .tolerance(tolerance)
            .control(self.control.clone());
        refinement = refinement.min_volume(self.min_volume.unwrap_or(0.0));
        for (name, size) in &self.sizes {
            for position in self.chosen(&origins, name)? {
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
                "nothing is left, since every part is too small; lower {tolerance}, {smooth} or any {min_volume}",
            ));
        }
        let lengths = Lengths {
            size,
            tolerance,
            smoothing,
        };
        Ok(Meshed {
            mesh,
            origins,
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
    fn chosen(&self, origins: &[Origin], wanted: &str) -> Result<Vec<usize>, StructureError> {
        let names: Vec<_> = origins.iter().map(|origin| origin.name.as_str()).collect();
        choose_structures(&names, wanted).or_else(|error| {
            let numbered = origins
                .iter()
                .position(|origin| wanted.parse() == Ok(origin.material));
            let refusal =
                || StructureError::Refused(format!("{}: {error}", self.spelling.bare("size")));
            numbered.map(|position| vec![position]).ok_or_else(refusal)
        })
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

    fn refusal(&self, message: &str) -> StructureError {
        StructureError::Refused(spelled(message, self.spelling))
    }
}
