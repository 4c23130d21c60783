//! From the sides of all pieces to the borders between cells.
//!
//! Along each line, a sum is kept of the owner on the left less the owner on the right. Where the
//! sum is not zero there is a border. So a border runs on from triangle to triangle, and the seams
//! between the pieces of one owner cancel.

use geom_predicates::Point2;
use geom_predicates::planar::{direction, left_of};
use geom_predicates::vector::{along, difference, dot};
use rustc_hash::FxHashMap;

use super::scene::Scene;
use crate::area::Area;
use crate::overlay::THIN;

/// Ends within so many tolerances are merged. That is well below [`THIN`], so no triangle that is
/// not thin changes its owner by it.
const NEAR: f64 = THIN / 8.0;

/// What a side of a piece lies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum SideLine {
    /// A wall, along which no border is needed.
    Wall,
    /// The line through two points: a side of a triangle, or the edge of a shadow.
    Through([u32; 2]),
    /// The bisector of two sites.
    Bisector([u32; 2]),
}

/// A side of a piece, which is on its left.
#[derive(Clone, Copy)]
pub(super) struct PieceSide {
    pub(super) line: SideLine,
    pub(super) ends: [Point2; 2],
    pub(super) owner: u32,
}

/// The borders among `sides`.
pub(super) fn of_sides(mut sides: Vec<PieceSide>, scene: &Scene, area: &Area) -> Vec<[Point2; 2]> {
    let near = NEAR * area.tolerance;
    sides.sort_by_key(|side| side.line);

    let mut borders = Vec::new();
    for on_line in sides.chunk_by(|a, b| a.line == b.line) {
        let between =
            |[a, b]: [u32; 2]| direction(scene.triangles.place(a), scene.triangles.place(b));
        let direction = match on_line[0].line {
            SideLine::Through(ends) => between(ends),
            SideLine::Bisector(sites) => left_of(between(sites)),
            SideLine::Wall => continue,
        };
        add_along(on_line, direction, near, &mut borders);
    }
    join(&mut borders, scene, area, near);
    borders
}

/// An end of a side, at which the sum along its line changes.
struct SideEnd {
    /// How far along the line it is.
    position: f64,
    place: Point2,
    change: i64,
}

/// Appends the borders among `sides`, which are on one line of this `direction`.
fn add_along(sides: &[PieceSide], direction: Point2, near: f64, borders: &mut Vec<[Point2; 2]>) {
    let position = |end: Point2| dot(&direction, &difference(&end, &sides[0].ends[0]));
    let mut ends = Vec::with_capacity(2 * sides.len());
    for side in sides {
        // One is added so that site 0 counts too. A side that runs backwards has its piece on the
        // right, and the same two changes then subtract its owner.
        let weight = i64::from(side.owner) + 1;
        for (place, change) in side.ends.into_iter().zip([weight, -weight]) {
            ends.push(SideEnd {
                position: position(place),
                place,
                change,
            });
        }
    }
    ends.sort_by(|a, b| a.position.total_cmp(&b.position));

    let mut sum = 0;
    let mut start = None;
    for together in ends.chunk_by(|a, b| b.position - a.position <= near) {
        let place = together[0].place;
        let change: i64 = together.iter().map(|end| end.change).sum();
        if change == 0 {
            continue;
        }
        if let Some(start) = start {
            borders.push([start, place]);
        }
        sum += change;
        start = (sum != 0).then_some(place);
    }
}

/// The place that stands for the ends in and around one square of a grid.
struct Junction {
    place: Point2,
    /// How many ends are there.
    count: usize,
}

/// Merges ends that are `near` to each other or to an end of a wall. Each end that stays alone is
/// extended a little, so that it surely crosses the line that it ends at.
fn join(borders: &mut Vec<[Point2; 2]>, scene: &Scene, area: &Area, near: f64) {
    let square = |place: Point2| [0, 1].map(|k| ((place[k] - area.bounds[0][k]) / near) as i64);

    // An end of a wall counts twice, so that a border which ends there is not alone.
    let mut junctions: FxHashMap<[i64; 2], Junction> = FxHashMap::default();
    let walls = &scene.triangles.mesh.constraints;
    for end in walls.iter().flat_map(|wall| wall.ends) {
        let place = scene.triangles.place(end);
        junctions.insert(square(place), Junction { place, count: 2 });
    }

    for end in borders.as_flattened_mut() {
        let [x, y] = square(*end);
        let mut around = [0, -1, 1]
            .into_iter()
            .flat_map(|i| [0, -1, 1].map(|k| [x + i, y + k]));
        let key = around
            .find(|key| junctions.contains_key(key))
            .unwrap_or([x, y]);
        let junction = junctions.entry(key).or_insert(Junction {
            place: *end,
            count: 0,
        });
        *end = junction.place;
        junction.count += 1;
    }
    borders.retain(|[from, to]| from != to);

    for border in borders {
        let [from, to] = *border;
        for (end, other) in border.iter_mut().zip([to, from]) {
            if junctions[&square(*end)].count == 1 {
                *end = along(*end, direction(other, *end), near);
            }
        }
    }
}
