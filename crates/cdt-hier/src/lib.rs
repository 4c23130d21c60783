#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod added;
mod build;
mod conform;
mod error;
#[cfg(feature = "geo-types")]
mod geo;
mod graph;
mod hierarchical;
mod hierarchy;
mod insertion;
mod layer;
mod lexicographic;
mod marked;
mod mesh;
mod noding;
mod options;
mod region;
mod tree;
mod triangles;
mod watch;

pub use build::triangulate;
pub use error::RegionError;
#[cfg(feature = "geo-types")]
pub use geo_types;
pub use geom_predicates::Point2;
pub use hierarchy::{Hierarchy, HierarchyError, RegionKey};
pub use layer::{Heights, Layer, LayerError, LayerMesh};
pub use mesh::{Constraint, RegionMesh};
pub use options::{Algorithm, Constrained, Crossings};
pub use region::Region;
pub use simplex_mesh::{Control, RIM};
pub use site_order::{Duplicate, InputError, Position, positions};
pub use slotmap::{Key, KeyData};
