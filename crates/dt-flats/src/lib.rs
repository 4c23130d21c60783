#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod apex;
mod forms;
mod graph;
mod partition;
mod pencil;
mod section;
mod sections;
mod set;
mod shelling;
mod tree;

pub use set::FlatSet;
pub use shelling::Shelling;
pub use simplex_mesh::{BuildError, Control, InputError, Mesh, Streamed};
