//! The choices, and the entry points: triangulate, choose the cells, and read off the shape.

use geom_predicates::{Point2, Point3};
use simplex_mesh::{BuildError, Control, Mesh};

use crate::complex::AlphaComplex;
use crate::{Outline, Surface};

/// How to make an alpha shape.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Alpha {
    radius: Option<f64>,
    fills_holes: bool,
    control: Control,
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
        Ok(Outline::of(&self.choose_cells(points, &mesh)))
    }

    /// The shape of `points` in space.
    ///
    /// # Errors
    /// As for [`Alpha::outline`].
    pub fn surface(&self, points: &[Point3]) -> Result<Surface, AlphaError> {
        self.check()?;
        let mesh = dt3_incremental::triangulate(points, &self.control)?;
        Ok(Surface::of(&self.choose_cells(points, &mesh)))
    }

    fn check(&self) -> Result<(), AlphaError> {
        match self.radius {
            Some(radius) if radius.is_nan() || radius <= 0.0 => Err(AlphaError::Radius(radius)),
            _ => Ok(()),
        }
    }

    fn choose_cells<'a, const D: usize, const N: usize>(
        &self,
        points: &'a [[f64; D]],
        mesh: &'a Mesh<N>,
    ) -> AlphaComplex<'a, D, N> {
        let mut complex = AlphaComplex::new(points, mesh, self.radius);
        if self.fills_holes {
            complex.fill_holes();
        }
        complex
    }
}
