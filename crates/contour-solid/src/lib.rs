#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod assembly;
mod build;
mod cap;
mod check;
mod counterpart;
mod error;
mod field;
mod gaps;
mod layer;
mod options;
mod outline;
mod piece;
mod rings;
mod section;
mod shape;
mod single;
mod slab;
mod solid;
mod spacing;
mod stack;
mod vector;

pub use build::reconstruct;
pub use check::{SurfaceFault, check, check_open};
pub use error::ContourError;
pub use options::{Caps, Precision, Reconstruction};
pub use shape::Shape;
pub use simplex_mesh::{BuildError, Control, InputError};
pub use solid::{PlaneName, Repairs, Solid};
pub use spacing::spacing;
