//! Finds which contours of two neighbouring sections correspond, before any cell is made.
//!
//! Delaunay cells join each stretch of contour to whatever is nearest on the other plane. That is
//! usually its true *counterpart*. Two corrections deal with the other cases:
//!
//! - Where the rings move sideways together, the slab is sheared so that they stand over each
//!   other. [`partners`] finds that motion.
//! - A stretch with no counterpart, an *orphan*, casts *shadows*: free points across from it on the
//!   other plane, which take its cells. [`orphans`] places them.
//!
//! All of this is plain floating point. It shapes the solid, and no choice here can make it
//! invalid.

mod orphans;
mod partners;
mod stations;

use geom_predicates::Point3;
pub(crate) use orphans::Shadow;
pub(crate) use stations::stations;

use crate::outline::{Outline, RingProbe};

/// What one slab asks of its two planes.
#[derive(Default)]
pub(crate) struct SlabMatching {
    /// The way that the contents move from the first plane to the second, if the slab is to be
    /// sheared by it.
    pub(crate) shear: Point3,
    /// The shadows that fall on each plane.
    pub(crate) shadows: [Vec<Shadow>; 2],
    /// For each plane and each point of its rings, how far aside its counterpart is once the slab
    /// is sheared.
    pub(crate) drifts: [Vec<f64>; 2],
}

/// The [shear](SlabMatching::shear) alone, for parallel `outlines` that are `step` apart.
pub(crate) fn shear(outlines: [&Outline; 2], step: f64) -> Point3 {
    partners::Partners::find(&mut outlines.map(RingProbe::new), step).common_motion(step)
}

/// Matches `outlines`, which are `step` apart and whose edges are about `detail` long.
pub(crate) fn matching(outlines: [&Outline; 2], step: f64, detail: f64) -> SlabMatching {
    let mut probes = outlines.map(RingProbe::new);
    let partners = partners::Partners::find(&mut probes, step);
    let is_parallel = outlines[0].plane.is_parallel_to(&outlines[1].plane);
    // No shear keeps both planes of a wedge in place.
    let shear = if is_parallel {
        partners.common_motion(step)
    } else {
        [0.0; 3]
    };
    // Contours that follow pixels differ by a pixel for no reason, however near their planes are.
    let reach = (1.5 * detail).clamp(step, 2.0 * step);

    let mut matching = SlabMatching {
        shear,
        ..SlabMatching::default()
    };
    for side in 0..2 {
        let onward = if side == 0 { shear } else { shear.map(|x| -x) };
        let own_first = [outlines[side], outlines[1 - side]];
        let mut search = orphans::OrphanSearch::new(own_first, step, reach, onward);
        for (ring, partner) in partners.of_rings[side].iter().enumerate() {
            let motion = partner.map_or(onward, |partner| partner.motion);
            let is_convex_pair = partner.is_some_and(|partner| partner.are_convex);
            search.ring(ring, motion, is_convex_pair);
        }
        matching.drifts[side] = search.drifts;
        matching.shadows[1 - side] = search.shadows;
    }
    matching
}
