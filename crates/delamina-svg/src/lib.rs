#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

#[cfg(feature = "voronoi")]
mod diagram;
mod picture;
mod shapes;
mod style;
mod triangles;

#[cfg(feature = "voronoi")]
pub use diagram::voronoi;
pub use picture::Picture;
#[doc(hidden)]
pub use shapes::Shapes;
#[doc(hidden)]
pub use style::{Colour, Style};
pub use triangles::Triangles;

/// A point of the plane.
type Point = [f64; 2];
#[cfg(feature = "voronoi")]
pub use delamina::voronoi::{Diagram, Rect};
