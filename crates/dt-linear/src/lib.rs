#![doc = include_str!("../README.md")]
//!
//! # Source files
//!
//! | Job | Files |
//! |---|---|
//! | Insertion, for both algorithms | `insertion`, `rounds`, `complex`, `walk`, `sites` |
//! | Buchin's way to locate the sites | `linear`, `cascade`, `history` |
//! | Nearest-neighbour graphs | `graph`, `nearest`, `quadtree` |
#![forbid(unsafe_code)]

mod cascade;
mod complex;
mod graph;
mod history;
mod insertion;
mod linear;
mod nearest;
mod quadtree;
mod rounds;
mod sites;
mod walk;

pub use graph::NeighbourGraph;
pub use insertion::insert;
#[doc(hidden)]
pub use insertion::insert_within;
pub use linear::triangulate;
pub use simplex_mesh::{BuildError, Control, InputError, Mesh};
