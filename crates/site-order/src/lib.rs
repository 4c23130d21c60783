#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod hilbert;
mod input;
mod radix;
mod sort;

pub use input::{InputError, MAX_POINTS, bounding_box, check};
pub use radix::radix_sort;
pub use sort::{Duplicate, Sites};
