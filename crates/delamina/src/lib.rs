#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod algorithm;
mod builder;
mod race;

pub use algorithm::Algorithm;
pub use builder::{Delaunay, Outcome};
pub use cdt_hier as constrained;
pub use contour_solid as solid;
pub use dt3_twoplanes::Slabs;
pub use plane_sets::{Effort, Plane, PlaneSet, SnapError, Snapped, snap};
pub use simplex_mesh::{
    BuildError, Control, Cover, Duplicate, Fault, InputError, MAX_CELLS, Mesh, RIM, Sink, Streamed, Verdict,
    check,
};

/// Triangulates `points`, of two or three coordinates, by the algorithm that suits them.
///
/// Output indices refer to that slice.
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
pub fn duplicates(points: &[[f64; 3]]) -> Result<Vec<Duplicate>, InputError> {
    site_order::Sites::of(points).map(|sites| sites.duplicates)
}

/// `[f64; 2]` or `[f64; 3]`.
pub trait Point: builder::Dimension {}

impl<P: builder::Dimension> Point for P {}
