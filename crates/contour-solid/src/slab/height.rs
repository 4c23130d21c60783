//! Where a rung is cut.

use geom_predicates::Point3;

use super::Slab;
use crate::vector::between;

/// Rungs are cut at whole numbers of these parts, which the grid holds exactly.
const PARTS: f64 = 16.0;

/// Where an orphan closes. It is short of the middle, since parts taper toward their ends.
const PLATEAU: f64 = 7.0;

impl Slab<'_> {
    /// The point at which to cut a rung. `hints` speed up the searches of the two layers.
    ///
    /// Between counterparts it has the height at which the signed distance, interpolated between the planes,
    /// vanishes over the middle of the rung. That would close an orphan almost at once, so orphans have a plateau.
    pub(super) fn cut_point(&self, rung: [u32; 2], hints: &mut [u32; 2]) -> Point3 {
        let [p, q] = rung.map(|v| self.points[v as usize]);
        let plateau = |side| if side == 0 { PLATEAU } else { PARTS - PLATEAU };
        let casts_shadow = |side: usize| {
            self.outline(side).marks[self.local(rung[side]) as usize].is_orphan[1 - side]
                && self.outline(1 - side).is_free(self.local(rung[1 - side]))
        };
        let parts = (0..2).find(|&side| casts_shadow(side)).map(plateau).unwrap_or_else(|| {
            let nearest =
                [0, 1].map(|side| self.layers[side].field.nearest(between(p, q, 0.5), &mut hints[side]));
            let depths = [nearest[0].depth, nearest[1].depth];
            let nearer = usize::from(depths[1].abs() < depths[0].abs());
            if self.layers[nearer].field.marks[nearest[nearer].vertex as usize].is_orphan[1 - nearer] {
                plateau(nearer)
            } else {
                // The share is blurred toward the middle, where both contours are too near to tell.
                let blur = self.step / 64.0;
                let share = (depths[0].abs() + blur) / (depths[0].abs() + depths[1].abs() + 2.0 * blur);
                if depths[0] * depths[1] < 0.0 {
                    (PARTS * share).round().clamp(2.0, PARTS - 2.0)
                } else {
                    PARTS / 2.0
                }
            }
        });
        between(p, q, parts / PARTS)
    }
}
