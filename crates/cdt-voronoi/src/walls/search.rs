//! Finding the sites that may own some of a triangle.
//!
//! A site takes a place from its owner only by being nearer, and in sight. So the search passes a
//! side only if that is no wall, and is nearer to some corner of a piece than the piece's owner is.
//! While a piece has no owner that bounds nothing, and the search also follows the directions in
//! which a straight line from the triangle could have come so far.

use std::collections::VecDeque;

use cdt_hier::RIM;
use geom_predicates::Point2;
use geom_predicates::vector::difference;
use rustc_hash::{FxHashMap, FxHashSet};

use super::pieces::Pieces;
use super::sight::Floor;
use crate::area::Area;

/// A set of 64 sectors of directions, counterclockwise from the x axis.
#[derive(Clone, Copy, Default)]
struct Directions(u64);

impl Directions {
    const ALL: Self = Self(u64::MAX);

    /// At least all directions to the left of `[x, y]`, or along it either way. The zero vector has
    /// all.
    fn left_of([x, y]: Point2) -> Self {
        let share = x / (x.abs() + y.abs());
        if share.is_nan() {
            return Self::ALL;
        }
        // This grows with the angle, from 0 to 4, and is 2 greater for the opposite direction.
        let angle = if y >= 0.0 { 1.0 - share } else { 3.0 + share };
        // One more sector at each end covers rounding.
        Self(((1u64 << 35) - 1).rotate_left((16.0 * angle) as u32 + 63))
    }
}

pub(super) struct Search<'a> {
    floor: &'a Floor,
    area: &'a Area,
    /// The directions in which each triangle has been entered, and the sites that have been tried.
    entered: FxHashMap<usize, Directions>,
    tried: FxHashSet<u32>,
    /// Each is a triangle, the corner opposite the side to be passed, and the directions that have
    /// come so far.
    doors: VecDeque<(usize, usize, Directions)>,
}

impl<'a> Search<'a> {
    pub(super) fn new(floor: &'a Floor, area: &'a Area) -> Self {
        Self {
            floor,
            area,
            entered: FxHashMap::default(),
            tried: FxHashSet::default(),
            doors: VecDeque::new(),
        }
    }

    /// Shares the triangle `target` among the sites, unless that takes a look at more than
    /// `most_cells` others.
    pub(super) fn share(&mut self, target: usize, most_cells: usize) -> Option<Pieces<'a>> {
        let floor = self.floor;
        let mut pieces = Pieces::of_corners(floor, self.area, target);
        let corners = floor.triangles.mesh.cells[target];
        // New tables, since clearing one that a wide search has left large would be slow.
        self.entered = FxHashMap::from_iter([(target, Directions::ALL)]);
        self.tried = corners
            .into_iter()
            .map(|corner| floor.sites[corner as usize])
            .chain([RIM])
            .collect();

        self.doors.clear();
        self.doors
            .extend((0..3).map(|i| (target, i, Directions::ALL)));
        while let Some((cell, i, mut directions)) = self.doors.pop_front() {
            let Some((beyond, back)) = floor.through(cell, i) else {
                continue;
            };
            let door = floor
                .triangles
                .side(cell, i)
                .map(|end| floor.triangles.place(end));
            if pieces.has_unowned() {
                directions.0 &=
                    towards(corners.map(|corner| floor.triangles.place(corner)), door).0;
            } else if !pieces.is_within_reach(door) {
                continue;
            }
            let entered = self.entered.entry(beyond).or_default();
            let fresh = Directions(directions.0 & !entered.0);
            if fresh.0 == 0 {
                continue;
            }
            entered.0 |= fresh.0;
            if self.entered.len() > most_cells {
                return None;
            }
            self.doors
                .extend([1, 2].map(|step| (beyond, (back + step) % 3, fresh)));

            let site = floor.sites[floor.triangles.mesh.cells[beyond][back] as usize];
            if self.tried.insert(site) && pieces.could_lose_to(site) {
                for view in floor.views(site, target) {
                    pieces.add(view);
                }
            }
        }
        Some(pieces)
    }
}

/// At least all directions in which a line from `triangle` passes outward through a door, from its
/// right end to its left.
fn towards(triangle: [Point2; 3], [right, left]: [Point2; 2]) -> Directions {
    let from_some_corner = |side: &dyn Fn(&Point2) -> Point2| {
        triangle
            .iter()
            .fold(0, |all, corner| all | Directions::left_of(side(corner)).0)
    };
    let past_right = from_some_corner(&|corner| difference(&right, corner));
    let past_left = from_some_corner(&|corner| difference(corner, &left));
    Directions(past_right & past_left & Directions::left_of(difference(&right, &left)).0)
}
