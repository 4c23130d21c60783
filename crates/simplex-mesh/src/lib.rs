#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod angles;
mod build;
mod check;
mod mesh;
mod orient;
mod outline;
mod rim;
mod view;

#[doc(hidden)]
pub use angles::Angles;
#[doc(hidden)]
pub use build::ensure_memory;
pub use build::{BuildError, Control, Sink, Streamed};
pub use check::{Cover, Fault, Verdict, check};
pub use mesh::{MAX_CELLS, Mesh, RIM};
#[doc(hidden)]
pub use orient::orient;
#[doc(hidden)]
pub use outline::{Outline, outlines};
#[doc(hidden)]
pub use rim::{facets, rim};
pub use site_order::{Duplicate, InputError};
pub use view::MeshView;
