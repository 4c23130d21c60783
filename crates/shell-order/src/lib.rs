#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod first;
mod priority;
mod queue;

pub use first::first_cell;
pub use priority::compare;
pub use queue::{Order, Queue};
