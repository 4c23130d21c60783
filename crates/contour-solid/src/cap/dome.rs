//! The round cap: a slab to an empty plane beyond the end, whose shadows are placed so that the cuts make a dome.
//!
//! A part of radius r narrows to the radius ρ at the share u of the dome's height, where ρ² = r² (1 - a u - (1 - a) u²).
//! With a = 0 that is half an ellipsoid, which starts upright. With a = 1 it is a paraboloid. A part that tapers gets
//! the cap of a sphere, which lies between those two.

use geom_predicates::Point3;
use simplex_mesh::BuildError;

use super::End;
use crate::free_points::Spread;
use crate::matching::stations;
use crate::outline::{Draft, Outline, Probe, Role};
use crate::piece::Piece;
use crate::slab::{PARTS, Settings, Slab};
use crate::taper::{Parts, Taper};
use crate::vector::{along, difference, distance};

/// The shares of a dome's height at which it has a tier of points.
const TIERS: [f64; 6] = [0.25, 0.5, 0.7, 0.84, 0.92, 1.0];

/// The empty plane is this many times as far as the highest dome, whose last tier is then cut at 15 sixteenths.
const HEADROOM: f64 = 1.03;

#[derive(Clone, Copy)]
struct Profile {
    radius: f64,
    height: f64,
    /// The `a` of the formula.
    pointedness: f64,
}

impl End<'_> {
    /// The cap and the count of its Delaunay cells. `None` if the grid has no room for it.
    pub(super) fn dome(
        &self,
        parts: &Parts,
        settings: &Settings,
    ) -> Result<Option<(Piece, u64)>, BuildError> {
        let profiles: Vec<_> = parts.tapers.iter().map(|&taper| self.profile(taper)).collect();
        let step = HEADROOM * profiles.iter().map(|profile| profile.height).fold(0.0, f64::max);
        // A solid that leans goes on leaning.
        let shear = self.behind.map_or([0.0; 3], |behind| behind.shear.map(|x| -x * step / behind.step));
        let Some(empty) = self.empty_plane(parts, &profiles, step, shear) else { return Ok(None) };

        let slab = Slab { outlines: [self.outline, &empty], step, shear, settings };
        let (mut piece, count) = slab.fill()?;
        piece.points.splice(..0, empty.points);
        Ok(Some((piece, count)))
    }

    /// The cap of the sphere through this plane's section and the one behind, flattened if it would reach too far.
    fn profile(&self, Taper { radius, slope }: Taper) -> Profile {
        let step = self.thickness;
        let wider = radius + slope * step;
        // How far behind the plane that sphere has its centre. A part that hardly tapers ends in a hemisphere instead.
        let centre =
            ((wider * wider - radius * radius + step * step) / (2.0 * step)).min(2.0 * radius * slope);
        let of_sphere = radius * radius / (centre.hypot(radius) + centre);
        // An upright end gets the volume of half a slice. One that tapers may reach the next, where nothing was drawn.
        let farthest = step * (3.0 + (step / of_sphere).min(1.0)) / 4.0;
        let height = of_sphere.min(farthest).min(self.room);
        Profile { radius, height, pointedness: (2.0 * centre * height / (radius * radius)).min(1.0) }
    }

    fn empty_plane(&self, parts: &Parts, profiles: &[Profile], step: f64, shear: Point3) -> Option<Outline> {
        let outline = self.outline;
        let plane = outline.plane.moved(self.offset(step));
        let mut probe = Probe::new(outline);
        let mut spread = Spread::default();
        for ring in &outline.rings {
            let profile = profiles[parts.of_points[ring.start as usize] as usize];
            let room = profile.radius / 16.0;
            let tiers = profile.tiers(step, 1.5 * room);
            for (p, inward) in rim(outline, ring.clone(), profile.radius / 4.0) {
                let mut fits = |depth: f64| probe.nearest(along(p, inward, depth)).depth >= 0.8 * depth;
                // Where the part is narrow, only the lowest tier is left, and it stops at the middle.
                let (mut depth, cut) = tiers[0];
                while depth > tiers[0].0 / 16.0 && !fits(depth) {
                    depth *= 0.8;
                }
                let higher = tiers[1..].iter().copied().take_while(|&(depth, _)| fits(depth));
                for (depth, cut) in [(depth, cut)].into_iter().chain(higher) {
                    let shadow = plane.round(along(along(p, inward, depth), shear, 1.0));
                    spread.offer(shadow, Role::Shadow(cut), room.min(depth / 2.0).max(step / 256.0));
                }
            }
        }
        let has_room = spread.points.iter().all(|&(p, _)| plane.has_room_for(p));
        Draft::of_free_points(plane, &spread.points).filter(|_| has_room)
    }
}

impl Profile {
    /// The depth and the cut of each tier of shadows `step` away, from the rim in. They are `apart` or more.
    fn tiers(self, step: f64, apart: f64) -> Vec<(f64, u8)> {
        let mut tiers: Vec<(f64, u8)> = Vec::new();
        for share in TIERS.into_iter().rev() {
            let cut = (share * self.height / step * PARTS).floor().clamp(1.0, PARTS - 1.0);
            let depth = self.shadow_depth(cut / PARTS, step);
            if tiers.last().is_none_or(|above| depth <= above.0 - apart) {
                tiers.push((depth, cut as u8));
            }
        }
        tiers.reverse();
        tiers
    }

    /// How far inside the rim a shadow `step` away must be for its rungs to meet the dome at the share `t` of the way.
    fn shadow_depth(self, t: f64, step: f64) -> f64 {
        let u = (t * step / self.height).min(1.0);
        let narrowed =
            self.radius * (1.0 - self.pointedness * u - (1.0 - self.pointedness) * u * u).max(0.0).sqrt();
        ((self.radius - narrowed) / t).min(self.radius)
    }
}

/// Points about `spacing` apart around `ring`, on its long edges too, each with the way into the region.
fn rim(outline: &Outline, ring: std::ops::Range<u32>, spacing: f64) -> Vec<(Point3, Point3)> {
    /// The most that are put on one edge.
    const MOST: f64 = 16.0;
    let mut rim = Vec::new();
    for station in stations(outline, ring, spacing) {
        rim.push((station.point, station.inward));
        let end = outline.point(outline.after(station.vertex));
        let pieces = (distance(station.point, end) / spacing).floor().min(MOST);
        for piece in 1..pieces as u32 {
            let p = along(station.point, difference(&end, &station.point), f64::from(piece) / pieces);
            rim.push((p, outline.inward(station.vertex)));
        }
    }
    rim
}
