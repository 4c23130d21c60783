#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod centre;
mod diagram;
pub mod extended;
mod geodesic;
mod model;
mod outline;
mod predicates;

pub use diagram::{Error, Hyperbolic};
pub use dt2d::voronoi::{Edge, End, Polygons, Rect};
pub use dt2d::{BuildError, Control, InputError, Point2};
pub use geodesic::Geodesic;
pub use model::Model;
pub use outline::Arc;
