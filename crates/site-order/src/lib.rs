#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod counting;
mod grid;
mod halving;
mod hilbert;
mod input;
mod keyed;
mod position;
mod radix;
mod sort;

#[doc(hidden)]
pub use counting::{counting_sort, counts_to_starts};
#[doc(hidden)]
pub use halving::{Half, halve};
pub use input::{InputError, MAX_POINTS};
#[doc(hidden)]
pub use input::{bounding_box, check};
pub use position::{Position, positions};
#[doc(hidden)]
pub use radix::radix_sort;
pub use sort::{Duplicate, Sites};
