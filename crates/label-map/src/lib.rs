#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod error;
mod grid;
mod map;
mod mask;
mod scan;

pub use error::LabelError;
pub use grid::Grid;
pub use map::{LabelMap, Segment};
pub use mask::Mask;
#[doc(hidden)]
pub use mask::Run;
#[doc(hidden)]
pub use scan::{Scan, whole};
