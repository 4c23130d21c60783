#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod build;
mod check;
mod mesh;

pub use build::{BuildError, Control, Sink, Streamed};
pub use check::{Cover, Fault, Verdict, check};
pub use mesh::{MAX_CELLS, Mesh, RIM};
pub use site_order::{Duplicate, InputError};
