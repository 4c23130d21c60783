//! One borrowed view of any mesh, for whatever only reads it.

use crate::validator::check;
use crate::{Cover, Fault, Mesh, Verdict};

/// Cells of `N` corners over points of `D` coordinates, borrowed from any mesh.
///
/// Each kind of mesh has a `view` method. Writers, pictures and queries take the view, and so need
/// not know who made the mesh.
///
/// ```
/// use simplex_mesh::{Cover, MeshView};
///
/// let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
/// let view = MeshView::new(&points, &[[0, 1, 2]]);
/// assert_eq!(view.corners().next(), Some(points));
/// assert!(view.check(Cover::Hull).is_ok());
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeshView<'a, const D: usize, const N: usize> {
    /// The points, of which some may be no cell's corner.
    pub points: &'a [[f64; D]],
    /// The positions in `points` of each cell's corners.
    pub cells: &'a [[u32; N]],
    /// For each cell, the cell opposite each corner or [`RIM`](crate::RIM), if those are known.
    pub neighbours: Option<&'a [[u32; N]]>,
}

impl<'a, const D: usize, const N: usize> MeshView<'a, D, N> {
    /// A view of your own arrays, without neighbours.
    pub fn new(points: &'a [[f64; D]], cells: &'a [[u32; N]]) -> Self {
        Self {
            points,
            cells,
            neighbours: None,
        }
    }

    /// The same view, with the cell opposite each corner of each cell.
    #[must_use]
    pub fn with_neighbours(self, neighbours: &'a [[u32; N]]) -> Self {
        Self {
            neighbours: Some(neighbours),
            ..self
        }
    }

    /// The coordinates of the corners, cell by cell.
    ///
    /// # Panics
    /// At a corner that is not among the points.
    pub fn corners(self) -> impl ExactSizeIterator<Item = [[f64; D]; N]> + 'a {
        self.cells
            .iter()
            .map(move |cell| cell.map(|corner| self.points[corner as usize]))
    }

    /// Runs the validator, [`check`].
    ///
    /// # Errors
    /// The first fault found.
    pub fn check(self, cover: Cover<'_>) -> Result<Verdict, Fault> {
        check(self.points, self.cells, self.neighbours, cover)
    }
}

impl<const N: usize> Mesh<N> {
    /// The mesh over the `points` that it was built from.
    pub fn view<'a, const D: usize>(&'a self, points: &'a [[f64; D]]) -> MeshView<'a, D, N> {
        MeshView::new(points, &self.cells).with_neighbours(&self.neighbours)
    }
}
