//! A first guess at how far apart the planes are, before it is known which rings share one.

use std::ops::Range;

use geom_predicates::Point3;
use geom_predicates::vector::{
    along, area_vector, difference, distance, dot, length, mean, median, sides, unit,
};

use crate::rings::{self, Ring};
use crate::{Overlaps, Repairs};

/// Rings that were meant for one plane may be up to this share of the spacing apart.
const STRAY: f64 = 0.05;

/// The usual distance between the planes of `rings`, roughly, or `None` if they have only one.
///
/// ```
/// let rings = [0.0, 2.5, 2.5, 5.0, 20.0].map(|z| [[0.0, 0.0, z], [9.0, 0.0, z], [0.0, 9.0, z]]);
/// assert_eq!(contour_solid::spacing(&rings), Some(2.5));
/// ```
pub fn spacing(rings: &[impl AsRef<[Point3]>]) -> Option<f64> {
    Scale::of(&rings::sound(rings, Overlaps::EvenOdd, &mut Repairs::default()).ok()?).spacing
}

/// The lengths by which near and far are judged.
pub(crate) struct Scale {
    pub(crate) spacing: Option<f64>,
    /// The farthest that a point is from the plane of its own ring, or from the middle of the rings
    /// of its plane.
    pub(crate) roughness: f64,
}

/// A ring, seen from afar.
struct Disk {
    centre: Point3,
    /// As long as twice the area.
    normal: Point3,
    radius: f64,
    roughness: f64,
}

impl Scale {
    pub(crate) fn of(rings: &[Ring<'_>]) -> Self {
        let mut disks: Vec<_> = rings.iter().map(|ring| Disk::of(ring.points)).collect();
        let mut roughness = disks.iter().map(|disk| disk.roughness).fold(0.0, f64::max);
        let size = 2.0 * disks.iter().map(|disk| disk.radius).fold(0.0, f64::max);
        let normal = unit(common_direction(disks.iter().map(|disk| disk.normal)));
        let height = |disk: &Disk| dot(&disk.centre, &normal);
        disks.sort_by(|a, b| height(a).total_cmp(&height(b)));
        let heights: Vec<_> = disks.iter().map(height).collect();

        let mut levels = levels(&heights, size, roughness);
        let is_parallel = |disk: &Disk| dot(&unit(disk.normal), &normal).abs() > 0.999;
        if disks.iter().all(is_parallel) {
            let planes = with_strays(&levels, &heights, &disks);
            for plane in planes.iter().filter(|_| planes.len() < levels.len()) {
                roughness = roughness.max((heights[plane.end - 1] - heights[plane.start]) / 2.0);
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
    if span <= 1e-4 * size + roughness {
        starts.clear();
    }
    // A step is rounding if it is small both beside the rings and beside the mean step, which grows
    // as they go.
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
/// Those are far nearer to each other than to the levels around them, and no ring of one goes on in
/// the other. Thin slices between gaps are as near, but their rings do go on.
fn with_strays(levels: &[Range<usize>], heights: &[f64], disks: &[Disk]) -> Vec<Range<usize>> {
    let steps: Vec<_> = levels
        .array_windows()
        .map(|[below, above]| heights[above.start] - heights[below.end - 1])
        .collect();
    let is_stray = |at: usize| {
        // With several holes there may be several small steps in a row.
        let around = [
            &steps[at.saturating_sub(2)..at],
            &steps[at + 1..steps.len().min(at + 3)],
        ];
        let widest = around
            .into_iter()
            .filter_map(|side| side.iter().copied().reduce(f64::max));
        let goes_on = |below: &Disk| {
            disks[levels[at + 1].clone()]
                .iter()
                .any(|above| above.is_like(below))
        };
        widest
            .reduce(f64::min)
            .is_some_and(|spacing| steps[at] < STRAY * spacing)
            && !disks[levels[at].clone()].iter().any(goes_on)
    };
    let mut planes: Vec<Range<usize>> = Vec::new();
    for (at, level) in levels.iter().enumerate() {
        match planes.last_mut() {
            Some(plane) if is_stray(at - 1) => plane.end = level.end,
            _ => planes.push(level.clone()),
        }
    }
    planes
}

impl Disk {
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
            disk.roughness = disk
                .roughness
                .max(dot(&difference(&p, &centre), &direction).abs());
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
    let sum = vectors.fold([0.0; 3], |sum, v| along(sum, v, dot(&sum, &v).signum()));
    if length(sum) > 0.0 {
        sum
    } else {
        [0.0, 0.0, 1.0]
    }
}
