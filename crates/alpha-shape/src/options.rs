//! The choices, and the shapes in the plane and in space.

use geom_predicates::vector::sides;
use geom_predicates::{Point2, Point3};
use simplex_mesh::{BuildError, Control, RIM, outlines};

use crate::complex::Complex;

/// How to make an alpha shape.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Alpha {
    pub(crate) radius: Option<f64>,
    pub(crate) fills_holes: bool,
    control: Control,
}

/// An alpha shape in the plane. Points are given by their positions in the input.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Outline {
    /// The radius that was given or chosen.
    pub radius: f64,
    /// The rings of each piece: the counterclockwise shell, and then the clockwise holes. Rings
    /// touch only at points.
    pub polygons: Vec<Vec<Vec<u32>>>,
    /// The points that are in no piece, ascending.
    pub outside: Vec<u32>,
}

/// An alpha shape in space. Points are given by their positions in the input.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Surface {
    /// The radius that was given or chosen.
    pub radius: f64,
    /// The tetrahedra, positively oriented.
    pub cells: Vec<[u32; 4]>,
    /// Their boundary, facing outward. It is closed, but may touch itself along edges and at
    /// points.
    pub triangles: Vec<[u32; 3]>,
    /// The number of edges along which it does.
    pub pinches: usize,
    /// The points that are in no tetrahedron, ascending.
    pub outside: Vec<u32>,
}

/// Why there is no shape.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum AlphaError {
    /// The radius is not above zero.
    #[error("the radius must be above zero, and is {0}")]
    Radius(f64),
    /// The points could not be triangulated.
    #[error(transparent)]
    Build(#[from] BuildError),
}

impl Alpha {
    /// The least radius at which the shape is one piece, and has every point.
    pub fn new() -> Self {
        Self::default()
    }

    /// The radius of the disk or ball. Infinity gives the convex hull.
    pub fn radius(self, radius: f64) -> Self {
        Self {
            radius: Some(radius),
            ..self
        }
    }

    /// Keeps all that the disk or ball cannot reach from outside. Points on a closed surface then
    /// give the solid within.
    pub fn fill_holes(self) -> Self {
        Self {
            fills_holes: true,
            ..self
        }
    }

    /// Sets a limit on the Delaunay cells, and a callback for the progress.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// The shape of `points` in the plane.
    ///
    /// # Errors
    /// The radius makes no sense, a point is not finite, or the control has ended the work.
    pub fn outline(&self, points: &[Point2]) -> Result<Outline, AlphaError> {
        self.check()?;
        let mesh = dt2d::mesh_with(points, &self.control)?;
        let complex = Complex::new(points, &mesh, self);
        let labels: Vec<_> = complex
            .is_kept
            .iter()
            .map(|&is_kept| if is_kept { 0 } else { RIM })
            .collect();
        let pieces = outlines(&mesh.cells, &mesh.neighbours, &labels);
        let mut polygons: Vec<_> = pieces
            .iter()
            .map(|piece| piece.rings(|corner| points[corner as usize]))
            .collect();
        // The numbers of the triangles depend on the threads.
        polygons.sort_unstable();
        Ok(Outline {
            radius: complex.radius,
            polygons,
            outside: complex.outside(),
        })
    }

    /// The shape of `points` in space.
    ///
    /// # Errors
    /// As for [`Alpha::outline`].
    pub fn surface(&self, points: &[Point3]) -> Result<Surface, AlphaError> {
        self.check()?;
        let mesh = dt3_incremental::triangulate(points, &self.control)?;
        let complex = Complex::new(points, &mesh, self);
        let mut surface = Surface {
            radius: complex.radius,
            outside: complex.outside(),
            ..Surface::default()
        };
        for cell in (0..mesh.cells.len()).filter(|&cell| complex.is_kept[cell]) {
            let facets = simplex_mesh::facets(mesh.cells[cell])
                .into_iter()
                .zip(mesh.neighbours[cell]);
            let on_rim =
                facets.filter(|&(_, beyond)| complex.is_kept.get(beyond as usize) != Some(&true));
            surface.triangles.extend(on_rim.map(|(facet, _)| facet));
            surface.cells.push(mesh.cells[cell]);
        }
        // Two triangles meet at an edge, in opposite directions, unless it is a pinch.
        let mut sides: Vec<_> = surface
            .triangles
            .iter()
            .flat_map(|triangle| sides(triangle))
            .filter(|[a, b]| a < b)
            .collect();
        sides.sort_unstable();
        surface.pinches = sides
            .chunk_by(|a, b| a == b)
            .filter(|alike| alike.len() > 1)
            .count();
        Ok(surface)
    }

    fn check(&self) -> Result<(), AlphaError> {
        self.radius
            .filter(|radius| radius.is_nan() || *radius <= 0.0)
            .map_or(Ok(()), |radius| Err(AlphaError::Radius(radius)))
    }
}
