//! Which groups of points are to share a normal, and which a plane. All lengths are in the frame of
//! a [`Scaled`].

use std::slice::from_ref;

use geom_predicates::{Axis, Point3};

use crate::fit::{Fitted, Scaled};
use crate::set::MERGE_REACH;

/// Planes that are to share a normal.
pub(crate) struct Family {
    pub(crate) normal: Point3,
    pub(crate) planes: Vec<Vec<u32>>,
}

/// Sorts `groups` into as few directions, and in each as few planes, as keep them within
/// `thickness`.
pub(crate) fn families(scaled: &Scaled<'_>, groups: Vec<Vec<u32>>, thickness: f64) -> Vec<Family> {
    sort(scaled, groups, thickness, thickness)
}

/// As [`families`], for groups that are outlines, and so have a normal of their own.
///
/// Unless all are parallel, one is turned to another's normal only as far as the noise of the
/// groups explains. The planes of a fan are then left at their angles.
pub(crate) fn outline_families(
    scaled: &Scaled<'_>,
    mut groups: Vec<Vec<u32>>,
    thickness: f64,
) -> Vec<Family> {
    groups.retain(|group| !group.is_empty());
    if scaled.thickness(&scaled.normal(&groups), &groups) <= thickness {
        return families(scaled, groups, thickness);
    }
    let own_thickness =
        |group: &Vec<u32>| scaled.thickness(&scaled.normal(&[group]), from_ref(group));
    let noise = groups.iter().map(own_thickness).fold(1e-12, f64::max);
    sort(
        scaled,
        coplanar(scaled, groups, thickness),
        thickness,
        thickness.min(8.0 * noise),
    )
}

/// Where not all groups are parallel, one takes a family's normal only if it is within `turning`
/// along that.
fn sort(
    scaled: &Scaled<'_>,
    mut groups: Vec<Vec<u32>>,
    thickness: f64,
    turning: f64,
) -> Vec<Family> {
    groups.retain(|group| !group.is_empty());
    groups.sort_by_key(|group| usize::MAX - group.len());
    let pooled = scaled.normal(&groups);
    let mut families = Vec::new();
    if scaled.thickness(&pooled, &groups) <= thickness {
        families.push(Family {
            normal: pooled,
            planes: std::mem::take(&mut groups),
        });
    }
    for group in groups {
        // A small group suits many normals. It belongs with the plane that it is nearest to.
        let distance = |(at, family): (usize, &Family)| {
            let (low, high) = scaled.heights(&family.normal, &group);
            let (own, _) = scaled.heights(&family.normal, &family.planes[0][..1]);
            (high - low <= turning).then_some((at, (low - own).abs()))
        };
        let suited = families
            .iter()
            .take(MERGE_REACH)
            .enumerate()
            .filter_map(distance);
        match suited.min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((at, _)) => families[at].planes.push(group),
            None => families.push(Family {
                normal: scaled.normal(&[&group]),
                planes: vec![group],
            }),
        }
    }
    for family in families.iter_mut() {
        family.merge(scaled, thickness);
    }
    families
}

/// Unites the `groups` that are on one plane.
///
/// A small group suits the normal of a nearby plane of a fan as well as its own. Left to
/// [`families`], two such groups of one plane could end up on two planes of that normal.
fn coplanar(scaled: &Scaled<'_>, mut groups: Vec<Vec<u32>>, thickness: f64) -> Vec<Vec<u32>> {
    groups.sort_by_key(|group| usize::MAX - group.len());
    let mut planes: Vec<(Fitted, Vec<u32>)> = Vec::new();
    for group in groups {
        let own = scaled.fit(&group);
        // The fit of a small and noisy group is a little off, so this only finds the plane to try.
        let distance = |fitted: &Fitted| {
            scaled
                .distance(fitted, group[0])
                .max(scaled.distance(fitted, group[group.len() / 2]))
        };
        let nearest = planes
            .iter_mut()
            .take(MERGE_REACH)
            .min_by(|a, b| distance(&a.0).total_cmp(&distance(&b.0)));
        if let Some((fitted, plane)) =
            nearest.filter(|(fitted, _)| distance(fitted) <= 8.0 * thickness)
        {
            let united = [[&plane[..], &group].concat()];
            let joint = scaled.fit(&united[0]);
            if scaled.thickness(&joint.normal, &united) <= thickness {
                *fitted = joint;
                [*plane] = united;
                continue;
            }
        }
        planes.push((own, group));
    }
    planes.into_iter().map(|(_, plane)| plane).collect()
}

impl Family {
    fn merge(&mut self, scaled: &Scaled<'_>, thickness: f64) {
        let mut groups: Vec<_> = self
            .planes
            .drain(..)
            .map(|group| (scaled.heights(&self.normal, &group), group))
            .collect();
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

    /// The axis that the planes are square to. Level planes are kept level, unless a tilt fits
    /// clearly better.
    pub(crate) fn level(&self, scaled: &Scaled<'_>, thickness: f64) -> Option<Axis> {
        let along = |axis: Axis| scaled.thickness(&axis.move_back([0.0, 0.0, 1.0]), &self.planes);
        let fitted = scaled.thickness(&self.normal, &self.planes);
        Axis::ALL
            .into_iter()
            .rev()
            .find(|&axis| along(axis) <= thickness.min(2.0 * fitted + 1e-13))
    }
}
