//! How the sites of one section lie over the plane of the other.

use geom_predicates::exact::ROUNDOFF;
use geom_predicates::{Point3, Sign};

use crate::planar::Planar;
use crate::section::Section;

/// The signed heights of one section's sites over the other plane, scaled to within ±1.
pub(crate) struct SiteHeights<'a, P> {
    over: &'a Section<P>,
    /// The side of all the sites, if the planes are parallel. Every height is then 1 or -1.
    pub(crate) constant_side: Option<Sign>,
    /// The factor that brings every height within ±1.
    scale: f64,
    /// A bound on the error of a scaled height.
    pub(crate) error: f64,
}

impl<'a, P: Planar> SiteHeights<'a, P> {
    pub(crate) fn new(section: &Section<P>, over: &'a Section<P>) -> Self {
        if section.plane.is_parallel_to(&over.plane) {
            let side = over.plane.side(section.plane.anchor());
            return Self {
                over,
                constant_side: Some(side),
                scale: 1.0,
                error: 0.0,
            };
        }

        let mut max_height = 0.0;
        let mut max_error = 0.0;
        for point in section.points() {
            let (height, error) = over.plane.height(point);
            max_height = max_or_nan(max_height, height.abs());
            max_error = max_or_nan(max_error, error);
        }

        let scale = 0.5 / max_height;
        // Scaling rounds once more, unless the scale is so small that it may underflow.
        let error = if scale.is_normal() {
            max_error * scale + ROUNDOFF
        } else {
            f64::INFINITY
        };
        Self {
            over,
            constant_side: None,
            scale,
            error,
        }
    }

    /// The scaled height of a site, rounded.
    #[inline(always)]
    pub(crate) fn height(&self, point: Point3) -> f64 {
        if let Some(side) = self.constant_side {
            return f64::from(side as i8);
        }
        let (height, _) = self.over.plane.height(point);
        height * self.scale
    }

    /// The exact sign of a site's height.
    #[inline(always)]
    pub(crate) fn side(&self, point: Point3) -> Sign {
        match self.constant_side {
            Some(side) => side,
            None => self.over.plane.side(point),
        }
    }
}

/// The greater of two numbers. Unlike `f64::max` it keeps a NaN, so that an overflow is not lost.
#[inline]
fn max_or_nan(a: f64, b: f64) -> f64 {
    if b <= a || a.is_nan() { a } else { b }
}
