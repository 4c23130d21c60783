#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod build;
mod empty_circles;
pub mod flips;
mod grow;
mod lift;
mod locate;
mod triangles;
mod triangulation;
pub mod voronoi;

pub use build::{mesh, triangulate, triangulate_tilted};
pub use geom_predicates::Axis;
pub use lift::{LiftError, lift};
pub use locate::Location;
pub use planar_map::{FaceId, Faces, HalfEdge, PlanarMap, VertexId};
pub use simplex_mesh::{BuildError, Mesh, RIM};
pub use site_order::{Duplicate, InputError};
#[doc(hidden)]
pub use triangles::Triangles;
pub use triangulation::Triangulation;
