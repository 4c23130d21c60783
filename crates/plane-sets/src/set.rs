//! The grouping, and its verification from labels.

use std::hash::BuildHasher;

use geom_predicates::{Axis, Flat, Point3};
use rustc_hash::{FxBuildHasher, FxHashMap};
use site_order::InputError;

use crate::Plane;
use crate::fit::Scaled;

/// Distinct planes, and for each the points that were given to it. Every point has one plane, and
/// is exactly on it.
#[derive(Clone, Debug)]
pub struct PlaneSet {
    pub(crate) planes: Vec<Plane>,
    pub(crate) members: Vec<Vec<u32>>,
    pub(crate) is_stack: bool,
    pub(crate) checksum: (usize, u64),
}

impl PlaneSet {
    /// Groups the points that have equal `labels`. Groups on one plane are merged.
    ///
    /// # Errors
    /// A point is not finite, or not exactly on the plane of its group.
    ///
    /// # Panics
    /// If there is not one label for each point.
    pub fn from_labels(points: &[Point3], labels: &[u32]) -> Result<Self, InputError> {
        assert_eq!(points.len(), labels.len(), "each point has one label");
        site_order::check(points)?;
        Self::from_groups(points, group_by(labels.iter().map(|&label| label.into())))
    }

    pub(crate) fn from_groups(
        points: &[Point3],
        groups: Vec<Vec<u32>>,
    ) -> Result<Self, InputError> {
        let span = |group: Vec<u32>| {
            let flat: Flat = group.iter().map(|&i| points[i as usize]).collect();
            if flat.dimension() < 3 {
                Ok((flat, group))
            } else {
                Err(off_plane(points, &group))
            }
        };
        Ok(Self::from_flats(
            points,
            groups
                .into_iter()
                .filter(|group| !group.is_empty())
                .map(span)
                .collect::<Result<_, _>>()?,
        ))
    }

    /// Groups, each with the flat of fewer than three dimensions that it spans.
    pub(crate) fn from_flats(points: &[Point3], mut groups: Vec<(Flat, Vec<u32>)>) -> Self {
        groups.sort_by_key(|(flat, _)| 2 - flat.dimension());
        let own_plane =
            |flat: &Flat| Plane::containing(flat).expect("a group spans at most a plane");
        let levels = Axis::ALL
            .into_iter()
            .rev()
            .map(|axis| Plane::level(axis, [0.0; 3]));
        let lies_along = |plane: &Plane, flat: &Flat| {
            flat.basis()
                .iter()
                .all(|&p| plane.rise(flat.basis()[0], p).is_zero())
        };
        let mut directions = levels.chain(groups.first().map(|(flat, _)| own_plane(flat)));
        let stack = directions.find(|plane| groups.iter().all(|(flat, _)| lies_along(plane, flat)));
        if let Some(plane) = stack {
            groups.sort_by(|a, b| plane.rise(b.0.basis()[0], a.0.basis()[0]).into());
        }
        let mut set = Self {
            planes: Vec::new(),
            members: Vec::new(),
            is_stack: stack.is_some(),
            checksum: checksum(points),
        };
        for (flat, group) in groups {
            let holds = |&at: &usize| {
                flat.basis()
                    .iter()
                    .all(|&p| set.planes[at].side(p).is_zero())
            };
            match (0..set.len())
                .rev()
                .take(if set.is_stack { 1 } else { MERGE_REACH })
                .find(holds)
            {
                Some(at) => set.members[at].extend(group),
                None => {
                    set.planes.push(
                        stack.map_or_else(
                            || own_plane(&flat),
                            |plane| plane.moved_to(flat.basis()[0]),
                        ),
                    );
                    set.members.push(group);
                }
            }
        }
        set
    }

    /// How many planes there are.
    pub fn len(&self) -> usize {
        self.planes.len()
    }

    /// Whether there are no planes, and so no points.
    pub fn is_empty(&self) -> bool {
        self.planes.is_empty()
    }

    /// Whether the planes are parallel. They then come in order, each on the positive side of the
    /// one before.
    pub fn is_stack(&self) -> bool {
        self.is_stack
    }

    /// Each plane, with the indices of its points.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Plane, &[u32])> {
        self.planes
            .iter()
            .zip(self.members.iter().map(Vec::as_slice))
    }

    /// Whether `points` are those that were grouped, by their number and a 64-bit checksum.
    #[doc(hidden)]
    pub fn describes(&self, points: &[Point3]) -> bool {
        self.checksum == checksum(points)
    }
}

pub(crate) fn checksum(points: &[Point3]) -> (usize, u64) {
    (
        points.len(),
        FxBuildHasher.hash_one(bytemuck::cast_slice::<_, u8>(points)),
    )
}

/// Among planes that are not parallel, a group is compared with this many others at most, which
/// bounds the time.
pub(crate) const MERGE_REACH: usize = 4096;

/// The positions of equal keys, in order of first appearance.
pub(crate) fn group_by(keys: impl Iterator<Item = u64>) -> Vec<Vec<u32>> {
    let mut groups = Vec::<Vec<u32>>::new();
    let mut known = FxHashMap::default();
    let mut last = None;
    for (i, key) in keys.enumerate() {
        let group = match last {
            Some((same, group)) if same == key => group,
            _ => *known.entry(key).or_insert(groups.len()),
        };
        if group == groups.len() {
            groups.push(Vec::new());
        }
        groups[group].push(i as u32);
        last = Some((key, group));
    }
    groups
}

/// Blames the point of `group` that is farthest from the fitted plane, and measures it against the
/// others.
fn off_plane(points: &[Point3], group: &[u32]) -> InputError {
    let scaled = Scaled::new(points);
    let fitted = scaled.fit(group);
    let farthest = group.iter().copied().max_by(|&a, &b| {
        scaled
            .distance(&fitted, a)
            .total_cmp(&scaled.distance(&fitted, b))
    });
    let culprit = farthest.unwrap_or(0);
    let others: Vec<u32> = group.iter().copied().filter(|&i| i != culprit).collect();
    InputError::OffPlane {
        index: culprit as usize,
        distance: scaled.distance(&scaled.fit(&others), culprit) * scaled.unit,
    }
}
