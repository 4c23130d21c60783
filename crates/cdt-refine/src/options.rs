//! The bounds that a caller can set.

use std::fmt;
use std::sync::Arc;

use cdt_hier::LayerMesh;
use geom_predicates::Point2;
use simplex_mesh::Control;

use crate::{RefineError, Refined};

/// Which constrained edges may be split.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Splitting {
    /// Any, where the bounds call for it.
    #[default]
    AsNeeded,
    /// Also those that keep the mesh from being truly Delaunay, or that put a circumcentre outside
    /// it.
    Conforming,
    /// Only those with triangles on both sides. The boundary stays as it is, to fit a mesh beyond
    /// it.
    InnerOnly,
    /// None.
    Never,
}

type Size = dyn Fn(Point2) -> f64 + Send + Sync;

/// Bounds on the triangles of a mesh. Without any, it stays as it is.
#[derive(Clone, Default)]
#[must_use]
pub struct Refinement {
    pub(crate) min_angle: f64,
    max_area: Option<f64>,
    region_areas: Vec<f64>,
    zone_areas: Vec<f64>,
    pub(crate) size: Option<Arc<Size>>,
    pub(crate) splitting: Splitting,
    pub(crate) smoothing: usize,
    pub(crate) control: Control,
    pub(crate) keeps_blends: bool,
}

impl Refinement {
    /// The greatest angle, in degrees, that is always pursued to the end. A greater one is tried
    /// under a budget.
    pub(crate) const SURE_ANGLE: f64 = 30.0;

    /// No bounds.
    pub fn new() -> Self {
        Self::default()
    }

    /// The least angle of a triangle, in `degrees`. [`Refined::angle`] tells if it had to be
    /// lowered.
    pub fn min_angle(self, degrees: f64) -> Self {
        Self {
            min_angle: degrees,
            ..self
        }
    }

    /// The greatest area of any triangle.
    pub fn max_area(self, area: f64) -> Self {
        Self {
            max_area: Some(area),
            ..self
        }
    }

    /// The greatest area in each [polygon](LayerMesh::regions). Infinity, or no entry, sets no
    /// bound.
    pub fn region_areas(self, areas: Vec<f64>) -> Self {
        Self {
            region_areas: areas,
            ..self
        }
    }

    /// The greatest area in each [zone](LayerMesh::zones), likewise.
    pub fn zone_areas(self, areas: Vec<f64>) -> Self {
        Self {
            zone_areas: areas,
            ..self
        }
    }

    /// The greatest length of a triangle's sides, as a function of its centroid.
    pub fn size(self, size: impl Fn(Point2) -> f64 + Send + Sync + 'static) -> Self {
        Self {
            size: Some(Arc::new(size)),
            ..self
        }
    }

    /// Chooses which constrained edges may be split.
    pub fn splitting(self, splitting: Splitting) -> Self {
        Self { splitting, ..self }
    }

    /// Then evens out the added points in so many `passes`. No move breaks a bound or lowers the
    /// least angle.
    pub fn smooth(self, passes: usize) -> Self {
        Self {
            smoothing: passes,
            ..self
        }
    }

    /// Sets a limit on the triangles, and a callback for the progress.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Fills [`Refined::blends`].
    #[doc(hidden)]
    pub fn keep_blends(self) -> Self {
        Self {
            keeps_blends: true,
            ..self
        }
    }

    /// The least angle that was set.
    #[doc(hidden)]
    pub fn wanted_angle(&self) -> f64 {
        self.min_angle
    }

    /// Refines `mesh`, which is that of a layer over `points`.
    ///
    /// Each polygon is refined on its own, so neighbours agree on their border only if the layer
    /// was [welded](cdt_hier::Layer::weld).
    ///
    /// # Errors
    /// A bound makes no sense, or the triangles would be too many.
    pub fn refine<const D: usize>(
        &self,
        points: &[[f64; D]],
        mesh: &LayerMesh<D>,
    ) -> Result<Refined<D>, RefineError> {
        if !(0.0..=60.0).contains(&self.min_angle) {
            return Err(RefineError::Angle(self.min_angle));
        }
        let mut areas = self
            .max_area
            .iter()
            .chain(&self.region_areas)
            .chain(&self.zone_areas);
        if let Some(&area) = areas.find(|area| area.is_nan() || **area <= 0.0) {
            return Err(RefineError::Area(area));
        }
        crate::gather::refine(self, points, mesh)
    }

    /// The greatest area within one triangle of the coarse `mesh`.
    pub(crate) fn area_in<const D: usize>(&self, mesh: &LayerMesh<D>, cell: usize) -> f64 {
        let of_region = self.region_areas.get(mesh.regions[cell] as usize);
        let of_zone = mesh
            .zones
            .get(cell)
            .and_then(|&zone| self.zone_areas.get(zone as usize));
        self.max_area
            .iter()
            .chain(of_region)
            .chain(of_zone)
            .copied()
            .fold(f64::INFINITY, f64::min)
    }
}

impl fmt::Debug for Refinement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Refinement")
            .field("min_angle", &self.min_angle)
            .field("max_area", &self.max_area)
            .field("splitting", &self.splitting)
            .finish_non_exhaustive()
    }
}
