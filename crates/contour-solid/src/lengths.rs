//! The lengths that are taken from the rings, by which near and far are judged.

use crate::rings::{self, InputRing};
use crate::spacing::Scale;
use crate::{ContourError, Reconstruction};

/// The weld distance, as a share of the spacing or of the median edge, whichever is less.
const WELD_SHARE: f64 = 1.0 / 1024.0;

/// What is known of the contours' size before their planes are.
pub(crate) struct ContourLengths {
    /// The median length of an edge.
    pub(crate) detail: f64,
    /// Within a plane, points and edges that are nearer than this count as touching.
    pub(crate) weld_distance: f64,
    /// How far a point may move to its plane.
    pub(crate) snap: f64,
    /// How far the rings are from flat.
    pub(crate) roughness: f64,
}

impl ContourLengths {
    pub(crate) fn of(
        rings: &[InputRing<'_>],
        options: &Reconstruction,
    ) -> Result<Self, ContourError> {
        if rings.is_empty() {
            return Err(ContourError::NoArea);
        }
        let scale = Scale::of(rings);
        let detail = rings::detail(rings.iter().map(|ring| ring.points));
        let given = options
            .thickness
            .or(options.slices.declared_spacing)
            .or(options.spacing);
        let spacing = scale.spacing.or(given).unwrap_or(detail);
        let snap = options
            .snap
            .unwrap_or((3.0 * scale.roughness).clamp(spacing / 100.0, spacing / 10.0));
        Ok(Self {
            detail,
            weld_distance: WELD_SHARE * detail.min(spacing),
            snap,
            roughness: scale.roughness,
        })
    }
}
