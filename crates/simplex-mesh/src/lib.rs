#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod build;
mod check;
mod mesh;
mod orient;

pub use build::{BuildError, Control, Sink, Streamed};
pub use check::{Cover, Fault, Verdict, check};
pub use mesh::{MAX_CELLS, Mesh, RIM};
#[doc(hidden)]
pub use orient::orient;
pub use site_order::{Duplicate, InputError};
