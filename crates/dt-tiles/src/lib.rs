#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod cuts;
mod error;
mod footprint;
mod mesh;
mod piece;
mod round;
mod scratch;
mod site;
mod sorting;
mod source;
mod sphere_bound;
mod surroundings;
mod tiling;

#[doc(hidden)]
pub use cuts::Cuts;
pub use error::TileError;
#[doc(hidden)]
pub use footprint::Footprint;
pub use piece::Piece;
#[doc(hidden)]
pub use scratch::{Chain, Scratch};
pub use simplex_mesh::{BuildError, Control};
pub use site::Site;
pub use source::Source;
pub use tiling::{Summary, Tiling};

/// A box: the least of each coordinate, and the greatest.
pub type Bounds<const D: usize> = [[f64; D]; 2];
