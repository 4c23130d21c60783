//! A map of triangles that grows and shrinks.
//!
//! A [`PlanarMap`](crate::PlanarMap) finds a twin from the length of its array, so it cannot grow.
//! Here a triangle is one row of 32 bytes, and half-edge 4 t + i is its side from corner i to the
//! next corner. A step of a walk therefore reads one place in memory, where a map of edges reads
//! three. The price is that a half-edge is renamed when its triangle is.
//!
//! ```text
//!            apex
//!           /    ^
//!     prev /      \ next
//!         v        \
//!     origin ----> head
//!            edge
//! ```

mod arrange;
mod edit;
mod journal;
mod map;
mod row;
mod validate;

pub use self::map::TriangleMap;
pub use self::row::{GHOST, NO_SIDE, Touched};
