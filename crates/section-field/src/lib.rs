#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod bounds;
mod buckets;
mod error;
mod field;
mod fill;
mod landmarks;
mod lattice;
mod materials;
mod options;
mod plane;
mod polygon;
mod sampling;
mod seams;
mod shares;
mod smoothing;
mod stack;
mod sweep;
mod table;
mod voxels;
mod warning;

pub use contour_solid::{
    BuildError, Caps, ContourError, Control, Overlaps, Reconstruction, Warning as SectionWarning,
};
pub use error::FieldError;
#[doc(hidden)]
pub use field::resolution_of;
pub use field::{Field, Misfit};
pub use fill::Filled;
pub use label_map::{Grid, LabelError, LabelMap, Mask, Segment};
pub use materials::Materials;
pub use options::Interpolation;
pub use warning::Warning;
