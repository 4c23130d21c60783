#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod algorithm;
mod builder;
mod higher;
mod options;
mod outcome;
mod plane;
mod point;
mod race;
mod rows;
mod space;
pub mod voronoi;

pub use algorithm::Algorithm;
#[cfg(feature = "alpha")]
pub use alpha_shape as alpha;

pub use cdt_edit as edit;
pub use cdt_hier as constrained;
#[cfg(feature = "quality")]
pub use cdt_refine as quality;
pub use contour_solid as solid;
#[cfg(feature = "hull")]
pub use convex_hull as hull;
pub use dt_flats::FlatSet;
pub use dt_linear::NeighbourGraph;
#[cfg(feature = "tiles")]
pub use dt_tiles as tiles;
/// Triangulation in a plane, as a map that can be walked. Voronoi diagrams and flips are built on
/// it.
pub use dt2d as planar;
pub use dt2d::{LiftError, flips, lift};
pub use dt3_planes::Queries;
#[cfg(feature = "refine")]
pub use dt3_refine as refine;
pub use dt3_twoplanes::{Slabs, StreamedSlabs};
#[cfg(feature = "axis")]
pub use medial_axis as axis;
pub use mesh_query as query;
pub use options::Delaunay;
pub use outcome::Outcome;
pub use plane_sets::{Effort, Plane, PlaneSet, SnapError, Snapped, snap};
pub use point::Point;
#[doc(hidden)]
pub use rows::orient_rows;
pub use rows::{MeshRows, check_rows, duplicates_of_rows, flats_of_rows};
#[cfg(feature = "field")]
pub use section_field as field;
#[doc(hidden)]
pub use simplex_mesh::{Angles, rim};
pub use simplex_mesh::{
    BuildError, Control, Cover, Duplicate, Fault, InputError, MAX_CELLS, Mesh, MeshView, RIM, Sink,
    Streamed, Verdict, check,
};
pub use site_order::{Position, positions};
pub use surface_check as surface;
#[cfg(feature = "terrain")]
pub use terrain_model as terrain;
#[doc(hidden)]
pub use work_share::threads_to_start;

/// Triangulates `points`, of two to six coordinates, by the algorithm that suits them.
///
/// Output indices refer to that slice. Points of `f32`, or of your own type, go through
/// [`positions`]:
///
/// ```
/// let points: [(f32, f32); 3] = [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0)];
/// assert_eq!(delamina::triangulate(&delamina::positions(points))?.cells.len(), 1);
/// # Ok::<(), delamina::BuildError>(())
/// ```
///
/// # Errors
/// A coordinate is not finite, or the points or the cells are too many.
pub fn triangulate<P: Point>(points: &[P]) -> Result<P::Mesh, BuildError> {
    Delaunay::new().mesh(points).map(|outcome| outcome.result)
}

/// The points that repeat earlier ones, as a triangulation would list them.
///
/// # Errors
/// A coordinate is not finite, or the points are too many.
pub fn duplicates<const D: usize>(points: &[[f64; D]]) -> Result<Vec<Duplicate>, InputError> {
    site_order::Sites::of(points).map(|sites| sites.duplicates)
}
