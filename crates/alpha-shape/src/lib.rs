#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod complex;
mod options;
mod spheres;

pub use options::{Alpha, AlphaError, Outline, Surface};
