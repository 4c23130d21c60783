//! The field of contours on parallel planes.
//!
//! Each plane has the signed distance from its rings. Between two planes those are interpolated
//! along the motion of the contours, and not straight up, so that what moves sideways keeps its
//! shape. The planes beyond say how the surface bends.

mod bend;
mod distance;
mod motion;
mod orphans;
mod raster;
mod seeds;
mod value;

use contour_solid::regions::{Cap, Profile, Region, Stacked};
use contour_solid::{BuildError, Control};
use geom_predicates::vector::{along, difference, distance, sides};
use geom_predicates::{Point2, Point3};

use self::bend::Between;
use self::distance::Distances;
pub(crate) use self::orphans::Closing;
use self::orphans::Pieces;
use self::raster::Raster;
use crate::bounds::Bounds;
use crate::plane::Axes;
use crate::polygon::Polygon;

/// A point this share of the spacing from a plane is on it, since files round the heights of
/// contours and of voxels apart.
const ON_PLANE: f64 = 0.01;

/// The interpolant of a raster of distances is within this many pixels of the truth, at two points
/// together.
const INTERPOLATION_ERROR: f64 = 1.5;

/// The pixels around the rings that a raster has to spare.
const MARGIN: f64 = 4.0;

/// The most pixels in all the rasters of a stack, and along the side of one.
const MOST_PIXELS: f64 = 1e8;
const LONGEST_SIDE: f64 = 4096.0;

pub(crate) struct Stack {
    pub(crate) axes: Axes,
    /// The length of a pixel. In the rasters, all lengths are in pixels from `origin`.
    pub(crate) pixel: f64,
    origin: Point2,
    /// In ascending order.
    pub(crate) heights: Vec<f64>,
    planes: Vec<Plane>,
    /// From each plane to the next, if they are joined.
    slabs: Vec<Option<Slab>>,
    /// Around the solid, along `axes`.
    pub(crate) bounds: Bounds<3>,
    /// A point in each part of each plane's region.
    pub(crate) part_points: Vec<Point3>,
}

struct Plane {
    /// In pixels, with the region to their left.
    rings: Vec<Vec<Point2>>,
    /// The region, in the coordinates of the axes.
    polygon: Polygon,
    distances: Distances,
    /// Below it and above it.
    ends: [Option<End>; 2],
}

struct Slab {
    motion: Raster<2>,
    bend: Raster<1>,
    greatest_motion: f64,
    greatest_bend: f64,
}

/// The cap on one side of a plane.
struct End {
    /// One for each ring.
    profiles: Vec<Profile>,
    /// The ring that is nearest to each pixel, if there are several.
    nearest_rings: Vec<u32>,
    lean: Point2,
}

impl Stack {
    /// Where the rings were traced from pixels, `pixel` is the length of those.
    pub(crate) fn new(
        stacked: &Stacked,
        pixel: Option<f64>,
        closing: Closing,
        control: &Control,
    ) -> Result<Self, BuildError> {
        let regions = &stacked.regions;
        let axes = Axes::across(regions[0].normal);
        let heights: Vec<_> = regions
            .iter()
            .map(|region| axes.local(region.rings[0].0[0])[2])
            .collect();
        let flat = |region: &Region| {
            Bounds::around(
                region
                    .rings
                    .iter()
                    .flat_map(|(ring, _)| ring)
                    .map(|&p| axes.flat(p)),
            )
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
            planes: Vec::new(),
            slabs: Vec::new(),
            bounds,
            part_points,
        };
        let planes = work_share::map(0..regions.len(), |at| {
            control.report(0, Some(0.5 * at as f64 / regions.len() as f64))?;
            let cover = covers[at].mapped(|p| stack.in_pixels(p)).widened(MARGIN);
            Ok(stack.plane(&regions[at], &stacked.caps[at], cover))
        });
        stack.planes = planes.into_iter().collect::<Result<_, BuildError>>()?;
        stack.join(&is_joined, closing, control)?;
        stack.bounds = stack.find_bounds(&own_bounds);
        Ok(stack)
    }

    fn plane(&self, region: &Region, caps: &[Option<Cap>; 2], cover: Bounds<2>) -> Plane {
        let flat = |ring: &Vec<Point3>| ring.iter().map(|&p| self.axes.flat(p)).collect::<Vec<_>>();
        let mut rings: Vec<_> = region.rings.iter().map(|(ring, _)| flat(ring)).collect();
        let polygon = match &region.given {
            Some(given) => Polygon::new(&given.iter().map(flat).collect::<Vec<_>>()),
            None => Polygon::new(&rings),
        };
        for p in rings.iter_mut().flatten() {
            *p = self.in_pixels(*p);
        }
        let (distances, nearest_rings) = Distances::new(&rings, cover);
        let end = |cap: &Cap| End {
            profiles: region
                .rings
                .iter()
                .map(|&(_, part)| cap.profiles[part])
                .collect(),
            nearest_rings: if cap.profiles.len() > 1 {
                nearest_rings.clone()
            } else {
                Vec::new()
            },
            lean: self.axes.flat(cap.lean),
        };
        Plane {
            rings,
            polygon,
            distances,
            ends: caps.each_ref().map(|cap| cap.as_ref().map(end)),
        }
    }

    /// Makes a slab from each plane that `is_joined` to the next.
    fn join(
        &mut self,
        is_joined: &[bool],
        closing: Closing,
        control: &Control,
    ) -> Result<(), BuildError> {
        let count = self.planes.len();
        let pieces = work_share::map(&self.planes, |plane| Pieces::of(&plane.distances, closing));
        let step = |at: usize| (self.heights[at + 1] - self.heights[at]) / self.pixel;
        let made = work_share::map(0..count - 1, |at| {
            control.report(0, Some(0.5 + 0.5 * at as f64 / count as f64))?;
            if !is_joined[at] {
                return Ok(None);
            }
            let planes = [&self.planes[at], &self.planes[at + 1]];
            let points = planes
                .into_iter()
                .flat_map(|plane| plane.rings.iter().flatten().copied());
            let bounds = Bounds::around(points).widened(MARGIN);
            let motion = motion::motion(planes, step(at), bounds);

            let before = (at > 0 && is_joined[at - 1])
                .then(|| (&self.planes[at - 1], step(at - 1) / step(at)));
            let after = is_joined[at + 1].then(|| (&self.planes[at + 2], step(at + 1) / step(at)));
            let bend = Between {
                planes,
                beyond: [before, after],
                step: step(at),
                motion: &motion,
            }
            .bend(bounds);

            let [lower, upper] = planes.map(|plane| &plane.distances);
            let shadows = [
                pieces[at + 1].shadows(upper, lower, step(at), &motion, -1.0),
                pieces[at].shadows(lower, upper, step(at), &motion, 1.0),
            ];
            let slab = Slab {
                greatest_motion: motion.greatest(),
                greatest_bend: bend.greatest(),
                motion,
                bend,
            };
            Ok(Some((slab, shadows)))
        });
        for (at, made) in made.into_iter().enumerate() {
            let made: Result<_, BuildError> = made;
            let (slab, shadows) = made?.unzip();
            for (plane, shadows) in self.planes[at..].iter_mut().zip(shadows.iter().flatten()) {
                for shadow in shadows {
                    plane.distances.lower(shadow);
                }
            }
            self.slabs.push(slab);
        }
        Ok(())
    }

    fn find_bounds(&self, own_bounds: &[Bounds<2>]) -> Bounds<3> {
        let mut corners = Vec::new();
        for (at, plane) in self.planes.iter().enumerate() {
            // The surface may bend beyond the rings of both planes, by no more than the bend.
            let slabs = self.slabs[at.saturating_sub(1)..].iter().take(2).flatten();
            let bulge = slabs
                .flat_map(|slab| &slab.bend.values)
                .map(|&[bend]| -bend)
                .fold(0.0, f32::max);
            let bounds = own_bounds[at].widened((1.0 + 2.0 * f64::from(bulge)) * self.pixel);
            for [x, y] in [bounds.low, bounds.high] {
                corners.push([x, y, self.heights[at]]);
                for (end, direction) in plane.ends.iter().zip([-1.0, 1.0]) {
                    let Some(end) = end else { continue };
                    let tallest = end
                        .profiles
                        .iter()
                        .map(|profile| profile.height)
                        .fold(0.0, f64::max);
                    let [x, y] = along([x, y], end.lean, tallest);
                    corners.push([
                        x,
                        y,
                        self.heights[at] + direction * (tallest + 2.0 * self.tolerance(at)),
                    ]);
                }
            }
        }
        Bounds::around(corners)
    }

    /// How far from the plane `at`, which has an end, a point is still on it.
    fn tolerance(&self, at: usize) -> f64 {
        let steps = self.heights[at.saturating_sub(1)..].array_windows().take(2);
        ON_PLANE
            * steps
                .map(|[below, above]| above - below)
                .reduce(f64::min)
                .unwrap_or(self.pixel)
    }

    #[inline]
    fn in_pixels(&self, p: Point2) -> Point2 {
        difference(&p, &self.origin).map(|x| x / self.pixel)
    }
}

/// The box that the raster of each plane covers: the rings of the planes whose slabs consult it.
fn covers(own_bounds: &[Bounds<2>], is_joined: &[bool]) -> Vec<Bounds<2>> {
    let mut covers = own_bounds.to_vec();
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
        .flat_map(|(ring, _)| sides(ring))
        .map(|[a, b]| distance(a, b))
        .sum();
    // That of a disk, or the width of a strip.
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
    (area / MOST_PIXELS).sqrt().max(longest / LONGEST_SIDE)
}
