//! The entrance: checks the rings, and leaves out those that say nothing.

use geom_predicates::vector::{distance, dot, key, median, sides};
use geom_predicates::{Flat, Point3};
use rustc_hash::FxHashMap;
use surface_check::LARGEST;

use crate::{ContourError, Overlaps, Repairs};

/// The share of its largest coordinate by which a copy of a ring may differ, after a few rounded
/// operations.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// How many of the rings that start nearest to one may be its copy.
const MOST_COMPARED: usize = 16;

/// A ring of the input, whose points are not all on a line.
pub(crate) struct Ring<'a> {
    /// Its place in the input.
    pub(crate) index: usize,
    /// Its points, without a closing repeat of the first.
    pub(crate) points: &'a [Point3],
}

/// The distinct rings of `input` that can enclose something. Under [`Overlaps::Xor`] equal rings
/// cancel in pairs.
pub(crate) fn sound<'a>(
    input: &'a [impl AsRef<[Point3]>],
    overlaps: Overlaps,
    repairs: &mut Repairs,
) -> Result<Vec<Ring<'a>>, ContourError> {
    // Each distinct ring, with how often it came.
    let mut rings: Vec<(Ring<'a>, usize)> = Vec::new();
    let mut places = FxHashMap::default();
    for (index, points) in input.iter().map(AsRef::as_ref).enumerate() {
        if let Some(at) = points
            .as_flattened()
            .iter()
            .position(|x| !(-LARGEST..=LARGEST).contains(x))
        {
            return Err(ContourError::OutOfRange {
                ring: index,
                point: at / 3,
                value: points[at / 3][at % 3],
            });
        }
        let points = match points {
            [first, .., last] if first == last => &points[..points.len() - 1],
            _ => points,
        };
        if is_flat(points) {
            repairs.flat_rings += 1;
            continue;
        }
        let place = *places.entry(cycle(points)).or_insert(rings.len());
        if place == rings.len() {
            repairs.repeated_points += sides(points).filter(|[a, b]| a == b).count();
            rings.push((Ring { index, points }, 1));
        } else {
            repairs.repeated_rings += 1;
            rings[place].1 += 1;
        }
    }
    repairs.repeated_rings += merge_rounded_copies(&mut rings);
    rings.retain(|&(_, copies)| {
        if overlaps == Overlaps::Xor {
            copies % 2 == 1
        } else {
            copies > 0
        }
    });
    Ok(rings.into_iter().map(|(ring, _)| ring).collect())
}

/// Where rings are the same point for point but for rounding, as at 0 and 360 degrees of a fan,
/// gives all their copies to one. Says how many are left with none.
fn merge_rounded_copies(rings: &mut [(Ring<'_>, usize)]) -> usize {
    // Copies are near each other in the order of their first points along a line in no special
    // direction.
    let place = |ring: &Ring<'_>| dot(&ring.points[0], &[0.754_877, 0.569_840, 0.324_717]);
    let mut order: Vec<_> = (0..rings.len()).collect();
    order.sort_by(|&a, &b| place(&rings[a].0).total_cmp(&place(&rings[b].0)));

    let mut merged = 0;
    for (rank, &at) in order.iter().enumerate() {
        let points = rings[at].0.points;
        let slack = ROUNDING
            * points
                .as_flattened()
                .iter()
                .fold(0.0, |largest, x| x.abs().max(largest));
        let is_copy = |&&other: &&usize| {
            let (ring, copies) = &rings[other];
            *copies > 0
                && ring.points.len() == points.len()
                && ring
                    .points
                    .iter()
                    .zip(points)
                    .all(|(&p, &q)| distance(p, q) <= slack)
        };
        if let Some(&other) = order[..rank].iter().rev().take(MOST_COMPARED).find(is_copy) {
            rings[other].1 += std::mem::take(&mut rings[at].1);
            merged += 1;
        }
    }
    merged
}

/// The median length of the edges of `rings`.
pub(crate) fn detail<'a>(rings: impl Iterator<Item = &'a [Point3]>) -> f64 {
    median(
        rings
            .flat_map(sides)
            .map(|[a, b]| distance(a, b))
            .filter(|&d| d > 0.0)
            .collect(),
    )
    .unwrap_or(0.0)
}

fn is_flat(points: &[Point3]) -> bool {
    let dimension = |points: &[Point3]| points.iter().copied().collect::<Flat>().dimension();
    points.len() < 3 || (dimension(&points[..points.len().min(8)]) < 2 && dimension(points) < 2)
}

/// The ring from its least point toward the lesser neighbour of that point.
fn cycle(points: &[Point3]) -> Vec<[u64; 3]> {
    let mut keys: Vec<_> = sides(points)
        .filter(|[a, b]| a != b)
        .map(|[a, _]| key(a))
        .collect();
    let count = keys.len();
    // A keyhole passes a point twice, so its neighbours tell the two passes apart.
    let rank = |&at: &usize| {
        let before = keys[(at + count - 1) % count];
        let after = keys[(at + 1) % count];
        (before.min(after), before.max(after))
    };
    let least = keys.iter().min().copied();
    let start = (0..count)
        .filter(|&at| Some(keys[at]) == least)
        .min_by_key(rank)
        .unwrap_or(0);
    keys.rotate_left(start);
    if keys[count - 1] < keys[1] {
        keys[1..].reverse();
    }
    keys
}
