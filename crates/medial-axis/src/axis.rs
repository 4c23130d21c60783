//! The result, and the reasons for there being none.

use geom_predicates::Point2;
use simplex_mesh::BuildError;

/// The medial axes of the polygons of a layer.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Axis {
    /// The vertices.
    pub points: Vec<Point2>,
    /// The distance of each from the boundary.
    pub radii: Vec<f64>,
    /// The lines, polygon after polygon. They meet only at their ends.
    pub lines: Vec<Line>,
}

/// A stretch of an axis from one end or fork to the next, or a whole loop.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// The polygon that it is in.
    pub polygon: u32,
    /// Its vertices, as positions in the [points](Axis::points). A loop ends where it starts.
    pub vertices: Vec<u32>,
}

impl Axis {
    /// Appends the axis of one more polygon.
    pub(crate) fn append(&mut self, mut other: Self) {
        for vertex in other.lines.iter_mut().flat_map(|line| &mut line.vertices) {
            *vertex += self.points.len() as u32;
        }
        self.points.append(&mut other.points);
        self.radii.append(&mut other.radii);
        self.lines.append(&mut other.lines);
    }
}

/// Why there is no axis.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum AxisError {
    /// The tolerance is not above zero.
    #[error("the tolerance must be above zero, and is {0}")]
    Tolerance(f64),
    /// The length to prune by is negative, or not a number.
    #[error("the length to prune by must be zero or more, and is {0}")]
    Prune(f64),
    /// The triangles are not those of the points.
    #[error("the mesh was not built from these points")]
    Mismatch,
    /// The vertices are too many for the control or the memory, or the control said to stop.
    #[error(transparent)]
    Ended(#[from] BuildError),
}
