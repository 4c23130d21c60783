//! The label that a cell would like, where the regions force none. This shapes the solid, and is not exact.
//!
//! A cell's sphere meets each plane in a disk that holds no point, so each disk is in or out of its region. Where
//! the two agree, so does the cell: that keeps parts apart, however long the cells between them are. Where they
//! differ, the surface passes nearby, and the cell goes by the signed distances at its middle.

use geom_predicates::Point3;

use super::Slab;
use super::labels::{Forced, Label, Votes};
use crate::vector::{along, between, cross, difference, distance, dot, mean, unit};

/// A cell between counterparts is short if its length is at most this many steps.
const SHORT: f64 = 1.5;

pub(super) fn vote(is_solid: bool, weight: i8) -> i8 {
    if is_solid { weight } else { -weight }
}

impl Slab<'_> {
    /// A short cell takes one label, so that the surface runs straight from ring to ring.
    pub(super) fn votes(&self, cell: u32, forced: Forced) -> Votes {
        if forced.iter().all(Option::is_some) {
            return [0; 2];
        }
        let parts = self.parts(cell);
        let has_orphan = [0, 1].map(|side| parts[side].iter().any(|&v| self.is_orphan(side, v)));
        let has_shadow = (0..2).any(|side| parts[side].iter().any(|&v| self.outline(side).is_free(v)));
        let centres = [0, 1].map(|side| mean(parts[side].iter().map(|&v| self.outline(side).point(v))));
        let is_short =
            !has_shadow && has_orphan == [false; 2] && distance(centres[0], centres[1]) <= SHORT * self.step;
        if let (true, Some(is_solid)) = (is_short, forced[0].or(forced[1])) {
            return [vote(is_solid, 2); 2];
        }
        let disks = self.disks(cell, forced);
        if disks[0] == disks[1] {
            return [vote(disks[0], 4); 2];
        }
        let middle = between(centres[0], centres[1], 0.5);
        let depths = [0, 1].map(|side| match is_short {
            true => dot(&self.inward(side, &parts[side]), &difference(&middle, &centres[side])),
            false => self.layers[side].field.nearest(middle, &mut 0).depth,
        });
        [0, 1].map(|side| vote(if has_orphan[side] { depths[side] } else { depths[0] + depths[1] } > 0.0, 1))
    }

    /// Whether each of the cell's disks is in its region.
    pub(super) fn disks(&self, cell: u32, forced: Forced) -> Label {
        let parts = self.parts(cell);
        [0, 1]
            .map(|side| forced[side].unwrap_or_else(|| self.holds_disk(side, &parts[side], &parts[1 - side])))
    }

    /// Whether the disk on `side` is in the region, for a cell with the corners `own` on a ring there.
    fn holds_disk(&self, side: usize, own: &[u32], others: &[u32]) -> bool {
        let (outline, far) = (self.outline(side), |k: usize| self.outline(1 - side).point(others[k]));
        let (start, u) = (outline.point(own[0]), difference(&far(1), &far(0)));
        let to_bisector = difference(&between(far(0), far(1), 0.5), &start);
        if let [apex] = *own {
            // The way to the centre of the far triangle's circle, times the square of its doubled area.
            let w = difference(&far(2), &far(0));
            let normal = cross(&u, &w);
            let way = along(
                to_bisector.map(|x| x * dot(&normal, &normal)),
                cross(&normal, &u),
                dot(&w, &difference(&w, &u)) / 2.0,
            );
            let [before, after] = outline.links[apex as usize];
            let inwards = [[before, apex], [apex, after]].map(|edge| self.inward(side, &edge));
            return dot(&along(inwards[0], inwards[1], 1.0), &way) > 0.0;
        }
        let to_bisector = along(to_bisector, difference(&outline.point(own[1]), &start), -0.5);
        dot(&to_bisector, &u) * dot(&self.inward(side, own), &u) > 0.0
    }

    /// The unit vector into the region, square to an edge of a ring.
    fn inward(&self, side: usize, edge: &[u32]) -> Point3 {
        let (outline, [v, w]) = (self.outline(side), [edge[0], edge[1]]);
        let [tail, head] = if outline.links[v as usize][1] == w { [v, w] } else { [w, v] };
        cross(&outline.plane.normal(), &unit(difference(&outline.point(head), &outline.point(tail))))
    }
}
