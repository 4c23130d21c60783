//! Where a rung is cut.

use geom_predicates::Point3;

use super::Slab;
use crate::vector::between;

/// Rungs are cut at whole numbers of these parts, which the grid holds exactly.
const PARTS: f64 = 16.0;

/// The least share of a rung that is left on either side of its cut.
const MARGIN: f64 = 0.125;

/// An orphan closes in a dome. This is the share of the slab that it takes at its rim, and far from its rim.
const DOME: [f64; 2] = [0.25, 0.625];

impl Slab<'_> {
    /// The point at which to cut a rung. `hints` speed up the searches of the two layers.
    ///
    /// It has the height at which the signed distance, interpolated between the planes, vanishes over the middle
    /// of the rung. That would close an orphan almost at once, so an orphan gets at least its dome.
    pub(super) fn cut_point(&self, rung: [u32; 2], hints: &mut [u32; 2]) -> Point3 {
        let [p, q] = rung.map(|v| self.points[v as usize]);
        let nearest =
            [0, 1].map(|side| self.layers[side].field.nearest(between(p, q, 0.5), &mut hints[side]));
        let depths = [0, 1].map(|side| nearest[side].depth.abs() / self.step);
        // The share is blurred toward the middle, where both contours are too near to tell.
        let shares = (nearest[0].depth * nearest[1].depth < 0.0)
            .then(|| depths.map(|depth| (depth + 1.0 / 64.0) / (depths[0] + depths[1] + 1.0 / 32.0)));
        let casts_shadow = |&side: &usize| {
            self.is_orphan(side, self.local(rung[side]))
                && self.outline(1 - side).is_free(self.local(rung[1 - side]))
        };
        let nearer = usize::from(depths[1] < depths[0]);
        let mark = self.layers[nearer].field.marks[nearest[nearer].vertex as usize];
        let share = match (0..2).find(casts_shadow).or(mark.is_orphan[1 - nearer].then_some(nearer)) {
            Some(side) => {
                let dome = DOME[0] + (DOME[1] - DOME[0]) * depths[side] / (depths[side] + 1.0 / 3.0);
                let own = shares.map_or(dome, |shares| shares[side].max(dome));
                if side == 0 { own } else { 1.0 - own }
            }
            None => shares.map_or(0.5, |shares| shares[0]),
        };
        between(p, q, (PARTS * share.clamp(MARGIN, 1.0 - MARGIN)).round() / PARTS)
    }
}
