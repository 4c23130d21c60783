//! A label map that has been drawn, with what is known of its structures.

use delamina_io::Frame;
use section_field::{LabelMap, Misfit};

/// The label map that was asked for.
pub struct Masked {
    /// Its segments may overlap.
    pub map: LabelMap,
    /// What its coordinates mean.
    pub frame: Frame,
    /// One for each segment.
    pub accounts: Vec<Account>,
    /// The axis across which slices were filled.
    pub filled_axis: Option<usize>,
    /// The warnings about the structures together.
    pub warnings: Vec<String>,
    /// Why some structures are not in the map.
    pub errors: Vec<String>,
}

/// What is known of one structure beside its voxels.
#[derive(Default)]
pub struct Account {
    /// How many points its contours have.
    pub points: usize,
    /// How many voxels filling added, on the input's grid.
    pub filled: u64,
    /// For each section that was fitted, the number of its first contour from 1, and how far it is
    /// from the result.
    pub misfits: Vec<(usize, Misfit)>,
    /// Each is a sentence that names the structure.
    pub warnings: Vec<String>,
}
