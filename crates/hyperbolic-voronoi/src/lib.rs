#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod arc;
mod centre;
mod diagram;
pub mod extended;
mod frame;
mod geodesic;
mod model;
mod outline;
mod predicates;

pub use arc::Arc;
pub use circle_space::EmptyCircles;
pub use diagram::{Error, Hyperbolic};
pub use dt2d::voronoi::{Edge, End, Polygons, Rect, Voronoi};
pub use dt2d::{BuildError, Control, FaceId, InputError, Triangulation, VertexId};
pub use geodesic::Geodesic;
pub use geom_predicates::Sign;
pub use model::Model;
