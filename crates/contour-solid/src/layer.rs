//! One plane of the stack, from its rings to the points that both its slabs share.

use geom_predicates::Point3;
use geom_predicates::vector::{along, area_vector, difference, distance, dot, length, mean};

use crate::outline::{Draft, Outline, Role};
use crate::section::Section;
use crate::{ContourError, Overlaps, PlaneName, Repairs};

pub(crate) struct Layer {
    pub(crate) name: PlaneName,
    pub(crate) outline: Outline,
    /// The centroid of its region, which does not depend on how the rings are sampled.
    pub(crate) centre: Point3,
    /// That of its region.
    pub(crate) area: f64,
    /// Those that the free points called for.
    pub(crate) repairs: Repairs,
    hair: f64,
}

impl Layer {
    /// The layers of those `sections` that enclose something. There is at least one.
    pub(crate) fn each(
        sections: &[Section],
        hair: f64,
        overlaps: Overlaps,
        repairs: &mut Repairs,
    ) -> Result<Vec<Self>, ContourError> {
        let mut layers = Vec::new();
        for (layer, made) in work_share::map(sections, |section| Self::new(section, hair, overlaps))
        {
            layers.extend(layer);
            repairs.include(&made);
        }
        if layers.is_empty() {
            Err(ContourError::NoArea)
        } else {
            Ok(layers)
        }
    }

    /// The layer of `section`, unless it encloses nothing, and the repairs that were made.
    fn new(section: &Section, hair: f64, overlaps: Overlaps) -> (Option<Self>, Repairs) {
        let (outline, mut repairs) = Draft::of_rings(section.plane, hair, &section.rings, overlaps);
        let (area, centre) = outline.as_ref().map(area_and_centroid).unwrap_or_default();
        // The region must be thick enough, on average, for the grid to hold points on both its
        // sides.
        let has_body =
            |outline: &Outline| area > 4.0 * outline.plane.coarseness() * outline.perimeter();
        let Some(outline) = outline.filter(has_body) else {
            repairs.flat_rings += section.rings.len();
            return (None, repairs);
        };
        let layer = Self {
            name: section.name(),
            outline,
            centre,
            area,
            repairs: Repairs::default(),
            hair,
        };
        (Some(layer), repairs)
    }

    /// The least hair that its grid allows.
    pub(crate) fn least_hair(&self) -> f64 {
        Draft::least_hair(&self.outline.plane)
    }

    /// The mean distance from either layer's centre to the other's plane.
    pub(crate) fn distance_to(&self, other: &Self) -> f64 {
        let is_parallel = self.outline.plane.is_parallel_to(&other.outline.plane);
        let rise = |from: &Self, to: &Self| {
            let p = if is_parallel {
                to.outline.point(0)
            } else {
                to.centre
            };
            dot(
                &difference(&p, &from.outline.point(0)),
                &from.outline.plane.normal(),
            )
            .abs()
        };
        let rise = rise(self, other).midpoint(rise(other, self));
        // Toward half a turn of a fan, the planes come together again though the sections do not.
        let [a, b] = [self, other].map(|layer| layer.outline.plane.normal());
        let [ahead, back] =
            [a, b].map(|normal| dot(&difference(&other.centre, &self.centre), &normal));
        if dot(&a, &b) * ahead * back < 0.0 && !is_parallel {
            distance(self.centre, other.centre)
        } else {
            rise
        }
    }

    /// How far its rings may rise toward `other`, which is not parallel, before one reaches the
    /// middle of their wedge.
    pub(crate) fn headroom(&self, other: &Self) -> f64 {
        let toward = |from: &Self, to: &Self| {
            let normal = from.outline.plane.normal();
            let sign = dot(&difference(&to.centre, &from.centre), &normal).signum();
            normal.map(|x| sign * x)
        };
        let back = toward(other, self);
        let rise = |p: &Point3| dot(&difference(p, &other.centre), &back);
        let nearest = self.outline.points[..self.outline.links.len()]
            .iter()
            .map(rise)
            .fold(f64::MAX, f64::min);
        // A point that rises by h comes nearer to the other plane by h times the cosine of the
        // wedge.
        nearest / (1.0 - dot(&toward(self, other), &back)).max(f64::EPSILON)
    }

    /// Takes in `free` grid points of its plane, and splits the long edges whose cells would miss a
    /// shadow.
    pub(crate) fn receive(&mut self, free: &[(Point3, Role)]) {
        // Welds could use up a region that is thinner than a hair. It then does without the free
        // points.
        if let Some((outline, repairs)) = Draft::with_free_points(&self.outline, self.hair, free)
            && !outline.rings.is_empty()
        {
            self.outline = outline;
            self.repairs = repairs;
        }
    }
}

fn area_and_centroid(outline: &Outline) -> (f64, Point3) {
    let mut area = 0.0;
    let mut moment = [0.0; 3];
    for triangle in outline.triangles() {
        let corners = triangle.map(|v| outline.point(v));
        let share = length(area_vector(corners)) / 2.0;
        area += share;
        moment = along(moment, mean(corners), share);
    }
    (area, moment.map(|x| x / area))
}
