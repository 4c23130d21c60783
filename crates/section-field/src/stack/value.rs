//! The value of a stack at a point, and its voxels.

use geom_predicates::vector::{along, distance, dot, length};
use geom_predicates::{Point2, Point3};
use label_map::{Grid, Mask};

use super::{INTERPOLATION_ERROR, ON_PLANE, Slab, Stack};
use crate::sampling;

/// Among more pockets than this, it is quicker to look at each voxel than to measure the way to
/// each.
const MOST_POCKETS: usize = 16;

impl Stack {
    /// About the signed distance from `p` to the surface, along the planes.
    #[inline]
    pub(crate) fn value(&self, p: Point3) -> f64 {
        let [x, y, height] = self.axes.local(p);
        let Some((lower, slab, t)) = self.slab_at(height) else {
            // The point is below the first plane, above the last, or in a gap.
            let upper = self.heights.partition_point(|&other| other <= height);
            let from_below = upper
                .checked_sub(1)
                .map(|lower| self.beyond_end(lower, 1, [x, y], height));
            let from_above =
                (upper < self.planes.len()).then(|| self.beyond_end(upper, 0, [x, y], height));
            return from_below
                .unwrap_or(f64::INFINITY)
                .min(from_above.unwrap_or(f64::INFINITY));
        };
        let upper = lower + 1;
        if t == 0.0 || t == 1.0 {
            return self.on_plane(if t == 0.0 { lower } else { upper }, [x, y]);
        }
        let p = self.in_pixels([x, y]);
        // The motion belongs to the middle of the way, which itself depends on it.
        let middle = along(p, slab.motion.at(p), 0.5 - t);
        let motion = slab.motion.at(middle);
        let below = self.planes[lower].distances.at(along(p, motion, -t));
        let above = self.planes[upper].distances.at(along(p, motion, 1.0 - t));
        let [bend] = slab.bend.at(middle);
        self.pixel * (below + t * (above - below) + 4.0 * t * (1.0 - t) * bend)
    }

    /// The value on the plane `at`, whose sign is exact.
    fn on_plane(&self, at: usize, p: Point2) -> f64 {
        let plane = &self.planes[at];
        let value = plane.distances.at(self.in_pixels(p));
        if value.abs() > INTERPOLATION_ERROR {
            return value * self.pixel;
        }
        let distance = value.abs().max(1e-6) * self.pixel;
        if plane.polygon.contains(p) {
            -distance
        } else {
            distance
        }
    }

    /// The value of the cap on `side` of the plane `at`.
    fn beyond_end(&self, at: usize, side: usize, p: Point2, height: f64) -> f64 {
        let plane = &self.planes[at];
        let end = plane.ends[side]
            .as_ref()
            .expect("a plane has a cap where it has no slab");
        let tolerance = self.tolerance(at);
        let rise = (height - self.heights[at]).abs();
        let beyond = (rise - tolerance).max(0.0);
        let foot = along(p, end.lean, -beyond);

        let pixel = plane.distances.raster.nearest_node(self.in_pixels(foot));
        let profile = end.profiles[end
            .nearest_rings
            .get(pixel)
            .map_or(0, |&ring| ring as usize)];
        let inset = if beyond > 0.0 {
            profile.inset(beyond)
        } else {
            0.0
        };
        // A voxel just half a slice beyond either end is a tie. The lower is in and the upper is
        // out, as the volume needs.
        let top = profile.height.max(tolerance) * if side == 0 { 1.0 + 1e-4 } else { 1.0 - 1e-4 };
        (self.on_plane(at, foot) + inset).max(rise - top)
    }

    /// The voxels whose centres are inside, on those slices of `grid` that are `wanted`.
    pub(crate) fn mask(&self, grid: &Grid, wanted: impl Fn(usize) -> bool) -> Mask {
        // Along a row that stays at one height, all is known as far as the nearest ring.
        let step = grid.steps()[0];
        let is_level = dot(&step, &self.axes.0[2]).abs() < 1e-6 * length(step);
        let voxels_in_a_pixel = self.pixel / length(step);
        let bounds = self.bounds.mapped(|p| self.axes.world(p));
        sampling::mask_by_stretches(grid, bounds, wanted, |p| {
            match is_level.then(|| self.clearance(p)).flatten() {
                Some((is_inside, radius)) => (is_inside, (radius * voxels_in_a_pixel) as usize),
                None => (self.value(p) < 0.0, 0),
            }
        })
    }

    /// Whether `p` is inside, and the radius in pixels along the planes within which all is alike,
    /// if the distances straight below and above it settle that.
    #[inline]
    fn clearance(&self, p: Point3) -> Option<(bool, f64)> {
        let [x, y, height] = self.axes.local(p);
        let (lower, slab, t) = self.slab_at(height)?;
        let p = self.in_pixels([x, y]);
        let [below, above] = [lower, lower + 1].map(|at| &self.planes[at].distances);
        let straight = (1.0 - t) * below.at(p) + t * above.at(p);

        // A distance changes by no more than the way that its point moves, except into a pocket.
        let slack = t * (1.0 - t) * (2.0 * slab.greatest_motion + 4.0 * slab.greatest_bend);
        let mut radius = straight.abs() - slack - INTERPOLATION_ERROR;
        if radius <= 0.0 || below.pockets.len() + above.pockets.len() > MOST_POCKETS {
            return None;
        }
        for pocket in below.pockets.iter().chain(&above.pockets) {
            radius = radius
                .min(distance(p, pocket.nearest(p)) - slab.greatest_motion - INTERPOLATION_ERROR);
        }
        (radius > 0.0).then_some((straight < 0.0, radius))
    }

    /// The plane below `height`, the slab above that, and the share of the way up. That is exactly
    /// 0 or 1 near a plane.
    #[inline]
    fn slab_at(&self, height: f64) -> Option<(usize, &Slab, f64)> {
        let lower = self
            .heights
            .partition_point(|&other| other <= height)
            .checked_sub(1)?;
        let slab = self.slabs.get(lower)?.as_ref()?;
        let share =
            (height - self.heights[lower]) / (self.heights[lower + 1] - self.heights[lower]);
        Some((
            lower,
            slab,
            ((share - ON_PLANE) * (1.0 - 2.0 * ON_PLANE).recip()).clamp(0.0, 1.0),
        ))
    }
}
