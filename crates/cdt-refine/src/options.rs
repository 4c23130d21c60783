//! The bounds and choices of a refinement, as its steps read them.

use std::sync::Arc;

use cdt_hier::LayerMesh;
use geom_predicates::Point2;
use simplex_mesh::Control;

use crate::RefineError;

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

/// The greatest length of a side, as a function of the place.
type Size = dyn Fn(Point2) -> f64 + Send + Sync;

/// What the methods of [`Refinement`](crate::Refinement) have set.
#[derive(Clone, Default)]
pub(crate) struct RefineOptions {
    pub(crate) min_angle: f64,
    pub(crate) max_area: Option<f64>,
    pub(crate) region_areas: Vec<f64>,
    pub(crate) zone_areas: Vec<f64>,
    pub(crate) size: Option<Arc<Size>>,
    pub(crate) splitting: Splitting,
    /// The number of passes.
    pub(crate) smoothing: usize,
    pub(crate) control: Control,
    pub(crate) keeps_blends: bool,
}

impl RefineOptions {
    /// Checks that the bounds make sense.
    pub(crate) fn check(&self) -> Result<(), RefineError> {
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
        Ok(())
    }

    /// The greatest area within one triangle of the coarse `mesh`.
    pub(crate) fn area_in<const D: usize>(&self, mesh: &LayerMesh<D>, cell: usize) -> f64 {
        let of_region = self.region_areas.get(mesh.regions[cell] as usize);
        let of_zone = mesh
            .zones
            .get(cell)
            .and_then(|&zone| self.zone_areas.get(zone as usize));
        let bounds = self.max_area.iter().chain(of_region).chain(of_zone);
        bounds.copied().fold(f64::INFINITY, f64::min)
    }
}
