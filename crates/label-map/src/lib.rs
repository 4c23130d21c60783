#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod algebra;
mod error;
mod grid;
mod limits;
mod map;
mod mask;
mod parts;
mod scan;
mod segment;
mod trace;

pub use error::LabelError;
pub use grid::Grid;
pub use map::LabelMap;
pub use mask::Mask;
#[doc(hidden)]
pub use mask::Run;
#[doc(hidden)]
pub use scan::{Scan, whole};
pub use segment::Segment;
