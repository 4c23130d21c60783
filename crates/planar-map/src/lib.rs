#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod edit;
mod faces;
mod handle;
mod map;
mod parts;
mod sets;
mod triangles;
mod validate;

pub use edit::End;
pub use faces::Faces;
pub use handle::{FaceId, HalfEdge, VertexId};
pub use map::PlanarMap;
#[doc(hidden)]
pub use parts::{Renaming, Slot};
#[doc(hidden)]
pub use sets::Sets;
#[doc(hidden)]
pub use triangles::{GHOST, NO_SIDE, Touched, TriangleMap};
pub use validate::MapFault;
