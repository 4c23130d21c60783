#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod corners;
mod facet;
mod hull;
mod lifting;
mod points;
mod quickhull;

pub use hull::Hull;
#[doc(hidden)]
pub use lifting::{Lifted, Side};
pub use points::HullError;
#[doc(hidden)]
pub use points::Points;
pub use simplex_mesh::{BuildError, Control, InputError};
