#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod boxes;
mod check;
mod contact;
mod crossing;
mod distance;
mod fault;
mod links;
mod nesting;
mod shape;

#[doc(hidden)]
pub use boxes::LARGEST;
pub use check::{check, check_open};
#[doc(hidden)]
pub use check::{embedding, is_sound_around};
#[doc(hidden)]
pub use distance::distances;
pub use fault::SurfaceFault;
pub use shape::Shape;
#[doc(hidden)]
pub use shape::{Shell, area, centroid, shells};
