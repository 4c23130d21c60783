//! Finding the planes that points are exactly on.
//!
//! Three methods are tried, and the first that succeeds is taken:
//!
//! 1. One plane or two, in any position. A stack of one or two level planes is found first.
//! 2. A stack along an axis, by grouping the points by that coordinate.
//! 3. The seeded [search], whose groups are then verified exactly.

use geom_predicates::{Axis, Flat, Point3};
use site_order::InputError;

use crate::fit::Scaled;
use crate::search::{self, Effort, MIN_POINTS_PER_PLANE};
use crate::set::{Checksum, FlatGroup, group_by, span};
use crate::{Plane, PlaneSet};

/// How near, as a share of the extent, the search takes a point to be on a plane. Exact tests
/// follow.
const SEARCH_TOLERANCE: f64 = 1e-11;

/// How many points one task tests.
const POINTS_PER_TASK: usize = 1 << 15;

impl PlaneSet {
    /// Finds planes that hold all the points exactly, several to a plane, or `None` for a cloud.
    ///
    /// One or two planes are always found if they exist, and so is a stack along an axis. Other
    /// planes are found by a seeded search, which may miss them.
    ///
    /// # Errors
    /// A point is not finite.
    pub fn detect(points: &[Point3], effort: Effort) -> Result<Option<Self>, InputError> {
        site_order::check(points)?;
        let level = level_stack(points);
        if level.as_ref().is_some_and(|stack| stack.len() <= 2) {
            return Ok(level);
        }
        if let Some(set) = two_planes(points).or(level) {
            return Ok(Some(set));
        }

        let is_flat = |group: &[u32]| span(points, group).dimension() < 3;
        let proposed = search::groups(&Scaled::new(points), SEARCH_TOLERANCE, effort, &is_flat);
        Ok(proposed.and_then(|groups| Self::from_groups(points, groups).ok()))
    }
}

/// About 8√n of the points: enough for two of one plane to meet. They are taken in consecutive
/// pairs, which share a plane if the file is sorted by plane.
fn sample(points: &[Point3]) -> impl Iterator<Item = &Point3> + Clone {
    // The step is made odd, and so is never zero.
    let step = (points.len().isqrt() / 8) | 1;
    points.chunks(2).step_by(step).flatten()
}

/// The bits of a coordinate. Adding zero turns -0 into 0, so that equal numbers have equal keys.
fn key(p: &Point3, axis: Axis) -> u64 {
    (p[axis as usize] + 0.0).to_bits()
}

/// A stack along an axis, by preference the one whose coordinate takes the fewest values.
fn level_stack(points: &[Point3]) -> Option<PlaneSet> {
    let distinct_values = |axis: Axis| {
        let mut keys: Vec<_> = sample(points).map(|p| key(p, axis)).collect();
        keys.sort_unstable();
        keys.dedup();
        keys.len()
    };
    let mut axes = [Axis::Z, Axis::Y, Axis::X].map(|axis| (distinct_values(axis), axis));
    axes.sort_by_key(|&(values, _)| values);

    // If no value repeats in the sample, the axis is not worth a pass over all the points.
    let sample_len = sample(points).count();
    axes.into_iter()
        .filter(|&(values, _)| values < sample_len)
        .find_map(|(_, axis)| stack_along(points, axis))
}

/// The level planes along `axis`, unless they have too few points each.
fn stack_along(points: &[Point3], axis: Axis) -> Option<PlaneSet> {
    let (mut members, checksum) = work_share::join(
        || group_by(points.iter().map(|p| key(p, axis))),
        || Checksum::of(points),
    );
    if members.len() * MIN_POINTS_PER_PLANE > points.len() {
        return None;
    }
    let anchor = |group: &Vec<u32>| points[group[0] as usize];
    let level = Plane::level(axis, [0.0; 3]);
    members.sort_by(|a, b| level.rise(anchor(b), anchor(a)).into());
    let planes: Vec<_> = members
        .iter()
        .map(|group| level.moved_to(anchor(group)))
        .collect();
    Some(PlaneSet {
        planes,
        members,
        is_stack: true,
        checksum,
    })
}

/// One or two planes that hold every point.
fn two_planes(points: &[Point3]) -> Option<PlaneSet> {
    // The sample comes first here and below, so that a wrong guess fails early even in a sorted
    // file.
    let flat: Flat = sample(points).chain(points).copied().collect();
    if flat.dimension() == 3 {
        return cover(points, [Flat::default(); 2], sample(points).copied());
    }

    let mut groups = Vec::new();
    if !points.is_empty() {
        let members = (0..points.len() as u32).collect();
        groups.push(FlatGroup { flat, members });
    }
    Some(PlaneSet::from_flats(points, groups))
}

/// Widens two `flats`, to at most a plane each, until they hold all the points. `unchecked` is the
/// part of the sample that they are not yet known to hold.
///
/// A point that neither flat holds must join one of them, and both choices are tried. If two planes
/// hold everything, the choices that follow them never fail. A flat can be widened three times, so
/// there are at most 20 sequences.
fn cover(
    points: &[Point3],
    flats: [Flat; 2],
    mut unchecked: impl Iterator<Item = Point3> + Clone,
) -> Option<PlaneSet> {
    let is_stray = |&p: &Point3| !flats.iter().any(|flat| flat.contains(p));
    let stray = match unchecked.find(is_stray) {
        Some(stray) => stray,
        None => match split(points, flats) {
            Ok(set) => return Some(set),
            Err(stray) => stray,
        },
    };

    for i in (0..2).filter(|&i| flats[i].dimension() < 2) {
        let mut wider = flats;
        wider[i].include(stray);
        if let Some(set) = cover(points, wider, unchecked.clone()) {
            return Some(set);
        }
    }
    None
}

/// Gives each point to the first of `flats` that holds it. The error is the first point that
/// neither holds.
fn split(points: &[Point3], flats: [Flat; 2]) -> Result<PlaneSet, Point3> {
    let split_run = |(run, points): (usize, &[Point3])| {
        let mut members = [Vec::new(), Vec::new()];
        for (index, &p) in (run * POINTS_PER_TASK..).zip(points) {
            let holder = flats.iter().position(|flat| flat.contains(p)).ok_or(p)?;
            members[holder].push(index as u32);
        }
        Ok(members)
    };
    let runs = work_share::map(points.chunks(POINTS_PER_TASK).enumerate(), split_run);
    let runs: Vec<_> = runs.into_iter().collect::<Result<_, Point3>>()?;

    let mut groups = Vec::new();
    for (i, flat) in flats.into_iter().enumerate() {
        let pieces: Vec<&[u32]> = runs.iter().map(|run| &run[i][..]).collect();
        let members = pieces.concat();
        if !members.is_empty() {
            groups.push(FlatGroup { flat, members });
        }
    }
    Ok(PlaneSet::from_flats(points, groups))
}
