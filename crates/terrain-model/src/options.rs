//! From a constrained triangulation to a terrain.

use cdt_hier::LayerMesh;
use geom_predicates::vector::sides;
use simplex_mesh::Control;

use crate::error::check_length;
use crate::thinning::thin;
use crate::{TerrainError, Tin};

/// How a triangulation becomes a [`Tin`]. By default it keeps every triangle.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Terrain {
    max_edge: Option<f64>,
    tolerance: Option<f64>,
    control: Control,
}

impl Terrain {
    /// Keeps every triangle.
    pub fn new() -> Self {
        Self::default()
    }

    /// Removes each triangle with a side longer than `length` on the map: those that span a bay of
    /// the survey, or a void in it.
    ///
    /// This comes before any thinning, which may make longer sides within what is left.
    pub fn max_edge(self, length: f64) -> Self {
        Self {
            max_edge: Some(length),
            ..self
        }
    }

    /// Keeps few points, such that each of the others is at most `height` above or below the
    /// surface.
    ///
    /// The triangles cover exactly the same area, and the breaklines keep all their points.
    pub fn tolerance(self, height: f64) -> Self {
        Self {
            tolerance: Some(height),
            ..self
        }
    }

    /// Watches the work.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Whether `triangle` has no side that is too long.
    #[doc(hidden)]
    #[inline]
    pub fn keeps(&self, triangle: &[[f64; 3]; 3]) -> bool {
        let Some(longest) = self.max_edge else {
            return true;
        };
        sides(triangle).all(|[p, q]| (p[0] - q[0]).hypot(p[1] - q[1]) <= longest)
    }

    /// The terrain of `mesh`, which is that of a layer over `points`. Its constraints become the
    /// breaklines.
    ///
    /// # Errors
    /// A corner has no height, several polygons are not welded, an option makes no sense, or the
    /// control ended the work.
    ///
    /// # Panics
    /// If `mesh` is that of other points.
    pub fn build(&self, points: &[[f64; 3]], mesh: &LayerMesh<3>) -> Result<Tin, TerrainError> {
        let has_several_polygons = mesh.regions.first() != mesh.regions.last();
        if has_several_polygons && !mesh.is_welded {
            return Err(TerrainError::NotWelded);
        }

        let point = |index: u32| match points.get(index as usize) {
            Some(&given) => given,
            None => mesh.added[index as usize - points.len()],
        };
        let is_kept = if let Some(longest) = self.max_edge {
            check_length("longest edge", longest)?;
            work_share::tabulate(mesh.cells.len(), |cell| {
                self.keeps(&mesh.cells[cell].map(point))
            })
        } else {
            vec![true; mesh.cells.len()]
        };
        let breaklines: Vec<_> = mesh
            .constraints
            .iter()
            .map(|constraint| constraint.ends)
            .collect();
        let mut tin = Tin::of_part(
            points.len() + mesh.added.len(),
            point,
            &mesh.cells,
            &mesh.neighbours,
            &is_kept,
            &breaklines,
        );
        tin.trimmed = mesh.cells.len() - tin.cells.len();

        if let Some(at) = tin.points.iter().position(|point| !point[2].is_finite()) {
            return Err(TerrainError::NoHeight {
                index: tin.sources[at] as usize,
            });
        }
        match self.tolerance {
            Some(value) if value < 0.0 || value.is_nan() => Err(TerrainError::Option {
                option: "tolerance",
                value,
            }),
            Some(tolerance) if !tin.cells.is_empty() => thin(&tin, tolerance, &self.control),
            _ => Ok(tin),
        }
    }
}
