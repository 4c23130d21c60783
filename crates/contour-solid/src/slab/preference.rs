//! The label that a cell would like, where the regions force none. This shapes the solid, and is not exact.
//!
//! A cell's sphere meets each plane in a disk that holds no point, so each disk is in or out of its region. Where
//! the two agree, so does the cell: that keeps parts apart, however long the cells between them are. Where they
//! differ, the surface passes nearby, and the cell goes by the signed distances at its middle.

use geom_predicates::Point3;

use super::Slab;
use crate::vector::{along, between, cross, difference, distance, dot, mean, unit};

/// A cell between counterparts is short if it is no longer than this many steps.
const SHORT: f64 = 1.5;

impl Slab<'_> {
    /// How much a cell that meets `side` only on a ring would like to be solid there. The other side forces `across`.
    ///
    /// A short cell takes one label, so that the surface runs straight from ring to ring.
    pub(super) fn preference(&self, cell: u32, side: usize, across: Option<bool>) -> i32 {
        let (parts, other) = (self.parts(cell), 1 - side);
        let vote = |is_solid| if is_solid { 1 } else { -1 };
        let has_orphan = |side: usize| parts[side].iter().any(|&v| self.is_orphan(side, v));
        let has_shadow = parts[other].iter().any(|&v| self.outline(other).is_free(v));
        let centres = [0, 1].map(|side| mean(parts[side].iter().map(|&v| self.outline(side).point(v))));
        let is_short = !(has_shadow || has_orphan(0) || has_orphan(1))
            && distance(centres[0], centres[1]) <= SHORT * self.step;
        if let (true, Some(is_solid)) = (is_short, across) {
            return 2 * vote(is_solid);
        }
        let disk = |side: usize| self.holds_disk(side, &parts[side], &parts[1 - side]);
        let theirs = across.unwrap_or_else(|| disk(other));
        if disk(side) == theirs {
            return 4 * vote(theirs);
        }
        let middle = between(centres[0], centres[1], 0.5);
        let depth = |side: usize| match is_short {
            true => dot(&self.inward(side, &parts[side]), &difference(&middle, &centres[side])),
            false => self.layers[side].field.nearest(middle, &mut 0).depth,
        };
        vote(if has_orphan(side) { depth(side) > 0.0 } else { depth(0) + depth(1) > 0.0 })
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
