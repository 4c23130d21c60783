//! Queries in the triangles of a layer.

use geom_predicates::Point2;
use mesh_query::Locator;
use simplex_mesh::MeshView;

use super::assembly::LayerMesh;

impl<const D: usize> LayerMesh<D> {
    /// The triangles, for a writer or a query. `points` are those of the layer.
    ///
    /// A view needs all its points in one slice. So if some were added, both kinds are copied into
    /// `buffer`.
    ///
    /// ```
    /// use cdt_hier::{Constrained, Crossings, Layer};
    ///
    /// let bow_tie = [[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]];
    /// let options = Constrained::new().crossings(Crossings::Split);
    /// let mesh = options.layer(&Layer::new(&bow_tie).polygon([0..4]))?;
    /// let mut buffer = Vec::new();
    /// let view = mesh.view(&bow_tie, &mut buffer);
    /// assert!(view.corners().all(|corners| corners.contains(&[1.0, 1.0])));
    /// # Ok::<(), cdt_hier::LayerError>(())
    /// ```
    pub fn view<'a>(
        &'a self,
        points: &'a [[f64; D]],
        buffer: &'a mut Vec<[f64; D]>,
    ) -> MeshView<'a, D, 3> {
        let all_points = if self.added.is_empty() {
            points
        } else {
            *buffer = [points, &self.added].concat();
            buffer
        };
        MeshView::new(all_points, &self.cells).with_neighbours(&self.neighbours)
    }

    /// Finds places among the triangles, and interpolates over them. `points` are those of the
    /// layer.
    ///
    /// Values are given for those points, and then for the added ones.
    ///
    /// ```
    /// use cdt_hier::{Constrained, Layer};
    ///
    /// let ell = [[0.0, 0.0], [4.0, 0.0], [4.0, 1.0], [1.0, 1.0], [1.0, 4.0], [0.0, 4.0]];
    /// let mesh = Constrained::new().layer(&Layer::new(&ell).polygon([0..6]))?;
    /// let locator = mesh.locator(&ell);
    /// assert!(locator.locate([3.0, 0.5]).is_some() && locator.locate([2.0, 2.0]).is_none());
    /// # Ok::<(), cdt_hier::LayerError>(())
    /// ```
    ///
    /// # Panics
    /// If the mesh is that of other points.
    pub fn locator(&self, points: &[[f64; D]]) -> Locator<'_, 2, 3> {
        Locator::of_region(self.places(points), &self.cells, &self.neighbours)
            .expect("the mesh is that of the points")
    }

    /// x and y of `points`, and then of the added ones.
    pub(super) fn places(&self, points: &[[f64; D]]) -> Vec<Point2> {
        points
            .iter()
            .chain(&self.added)
            .map(crate::region::place)
            .collect()
    }
}
