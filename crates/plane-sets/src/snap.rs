//! Moving points that are near planes exactly onto them.
//!
//! The points are grouped by plane, and the groups sorted into [families](crate::family) of
//! parallel planes. On a level plane, the points get one value for that coordinate. On a tilted one
//! they are rounded to a [lattice](crate::lattice).

use geom_predicates::Point3;
use rustc_hash::FxHashMap;
use site_order::InputError;

use crate::PlaneSet;
use crate::family::{Family, families};
use crate::fit::Scaled;
use crate::lattice::Lattice;
use crate::search::{self, Effort, MARGIN};
use crate::set::group_by;

/// The outcome of [`snap()`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Snapped {
    /// The planes that the points are now on.
    pub planes: PlaneSet,
    /// The farthest that a point was moved.
    pub greatest_move: f64,
}

/// Why points could not be snapped. They are then as they were.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SnapError {
    /// A point is not finite, or is farther from its plane than the tolerance.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The points have no labels, and no planes were found near them.
    #[error("the points do not lie near planes")]
    NoPlanes,
    /// The tolerance is negative or not finite.
    #[error("the tolerance {0} is not a distance")]
    Tolerance(f64),
}

/// Moves each point, by at most `tolerance`, to an `f64` point exactly on a plane that it shares
/// with others.
///
/// Points with equal `labels` share a plane; without labels the planes are searched for. Planes
/// that are parallel or the same, within the tolerance, become exactly so. Equal points stay equal,
/// and points that already lie exactly on such planes do not move. On a tilted plane, rounding
/// alone moves a point by about 10^-12 of the largest coordinate, and by up to 10^-8 of it where
/// the normal is a hair from an axis.
///
/// # Errors
/// Names the point that would have to move the farthest, if that is too far.
///
/// # Panics
/// If there is not one label for each point.
pub fn snap(
    points: &mut [Point3],
    labels: Option<&[u32]>,
    tolerance: f64,
) -> Result<Snapped, SnapError> {
    check(points, tolerance)?;
    let scaled = Scaled::new(points);
    let groups = match labels {
        Some(labels) => Some(labelled_groups(points, labels)),
        None => search::groups(&scaled, tolerance / scaled.unit, Effort::Thorough, &|_| {
            true
        }),
    };
    let Some(groups) = groups else {
        // The search may miss planes that the points are on exactly.
        let planes = PlaneSet::detect(points, Effort::Quick)?.ok_or(SnapError::NoPlanes)?;
        return Ok(Snapped {
            planes,
            greatest_move: 0.0,
        });
    };

    // A copy is moved, so that an error leaves the points as they were.
    let mut moved = points.to_vec();
    let mut planes = Vec::new();
    let thickness = 2.0 * MARGIN * tolerance / scaled.unit;
    for family in families(&scaled, groups, thickness) {
        flatten(&family, &scaled, points, thickness, &mut moved);
        planes.extend(family.planes);
    }
    let greatest_move = greatest_move(points, &moved, tolerance)?;
    let planes = PlaneSet::from_groups(&moved, planes)?;
    points.copy_from_slice(&moved);
    Ok(Snapped {
        planes,
        greatest_move,
    })
}

/// The groups of `labels`, with each repeated point in that of its first occurrence.
fn labelled_groups(points: &[Point3], labels: &[u32]) -> Vec<Vec<u32>> {
    assert_eq!(points.len(), labels.len(), "each point has one label");
    let mut first_labels =
        FxHashMap::with_capacity_and_hasher(points.len(), rustc_hash::FxBuildHasher);
    let first_label = |(p, &label): (&Point3, &u32)| {
        // Adding zero turns -0 into 0, so that equal points have equal keys.
        let key = p.map(|x| (x + 0.0).to_bits());
        u64::from(*first_labels.entry(key).or_insert(label))
    };
    group_by(points.iter().zip(labels).map(first_label))
}

/// Writes into `moved` where the `points` of `family` go.
fn flatten(
    family: &Family,
    scaled: &Scaled<'_>,
    points: &[Point3],
    thickness: f64,
    moved: &mut [Point3],
) {
    // Points that are exactly on a stack already stay where they are.
    let count = family.planes.iter().map(Vec::len).sum();
    let mut own_points = Vec::with_capacity(count);
    let mut labels = Vec::with_capacity(count);
    for (label, plane) in (0..).zip(&family.planes) {
        own_points.extend(plane.iter().map(|&i| points[i as usize]));
        labels.resize(own_points.len(), label);
    }
    if PlaneSet::from_labels(&own_points, &labels).is_ok_and(|set| set.is_stack()) {
        return;
    }

    let level = family.level(scaled, thickness);
    let grid = Lattice::finest_grid(largest(&own_points));
    let lattice = Lattice::new(family.normal, scaled.unit, grid);
    for plane in &family.planes {
        let members: Vec<_> = plane.iter().map(|&i| points[i as usize]).collect();
        let [low, high] = site_order::bounding_box(members.iter().copied());
        let offset = lattice.plane_through(members.iter().copied());
        for (&i, &p) in plane.iter().zip(&members) {
            match level.map(|axis| axis as usize) {
                Some(k) => moved[i as usize][k] = low[k].midpoint(high[k]),
                None => moved[i as usize] = lattice.round(p, offset),
            }
        }
    }
}

/// The largest coordinate, without its sign.
pub(crate) fn largest(points: &[Point3]) -> f64 {
    let sizes = points.as_flattened().iter().map(|x| x.abs());
    sizes.fold(0.0, f64::max)
}

/// Checks that the points are finite, and that the tolerance is a distance.
pub(crate) fn check(points: &[Point3], tolerance: f64) -> Result<(), SnapError> {
    site_order::check(points)?;
    if tolerance.is_finite() && tolerance >= 0.0 {
        Ok(())
    } else {
        Err(SnapError::Tolerance(tolerance))
    }
}

/// The farthest that one of `points` is from its place in `moved`, which must be within
/// `tolerance`.
pub(crate) fn greatest_move(
    points: &[Point3],
    moved: &[Point3],
    tolerance: f64,
) -> Result<f64, InputError> {
    let distances = points
        .iter()
        .zip(moved)
        .map(|(from, to)| distance(from, to));
    let farthest = distances
        .enumerate()
        .max_by(|(_, a), (_, b)| a.total_cmp(b));
    let (index, distance) = farthest.unwrap_or_default();
    if distance > tolerance {
        Err(InputError::OffPlane { index, distance })
    } else {
        Ok(distance)
    }
}

/// The distance between two points, without overflow or underflow on the way.
fn distance(from: &Point3, to: &Point3) -> f64 {
    let mut length: f64 = 0.0;
    for k in 0..3 {
        let step = to[k] - from[k];
        // `hypot` is slow, and most coordinates have not moved.
        length = if length == 0.0 || step == 0.0 {
            length + step.abs()
        } else {
            length.hypot(step)
        };
    }
    length
}
