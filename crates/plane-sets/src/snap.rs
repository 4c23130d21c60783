//! Moving points that are near planes exactly onto them.

use geom_predicates::{Axis, Point3};
use rustc_hash::FxHashMap;
use site_order::InputError;

use crate::PlaneSet;
use crate::fit::Scaled;
use crate::lattice::Lattice;
use crate::search::{self, Effort, MARGIN};
use crate::set::{MERGE_REACH, group_by};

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

/// Moves each point, by at most `tolerance`, to an `f64` point exactly on a plane that it shares with others.
///
/// Points with equal `labels` share a plane; without labels the planes are searched for. Planes that are parallel
/// or the same, within the tolerance, become exactly so. Equal points stay equal, and points that already lie
/// exactly on such planes do not move. On a tilted plane, rounding alone moves a point by about 10^-12 of the
/// largest coordinate, and by up to 10^-8 of it where the normal is a hair from an axis.
///
/// # Errors
/// Names the point that would have to move the farthest, if that is too far.
///
/// # Panics
/// If there is not one label for each point.
pub fn snap(points: &mut [Point3], labels: Option<&[u32]>, tolerance: f64) -> Result<Snapped, SnapError> {
    site_order::check(points)?;
    if !(tolerance.is_finite() && tolerance >= 0.0) {
        return Err(SnapError::Tolerance(tolerance));
    }
    let scaled = Scaled::new(points);
    let groups = match labels {
        Some(labels) => labelled_groups(points, labels),
        None => match search::groups(&scaled, tolerance / scaled.unit, Effort::Thorough) {
            Some(groups) => groups,
            None => {
                let planes = PlaneSet::detect(points, Effort::Quick)?.ok_or(SnapError::NoPlanes)?;
                return Ok(Snapped { planes, greatest_move: 0.0 });
            }
        },
    };
    let (mut moved, mut planes) = (points.to_vec(), Vec::new());
    let thickness = 2.0 * MARGIN * tolerance / scaled.unit;
    for family in families(&scaled, groups, thickness) {
        family.flatten(&scaled, points, thickness, &mut moved);
        planes.extend(family.planes);
    }
    let distance = |i: usize| (0..3).map(|k| moved[i][k] - points[i][k]).fold(0.0, f64::hypot);
    let (index, greatest_move) =
        (0..points.len()).map(|i| (i, distance(i))).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    if greatest_move > tolerance {
        return Err(InputError::OffPlane { index, distance: greatest_move }.into());
    }
    let planes = PlaneSet::from_groups(&moved, planes)?;
    points.copy_from_slice(&moved);
    Ok(Snapped { planes, greatest_move })
}

/// The groups of `labels`, with each repeated point in that of its first occurrence.
fn labelled_groups(points: &[Point3], labels: &[u32]) -> Vec<Vec<u32>> {
    assert_eq!(points.len(), labels.len(), "each point has one label");
    let mut first = FxHashMap::with_capacity_and_hasher(points.len(), rustc_hash::FxBuildHasher);
    let label = |(p, &label): (&Point3, &u32)| *first.entry(p.map(|x| (x + 0.0).to_bits())).or_insert(label);
    group_by(points.iter().zip(labels).map(label).map(u64::from))
}

/// Planes that are to share a normal.
struct Family {
    normal: Point3,
    planes: Vec<Vec<u32>>,
}

/// Sorts `groups` into as few directions, and in each as few planes, as keep them within `thickness`.
fn families(scaled: &Scaled<'_>, mut groups: Vec<Vec<u32>>, thickness: f64) -> Vec<Family> {
    groups.retain(|group| !group.is_empty());
    groups.sort_by_key(|group| usize::MAX - group.len());
    let pooled = scaled.normal(&groups);
    let mut families = Vec::new();
    if scaled.thickness(&pooled, &groups) <= thickness {
        families.push(Family { normal: pooled, planes: std::mem::take(&mut groups) });
    }
    for group in groups {
        let suits = |family: &&mut Family| {
            scaled.thickness(&family.normal, std::slice::from_ref(&group)) <= thickness
        };
        match families.iter_mut().take(MERGE_REACH).find(suits) {
            Some(family) => family.planes.push(group),
            None => families.push(Family { normal: scaled.normal(&[&group]), planes: vec![group] }),
        }
    }
    families.iter_mut().for_each(|family| family.merge(scaled, thickness));
    families
}

impl Family {
    fn merge(&mut self, scaled: &Scaled<'_>, thickness: f64) {
        let mut groups: Vec<_> =
            self.planes.drain(..).map(|group| (scaled.heights(&self.normal, &group), group)).collect();
        groups.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
        let mut floor = f64::MIN;
        for ((low, high), group) in groups {
            match self.planes.last_mut() {
                Some(plane) if high - floor <= thickness => plane.extend(group),
                _ => {
                    floor = low;
                    self.planes.push(group);
                }
            }
        }
    }

    /// Writes into `moved` where the family's `points` go.
    fn flatten(&self, scaled: &Scaled<'_>, points: &[Point3], thickness: f64, moved: &mut [Point3]) {
        let local: Vec<_> = self.planes.iter().flatten().map(|&i| points[i as usize]).collect();
        let labels: Vec<_> =
            (0..).zip(&self.planes).flat_map(|(label, plane)| plane.iter().map(move |_| label)).collect();
        if PlaneSet::from_labels(&local, &labels).is_ok_and(|set| set.is_stack()) {
            return;
        }
        let along = |axis: Axis| scaled.thickness(&axis.move_back([0.0, 0.0, 1.0]), &self.planes);
        let fitted = scaled.thickness(&self.normal, &self.planes);
        // Level planes are kept level, unless a tilt fits clearly better.
        let level = Axis::ALL.into_iter().find(|&axis| along(axis) <= thickness.min(2.0 * fitted + 1e-13));
        let largest = local.as_flattened().iter().fold(0.0, |most: f64, x| most.max(x.abs()));
        let lattice = Lattice::new(self.normal, scaled.unit, largest);
        for plane in &self.planes {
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
}
