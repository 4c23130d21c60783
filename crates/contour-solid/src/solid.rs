//! The result of a reconstruction.

use geom_predicates::Point3;
use simplex_mesh::MeshView;

use crate::{PlaneName, Repairs, Shape, Warning};

/// A surface through the contours, and what is known of it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Solid {
    /// The corners of the triangles. No two are equal.
    pub points: Vec<Point3>,
    /// The surface. Each triangle is counterclockwise from outside.
    pub triangles: Vec<[u32; 3]>,
    /// The corners of cells that are not on the surface. Their numbers follow those of `points`.
    pub inner_points: Vec<Point3>,
    /// Positively oriented tetrahedra that fill the solid and meet face to face,
    /// if they were [asked for](crate::Reconstruction::with_cells).
    pub cells: Vec<[u32; 4]>,
    /// The volume. Open ends count as closed by their planes.
    pub volume: f64,
    /// The sum of each section's area times the thickness of its slice, which is how planning
    /// systems measure volume.
    pub area_times_spacing: f64,
    /// The centre of the volume.
    pub centroid: Point3,
    /// The area of the triangles.
    pub area: f64,
    /// The parts, holes and cavities. Open ends count as closed by their planes.
    pub shape: Shape,
    /// How many planes have an area.
    pub planes: usize,
    /// The median distance between neighbouring planes, or the thickness of the only one.
    pub spacing: f64,
    /// The neighbouring planes that were too far apart to be joined.
    pub gaps: Vec<[PlaneName; 2]>,
    /// How many of `points` are not points of the contours.
    pub added: usize,
    /// What was changed in the contours.
    pub repairs: Repairs,
    /// What a person should be told.
    pub warnings: Vec<Warning>,
}

impl Solid {
    /// The corners of [`cells`](Self::cells): the points, and then the inner points.
    pub fn all_points(&self) -> Vec<Point3> {
        [&self.points[..], &self.inner_points].concat()
    }

    /// The surface, for a writer or a query.
    pub fn view(&self) -> MeshView<'_, 3, 3> {
        MeshView::new(&self.points, &self.triangles)
    }
}
