//! What a whole file says about where its slices are.

use std::cmp::Reverse;
use std::sync::Arc;

use geom_predicates::Point3;
use geom_predicates::vector::{distance, dot, median};

use crate::spacing::levels;

/// Heights that differ by less than this share of the spacing are those of one slice.
const SAME: f64 = 0.1;

/// The slices of the images on which contours were drawn, as far as a file shows them.
///
/// One structure cannot tell its empty slices from thick ones. The other structures on the same
/// images can.
///
/// ```
/// use contour_solid::{Reconstruction, Slices};
///
/// let square = |z: f64| vec![[0.0, 0.0, z], [2.0, 0.0, z], [2.0, 2.0, z], [0.0, 2.0, z]];
/// let body: Vec<_> = (0..10).map(|z| square(f64::from(z))).collect();
/// let spots = [square(0.0), square(4.0), square(9.0)];
///
/// let options = Reconstruction::new().slices(Slices::new().structure(&body));
/// let solid = options.solid(&spots)?;
/// assert_eq!((solid.shape.parts, solid.volume), (3, 12.0));
/// # Ok::<(), contour_solid::ContourError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Slices {
    /// For each structure, three points spread around each of its rings.
    structures: Vec<Arc<[[Point3; 3]]>>,
    pub(crate) declared_spacing: Option<f64>,
}

impl Slices {
    /// Nothing known yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the planes of one structure's `rings`. It may be the one that is to be rebuilt.
    pub fn structure(mut self, rings: &[impl AsRef<[Point3]>]) -> Self {
        let rings = rings
            .iter()
            .map(AsRef::as_ref)
            .filter(|ring| ring.len() >= 3);
        let triangles = rings.map(|ring| [0, 1, 2].map(|third| ring[third * ring.len() / 3]));
        self.structures.push(triangles.collect());
        self
    }

    /// Gives the spacing, or the thickness of a contour, that the file declares.
    pub fn declared_spacing(self, spacing: f64) -> Self {
        Self {
            declared_spacing: Some(spacing),
            ..self
        }
    }

    /// For each structure, three points of each ring. Given to [`structure`](Self::structure), they
    /// say the same again.
    #[doc(hidden)]
    pub fn samples(&self) -> impl Iterator<Item = &[[Point3; 3]]> {
        self.structures.iter().map(|rings| &rings[..])
    }

    /// The spacing of the structure with the most rings that shows one.
    #[doc(hidden)]
    pub fn spacing(&self) -> Option<f64> {
        let mut largest_first: Vec<_> = self.samples().collect();
        largest_first.sort_by_key(|rings| Reverse(rings.len()));
        largest_first.into_iter().find_map(crate::spacing)
    }

    /// The heights of the file's other slices, in ascending order, for a structure whose own planes
    /// are at the ascending `heights` along `normal`.
    pub(crate) fn along(&self, normal: Point3, heights: &[f64]) -> Vec<f64> {
        let mut known = Vec::new();
        for structure in &self.structures {
            let Some((planes, spacing)) = planes_along(structure, normal) else {
                continue;
            };
            let tolerance = SAME * spacing;
            if !share_slices(&planes, heights, tolerance) {
                continue;
            }

            let is_new = |&plane: &f64| {
                !has_near(heights, plane, tolerance) && !has_near(&known, plane, tolerance)
            };
            let new: Vec<_> = planes.into_iter().filter(is_new).collect();
            known.extend(new);
            known.sort_by(f64::total_cmp);
        }
        known
    }
}

/// Whether at least half of the `heights` within the range of `planes` lie on one of them.
///
/// If not, the two structures were drawn on different images, and the planes of one are no slices
/// of the other.
fn share_slices(planes: &[f64], heights: &[f64], tolerance: f64) -> bool {
    let range = planes[0] - tolerance..=planes[planes.len() - 1] + tolerance;
    let in_range = heights.iter().filter(|height| range.contains(height));
    let is_shared = |&&height: &&f64| has_near(planes, height, tolerance);
    2 * in_range.clone().filter(is_shared).count() >= in_range.count()
}

/// The ascending heights of a structure's planes and their spacing, if there are two or more, all
/// square to `normal`.
fn planes_along(rings: &[[Point3; 3]], normal: Point3) -> Option<(Vec<f64>, f64)> {
    let mut heights = Vec::with_capacity(rings.len());
    let mut roughness: f64 = 0.0;
    for ring in rings {
        let [a, b, c] = ring.map(|p| dot(&p, &normal));
        heights.push(a);
        roughness = roughness.max((b - a).abs()).max((c - a).abs());
    }
    heights.retain(|height| height.is_finite());
    heights.sort_by(f64::total_cmp);

    let size = rings
        .iter()
        .map(|&[a, b, _]| distance(a, b))
        .fold(0.0, f64::max);
    let heights: Vec<_> = levels(&heights, size, roughness)
        .into_iter()
        .map(|level| heights[level.start])
        .collect();
    let steps = heights.array_windows().map(|[below, above]| above - below);
    let spacing = median(steps.collect())?;
    (roughness < SAME * spacing).then_some((heights, spacing))
}

fn has_near(ascending: &[f64], height: f64, tolerance: f64) -> bool {
    let first = ascending.partition_point(|&other| other < height - tolerance);
    ascending
        .get(first)
        .is_some_and(|&other| other <= height + tolerance)
}
