#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod build;
mod collinear;
mod complex;
mod empty_circles;
pub mod flips;
mod lift;
mod load;
mod locate;
mod tilted;
mod triangles;
mod triangulation;
pub mod voronoi;

#[doc(hidden)]
pub use bowyer_watson::Complex;
pub use build::{
    mesh, mesh_with, triangulate, triangulate_tilted, triangulate_tilted_with, triangulate_with,
};
#[doc(hidden)]
pub use complex::insert_sites;
pub use geom_predicates::{Axis, Point2, Point3};
pub use lift::{LiftError, lift};
pub use locate::Location;
pub use planar_map::{FaceId, Faces, HalfEdge, MapFault, PlanarMap, VertexId};
pub use simplex_mesh::{BuildError, Control, Mesh, RIM};
pub use site_order::{Duplicate, InputError, Position, positions};
#[doc(hidden)]
pub use triangles::Triangles;
pub use triangulation::Triangulation;
