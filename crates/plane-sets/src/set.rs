//! The grouping, and its verification from labels.

use std::cmp::Reverse;
use std::hash::BuildHasher;

use geom_predicates::{Axis, Flat, Point3};
use rustc_hash::{FxBuildHasher, FxHashMap};
use site_order::InputError;

use crate::Plane;
use crate::fit::Scaled;

/// Among planes that are not parallel, a group is compared with this many others at most, which
/// bounds the time.
pub(crate) const MAX_COMPARED: usize = 4096;

/// Distinct planes, and for each the points that were given to it. Every point has one plane, and
/// is exactly on it.
#[derive(Clone, Debug)]
pub struct PlaneSet {
    pub(crate) planes: Vec<Plane>,
    pub(crate) members: Vec<Vec<u32>>,
    pub(crate) is_stack: bool,
    pub(crate) checksum: Checksum,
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

    /// The planes of `groups` of indices, each of which must be exactly on a plane.
    pub(crate) fn from_groups(
        points: &[Point3],
        groups: Vec<Vec<u32>>,
    ) -> Result<Self, InputError> {
        let mut flat_groups = Vec::new();
        for members in groups {
            if members.is_empty() {
                continue;
            }
            let flat = span(points, &members);
            if flat.dimension() == 3 {
                return Err(off_plane(points, &members));
            }
            flat_groups.push(FlatGroup { flat, members });
        }
        Ok(Self::from_flats(points, flat_groups))
    }

    /// Gives each group a plane. Groups that lie on one plane are merged.
    pub(crate) fn from_flats(points: &[Point3], mut groups: Vec<FlatGroup>) -> Self {
        // A line or a point lies on many planes. So the groups that span a plane come first, and
        // the others can join them.
        groups.sort_by_key(|group| Reverse(group.flat.dimension()));
        let direction = stack_direction(&groups);
        if let Some(plane) = direction {
            groups.sort_by(|a, b| plane.rise(b.anchor(), a.anchor()).into());
        }

        let mut set = Self {
            planes: Vec::new(),
            members: Vec::new(),
            is_stack: direction.is_some(),
            checksum: Checksum::of(points),
        };
        // A stack is sorted by height, so only its last plane can hold the next group.
        let compared = if set.is_stack { 1 } else { MAX_COMPARED };
        for group in groups {
            let mut latest = (0..set.len()).rev().take(compared);
            if let Some(at) = latest.find(|&at| group.lies_on(&set.planes[at])) {
                set.members[at].extend(group.members);
                continue;
            }
            set.planes.push(match direction {
                Some(plane) => plane.moved_to(group.anchor()),
                None => group.own_plane(),
            });
            set.members.push(group.members);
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
        self.checksum == Checksum::of(points)
    }
}

/// What identifies the points that a [`PlaneSet`] was made from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Checksum {
    count: usize,
    hash: u64,
}

impl Checksum {
    pub(crate) fn of(points: &[Point3]) -> Self {
        let bytes: &[u8] = bytemuck::cast_slice(points);
        Self {
            count: points.len(),
            hash: FxBuildHasher.hash_one(bytes),
        }
    }
}

/// Points that belong together, and the flat of fewer than three dimensions that they span.
pub(crate) struct FlatGroup {
    pub(crate) flat: Flat,
    pub(crate) members: Vec<u32>,
}

impl FlatGroup {
    /// One of its points.
    fn anchor(&self) -> Point3 {
        self.flat.basis()[0]
    }

    fn own_plane(&self) -> Plane {
        Plane::containing(&self.flat).expect("a group spans at most a plane")
    }

    fn is_parallel_to(&self, plane: &Plane) -> bool {
        let is_as_high = |&p: &Point3| plane.rise(self.anchor(), p).is_zero();
        self.flat.basis().iter().all(is_as_high)
    }

    fn lies_on(&self, plane: &Plane) -> bool {
        self.flat.basis().iter().all(|&p| plane.side(p).is_zero())
    }
}

/// A plane that all `groups` are parallel to, if they are a stack. The level planes are tried
/// first, and then the plane of the first group.
fn stack_direction(groups: &[FlatGroup]) -> Option<Plane> {
    let levels = Axis::ALL
        .into_iter()
        .rev()
        .map(|axis| Plane::level(axis, [0.0; 3]));
    let mut directions = levels.chain(groups.first().map(FlatGroup::own_plane));
    directions.find(|plane| groups.iter().all(|group| group.is_parallel_to(plane)))
}

/// The flat that the points of `group` span.
pub(crate) fn span(points: &[Point3], group: &[u32]) -> Flat {
    group.iter().map(|&i| points[i as usize]).collect()
}

/// The positions of equal keys, in order of first appearance.
pub(crate) fn group_by(keys: impl Iterator<Item = u64>) -> Vec<Vec<u32>> {
    let mut groups = Vec::<Vec<u32>>::new();
    let mut known = FxHashMap::default();
    let mut last = None;
    for (i, key) in keys.enumerate() {
        // Equal keys mostly come in runs, which need no look-up.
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

/// The error for a `group` that is not on a plane. It blames the point that is farthest from the
/// fitted plane, and gives its distance from the plane of the others.
fn off_plane(points: &[Point3], group: &[u32]) -> InputError {
    let scaled = Scaled::new(points);
    let fitted = scaled.fit(group);
    let distance = |i: u32| scaled.distance(&fitted, i);
    let farthest = group
        .iter()
        .copied()
        .max_by(|&a, &b| distance(a).total_cmp(&distance(b)));
    let culprit = farthest.unwrap_or(0);

    let others: Vec<u32> = group.iter().copied().filter(|&i| i != culprit).collect();
    InputError::OffPlane {
        index: culprit as usize,
        distance: scaled.distance(&scaled.fit(&others), culprit) * scaled.unit,
    }
}
