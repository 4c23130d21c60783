#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod area;
mod options;
mod overlay;
mod walls;

pub use options::{Cells, Partition, PartitionError, Polygon};
