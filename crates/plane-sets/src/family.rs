//! Which groups of points are to share a normal, and which a plane.
//!
//! A *family* is planes that are to be exactly parallel. The *thickness* of a group along a normal
//! is the difference between its greatest and least heights. All lengths are in the frame of a
//! [`Scaled`].

use std::cmp::Reverse;
use std::slice::from_ref;

use geom_predicates::{Axis, Point3};

use crate::fit::{Fitted, Scaled};
use crate::set::MAX_COMPARED;

/// Planes that are to share a normal.
pub(crate) struct Family {
    pub(crate) normal: Point3,
    pub(crate) planes: Vec<Vec<u32>>,
}

/// Sorts `groups` into as few directions, and in each as few planes, as keep them within
/// `thickness`.
pub(crate) fn families(scaled: &Scaled<'_>, groups: Vec<Vec<u32>>, thickness: f64) -> Vec<Family> {
    sort_into_families(scaled, groups, thickness, thickness)
}

/// As [`families`], for groups that are outlines, and so have a normal of their own.
///
/// Unless all are parallel, a group takes another's normal only if the noise of the groups explains
/// the difference. The planes of a fan are then left at their angles.
pub(crate) fn outline_families(
    scaled: &Scaled<'_>,
    mut groups: Vec<Vec<u32>>,
    thickness: f64,
) -> Vec<Family> {
    groups.retain(|group| !group.is_empty());
    if scaled.thickness(&scaled.normal(&groups), &groups) <= thickness {
        return families(scaled, groups, thickness);
    }

    // A group's thickness along its own normal is all noise.
    let own_thickness =
        |group: &Vec<u32>| scaled.thickness(&scaled.normal(&[group]), from_ref(group));
    let noise = groups.iter().map(own_thickness).fold(1e-12, f64::max);
    let groups = unite_coplanar(scaled, groups, thickness);
    sort_into_families(scaled, groups, thickness, thickness.min(8.0 * noise))
}

/// Where not all groups are parallel, a group joins a family only if its thickness along that
/// family's normal is at most `joining_thickness`.
fn sort_into_families(
    scaled: &Scaled<'_>,
    mut groups: Vec<Vec<u32>>,
    thickness: f64,
    joining_thickness: f64,
) -> Vec<Family> {
    // The largest groups have the surest normals, so they start the families.
    groups.retain(|group| !group.is_empty());
    groups.sort_by_key(|group| Reverse(group.len()));

    let pooled = scaled.normal(&groups);
    let mut families = Vec::new();
    if scaled.thickness(&pooled, &groups) <= thickness {
        families.push(Family {
            normal: pooled,
            planes: groups,
        });
    } else {
        for group in groups {
            match best_family(scaled, &families, &group, joining_thickness) {
                Some(at) => families[at].planes.push(group),
                None => families.push(Family {
                    normal: scaled.normal(&[&group]),
                    planes: vec![group],
                }),
            }
        }
    }

    for family in &mut families {
        family.merge(scaled, thickness);
    }
    families
}

/// Which of `families` has a normal along which `group` is within `thickness`.
///
/// A small group suits many normals. It belongs with the family whose first plane is nearest.
fn best_family(
    scaled: &Scaled<'_>,
    families: &[Family],
    group: &[u32],
    thickness: f64,
) -> Option<usize> {
    let with_distance = |(at, family): (usize, &Family)| {
        let (low, high) = scaled.heights(&family.normal, group);
        let (family_height, _) = scaled.heights(&family.normal, &family.planes[0][..1]);
        let is_suited = high - low <= thickness;
        is_suited.then_some((at, (low - family_height).abs()))
    };
    let compared = families.iter().take(MAX_COMPARED).enumerate();
    let (nearest, _) = compared
        .filter_map(with_distance)
        .min_by(|(_, a), (_, b)| a.total_cmp(b))?;
    Some(nearest)
}

/// Unites the `groups` that are on one plane.
///
/// A small group suits the normal of a nearby plane of a fan as well as its own. Left to
/// [`families`], two such groups of one plane could end up on two planes of that normal.
fn unite_coplanar(scaled: &Scaled<'_>, mut groups: Vec<Vec<u32>>, thickness: f64) -> Vec<Vec<u32>> {
    struct United {
        fitted: Fitted,
        members: Vec<u32>,
    }

    groups.sort_by_key(|group| Reverse(group.len()));
    let mut planes: Vec<United> = Vec::new();
    for group in groups {
        // The fit of a small and noisy group is a little off, so this distance, of two of the
        // group's points, only finds the plane to try.
        let distance = |plane: &United| {
            let first = scaled.distance(&plane.fitted, group[0]);
            let middle = scaled.distance(&plane.fitted, group[group.len() / 2]);
            first.max(middle)
        };
        let compared = planes.iter_mut().take(MAX_COMPARED);
        let nearest = compared.min_by(|a, b| distance(a).total_cmp(&distance(b)));

        // A fit to both together decides.
        if let Some(plane) = nearest
            && distance(plane) <= 8.0 * thickness
        {
            let members = [&plane.members[..], &group].concat();
            let fitted = scaled.fit(&members);
            if scaled.thickness(&fitted.normal, from_ref(&members)) <= thickness {
                *plane = United { fitted, members };
                continue;
            }
        }
        planes.push(United {
            fitted: scaled.fit(&group),
            members: group,
        });
    }
    planes.into_iter().map(|plane| plane.members).collect()
}

impl Family {
    /// Sorts the planes by height, and unites neighbours that are within `thickness` together.
    fn merge(&mut self, scaled: &Scaled<'_>, thickness: f64) {
        let with_heights = |group: Vec<u32>| (scaled.heights(&self.normal, &group), group);
        let mut groups: Vec<_> = self.planes.drain(..).map(with_heights).collect();
        groups.sort_by(|((a, _), _), ((b, _), _)| a.total_cmp(b));

        // The least height of the last plane.
        let mut floor = f64::MIN;
        for ((low, high), group) in groups {
            if let Some(plane) = self.planes.last_mut()
                && high - floor <= thickness
            {
                plane.extend(group);
            } else {
                floor = low;
                self.planes.push(group);
            }
        }
    }

    /// The axis that the planes are square to. Level planes are kept level, unless a tilt fits
    /// clearly better.
    pub(crate) fn level(&self, scaled: &Scaled<'_>, thickness: f64) -> Option<Axis> {
        let along = |axis: Axis| scaled.thickness(&axis.move_back([0.0, 0.0, 1.0]), &self.planes);
        let along_fit = scaled.thickness(&self.normal, &self.planes);
        let limit = thickness.min(2.0 * along_fit + 1e-13);
        Axis::ALL
            .into_iter()
            .rev()
            .find(|&axis| along(axis) <= limit)
    }
}
