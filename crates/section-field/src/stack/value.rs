//! The value of a stack at a point, and its voxels.

use geom_predicates::vector::{along, distance, dot, length};
use geom_predicates::{Point2, Point3};
use label_map::{Grid, Mask};

use super::distance::INTERPOLATION_ERROR;
use super::section::{ABOVE, BELOW};
use super::{ON_PLANE, Slab, Stack};
use crate::sampling::{self, RowStretch};

/// Among more lowered boxes than this, it is quicker to look at each voxel than to measure the
/// distance to each box.
const MOST_LOWERED_BOXES: usize = 16;

impl Stack {
    /// About the signed distance from `p` to the surface, along the planes.
    #[inline]
    pub(crate) fn value(&self, p: Point3) -> f64 {
        let [x, y, height] = self.axes.local(p);
        let Some((lower, slab, t)) = self.slab_at(height) else {
            return self.outside_slabs([x, y], height);
        };
        let upper = lower + 1;
        if t == 0.0 || t == 1.0 {
            return self.on_plane(if t == 0.0 { lower } else { upper }, [x, y]);
        }

        let p = self.in_pixels([x, y]);
        // The motion belongs to the middle of the way, which itself depends on it.
        let middle = along(p, slab.motion.at(p), 0.5 - t);
        let motion = slab.motion.at(middle);
        let below = self.sections[lower].distances.at(along(p, motion, -t));
        let above = self.sections[upper].distances.at(along(p, motion, 1.0 - t));
        let [bend] = slab.bend.at(middle);
        self.pixel * (below + t * (above - below) + 4.0 * t * (1.0 - t) * bend)
    }

    /// The value below the first section, above the last, or in a gap: the least of the caps that
    /// face the point.
    #[inline]
    fn outside_slabs(&self, p: Point2, height: f64) -> f64 {
        let upper = self.heights.partition_point(|&other| other <= height);
        let from_below = if upper > 0 {
            self.beyond_end(upper - 1, ABOVE, p, height)
        } else {
            f64::INFINITY
        };
        let from_above = if upper < self.sections.len() {
            self.beyond_end(upper, BELOW, p, height)
        } else {
            f64::INFINITY
        };
        from_below.min(from_above)
    }

    /// The value on the plane `at`, whose sign is exact.
    fn on_plane(&self, at: usize, p: Point2) -> f64 {
        let section = &self.sections[at];
        let value = section.distances.at(self.in_pixels(p));
        if value.abs() > INTERPOLATION_ERROR {
            return value * self.pixel;
        }

        // So near a ring the raster may have the wrong sign, so the rings themselves decide.
        let distance = value.abs().max(1e-6) * self.pixel;
        if section.polygon.contains(p) {
            -distance
        } else {
            distance
        }
    }

    /// The value of the cap on `side` of the plane `at`.
    fn beyond_end(&self, at: usize, side: usize, p: Point2, height: f64) -> f64 {
        let section = &self.sections[at];
        let end = section.ends[side]
            .as_ref()
            .expect("a plane has a cap where it has no slab");
        let tolerance = self.tolerance(at);
        let rise = (height - self.heights[at]).abs();
        let beyond = (rise - tolerance).max(0.0);
        let foot = along(p, end.lean, -beyond);

        let pixel = section.distances.raster.nearest_node(self.in_pixels(foot));
        let profile = end.profile_at(pixel);
        let inset = if beyond > 0.0 {
            profile.inset(beyond)
        } else {
            0.0
        };
        // A voxel just half a slice beyond either end is a tie. The lower is in and the upper is
        // out, as the volume needs.
        let tie_break = if side == BELOW {
            1.0 + 1e-4
        } else {
            1.0 - 1e-4
        };
        let top = profile.height.max(tolerance) * tie_break;
        (self.on_plane(at, foot) + inset).max(rise - top)
    }

    /// The voxels whose centres are inside, on those slices of `grid` that are `wanted`.
    pub(crate) fn mask(&self, grid: &Grid, wanted: impl Fn(usize) -> bool) -> Mask {
        // Along a row that stays at one height, all is known as far as the nearest ring.
        let step = grid.steps()[0];
        let is_level = dot(&step, &self.axes.normal()).abs() < 1e-6 * length(step);
        let voxels_in_a_pixel = self.pixel / length(step);
        let bounds = self.bounds.mapped(|p| self.axes.world(p));
        sampling::mask_by_stretches(grid, bounds, wanted, |p| {
            if is_level && let Some((is_inside, radius)) = self.clearance(p) {
                let more = (radius * voxels_in_a_pixel) as usize;
                return RowStretch { is_inside, more };
            }
            let is_inside = self.value(p) < 0.0;
            RowStretch { is_inside, more: 0 }
        })
    }

    /// Whether `p` is inside, and a radius in pixels along the planes within which that stays so.
    /// `None` if the distances straight below and above `p` do not settle it.
    #[inline]
    fn clearance(&self, p: Point3) -> Option<(bool, f64)> {
        let [x, y, height] = self.axes.local(p);
        let (lower, slab, t) = self.slab_at(height)?;
        let p = self.in_pixels([x, y]);
        let [below, above] = [lower, lower + 1].map(|at| &self.sections[at].distances);
        let straight = (1.0 - t) * below.at(p) + t * above.at(p);

        // A distance changes by no more than its point moves, except into a lowered box. So the
        // true value differs from `straight` by no more than the motion and the bend allow.
        let slack = t * (1.0 - t) * (2.0 * slab.greatest_motion + 4.0 * slab.greatest_bend);
        let mut radius = straight.abs() - slack - INTERPOLATION_ERROR;
        let box_count = below.lowered_boxes.len() + above.lowered_boxes.len();
        if radius <= 0.0 || box_count > MOST_LOWERED_BOXES {
            return None;
        }
        for lowered in below.lowered_boxes.iter().chain(&above.lowered_boxes) {
            let to_box = distance(p, lowered.nearest(p));
            radius = radius.min(to_box - slab.greatest_motion - INTERPOLATION_ERROR);
        }
        (radius > 0.0).then_some((straight < 0.0, radius))
    }

    /// The section below `height`, the slab above that section, and the share of the way up the
    /// slab. The share is exactly 0 or 1 near a plane. `None` if `height` is in no slab.
    #[inline]
    fn slab_at(&self, height: f64) -> Option<(usize, &Slab, f64)> {
        let lower = self
            .heights
            .partition_point(|&other| other <= height)
            .checked_sub(1)?;
        let slab = self.slabs.get(lower)?.as_ref()?;
        let share =
            (height - self.heights[lower]) / (self.heights[lower + 1] - self.heights[lower]);
        // Stretch the share so that it reaches 0 and 1 already at `ON_PLANE` from the planes.
        let stretched = (share - ON_PLANE) * (1.0 - 2.0 * ON_PLANE).recip();
        Some((lower, slab, stretched.clamp(0.0, 1.0)))
    }
}
