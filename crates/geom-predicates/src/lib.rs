#![doc = include_str!("../README.md")]

mod classic;
mod dyadic;
pub mod exact;
mod flat;
pub mod general;
#[doc(hidden)]
pub mod lanes;
mod minors;
mod number;
mod observer;
#[doc(hidden)]
pub mod planar;
#[doc(hidden)]
pub mod rows;
mod sign;
mod span;
pub mod ties;
#[doc(hidden)]
pub mod vector;

pub use classic::{Axis, farther, in_circle, in_circle_tilted, in_sphere, orient2d, orient3d};
#[doc(hidden)]
pub use classic::{orientation, triple_product};
#[doc(hidden)]
pub use flat::Flat;
#[doc(hidden)]
pub use observer::Observer;
pub use sign::Sign;
pub use span::Span;

/// A point of the plane.
pub type Point2 = [f64; 2];
/// A point of space.
pub type Point3 = [f64; 3];
