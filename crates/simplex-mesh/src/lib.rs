//! What all builders share: the mesh, the limits and errors of a build, and an exact validator.
//!
//! Knows no way to build a mesh.
#![forbid(unsafe_code)]

mod build;
mod check;
mod mesh;

pub use build::{BuildError, Control, Sink, Streamed};
pub use check::{Cover, Fault, Verdict, check, check_simplices};
pub use mesh::{MAX_CELLS, Mesh, RIM};
pub use site_order::{Duplicate, InputError};
