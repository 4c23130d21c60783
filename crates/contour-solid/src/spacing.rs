//! A first guess at how far apart the planes are, before it is known which rings share one.

use geom_predicates::Point3;

use crate::Repairs;
use crate::rings::{self, Ring, sides};
use crate::vector::{along, area_vector, difference, distance, dot, length, mean, median, unit};

/// The usual distance between the planes of `rings`, roughly, or `None` if they have only one.
///
/// ```
/// let rings = [0.0, 2.5, 2.5, 5.0, 20.0].map(|z| [[0.0, 0.0, z], [9.0, 0.0, z], [0.0, 9.0, z]]);
/// assert_eq!(contour_solid::spacing(&rings), Some(2.5));
/// ```
pub fn spacing(rings: &[impl AsRef<[Point3]>]) -> Option<f64> {
    Scale::of(&rings::sound(rings, &mut Repairs::default()).ok()?).spacing
}

/// The lengths by which near and far are judged.
pub(crate) struct Scale {
    pub(crate) spacing: Option<f64>,
    /// The farthest that a point is from the plane of its own ring.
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
        let disks: Vec<_> = rings.iter().map(|ring| Disk::of(ring.points)).collect();
        let greatest = |measure: fn(&Disk) -> f64| disks.iter().map(measure).fold(0.0, f64::max);
        let (roughness, size) = (greatest(|disk| disk.roughness), 2.0 * greatest(|disk| disk.radius));
        let normal = unit(common_direction(disks.iter().map(|disk| disk.normal)));
        let mut heights: Vec<_> = disks.iter().map(|disk| dot(&disk.centre, &normal)).collect();
        heights.sort_by(f64::total_cmp);
        let mut steps: Vec<_> = heights.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let span: f64 = steps.iter().sum();
        // A step is rounding if it is small both beside the rings and beside the mean step.
        let noise = 1e-3 * size + 4.0 * roughness;
        if span <= 1e-4 * size + roughness {
            steps.clear();
        }
        loop {
            let count = steps.len();
            steps.retain(|&step| step > noise.min(0.02 * span / count as f64));
            if steps.len() == count {
                return Self { spacing: median(steps), roughness };
            }
        }
    }
}

impl Disk {
    fn of(points: &[Point3]) -> Self {
        let centre = mean(points.iter().copied());
        let normal = common_direction(sides(points).map(|[a, b]| area_vector([centre, a, b])));
        let direction = unit(normal);
        let greatest =
            |measure: &dyn Fn(Point3) -> f64| points.iter().map(|&p| measure(p)).fold(0.0, f64::max);
        let roughness = greatest(&|p| dot(&difference(&p, &centre), &direction).abs());
        Self { centre, normal, radius: greatest(&|p| distance(p, centre)), roughness }
    }
}

/// The sum of `vectors`, each turned to the side of the sum so far.
pub(crate) fn common_direction(vectors: impl Iterator<Item = Point3>) -> Point3 {
    let sum = vectors.fold([0.0; 3], |sum, v| along(sum, v, dot(&sum, &v).signum()));
    if length(sum) > 0.0 { sum } else { [0.0, 0.0, 1.0] }
}
