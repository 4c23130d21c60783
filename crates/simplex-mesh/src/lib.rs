#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod angles;
mod build;
mod check;
mod memory;
mod mesh;
mod orient;
mod outline;
mod rim;
mod validator;
mod view;

#[doc(hidden)]
pub use angles::Angles;
pub use build::{BuildError, Control, Sink, Streamed};
pub use check::{Cover, Fault, Verdict};
#[doc(hidden)]
pub use memory::ensure_memory;
pub use mesh::{MAX_CELLS, Mesh, RIM};
#[doc(hidden)]
pub use orient::orient;
#[doc(hidden)]
pub use outline::{Outline, outlines};
#[doc(hidden)]
pub use rim::{facets, rim};
pub use site_order::{Duplicate, InputError};
pub use validator::check;
pub use view::MeshView;
