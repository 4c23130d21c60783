#![doc = include_str!("../README.md")]
//!
//! # Where things are
//!
//! `options.rs` has the entry points. A [`Field`] holds one of three functions, which
//! `field/build.rs` makes:
//!
//! | Input | The function | Files |
//! |---|---|---|
//! | Contours on parallel planes | Interpolated signed distances | `stack/` |
//! | Contours on other planes | A fitted spline, sampled on a lattice | `sweep/` |
//! | Voxels, or anything smoothed | The share of each cell that is inside | `shares.rs` |
//!
//! `voxels.rs` and `smoothing.rs` make those shares, on the sparse grids of `lattice/`.
//! `materials.rs` combines several fields, with `buckets.rs` and `table.rs` to speed up its
//! queries. `fill.rs` fills the empty slices of a label map, through `filling.rs` and `seams.rs`.
#![forbid(unsafe_code)]

mod bounds;
mod buckets;
mod error;
mod field;
mod fill;
mod filling;
mod landmarks;
mod lattice;
mod materials;
mod misfit;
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
pub use field::Field;
#[doc(hidden)]
pub use field::resolution_of;
pub use fill::Filled;
pub use label_map::{Grid, LabelError, LabelMap, Mask, Segment};
pub use materials::Materials;
pub use misfit::Misfit;
pub use options::Interpolation;
pub use warning::Warning;
