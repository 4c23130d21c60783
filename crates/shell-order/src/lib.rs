#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod first;
mod priority;
mod queue;

#[doc(hidden)]
pub use first::{cell_around, first_cell};
#[doc(hidden)]
pub use priority::compare;
#[doc(hidden)]
pub use queue::{Order, Queue};
