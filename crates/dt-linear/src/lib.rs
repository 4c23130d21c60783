#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod cascade;
mod complex;
mod graph;
mod history;
mod insertion;
mod linear;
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
