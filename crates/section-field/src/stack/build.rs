//! Builds a stack: chooses its pixel, rasterises each section, and then makes the slabs.

use contour_solid::regions::{Cap, Region, Stacked};
use contour_solid::{BuildError, Control};
use geom_predicates::Point3;
use geom_predicates::vector::{along, distance, sides};

use super::bend::Neighbourhood;
use super::bend::SectionBeyond;
use super::distance::Distances;
use super::orphans::{Closing, Components, Shadow};
use super::section::{RasterCap, RasterSection};
use super::{Slab, Stack, motion};
use crate::bounds::Bounds;
use crate::plane::PlaneAxes;
use crate::polygon::BandedPolygon;

/// The pixels around the rings that a raster has to spare.
const MARGIN: f64 = 4.0;

/// The most pixels in all the rasters of a stack, and along the side of one.
const MAX_PIXELS: f64 = 1e8;
const LONGEST_SIDE: f64 = 4096.0;

impl Stack {
    /// Where the rings were traced from pixels, `pixel` is the length of those.
    pub(crate) fn new(
        stacked: &Stacked,
        pixel: Option<f64>,
        closing: Closing,
        control: &Control,
    ) -> Result<Self, BuildError> {
        let regions = &stacked.regions;
        let axes = PlaneAxes::across(regions[0].normal);
        let heights: Vec<_> = regions
            .iter()
            .map(|region| axes.local(region.rings[0].points[0])[2])
            .collect();
        let flat = |region: &Region| {
            let points = region.rings.iter().flat_map(|ring| &ring.points);
            Bounds::around(points.map(|&p| axes.flat(p)))
        };
        let own_bounds: Vec<_> = regions.iter().map(flat).collect();
        let is_joined: Vec<_> = stacked
            .caps
            .iter()
            .map(|[_, above]| above.is_none())
            .collect();

        let covers = covers(&own_bounds, &is_joined);
        let pixel = pixel
            .unwrap_or_else(|| fine_pixel(stacked, &own_bounds))
            .max(least_pixel(&covers));
        let origin = own_bounds[0].low.map(|x| (x / pixel).floor() * pixel);

        // The sections, the slabs and the bounds are filled in below, in that order.
        let bounds = Bounds::around([]);
        let part_points = regions
            .iter()
            .flat_map(|region| region.parts.clone())
            .collect();
        let mut stack = Self {
            axes,
            pixel,
            origin,
            heights,
            sections: Vec::new(),
            slabs: Vec::new(),
            bounds,
            part_points,
        };
        let sections = work_share::map(0..regions.len(), |at| {
            control.report(0, Some(0.5 * at as f64 / regions.len() as f64))?;
            let cover = covers[at].mapped(|p| stack.in_pixels(p)).widened(MARGIN);
            Ok(stack.section(&regions[at], &stacked.caps[at], cover))
        });
        stack.sections = sections.into_iter().collect::<Result<_, BuildError>>()?;
        stack.join(&is_joined, closing, control)?;
        stack.bounds = stack.find_bounds(&own_bounds);
        Ok(stack)
    }

    /// Rasterises `region` over the box `cover`, which is in pixels.
    fn section(&self, region: &Region, caps: &[Option<Cap>; 2], cover: Bounds<2>) -> RasterSection {
        let flat = |ring: &Vec<Point3>| ring.iter().map(|&p| self.axes.flat(p)).collect::<Vec<_>>();
        let mut rings: Vec<_> = region.rings.iter().map(|ring| flat(&ring.points)).collect();
        let polygon = match &region.given {
            Some(given) => BandedPolygon::new(&given.iter().map(flat).collect::<Vec<_>>()),
            None => BandedPolygon::new(&rings),
        };
        for p in rings.iter_mut().flatten() {
            *p = self.in_pixels(*p);
        }

        let (distances, nearest_rings) = Distances::new(&rings, cover);
        let end = |cap: &Cap| RasterCap {
            profiles: region
                .rings
                .iter()
                .map(|ring| cap.profiles[ring.part])
                .collect(),
            nearest_rings: if cap.profiles.len() > 1 {
                nearest_rings.clone()
            } else {
                Vec::new()
            },
            lean: self.axes.flat(cap.lean),
        };
        RasterSection {
            rings,
            polygon,
            distances,
            ends: caps.each_ref().map(|cap| cap.as_ref().map(end)),
        }
    }

    /// Makes a slab from each section that `is_joined` to the next.
    fn join(
        &mut self,
        is_joined: &[bool],
        closing: Closing,
        control: &Control,
    ) -> Result<(), BuildError> {
        let count = self.sections.len();
        let components = work_share::map(&self.sections, |section| {
            Components::of(&section.distances, closing)
        });
        let outcomes = work_share::map(0..count - 1, |at| -> Result<_, BuildError> {
            control.report(0, Some(0.5 + 0.5 * at as f64 / count as f64))?;
            if !is_joined[at] {
                return Ok(None);
            }
            let slab = self.slab(at, is_joined);
            let shadows = self.shadows(at, &slab, &components);
            Ok(Some((slab, shadows)))
        });

        // Shadows change the distances, so they are applied only once all slabs have read those.
        for (at, outcome) in outcomes.into_iter().enumerate() {
            let Some((slab, shadows)) = outcome? else {
                self.slabs.push(None);
                continue;
            };
            self.slabs.push(Some(slab));
            for (section, shadows) in self.sections[at..].iter_mut().zip(shadows) {
                for shadow in &shadows {
                    section.distances.lower(shadow);
                }
            }
        }
        Ok(())
    }

    /// The distance from the section `at` to the next, in pixels.
    fn step(&self, at: usize) -> f64 {
        (self.heights[at + 1] - self.heights[at]) / self.pixel
    }

    /// The slab above the section `at`.
    fn slab(&self, at: usize, is_joined: &[bool]) -> Slab {
        let sections = [&self.sections[at], &self.sections[at + 1]];
        let step = self.step(at);
        let rings = sections.into_iter().flat_map(|section| &section.rings);
        let bounds = Bounds::around(rings.flatten().copied()).widened(MARGIN);
        let motion = motion::motion(sections, step, bounds);

        let below = (at > 0 && is_joined[at - 1]).then(|| SectionBeyond {
            section: &self.sections[at - 1],
            steps: self.step(at - 1) / step,
        });
        let above = is_joined[at + 1].then(|| SectionBeyond {
            section: &self.sections[at + 2],
            steps: self.step(at + 1) / step,
        });
        let neighbourhood = Neighbourhood {
            sections,
            beyond: [below, above],
            step,
            motion: &motion,
        };
        let bend = neighbourhood.bend(bounds);
        Slab {
            greatest_motion: motion.greatest(),
            greatest_bend: bend.greatest(),
            motion,
            bend,
        }
    }

    /// The shadows that fall on the section `at` and on the next, across the `slab` between them.
    fn shadows(&self, at: usize, slab: &Slab, components: &[Components]) -> [Vec<Shadow>; 2] {
        let lower = &self.sections[at].distances;
        let upper = &self.sections[at + 1].distances;
        let step = self.step(at);
        let on_lower = components[at + 1].shadows(upper, lower, step, &slab.motion, -1.0);
        let on_upper = components[at].shadows(lower, upper, step, &slab.motion, 1.0);
        [on_lower, on_upper]
    }

    /// A box around the solid, given the box of each section's rings.
    fn find_bounds(&self, own_bounds: &[Bounds<2>]) -> Bounds<3> {
        let mut corners = Vec::new();
        for (at, section) in self.sections.iter().enumerate() {
            // The surface may bend beyond the rings of both planes, by no more than the bend.
            let slabs = self.slabs[at.saturating_sub(1)..].iter().take(2).flatten();
            let bulge = slabs
                .flat_map(|slab| &slab.bend.values)
                .map(|&[bend]| -bend)
                .fold(0.0, f32::max);
            let bounds = own_bounds[at].widened((1.0 + 2.0 * f64::from(bulge)) * self.pixel);
            for [x, y] in [bounds.low, bounds.high] {
                corners.push([x, y, self.heights[at]]);
                for (end, direction) in section.ends.iter().zip([-1.0, 1.0]) {
                    let Some(end) = end else { continue };
                    let tallest = end
                        .profiles
                        .iter()
                        .map(|profile| profile.height)
                        .fold(0.0, f64::max);
                    let [x, y] = along([x, y], end.lean, tallest);
                    let rise = tallest + 2.0 * self.tolerance(at);
                    corners.push([x, y, self.heights[at] + direction * rise]);
                }
            }
        }
        Bounds::around(corners)
    }
}

/// The box that the raster of each plane covers: the rings of the planes whose slabs consult it.
fn covers(own_bounds: &[Bounds<2>], is_joined: &[bool]) -> Vec<Bounds<2>> {
    let mut covers = own_bounds.to_vec();
    // A slab reads the sections beyond its own two, so each box spreads two sections each way.
    for _ in 0..2 {
        let last = covers.clone();
        for at in (0..covers.len()).filter(|&at| is_joined[at]) {
            covers[at] = covers[at].union(last[at + 1]);
            covers[at + 1] = covers[at + 1].union(last[at]);
        }
    }
    covers
}

/// A pixel that shows the edges of the rings, their corners and their thin parts.
fn fine_pixel(stacked: &Stacked, own_bounds: &[Bounds<2>]) -> f64 {
    let area: f64 = stacked.regions.iter().map(|region| region.area).sum();
    let rings = stacked.regions.iter().flat_map(|region| &region.rings);
    let perimeter: f64 = rings
        .flat_map(|ring| sides(&ring.points))
        .map(|[a, b]| distance(a, b))
        .sum();
    // For a disk this is its radius, and for a strip its width.
    let radius = 2.0 * area / perimeter;
    let extent = own_bounds
        .iter()
        .map(Bounds::longest_side)
        .fold(0.0, f64::max);
    stacked
        .detail
        .clamp(radius / 128.0, radius / 8.0)
        .min(extent / 128.0)
}

/// The least pixel for which the rasters fit in memory.
fn least_pixel(covers: &[Bounds<2>]) -> f64 {
    let area: f64 = covers
        .iter()
        .map(|cover| cover.sides().iter().product::<f64>())
        .sum();
    let longest = covers.iter().map(Bounds::longest_side).fold(0.0, f64::max);
    (area / MAX_PIXELS).sqrt().max(longest / LONGEST_SIDE)
}
