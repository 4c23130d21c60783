#![doc = include_str!("../README.md")]
#![doc(hidden)]
#![forbid(unsafe_code)]

mod dual;
mod lists;
mod volumes;

pub use dual::{Dual, Triangulation, circumcentres};
pub use lists::Lists;
