#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod boxes;
mod entries;
mod first;
mod front;
mod mesh;
mod priority;
mod program;
mod queue;
mod sections;
mod shelling;
mod sphere;

pub use first::first_cell;
pub use mesh::PartialMesh;
pub use plane_sets::{Effort, PlaneSet};
pub use sections::{Apexes, Sections};
pub use shelling::Shelling;
pub use simplex_mesh::{BuildError, Control, Mesh, Sink, Streamed};
