//! Checks the input rings, and leaves out those that are flat or repeated.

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
pub(crate) struct InputRing<'a> {
    /// Its place in the input.
    pub(crate) index: usize,
    /// Its points, without a closing repeat of the first.
    pub(crate) points: &'a [Point3],
}

/// A distinct ring, with how often the input has it.
struct CountedRing<'a> {
    ring: InputRing<'a>,
    copies: usize,
}

/// The distinct rings of `input` that can enclose something. Under [`Overlaps::Xor`] equal rings
/// cancel in pairs.
pub(crate) fn checked<'a>(
    input: &'a [impl AsRef<[Point3]>],
    overlaps: Overlaps,
    repairs: &mut Repairs,
) -> Result<Vec<InputRing<'a>>, ContourError> {
    let mut rings: Vec<CountedRing<'a>> = Vec::new();
    let mut places = FxHashMap::default();
    for (index, points) in input.iter().map(AsRef::as_ref).enumerate() {
        check_range(index, points)?;
        let points = match points {
            [first, .., last] if first == last => &points[..points.len() - 1],
            _ => points,
        };
        if is_flat(points) {
            repairs.flat_rings += 1;
            continue;
        }

        let place = *places.entry(canonical_form(points)).or_insert(rings.len());
        if place == rings.len() {
            repairs.repeated_points += sides(points).filter(|[a, b]| a == b).count();
            let ring = InputRing { index, points };
            rings.push(CountedRing { ring, copies: 1 });
        } else {
            repairs.repeated_rings += 1;
            rings[place].copies += 1;
        }
    }

    repairs.repeated_rings += merge_rounded_copies(&mut rings);
    rings.retain(|counted| match overlaps {
        Overlaps::Xor => counted.copies % 2 == 1,
        Overlaps::EvenOdd | Overlaps::Union => counted.copies > 0,
    });
    Ok(rings.into_iter().map(|counted| counted.ring).collect())
}

fn check_range(ring: usize, points: &[Point3]) -> Result<(), ContourError> {
    for (point, coordinates) in points.iter().enumerate() {
        for &value in coordinates {
            if !(-LARGEST..=LARGEST).contains(&value) {
                return Err(ContourError::OutOfRange { ring, point, value });
            }
        }
    }
    Ok(())
}

/// Merges rings that are equal point for point but for rounding, as at 0 and 360 degrees of a fan.
/// One gets the copies of the others. Returns how many rings are left with no copies.
fn merge_rounded_copies(rings: &mut [CountedRing<'_>]) -> usize {
    // Sort by the first point along a line in no special direction, so that copies come together.
    let place = |at: usize| {
        dot(
            &rings[at].ring.points[0],
            &[0.754_877, 0.569_840, 0.324_717],
        )
    };
    let mut order: Vec<_> = (0..rings.len()).collect();
    order.sort_by(|&a, &b| place(a).total_cmp(&place(b)));

    let mut merged = 0;
    for (rank, &at) in order.iter().enumerate() {
        let points = rings[at].ring.points;
        let magnitudes = points.as_flattened().iter().map(|x| x.abs());
        let slack = ROUNDING * magnitudes.fold(0.0, f64::max);

        let is_copy = |&other: &usize| {
            rings[other].copies > 0 && are_within(rings[other].ring.points, points, slack)
        };
        let mut earlier = order[..rank].iter().copied().rev().take(MOST_COMPARED);
        if let Some(other) = earlier.find(is_copy) {
            rings[other].copies += rings[at].copies;
            rings[at].copies = 0;
            merged += 1;
        }
    }
    merged
}

/// Whether two rings are within `slack` of each other, point for point.
fn are_within(first: &[Point3], second: &[Point3], slack: f64) -> bool {
    let is_near = |(&p, &q): (&Point3, &Point3)| distance(p, q) <= slack;
    first.len() == second.len() && first.iter().zip(second).all(is_near)
}

/// The median length of the edges of `rings`.
pub(crate) fn detail<'a>(rings: impl Iterator<Item = &'a [Point3]>) -> f64 {
    let lengths = rings.flat_map(sides).map(|[a, b]| distance(a, b));
    median(lengths.filter(|&length| length > 0.0).collect()).unwrap_or(0.0)
}

/// Whether all `points` are on a line.
fn is_flat(points: &[Point3]) -> bool {
    let dimension = |points: &[Point3]| points.iter().copied().collect::<Flat>().dimension();
    // The first few points nearly always show that a ring is not flat.
    let first_few = &points[..points.len().min(8)];
    points.len() < 3 || (dimension(first_few) < 2 && dimension(points) < 2)
}

/// A form of the ring that does not depend on its start or direction: it runs from its least point
/// toward the lesser neighbour of that point.
fn canonical_form(points: &[Point3]) -> Vec<[u64; 3]> {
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
