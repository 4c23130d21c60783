#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod complex;
mod options;
mod shapes;
mod spheres;

pub use options::{Alpha, AlphaError};
pub use shapes::{Outline, Surface};
