#![doc = include_str!("../README.md")]
//!
//! # How it works
//!
//! "The paper" is Boissonnat, Cérézo, Devillers and Teillaud (1991). An *observer* stands inside
//! the first cell. A cell's *priority* is the observer's power for the cell's sphere, and the cells
//! come by rising priority. The *front* is the boundary of the cells so far. A queue holds
//! *candidates*: cells that stand on the front, and may come next.
//!
//! | Job | Source files |
//! |---|---|
//! | The loop, and its results | `shelling`, `mesh`, `options`, `observer` |
//! | The front, and the candidates on it | `front`, `candidates`, `finder`, `priorities` |
//! | The cell that first has each site, found beforehand | `entries`, `program`, `near`, `boxes` |
//! | The paper's query for each facet | `sections` |
//! | Arithmetic and indices | `sphere`, `facets`, `bits` |
#![forbid(unsafe_code)]

mod bits;
mod boxes;
mod candidates;
mod entries;
mod facets;
mod finder;
mod front;
mod mesh;
mod near;
mod observer;
mod options;
mod priorities;
mod program;
mod sections;
mod shelling;
mod sphere;

#[doc(hidden)]
pub use mesh::PartialMesh;
#[doc(hidden)]
pub use options::Options;
pub use options::Queries;
pub use plane_sets::{Effort, Plane, PlaneSet};
pub use sections::{Apexes, Sections};
pub use shelling::Shelling;
pub use simplex_mesh::{BuildError, Control, Duplicate, InputError, Mesh, RIM, Sink, Streamed};
