//! Finding the sites that may own some of a triangle.
//!
//! The search is breadth first, from triangle to triangle. A site takes a place from its owner only
//! by being nearer, and in sight. So the search crosses a side only if that side is no wall, and is
//! nearer to some corner of a piece than the piece's owner is.
//!
//! While a piece has no owner, distance bounds nothing. The search then keeps the directions in
//! which a straight line from the triangle could have come so far, and stops where none is left.

use std::collections::VecDeque;

use geom_predicates::Point2;
use geom_predicates::vector::difference;
use rustc_hash::{FxHashMap, FxHashSet};

use super::pieces::SharedTriangle;
use super::scene::{Scene, SideOfCell};
use super::sight;
use crate::area::Area;

/// The search, with its working space.
pub(super) struct SiteSearch<'a> {
    scene: &'a Scene,
    area: &'a Area,
    /// The directions in which each triangle has been entered.
    entered: FxHashMap<usize, Directions>,
    /// The sites that have been tried.
    tried: FxHashSet<u32>,
    /// The sides that are still to be crossed, each with the directions that have come so far.
    pending: VecDeque<(SideOfCell, Directions)>,
}

impl<'a> SiteSearch<'a> {
    pub(super) fn new(scene: &'a Scene, area: &'a Area) -> Self {
        Self {
            scene,
            area,
            entered: FxHashMap::default(),
            tried: FxHashSet::default(),
            pending: VecDeque::new(),
        }
    }

    /// Shares the triangle `target` among the sites, unless that takes a look at more than
    /// `most_cells` others.
    pub(super) fn share(&mut self, target: usize, most_cells: usize) -> Option<SharedTriangle<'a>> {
        let scene = self.scene;
        let mut pieces = SharedTriangle::of_corners(scene, self.area, target);
        let corners = scene.triangles.mesh.cells[target];
        let triangle = corners.map(|corner| scene.triangles.place(corner));

        // New tables, since clearing one that a wide search has left large would be slow.
        self.entered = FxHashMap::from_iter([(target, Directions::ALL)]);
        self.tried = corners
            .into_iter()
            .filter_map(|corner| scene.site_at(corner))
            .collect();
        self.pending.clear();
        let first_sides = (0..3).map(|corner| SideOfCell {
            cell: target,
            corner,
        });
        self.pending
            .extend(first_sides.map(|side| (side, Directions::ALL)));

        while let Some((exit, mut directions)) = self.pending.pop_front() {
            let Some(entry) = scene.cross(exit) else {
                continue;
            };
            let ends = scene.ends(exit).map(|end| scene.triangles.place(end));
            if pieces.has_unowned() {
                directions = directions.and(Directions::through(triangle, ends));
            } else if !pieces.is_within_reach(ends) {
                continue;
            }

            // A triangle is entered again only in directions that are new to it.
            let entered = self.entered.entry(entry.cell).or_default();
            let fresh = directions.without(*entered);
            if fresh.is_empty() {
                continue;
            }
            *entered = entered.or(fresh);
            if self.entered.len() > most_cells {
                return None;
            }
            self.pending
                .extend(entry.other_sides().map(|side| (side, fresh)));

            if let Some(site) = scene.site_at(scene.apex(entry))
                && self.tried.insert(site)
                && pieces.could_lose_to(site)
            {
                for visible in sight::of_cell(scene, site, target) {
                    pieces.add(visible);
                }
            }
        }
        Some(pieces)
    }
}

/// A set of 64 sectors of directions, counterclockwise from the x axis, with one bit for each.
#[derive(Clone, Copy, Default)]
struct Directions(u64);

impl Directions {
    const ALL: Self = Self(u64::MAX);

    /// At least all directions in which a line from `triangle` passes outward through a side, whose
    /// ends are on its right and on its left.
    fn through(triangle: [Point2; 3], [right, left]: [Point2; 2]) -> Self {
        let mut past_right = Self::default();
        let mut past_left = Self::default();
        for corner in &triangle {
            past_right = past_right.or(Self::left_of(difference(&right, corner)));
            past_left = past_left.or(Self::left_of(difference(corner, &left)));
        }
        let outward = Self::left_of(difference(&right, &left));
        past_right.and(past_left).and(outward)
    }

    /// At least all directions to the left of `[x, y]`, or along it either way. The zero vector has
    /// all.
    fn left_of([x, y]: Point2) -> Self {
        let share = x / (x.abs() + y.abs());
        if share.is_nan() {
            return Self::ALL;
        }
        // This grows with the angle, from 0 to 4, and is 2 greater for the opposite direction.
        let angle = if y >= 0.0 { 1.0 - share } else { 3.0 + share };
        let sector = (16.0 * angle) as u32;

        // A half turn meets 33 sectors, and one more at each end covers rounding. To start one
        // sector back is to rotate by 63 more.
        let half_turn_with_margin = (1u64 << 35) - 1;
        Self(half_turn_with_margin.rotate_left(sector + 63))
    }

    fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    fn is_empty(self) -> bool {
        self.0 == 0
    }
}
