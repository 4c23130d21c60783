//! What is asked of a label map.

use contour_solid::Control;
use delamina_io::{GridFile, Spelling};
use section_field::Interpolation;

use crate::wording::spelled;
use crate::{Rules, StructureError, diagonal};

/// What is asked for.
pub struct Masking {
    /// The grid of the result.
    pub like: Option<GridFile>,
    /// The size of the result's voxels, if there is no grid to be `like`.
    pub spacing: Option<[f64; 3]>,
    /// Whether empty slices are filled.
    pub fill: bool,
    /// The axis across which the empty slices lie. If it is not given, it is found.
    pub axis: Option<usize>,
    /// The length over which the structures are smoothed, or 0.
    pub smoothing: f64,
    /// For planes, gaps and ends.
    pub rules: Rules,
    /// How options are named in messages.
    pub spelling: Spelling,
    /// For progress, and to stop.
    pub control: Control,
}

impl Masking {
    /// The affine of the result's voxels. An input that gives only voxel indices is placed on
    /// those.
    pub fn voxels(&self) -> Option<[[f64; 4]; 3]> {
        match &self.like {
            Some(like) => Some(like.grid.affine()),
            None => self.spacing.map(diagonal),
        }
    }

    pub(super) fn interpolation(&self, control: Control) -> Interpolation {
        Interpolation::new()
            .smoothing(self.smoothing)
            .control(control)
    }

    /// The error that says `message`, in which options are named in braces.
    pub(super) fn refusal(&self, message: &str) -> StructureError {
        StructureError::Refused(spelled(message, self.spelling))
    }
}
