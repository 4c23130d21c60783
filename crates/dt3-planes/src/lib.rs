#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod boxes;
mod candidates;
mod entries;
mod front;
mod mesh;
mod observer;
mod options;
mod priorities;
mod program;
mod sections;
mod shelling;
mod sphere;

#[doc(hidden)]
pub use mesh::PartialMesh;
#[doc(hidden)]
pub use options::Options;
pub use options::Queries;
pub use plane_sets::{Effort, Plane, PlaneSet};
pub use sections::{Apexes, Sections};
pub use shelling::Shelling;
pub use simplex_mesh::{BuildError, Control, Duplicate, InputError, Mesh, RIM, Sink, Streamed};
