#![doc = include_str!("../README.md")]
#![doc(hidden)]
#![forbid(unsafe_code)]

mod dual;
mod lists;
mod triangulation;
mod volumes;

pub use dual::Dual;
pub use lists::Lists;
pub use triangulation::{Triangulation, circumcentres};
