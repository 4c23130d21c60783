//! What is asked of a mesh, and the lengths that follow from the input by default.

use contour_solid::Control;
use delamina_io::Spelling;
use section_field::Materials;

use crate::wording::spelled;
use crate::{Rules, StructureError};

/// The defaults, as multiples of the input's resolution. They were chosen on structure sets and
/// label maps of CT scans, for a surface without steps that is still nearer to the contours than
/// half a pixel.
pub(super) const SMOOTHING: f64 = 0.4;
pub(super) const TOLERANCE: f64 = 0.1;
const SIZE: f64 = 10.0;

/// By default, a cube with the volume of a solid is at least this many sizes wide.
const SIZES_ACROSS: f64 = 8.0;

/// What is asked for. A length that is not given follows from the input.
pub struct Meshing {
    /// The bound on the edges.
    pub size: Option<f64>,
    /// Other bounds, each for the structures which a name, a pattern or a label means. Later ones
    /// win.
    pub sizes: Vec<(String, f64)>,
    /// The bound on the distance from the field's surface.
    pub tolerance: Option<f64>,
    /// The length over which the structures are smoothed, or 0.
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

impl Meshing {
    /// The bound on the edges for `materials` of this `resolution`, if none is given.
    pub(super) fn default_size(&self, materials: &Materials, resolution: f64) -> f64 {
        let surface_size = SIZE * resolution;
        if !self.has_cells {
            return surface_size;
        }
        let volume: f64 = materials.fields().iter().map(|field| field.volume()).sum();
        let inner_size = (volume.cbrt() / SIZES_ACROSS).max(resolution);
        inner_size.min(surface_size)
    }

    /// The error that says `message`, in which options are named in braces.
    pub(super) fn refusal(&self, message: &str) -> StructureError {
        StructureError::Refused(spelled(message, self.spelling))
    }
}
