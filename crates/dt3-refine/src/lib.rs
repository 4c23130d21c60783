#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod batches;
mod domain;
mod error;
mod estimate;
#[cfg(feature = "section-field")]
mod field;
mod goal;
mod improve;
mod manifold;
mod mesh;
mod options;
mod oracle;
mod refine;
mod scan;
mod simplex;
mod tetrahedra;

pub use domain::{Domain, Implicit, OUTSIDE};
pub use error::RefineError;
pub use mesh::{LostPart, MaterialMesh, Surface};
pub use options::Refinement;
#[cfg(feature = "section-field")]
pub use section_field::{Field, Materials};
pub use simplex_mesh::{BuildError, Control};
