//! The entry point: the bounds that a caller can set, and the call that refines a mesh to them.

use std::fmt;
use std::sync::Arc;

use cdt_hier::LayerMesh;
use geom_predicates::Point2;
use simplex_mesh::Control;

use crate::options::RefineOptions;
use crate::{RefineError, Refined, Splitting, gather};

/// Bounds on the triangles of a mesh. Without any, it stays as it is.
#[derive(Clone, Default)]
#[must_use]
pub struct Refinement {
    options: RefineOptions,
}

impl Refinement {
    /// No bounds.
    pub fn new() -> Self {
        Self::default()
    }

    /// The least angle of a triangle, in `degrees`. [`Refined::angle`] tells if it had to be
    /// lowered.
    pub fn min_angle(mut self, degrees: f64) -> Self {
        self.options.min_angle = degrees;
        self
    }

    /// The greatest area of any triangle.
    pub fn max_area(mut self, area: f64) -> Self {
        self.options.max_area = Some(area);
        self
    }

    /// The greatest area in each [polygon](LayerMesh::regions). Infinity, or no entry, sets no
    /// bound.
    pub fn region_areas(mut self, areas: Vec<f64>) -> Self {
        self.options.region_areas = areas;
        self
    }

    /// The greatest area in each [zone](LayerMesh::zones), likewise.
    pub fn zone_areas(mut self, areas: Vec<f64>) -> Self {
        self.options.zone_areas = areas;
        self
    }

    /// The greatest length of a triangle's sides, as a function of its centroid.
    pub fn size(mut self, size: impl Fn(Point2) -> f64 + Send + Sync + 'static) -> Self {
        self.options.size = Some(Arc::new(size));
        self
    }

    /// Chooses which constrained edges may be split.
    pub fn splitting(mut self, splitting: Splitting) -> Self {
        self.options.splitting = splitting;
        self
    }

    /// Evens out the added points at the end, in so many `passes`. No move breaks a bound or lowers
    /// the least angle.
    pub fn smooth(mut self, passes: usize) -> Self {
        self.options.smoothing = passes;
        self
    }

    /// Sets a limit on the triangles, and a callback for the progress.
    pub fn control(mut self, control: Control) -> Self {
        self.options.control = control;
        self
    }

    /// Fills [`Refined::blends`].
    #[doc(hidden)]
    pub fn keep_blends(mut self) -> Self {
        self.options.keeps_blends = true;
        self
    }

    /// The least angle that was set.
    #[doc(hidden)]
    pub fn wanted_angle(&self) -> f64 {
        self.options.min_angle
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
        self.options.check()?;
        gather::refine(&self.options, points, mesh)
    }
}

impl fmt::Debug for Refinement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Refinement")
            .field("min_angle", &self.options.min_angle)
            .field("max_area", &self.options.max_area)
            .field("splitting", &self.options.splitting)
            .finish_non_exhaustive()
    }
}
