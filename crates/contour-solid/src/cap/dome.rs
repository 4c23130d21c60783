//! The round cap: a slab to an empty plane beyond the end, whose rungs are cut where they leave a
//! dome.
//!
//! A part of radius r narrows to the radius ρ at the share u of the dome's height, where ρ² = r² (1 -
//! a u - (1 - a) u²). With a = 0 that is half an ellipsoid, which starts upright. With a = 1 it is
//! a paraboloid. A part that tapers gets the cap of a sphere, which lies between those two.
//!
//! The empty plane has tiers of shadows, placed so that the rungs to them leave the dome at chosen
//! heights.

use std::ops::Range;

use geom_predicates::Point3;
use geom_predicates::vector::{along, between, distance};
use simplex_mesh::BuildError;

use super::{End, Profile};
use crate::free_points::Spread;
use crate::matching::stations;
use crate::outline::{Draft, Outline, Probe, Role};
use crate::piece::Piece;
use crate::slab::{PARTS, Settings, Slab};
use crate::taper::{Parts, Taper};

/// The shares of a dome's height at which it has a tier of points.
const TIERS: [f64; 6] = [0.25, 0.5, 0.7, 0.84, 0.92, 1.0];

/// The empty plane is this many times as far as the highest dome, whose last tier is then cut at 15
/// sixteenths.
const HEADROOM: f64 = 1.03;

/// The most shadows that one tier has along one edge.
const MOST_ON_AN_EDGE: f64 = 16.0;

/// The domes over all the parts of one end.
struct Domes<'a> {
    outline: &'a Outline,
    parts: &'a Parts,
    profiles: Vec<Profile>,
    probe: Probe<'a>,
    /// The distance to the empty plane, and the way that the solid leans over it.
    step: f64,
    shear: Point3,
}

impl End<'_> {
    /// The cap and the count of its Delaunay cells. `None` if the grid has no room for it.
    pub(super) fn dome(
        &self,
        parts: &Parts,
        settings: &Settings,
    ) -> Result<Option<(Piece, u64)>, BuildError> {
        let outline = self.outline;
        let profiles: Vec<_> = parts
            .tapers
            .iter()
            .map(|&taper| self.profile(taper))
            .collect();
        let step = HEADROOM
            * profiles
                .iter()
                .map(|profile| profile.height)
                .fold(0.0, f64::max);
        let shear = self.behind.map_or([0.0; 3], |behind| {
            behind.shear.map(|x| -x * step / behind.step)
        });
        let mut domes = Domes {
            outline,
            parts,
            profiles,
            probe: Probe::new(outline),
            step,
            shear,
        };

        let plane = outline.plane.moved(self.offset(step));
        let mut spread = Spread::default();
        for ring in &outline.rings {
            domes.cast_shadows(ring.clone(), |shadow, cut, room| {
                spread.offer(plane.round(shadow), Role::Shadow(cut), room)
            });
        }
        if !spread.points.iter().all(|&(p, _)| plane.has_room_for(p)) {
            return Ok(None);
        }
        let Some(empty) = Draft::of_free_points(plane, &spread.points) else {
            return Ok(None);
        };

        let slab = Slab {
            outlines: [outline, &empty],
            step,
            shear,
            settings,
        };
        let (mut piece, count) = slab.fill_cutting_at(|rung, cut| domes.exit(rung, cut))?;
        piece.points.splice(..0, empty.points);
        Ok(Some((piece, count)))
    }

    /// The cap of the sphere through this plane's section and the one behind, flattened if it would
    /// reach too far.
    pub(super) fn profile(&self, Taper { radius, slope }: Taper) -> Profile {
        let step = self.thickness;
        let wider = radius + slope * step;
        // How far behind the plane that sphere has its centre. A part that hardly tapers ends in a
        // hemisphere instead.
        let centre = ((wider * wider - radius * radius + step * step) / (2.0 * step))
            .min(2.0 * radius * slope);
        let of_sphere = radius * radius / (centre.hypot(radius) + centre);
        // An upright end gets the volume of half a slice. One that tapers may reach the next, where
        // nothing was drawn.
        let farthest = step * (3.0 + (step / of_sphere).min(1.0)) / 4.0;
        let height = of_sphere.min(farthest).min(self.room);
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

    /// Hands each shadow of `ring` to `cast`, with its cut and the room that it needs.
    fn cast_shadows(&mut self, ring: Range<u32>, mut cast: impl FnMut(Point3, u8, f64)) {
        let profile = self.profile_at(ring.start);
        let room = profile.radius / 16.0;
        let tiers = profile.tiers(self.step, 1.5 * room);
        for (p, inward) in rim(self.outline, ring, profile.radius / 4.0) {
            let mut fits =
                |depth: f64| self.probe.nearest(along(p, inward, depth)).depth >= 0.8 * depth;
            // Where the part is narrow, only the lowest tier is left, and it stops at the middle.
            let (mut depth, cut) = tiers[0];
            while depth > tiers[0].0 / 16.0 && !fits(depth) {
                depth *= 0.8;
            }
            let higher = tiers[1..]
                .iter()
                .copied()
                .take_while(|&(depth, _)| fits(depth));
            for (depth, cut) in [(depth, cut)].into_iter().chain(higher) {
                let shadow = along(along(p, inward, depth), self.shear, 1.0);
                cast(shadow, cut, room.min(depth / 2.0).max(self.step / 256.0));
            }
        }
    }

    /// After how many sixteenths the rung from `p` to `shadow` leaves the dome.
    ///
    /// That is the shadow's own `cut` if the rung comes from the rim beside it. Where a ring has
    /// few points, it may come from the far side, and go on under the dome for longer.
    fn exit(&mut self, [p, shadow]: [Point3; 2], cut: u8) -> u8 {
        let mut is_under_dome = |parts: f64| {
            let t = parts / PARTS;
            let nearest = self
                .probe
                .nearest(along(between(p, shadow, t), self.shear, -t));
            let profile = self.profile_at(nearest.edge);
            t * self.step < profile.height
                && nearest.depth > profile.inset(t * self.step) + profile.radius / 16.0
        };
        (cut..PARTS as u8 - 1)
            .find(|&parts| !is_under_dome(f64::from(parts + 1)))
            .unwrap_or(PARTS as u8 - 1)
    }
}

impl Profile {
    /// The depth and the cut of each tier of shadows `step` away, from the rim in. They are `apart`
    /// or more.
    fn tiers(self, step: f64, apart: f64) -> Vec<(f64, u8)> {
        let mut tiers: Vec<(f64, u8)> = Vec::new();
        for share in TIERS.into_iter().rev() {
            let cut = (share * self.height / step * PARTS)
                .floor()
                .clamp(1.0, PARTS - 1.0);
            let t = cut / PARTS;
            let depth = (self.inset(t * step) / t).min(self.radius);
            if tiers.last().is_none_or(|above| depth <= above.0 - apart) {
                tiers.push((depth, cut as u8));
            }
        }
        tiers.reverse();
        tiers
    }
}

/// Points about `spacing` apart around `ring`, on its long edges too, each with the way into the
/// region.
fn rim(outline: &Outline, ring: Range<u32>, spacing: f64) -> Vec<(Point3, Point3)> {
    let mut rim = Vec::new();
    for station in stations(outline, ring, spacing) {
        rim.push((station.point, station.inward));
        let end = outline.point(outline.after(station.vertex));
        let pieces = (distance(station.point, end) / spacing)
            .floor()
            .min(MOST_ON_AN_EDGE);
        for piece in 1..pieces as u32 {
            rim.push((
                between(station.point, end, f64::from(piece) / pieces),
                outline.inward(station.vertex),
            ));
        }
    }
    rim
}
