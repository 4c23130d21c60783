//! The field of contours on parallel planes.
//!
//! Each [section] has the signed [distance] from its rings. Between two sections those distances
//! are interpolated along the [motion] of the contours, and not straight up, so that what moves
//! sideways keeps its shape. At the share t of the way up, with the motion u, the [value] at x is
//!
//! ```text
//! (1 - t) below(x - t u) + t above(x + (1 - t) u) + 4 t (1 - t) bend
//! ```
//!
//! The [bend] comes from the sections beyond. [Orphans](orphans), which have no counterpart on the
//! next section, are made to close partway. [`build`] prepares all this.

mod bend;
mod build;
mod distance;
mod motion;
mod orphans;
mod raster;
mod section;
mod seeds;
mod value;

use geom_predicates::vector::difference;
use geom_predicates::{Point2, Point3};

pub(crate) use self::orphans::Closing;
use self::raster::Raster;
use self::section::RasterSection;
use crate::bounds::Bounds;
use crate::plane::PlaneAxes;

/// A point this share of the spacing from a plane is on it, since files round the heights of
/// contours and of voxels apart.
const ON_PLANE: f64 = 0.01;

pub(crate) struct Stack {
    pub(crate) axes: PlaneAxes,
    /// The length of a pixel. In the rasters, all lengths are in pixels from `origin`.
    pub(crate) pixel: f64,
    origin: Point2,
    /// The height of each section, in ascending order.
    pub(crate) heights: Vec<f64>,
    sections: Vec<RasterSection>,
    /// From each plane to the next, if they are joined.
    slabs: Vec<Option<Slab>>,
    /// Around the solid, along `axes`.
    pub(crate) bounds: Bounds<3>,
    /// A point in each part of each plane's region.
    pub(crate) part_points: Vec<Point3>,
}

/// What is known between two sections that are joined. Lengths are in pixels.
struct Slab {
    /// The motion from the lower section to the upper, at the point midway between them.
    motion: Raster<2>,
    /// What is added to the interpolated distance midway.
    bend: Raster<1>,
    greatest_motion: f64,
    greatest_bend: f64,
}

impl Stack {
    /// How far from the plane `at`, which has an end, a point is still on it.
    fn tolerance(&self, at: usize) -> f64 {
        let steps = self.heights[at.saturating_sub(1)..].array_windows().take(2);
        let least_step = steps.map(|[below, above]| above - below).reduce(f64::min);
        ON_PLANE * least_step.unwrap_or(self.pixel)
    }

    #[inline]
    fn in_pixels(&self, p: Point2) -> Point2 {
        difference(&p, &self.origin).map(|x| x / self.pixel)
    }
}
