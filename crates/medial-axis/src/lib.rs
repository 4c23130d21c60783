#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod arc;
mod axis;
mod boundary;
mod division;
mod element;
mod face;
mod graph;
mod lines;
mod main_way;
mod node_heap;
mod prune;
mod search;
mod slivers;
mod trace;

pub use axis::{Axis, AxisError, Line};
pub use trace::MedialAxis;
