#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod error;
mod isolines;
mod options;
mod paint;
mod raster;
mod rasterize;
mod thinning;
mod tin;

pub use error::TerrainError;
pub use isolines::Isoline;
pub use options::Terrain;
#[doc(hidden)]
pub use paint::{Canvas, Pixel};
pub use raster::{Interpolation, Raster};
pub use simplex_mesh::{BuildError, Control, RIM};
pub use tin::Tin;
