#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod blend;
mod budget;
mod domain;
mod error;
mod extract;
mod gather;
mod lattice;
mod mesher;
mod options;
mod progress;
mod refined;
mod refinement;
mod shape;
mod submesh;

#[doc(hidden)]
pub use blend::Blend;
pub use error::RefineError;
pub use options::Splitting;
pub use refined::Refined;
pub use refinement::Refinement;
