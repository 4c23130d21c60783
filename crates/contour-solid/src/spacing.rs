//! A first guess at how far apart the planes are, before it is known which rings share one.
//!
//! The rings are sorted by the heights of their centres. Those whose heights differ only by
//! rounding form a *level*. Levels that were meant for one plane are merged, and the spacing is the
//! median step between those that are left.

use std::ops::Range;

use geom_predicates::Point3;
use geom_predicates::vector::{
    along, area_vector, difference, distance, dot, length, mean, median, sides, unit,
};

use crate::rings::{self, InputRing};
use crate::{Overlaps, Repairs};

/// Rings that were meant for one plane may be up to this share of the spacing apart.
const SAME_PLANE: f64 = 0.05;

/// The usual distance between the planes of `rings`, roughly, or `None` if they have only one.
///
/// ```
/// let rings = [0.0, 2.5, 2.5, 5.0, 20.0].map(|z| [[0.0, 0.0, z], [9.0, 0.0, z], [0.0, 9.0, z]]);
/// assert_eq!(contour_solid::spacing(&rings), Some(2.5));
/// ```
pub fn spacing(rings: &[impl AsRef<[Point3]>]) -> Option<f64> {
    let rings = rings::checked(rings, Overlaps::EvenOdd, &mut Repairs::default()).ok()?;
    Scale::of(&rings).spacing
}

/// The spacing of the rings' planes, and how well the rings keep to them.
pub(crate) struct Scale {
    pub(crate) spacing: Option<f64>,
    /// The farthest that a point is from the plane of its own ring, or from the middle of the rings
    /// of its plane.
    pub(crate) roughness: f64,
}

/// A ring, approximated by a disk.
struct RingDisk {
    centre: Point3,
    /// As long as twice the area.
    normal: Point3,
    radius: f64,
    roughness: f64,
}

impl Scale {
    pub(crate) fn of(rings: &[InputRing<'_>]) -> Self {
        let mut disks: Vec<_> = rings.iter().map(|ring| RingDisk::of(ring.points)).collect();
        let mut roughness = disks.iter().map(|disk| disk.roughness).fold(0.0, f64::max);
        let size = 2.0 * disks.iter().map(|disk| disk.radius).fold(0.0, f64::max);
        let normal = unit(common_direction(disks.iter().map(|disk| disk.normal)));
        let height = |disk: &RingDisk| dot(&disk.centre, &normal);
        disks.sort_by(|a, b| height(a).total_cmp(&height(b)));
        let heights: Vec<_> = disks.iter().map(height).collect();

        let mut levels = levels(&heights, size, roughness);
        let is_parallel = |disk: &RingDisk| dot(&unit(disk.normal), &normal).abs() > 0.999;
        if disks.iter().all(is_parallel) {
            let planes = merge_levels(&levels, &heights, &disks);
            // If levels were merged, their rings must be able to reach the middle of their plane.
            if planes.len() < levels.len() {
                for plane in &planes {
                    let thickness = heights[plane.end - 1] - heights[plane.start];
                    roughness = roughness.max(thickness / 2.0);
                }
            }
            levels = planes;
        }
        let steps = levels
            .array_windows()
            .map(|[below, above]| heights[above.start] - heights[below.start]);
        Self {
            spacing: median(steps.collect()),
            roughness,
        }
    }
}

/// The runs of ascending `heights` that differ only by rounding, for rings of this `size` and
/// `roughness`.
pub(crate) fn levels(heights: &[f64], size: f64, roughness: f64) -> Vec<Range<usize>> {
    let step = |above: usize| heights[above] - heights[above - 1];
    // Where each level but the first starts.
    let mut starts: Vec<_> = (1..heights.len()).collect();
    let span: f64 = starts.iter().map(|&above| step(above)).sum();
    // All the rings may be on one plane.
    if span <= 1e-4 * size + roughness {
        starts.clear();
    }

    // A step is rounding if it is small both beside the rings and beside the mean step. Dropping
    // such steps raises the mean, so repeat until none is dropped.
    let noise = 1e-3 * size + 4.0 * roughness;
    loop {
        let count = starts.len();
        starts.retain(|&above| step(above) > noise.min(0.02 * span / count as f64));
        if starts.len() == count {
            break;
        }
    }

    let bounds = [&[0], &starts[..], &[heights.len()]].concat();
    bounds
        .array_windows()
        .map(|&[start, end]| start..end)
        .filter(|level| !level.is_empty())
        .collect()
}

/// Merges the `levels` that were meant for one plane, as where holes were written a little above
/// their outlines.
///
/// Such levels are far nearer to each other than to the levels around them, and no
/// ring of one has a like ring in the other. Thin slices between gaps are as near, but their rings
/// are alike.
fn merge_levels(levels: &[Range<usize>], heights: &[f64], disks: &[RingDisk]) -> Vec<Range<usize>> {
    let steps: Vec<_> = levels
        .array_windows()
        .map(|[below, above]| heights[above.start] - heights[below.end - 1])
        .collect();
    let is_same_plane = |at: usize| {
        // With several holes there may be several small steps in a row.
        let before = &steps[at.saturating_sub(2)..at];
        let after = &steps[at + 1..steps.len().min(at + 3)];
        let widest = |side: &[f64]| side.iter().copied().reduce(f64::max);
        let spacing = [before, after]
            .into_iter()
            .filter_map(widest)
            .reduce(f64::min);
        let is_tiny = spacing.is_some_and(|spacing| steps[at] < SAME_PLANE * spacing);

        let lower = &disks[levels[at].clone()];
        let upper = &disks[levels[at + 1].clone()];
        let continues = |below: &RingDisk| upper.iter().any(|above| above.is_like(below));
        is_tiny && !lower.iter().any(continues)
    };
    let mut planes: Vec<Range<usize>> = Vec::new();
    for (at, level) in levels.iter().enumerate() {
        match planes.last_mut() {
            Some(plane) if is_same_plane(at - 1) => plane.end = level.end,
            _ => planes.push(level.clone()),
        }
    }
    planes
}

impl RingDisk {
    fn of(points: &[Point3]) -> Self {
        let centre = mean(points.iter().copied());
        let normal = common_direction(sides(points).map(|[a, b]| area_vector([centre, a, b])));
        let direction = unit(normal);
        let mut disk = Self {
            centre,
            normal,
            radius: 0.0,
            roughness: 0.0,
        };
        for &p in points {
            disk.radius = disk.radius.max(distance(p, centre));
            let off_plane = dot(&difference(&p, &centre), &direction).abs();
            disk.roughness = disk.roughness.max(off_plane);
        }
        disk
    }

    /// Whether the two have about the same place and size.
    fn is_like(&self, other: &Self) -> bool {
        distance(self.centre, other.centre) + (self.radius - other.radius).abs()
            < 0.1 * (self.radius + other.radius)
    }
}

/// The sum of `vectors`, each turned to the side of the sum so far.
pub(crate) fn common_direction(vectors: impl Iterator<Item = Point3>) -> Point3 {
    let mut sum = [0.0; 3];
    for vector in vectors {
        sum = along(sum, vector, dot(&sum, &vector).signum());
    }
    if length(sum) > 0.0 {
        sum
    } else {
        [0.0, 0.0, 1.0]
    }
}
