#![doc = include_str!("../README.md")]
//!
//! # Source files
//!
//! | Job | Files |
//! |---|---|
//! | Exact planes, and the points on them | `plane`, `set` |
//! | Finding planes | `detect`, which is exact; `search` and `fit`, which only propose |
//! | Moving points onto planes | `snap`, `grid`, `family`, `lattice` |
#![forbid(unsafe_code)]

mod detect;
mod family;
mod fit;
mod grid;
mod lattice;
mod plane;
mod search;
mod set;
mod snap;

#[doc(hidden)]
pub use grid::{GridPlane, OnGrid, snap_to_grid};
pub use plane::Plane;
pub use search::Effort;
pub use set::PlaneSet;
pub use site_order::InputError;
pub use snap::{SnapError, Snapped, snap};
