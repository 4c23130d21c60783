//! The lifting map onto the paraboloid z = x² + y², which takes circles to planes (Vigneron,
//! lecture 16).

use std::fmt;

use geom_predicates::{Point2, Point3};

/// A point whose height on the paraboloid is no finite `f64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LiftError {
    /// Its position in the input.
    pub index: usize,
}

impl fmt::Display for LiftError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "point {} cannot be lifted, since x² + y² is not finite",
            self.index
        )
    }
}

impl std::error::Error for LiftError {}

/// Each point, raised onto the paraboloid.
///
/// The Delaunay triangles of `points`, over the lifted points, are the lower faces of their convex
/// hull. That holds for the exact heights. Those returned are rounded, so an edge that is all but
/// flat may seem to fold the other way.
///
/// ```
/// let points = [[0.0, 0.0], [3.0, 0.0], [0.0, 3.0], [1.0, 1.0]];
/// let lifted = dt2d::lift(&points)?;
/// assert_eq!(lifted[3], [1.0, 1.0, 2.0]);
///
/// let lower_hull = dt2d::mesh(&points)?.cells;
/// assert_eq!(lower_hull.len(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// A point is not finite, or is farther than about 1.3e154 from the origin.
pub fn lift(points: &[Point2]) -> Result<Vec<Point3>, LiftError> {
    let lifted: Vec<_> = points.iter().map(|&[x, y]| [x, y, x * x + y * y]).collect();
    if let Some(index) = lifted.iter().position(|[_, _, height]| !height.is_finite()) {
        return Err(LiftError { index });
    }
    Ok(lifted)
}
