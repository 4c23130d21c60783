#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod arc;
mod boundary;
mod division;
mod face;
mod graph;
mod options;
mod prune;
mod search;
mod slivers;

pub use options::{Axis, AxisError, Line, MedialAxis};
