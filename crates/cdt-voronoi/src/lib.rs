#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod area;
mod cells;
mod error;
mod overlay;
mod partition;
mod plain;
mod walls;

pub use cells::{Cells, Polygon};
pub use error::PartitionError;
pub use partition::Partition;
