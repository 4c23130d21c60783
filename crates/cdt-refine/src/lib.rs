#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod blend;
mod budget;
mod domain;
mod error;
mod gather;
mod lattice;
mod mesher;
mod options;
mod shape;

#[doc(hidden)]
pub use blend::Blend;
pub use error::RefineError;
pub use gather::Refined;
pub use options::{Refinement, Splitting};
