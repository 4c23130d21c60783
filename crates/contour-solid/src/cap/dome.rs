//! The round cap: a slab to an empty plane beyond the end, whose rungs are cut where they leave a
//! dome.
//!
//! The empty plane has only shadows. They come in *tiers*, each set in from the rings by a depth
//! such that the rungs to it leave the dome's [profile](super::profile) at a chosen height.

use std::ops::Range;

use geom_predicates::Point3;
use geom_predicates::vector::{along, between, distance};
use plane_sets::GridPlane;
use simplex_mesh::BuildError;

use super::{Profile, SolidEnd};
use crate::matching::stations;
use crate::outline::{Outline, PointRole, RingProbe};
use crate::piece::FilledPiece;
use crate::slab::{PARTS, Slab, SlabSettings};
use crate::sparse_points::SparsePoints;
use crate::taper::{RegionParts, Taper};

/// The shares of a dome's height at which it has a tier of points.
const TIERS: [f64; 6] = [0.25, 0.5, 0.7, 0.84, 0.92, 1.0];

/// The empty plane is this many times as far as the highest dome, whose last tier is then cut at 15
/// sixteenths.
const HEADROOM: f64 = 1.03;

/// The most shadows that one tier has along one edge.
const MOST_ON_AN_EDGE: f64 = 16.0;

/// One loop of shadows around a dome.
#[derive(Clone, Copy)]
struct Tier {
    /// How far the shadows are set in from the ring.
    depth: f64,
    /// After how many sixteenths the rungs to them are cut.
    cut: u8,
}

/// The domes over all the parts of one end.
struct Domes<'a> {
    outline: &'a Outline,
    parts: &'a RegionParts,
    profiles: Vec<Profile>,
    probe: RingProbe<'a>,
    /// The distance to the empty plane.
    step: f64,
    /// How far the solid leans sideways over that distance.
    shear: Point3,
}

impl SolidEnd<'_> {
    /// The round cap. `None` if the grid has no room for it.
    pub(super) fn dome(
        &self,
        parts: &RegionParts,
        settings: &SlabSettings,
    ) -> Result<Option<FilledPiece>, BuildError> {
        let outline = self.outline;
        let profiles: Vec<_> = parts
            .tapers
            .iter()
            .map(|&taper| self.profile(taper))
            .collect();
        let heights = profiles.iter().map(|profile| profile.height);
        let step = HEADROOM * heights.fold(0.0, f64::max);
        // The dome keeps leaning the way that the slab behind it does.
        let shear = self.behind.map_or([0.0; 3], |behind| {
            behind.shear.map(|x| -x * step / behind.step)
        });
        let mut domes = Domes {
            outline,
            parts,
            profiles,
            probe: RingProbe::new(outline),
            step,
            shear,
        };

        let plane = outline.plane.moved(self.offset(step));
        let mut shadows = SparsePoints::default();
        for ring in &outline.rings {
            domes.cast_shadows(ring.clone(), &plane, &mut shadows);
        }
        let shadows = shadows.points;
        if !shadows.iter().all(|free| plane.has_room_for(free.point)) {
            return Ok(None);
        }
        let Some(empty) = Outline::of_free_points(plane, &shadows) else {
            return Ok(None);
        };

        let slab = Slab {
            outlines: [outline, &empty],
            step,
            shear,
            settings,
        };
        let mut filled = slab.fill_cutting_at(|rung, cut| domes.exit(rung, cut))?;
        // The empty plane is no section of the stack, so its points become the piece's own.
        filled.piece.points.splice(..0, empty.points);
        Ok(Some(filled))
    }

    /// The cap of the sphere through a part of this section and of the one behind, flattened if it
    /// would reach too far.
    pub(super) fn profile(&self, Taper { radius, slope }: Taper) -> Profile {
        let step = self.thickness;
        let radius_behind = radius + slope * step;
        // How far behind the plane that sphere has its centre. A part that hardly tapers ends in a
        // hemisphere instead.
        let through_both =
            (radius_behind * radius_behind - radius * radius + step * step) / (2.0 * step);
        let centre = through_both.min(2.0 * radius * slope);
        let sphere_height = radius * radius / (centre.hypot(radius) + centre);

        // An upright end gets the volume of half a slice. One that tapers may reach as far as the
        // next slice, where nothing was drawn.
        let farthest = step * (3.0 + (step / sphere_height).min(1.0)) / 4.0;
        let height = sphere_height.min(farthest).min(self.room);
        Profile {
            radius,
            height,
            pointedness: (2.0 * centre * height / (radius * radius)).min(1.0),
        }
    }
}

impl Domes<'_> {
    fn profile_at(&self, v: u32) -> Profile {
        self.profiles[self.parts.of_points[v as usize] as usize]
    }

    /// Offers the shadows of `ring`, on the empty `plane`, to `shadows`.
    fn cast_shadows(&mut self, ring: Range<u32>, plane: &GridPlane, shadows: &mut SparsePoints) {
        let profile = self.profile_at(ring.start);
        let room = profile.radius / 16.0;
        let tiers = profile.tiers(self.step, 1.5 * room);
        let shear = self.shear;
        let least_room = self.step / 256.0;

        for (p, inward) in ring_samples(self.outline, ring, profile.radius / 4.0) {
            let mut cast = |Tier { depth, cut }| {
                let shadow = along(along(p, inward, depth), shear, 1.0);
                let room = room.min(depth / 2.0).max(least_room);
                shadows.offer(plane.round(shadow), PointRole::Shadow(cut), room);
            };
            // Where the part is narrow, only the lowest tier is left, and it stops at the middle.
            let mut lowest = tiers[0];
            while lowest.depth > tiers[0].depth / 16.0 && !self.fits(p, inward, lowest.depth) {
                lowest.depth *= 0.8;
            }
            cast(lowest);

            for &tier in &tiers[1..] {
                if !self.fits(p, inward, tier.depth) {
                    break;
                }
                cast(tier);
            }
        }
    }

    /// Whether the part is wide enough for a point `depth` from the ring's point `p`.
    fn fits(&mut self, p: Point3, inward: Point3, depth: f64) -> bool {
        self.probe.nearest(along(p, inward, depth)).depth >= 0.8 * depth
    }

    /// After how many sixteenths a `rung`, from a point of the end to a shadow, leaves the dome.
    ///
    /// That is the shadow's own `cut` if the rung comes from the ring beside it. Where a ring has
    /// few points, it may come from the far side, and go on under the dome for longer.
    fn exit(&mut self, rung: [Point3; 2], cut: u8) -> u8 {
        let last = PARTS as u8 - 1;
        let leaves_after = |&parts: &u8| !self.is_under_dome(rung, f64::from(parts + 1) / PARTS);
        (cut..last).find(leaves_after).unwrap_or(last)
    }

    /// Whether the point at the share `t` of a rung is well within the dome.
    fn is_under_dome(&mut self, [p, shadow]: [Point3; 2], t: f64) -> bool {
        let unsheared = along(between(p, shadow, t), self.shear, -t);
        let nearest = self.probe.nearest(unsheared);
        let profile = self.profile_at(nearest.edge);
        let height = t * self.step;
        height < profile.height && nearest.depth > profile.inset(height) + profile.radius / 16.0
    }
}

impl Profile {
    /// The tiers of shadows on a plane `step` away, from the ring inward. Their depths differ by at
    /// least `apart`.
    fn tiers(self, step: f64, apart: f64) -> Vec<Tier> {
        // The top comes first, so that it is never the tier that is dropped.
        let mut tiers: Vec<Tier> = Vec::new();
        for share in TIERS.into_iter().rev() {
            let sixteenths = share * self.height / step * PARTS;
            let cut = sixteenths.floor().clamp(1.0, PARTS - 1.0);
            let t = cut / PARTS;
            // At the share t of its way, a rung is set in by t times the depth of its shadow.
            let depth = (self.inset(t * step) / t).min(self.radius);
            let above = tiers.last();
            if above.is_none_or(|above| depth <= above.depth - apart) {
                let cut = cut as u8;
                tiers.push(Tier { depth, cut });
            }
        }
        tiers.reverse();
        tiers
    }
}

/// Points about `spacing` apart around `ring`, on its long edges too, each with the way into the
/// region.
fn ring_samples(outline: &Outline, ring: Range<u32>, spacing: f64) -> Vec<(Point3, Point3)> {
    let mut samples = Vec::new();
    for station in stations(outline, ring, spacing) {
        samples.push((station.point, station.inward));
        let end = outline.point(outline.after(station.vertex));
        let pieces = (distance(station.point, end) / spacing)
            .floor()
            .min(MOST_ON_AN_EDGE);
        for piece in 1..pieces as u32 {
            let point = between(station.point, end, f64::from(piece) / pieces);
            samples.push((point, outline.inward(station.vertex)));
        }
    }
    samples
}
