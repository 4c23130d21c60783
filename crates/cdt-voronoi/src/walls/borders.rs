//! From the sides of all pieces to the borders between cells.
//!
//! Along each line, the owner on the left is added and the one on the right subtracted. Where that
//! is not zero there is a border. It runs on from triangle to triangle, and the seams between the
//! pieces of one owner cancel.

use geom_predicates::Point2;
use geom_predicates::planar::{direction, left_of};
use geom_predicates::vector::{along, difference, dot};
use rustc_hash::FxHashMap;

use super::sight::Floor;
use crate::area::Area;
use crate::overlay::THIN;

/// Ends within so many blurs are one. That is well below [`THIN`], so what it moves does not
/// matter.
const NEAR: f64 = THIN / 8.0;

/// What a side of a piece lies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Line {
    Wall,
    /// The line through two points: a side of a triangle, or the edge of a shadow.
    Through([u32; 2]),
    Bisector([u32; 2]),
}

/// A side of a piece, which is on its left.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub(super) line: Line,
    pub(super) ends: [Point2; 2],
    pub(super) owner: u32,
}

pub(super) fn of_sides(mut sides: Vec<Side>, floor: &Floor, area: &Area) -> Vec<[Point2; 2]> {
    let near = NEAR * area.blur;
    sides.sort_by_key(|side| side.line);
    let mut borders = Vec::new();
    for on_line in sides.chunk_by(|a, b| a.line == b.line) {
        let between =
            |[a, b]: [u32; 2]| direction(floor.triangles.place(a), floor.triangles.place(b));
        let direction = match on_line[0].line {
            Line::Through(ends) => between(ends),
            Line::Bisector(sites) => left_of(between(sites)),
            Line::Wall => continue,
        };
        add_along(on_line, direction, near, &mut borders);
    }
    join(&mut borders, floor, area, near);
    borders
}

/// Appends the borders among `sides`, which are on one line of this `direction`.
fn add_along(sides: &[Side], direction: Point2, near: f64, borders: &mut Vec<[Point2; 2]>) {
    // A side that runs backwards has its piece on the right, and the same changes then subtract its
    // owner.
    let position = |end: Point2| dot(&direction, &difference(&end, &sides[0].ends[0]));
    let changes = |side: &Side| {
        [
            (side.ends[0], i64::from(side.owner) + 1),
            (side.ends[1], -i64::from(side.owner) - 1),
        ]
    };
    let mut events: Vec<_> = sides
        .iter()
        .flat_map(changes)
        .map(|(end, change)| (position(end), end, change))
        .collect();
    events.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut sum = 0;
    let mut start = None;
    for together in events.chunk_by(|a, b| b.0 - a.0 <= near) {
        let place = together[0].1;
        let change: i64 = together.iter().map(|event| event.2).sum();
        if change != 0 {
            borders.extend(start.map(|start| [start, place]));
            sum += change;
            start = (sum != 0).then_some(place);
        }
    }
}

/// Makes ends that are `near` to each other or to a vertex the same, and leads the others a little
/// on, across what they end at.
fn join(borders: &mut Vec<[Point2; 2]>, floor: &Floor, area: &Area, near: f64) {
    let square = |place: Point2| [0, 1].map(|k| ((place[k] - area.bounds[0][k]) / near) as i64);
    // In each square of a grid, the place that stands for it and how many ends are there.
    let mut corners: FxHashMap<[i64; 2], (Point2, usize)> = FxHashMap::default();
    for end in floor
        .triangles
        .mesh
        .constraints
        .iter()
        .flat_map(|wall| wall.ends)
    {
        let place = floor.triangles.place(end);
        corners.insert(square(place), (place, 2));
    }
    for end in borders.as_flattened_mut() {
        let [x, y] = square(*end);
        let mut around = [0, -1, 1]
            .into_iter()
            .flat_map(|i| [0, -1, 1].map(|k| [x + i, y + k]));
        let key = around
            .find(|key| corners.contains_key(key))
            .unwrap_or([x, y]);
        let (place, count) = corners.entry(key).or_insert((*end, 0));
        *end = *place;
        *count += 1;
    }
    borders.retain(|[from, to]| from != to);
    for border in borders {
        let [from, to] = *border;
        for (end, other) in border.iter_mut().zip([to, from]) {
            if corners[&square(*end)].1 == 1 {
                *end = along(*end, direction(other, *end), near);
            }
        }
    }
}
