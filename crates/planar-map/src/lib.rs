#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod edit;
mod faces;
mod handle;
mod map;
mod parts;
mod triangles;
mod union_find;
mod validate;

pub use edit::End;
pub use faces::Faces;
pub use handle::{FaceId, HalfEdge, VertexId};
pub use map::PlanarMap;
#[doc(hidden)]
pub use parts::{Renaming, Slot};
#[doc(hidden)]
pub use triangles::{GHOST, NO_SIDE, Touched, TriangleMap};
#[doc(hidden)]
pub use union_find::UnionFind;
pub use validate::MapFault;
