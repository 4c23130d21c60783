//! How the parts of a plane's region narrow toward an end, which says how far they may go on beyond
//! it.

use geom_predicates::Point3;
use geom_predicates::vector::{along, area_vector, between, length};
use planar_map::UnionFind;

use crate::outline::{Outline, RingProbe};

/// How many points of a part's rings are tried.
const SAMPLES: f64 = 24.0;

/// The connected parts of a region.
pub(crate) struct RegionParts {
    /// For each point, the number of the part that it is in or on. It means nothing for a point
    /// outside.
    pub(crate) of_points: Vec<u32>,
    pub(crate) tapers: Vec<Taper>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Taper {
    /// The radius of the largest disk in the part, roughly.
    pub(crate) radius: f64,
    /// How much that grows for each unit of the way back into the solid. It is never negative.
    pub(crate) slope: f64,
}

/// The plane that an end is joined to.
#[derive(Clone, Copy)]
pub(crate) struct Behind<'a> {
    pub(crate) outline: &'a Outline,
    pub(crate) step: f64,
    /// The shear of the slab, from the end to it.
    pub(crate) shear: Point3,
}

/// What is summed over one part to find its taper.
#[derive(Clone, Copy, Default)]
struct Measures {
    area: f64,
    perimeter: f64,
    /// The distance along its rings that is left until the next sample.
    ahead: f64,
    /// How many samples have been taken.
    samples: f64,
    /// The sum, over the samples, of how far outside them the contour behind is.
    widening: f64,
}

impl RegionParts {
    pub(crate) fn of(outline: &Outline, behind: Option<Behind<'_>>) -> Self {
        let triangles = outline.triangles();
        let (of_points, count) = number_parts(outline.points.len(), &triangles);
        let mut measures = vec![Measures::default(); count];
        for triangle in triangles {
            let area = length(area_vector(triangle.map(|v| outline.point(v)))) / 2.0;
            measures[of_points[triangle[0] as usize] as usize].area += area;
        }
        for [v, _] in outline.edges() {
            measures[of_points[v as usize] as usize].perimeter += outline.edge_length(v);
        }

        let mut tapers = vec![Taper::default(); count];
        let mut own = RingProbe::new(outline);
        let mut other = behind.map(|behind| (RingProbe::new(behind.outline), behind.shear));
        for [v, w] in outline.edges() {
            let part = of_points[v as usize] as usize;
            let measures = &mut measures[part];
            let Some(weight) = measures.advance(outline.edge_length(v)) else {
                continue;
            };

            // A probe walks from its last answer. Each is led by way of the corner, or it would cut
            // across any rings that nest within this one.
            let corner = outline.point(v);
            let middle = between(corner, outline.point(w), 0.5);
            own.nearest(corner);

            // Try disks at three depths. Area over perimeter is the radius for a strip, and half
            // the radius for a disk.
            let least = measures.area / measures.perimeter;
            let by_voronoi = outline.duals[v as usize].inward.clamp(least, 4.0 * least);
            let radius = &mut tapers[part].radius;
            for depth in [least, 2.0 * least, by_voronoi] {
                let found = own.nearest(along(middle, outline.inward(v), depth)).depth;
                *radius = radius.max(least).max(found.min(depth));
            }

            if let Some((probe, shear)) = &mut other {
                probe.nearest(along(corner, *shear, 1.0));
                measures.widening += weight * probe.nearest(along(middle, *shear, 1.0)).depth;
            }
        }

        if let Some(behind) = behind {
            for (taper, measures) in tapers.iter_mut().zip(measures) {
                taper.slope = (measures.widening / measures.samples / behind.step).max(0.0);
            }
        }
        Self { of_points, tapers }
    }
}

impl Measures {
    /// Goes along an edge of this `length`. Returns how many samples fall on it, if any do.
    fn advance(&mut self, length: f64) -> Option<f64> {
        self.ahead -= length;
        if self.ahead > 0.0 {
            return None;
        }
        let interval = self.perimeter / SAMPLES;
        let count = 1.0 + (-self.ahead / interval).floor();
        self.ahead += count * interval;
        self.samples += count;
        Some(count)
    }
}

impl Taper {
    /// How far the part may go on unchanged without being a needle or a blade: as far as it is
    /// wide, or else a third of the way to where it would close, which gives the volume of that
    /// cone.
    pub(crate) fn straight_length(self) -> f64 {
        (2.0 * self.radius).max(self.radius / (3.0 * self.slope))
    }
}

/// The part of each point, and how many there are.
pub(crate) fn number_parts(point_count: usize, triangles: &[[u32; 3]]) -> (Vec<u32>, usize) {
    let mut connected = UnionFind::new(point_count);
    for &[a, b, c] in triangles {
        connected.unite(a, b);
        connected.unite(a, c);
    }

    // Each set is numbered when its first triangle comes up.
    let mut numbers = vec![None; point_count];
    let mut count = 0;
    for triangle in triangles {
        let number = &mut numbers[connected.find(triangle[0]) as usize];
        if number.is_none() {
            *number = Some(count);
            count += 1;
        }
    }
    let of_points = (0..point_count as u32)
        .map(|v| numbers[connected.find(v) as usize].unwrap_or(0))
        .collect();
    (of_points, count as usize)
}
