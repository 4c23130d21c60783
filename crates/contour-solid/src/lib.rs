#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod assembly;
mod build;
mod cap;
mod error;
mod free_points;
mod gaps;
mod layer;
mod lengths;
mod matching;
mod options;
mod outline;
mod piece;
#[doc(hidden)]
pub mod regions;
mod report;
mod rings;
mod section;
mod single;
mod slab;
mod slices;
mod solid;
mod spacing;
mod specks;
mod stack;
mod sweep;
mod taper;
mod warning;

pub use build::reconstruct;
pub use error::ContourError;
pub use options::{Caps, Overlaps, Precision, Reconstruction};
pub use simplex_mesh::{BuildError, Control, InputError};
pub use slices::Slices;
pub use solid::{PlaneName, Repairs, Solid};
pub use spacing::spacing;
pub use surface_check::{Shape, SurfaceFault, check, check_open};
#[doc(hidden)]
pub use warning::Remedy;
pub use warning::Warning;
