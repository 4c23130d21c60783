//! The label that a cell would like near a plane that does not force one. This shapes the solid,
//! and is not exact.
//!
//! A cell wants the label that the other plane forces, so that it need not be cut. There are two
//! exceptions, and both look at the centre of the cell's sphere, whose foot on each plane lies on
//! the Voronoi diagram there.
//!
//! - A cell with a shadow is to be cut. It is solid near a plane if the foot is in the region,
//!   which makes the wall between solid and empty stand upright.
//! - A cell with an edge of a ring on both planes is free on both. It is solid if the feet are in
//!   the inner halves of those edges' Voronoi edges. For convex rings these have no outer end, so
//!   the solid is the hull.

use geom_predicates::Point3;
use geom_predicates::vector::{along, cross, difference, dot};

use super::Slab;
use super::label::{Forced, Label};
use crate::outline::PointRole;

/// Positive for solid and negative for empty. Its magnitude is its weight.
pub(super) type Vote = i32;

/// The weight of a cell that neither plane forces.
const MILD: Vote = 1;

/// The weight of a cell that one plane forces, or that has a shadow.
pub(super) const FIRM: Vote = 1 << 12;

/// The weight of a cell that was part of a handle.
pub(super) const FIXED: Vote = 1 << 16;

pub(super) fn vote(is_solid: bool, weight: Vote) -> Vote {
    if is_solid { weight } else { -weight }
}

/// The corners of a cell on one plane, by their numbers there.
#[derive(Clone, Copy, Default)]
pub(super) struct Base {
    corners: [u32; 3],
    count: usize,
}

impl Base {
    pub(super) fn corners(&self) -> &[u32] {
        &self.corners[..self.count]
    }
}

impl Slab<'_> {
    #[inline(always)]
    pub(super) fn bases(&self, cell: [u32; 4]) -> [Base; 2] {
        let mut bases = [Base::default(); 2];
        for v in cell {
            let base = &mut bases[self.side(v)];
            base.corners[base.count] = self.local(v);
            base.count += 1;
        }
        bases
    }

    /// The votes of a cell that at most one plane forces. It is Delaunay once the second plane is
    /// moved by `shift`.
    pub(super) fn votes(
        &self,
        cell: [u32; 4],
        bases: &[Base; 2],
        forced: Forced,
        shift: Point3,
    ) -> [Vote; 2] {
        let has_shadow = |side: usize| {
            let outline = self.outlines[side];
            bases[side].corners().iter().any(|&v| {
                outline.is_free(v) && matches!(outline.roles[v as usize], PointRole::Shadow(_))
            })
        };
        if has_shadow(0) || has_shadow(1) {
            return self
                .upright_label(cell, forced, shift)
                .map(|is_solid| vote(is_solid, FIRM));
        }
        if let Some(is_solid) = forced[0].or(forced[1]) {
            return [vote(is_solid, FIRM); 2];
        }

        // The cell has an edge of a ring on each plane. Sum, over the two, how far outside the edge
        // the middle of its Voronoi edge is, and compare with the same sum for the feet.
        let mut middles = 0.0;
        for (side, base) in bases.iter().enumerate() {
            let edge = self.ring_edge(side, base.corners());
            let dual = self.outlines[side].duals[edge as usize];
            middles += (dual.outward - dual.inward) / 2.0;
        }
        if middles == f64::INFINITY {
            return [vote(true, MILD); 2];
        }

        let feet = self.feet(cell, shift);
        let outward = |side: usize| self.outward(side, bases[side].corners(), feet[side]);
        [vote(outward(0) + outward(1) < middles, MILD); 2]
    }

    /// For each plane, whether the foot of the cell's centre is in the region. By these labels the
    /// solid from each plane stands upright on its region.
    pub(super) fn upright_label(&self, cell: [u32; 4], forced: Forced, shift: Point3) -> Label {
        if let [Some(first), Some(second)] = forced {
            return [first, second];
        }
        let bases = self.bases(cell);
        let feet = self.feet(cell, shift);
        [0, 1].map(|side| {
            forced[side]
                .unwrap_or_else(|| self.outward(side, bases[side].corners(), feet[side]) < 0.0)
        })
    }

    /// How far `p` lies outside an edge of a ring, or outside the edges at a corner.
    fn outward(&self, side: usize, base: &[u32], p: Point3) -> f64 {
        let outline = self.outlines[side];
        let outside_of = |v: u32| dot(&difference(&outline.point(v), &p), &outline.inward(v));
        let &[corner] = base else {
            return outside_of(self.ring_edge(side, base));
        };
        let [before, after] = outline.links[corner as usize];
        let onward = difference(&outline.point(after), &outline.point(corner));
        let is_convex = dot(&onward, &outline.inward(before)) > 0.0;
        let [first, second] = [before, corner].map(outside_of);
        if is_convex {
            first.max(second)
        } else {
            first.min(second)
        }
    }

    fn ring_edge(&self, side: usize, ends: &[u32]) -> u32 {
        self.outlines[side]
            .edge_between(ends[0], ends[1])
            .expect("an edge that forces nothing is on a ring")
    }

    /// The centre of the cell's sphere, as each plane sees it. Its height over that plane does not
    /// matter.
    fn feet(&self, cell: [u32; 4], shift: Point3) -> [Point3; 2] {
        // Only the points of side 1 are shifted.
        let point = |v: u32| {
            let side = self.side(v);
            along(self.outlines[side].point(self.local(v)), shift, side as f64)
        };

        // With u, v and w the edges from one corner, the circumcentre is offset from that corner by
        // (|u|² v × w + |v|² w × u + |w|² u × v) / (2 u · v × w).
        let origin = point(cell[0]);
        let [u, v, w] = [1, 2, 3].map(|k| difference(&point(cell[k]), &origin));
        let scale = (2.0 * dot(&u, &cross(&v, &w))).recip();
        let mut centre = origin;
        for [a, b, c] in [[u, v, w], [v, w, u], [w, u, v]] {
            centre = along(centre, cross(&b, &c), dot(&a, &a) * scale);
        }
        [centre, along(centre, shift, -1.0)]
    }
}
