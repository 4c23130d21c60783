//! Finding the planes that points are exactly on.

use geom_predicates::{Axis, Flat, Point3};
use site_order::InputError;

use crate::fit::Scaled;
use crate::search::{self, Effort, FEWEST_A_PLANE};
use crate::set::{checksum, group_by};
use crate::{Plane, PlaneSet};

/// How near, as a share of the extent, the search takes a point to be on a plane. Exact tests
/// follow.
const PROPOSAL: f64 = 1e-11;

/// How many points one task tests.
const RUN: usize = 1 << 15;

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
        let two = two_planes(points);
        let is_flat = |group: &[u32]| {
            group
                .iter()
                .map(|&i| points[i as usize])
                .collect::<Flat>()
                .dimension()
                < 3
        };
        let searched = || search::groups(&Scaled::new(points), PROPOSAL, effort, &is_flat);
        Ok(two
            .or(level)
            .or_else(|| Self::from_groups(points, searched()?).ok()))
    }
}

/// About 8√n of the points: enough for two of one plane to meet. They come in pairs, for a file
/// sorted by plane.
fn sample(points: &[Point3]) -> impl Iterator<Item = &Point3> + Clone {
    points
        .chunks(2)
        .step_by((points.len().isqrt() / 8) | 1)
        .flatten()
}

fn key(p: &Point3, axis: Axis) -> u64 {
    (p[axis as usize] + 0.0).to_bits()
}

/// A stack along an axis, by preference the one whose coordinate takes the fewest values.
fn level_stack(points: &[Point3]) -> Option<PlaneSet> {
    let values = |axis: Axis| {
        let mut keys: Vec<_> = sample(points).map(|p| key(p, axis)).collect();
        keys.sort_unstable();
        keys.dedup();
        (keys.len(), axis)
    };
    let mut axes = [Axis::Z, Axis::Y, Axis::X].map(values);
    axes.sort_by_key(|&(values, _)| values);
    axes.into_iter()
        .filter(|&(values, _)| values < sample(points).count())
        .find_map(|(_, axis)| stack_along(points, axis))
}

fn stack_along(points: &[Point3], axis: Axis) -> Option<PlaneSet> {
    let (mut members, checksum) = work_share::join(
        || group_by(points.iter().map(|p| key(p, axis))),
        || checksum(points),
    );
    if members.len() * FEWEST_A_PLANE > points.len() {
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
    let whole: Flat = sample(points).chain(points).copied().collect();
    if whole.dimension() < 3 {
        let all = (!points.is_empty()).then(|| (whole, (0..points.len() as u32).collect()));
        return Some(PlaneSet::from_flats(points, all.into_iter().collect()));
    }
    // The sample comes first, so that a wrong guess fails early even in a sorted file.
    cover([Flat::default(); 2], sample(points).copied(), &|flats| {
        let split = |(run, points): (usize, &[Point3])| {
            let mut groups = [Vec::new(), Vec::new()];
            for (i, &p) in (run * RUN..).zip(points) {
                groups[flats.iter().position(|flat| flat.contains(p)).ok_or(p)?].push(i as u32);
            }
            Ok(groups)
        };
        let runs = work_share::map(points.chunks(RUN).enumerate(), split);
        let runs: Vec<_> = runs.into_iter().collect::<Result<_, Point3>>()?;
        let groups =
            [0, 1].map(|flat| Vec::from_iter(runs.iter().map(|run| &run[flat][..])).concat());
        let held = flats
            .into_iter()
            .zip(groups)
            .filter(|(_, group)| !group.is_empty());
        Ok(PlaneSet::from_flats(points, held.collect()))
    })
}

/// Widens one flat or the other for each point that neither holds, until `split` finds no such
/// point.
///
/// If two planes hold everything, the choices that follow them never fail. There are at most 20
/// sequences.
fn cover(
    flats: [Flat; 2],
    mut rest: impl Iterator<Item = Point3> + Clone,
    split: &impl Fn([Flat; 2]) -> Result<PlaneSet, Point3>,
) -> Option<PlaneSet> {
    let stray = match rest
        .find(|&p| !flats.iter().any(|flat| flat.contains(p)))
        .map_or_else(|| split(flats), Err)
    {
        Ok(set) => return Some(set),
        Err(stray) => stray,
    };
    (0..2).filter(|&i| flats[i].dimension() < 2).find_map(|i| {
        let mut wider = flats;
        wider[i].include(stray);
        cover(wider, rest.clone(), split)
    })
}
