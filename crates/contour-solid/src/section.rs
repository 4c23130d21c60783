//! One plane with its repaired outline. The slabs on both sides of it share the outline's points.

use geom_predicates::Point3;
use geom_predicates::vector::{along, area_vector, difference, distance, dot, length, mean};

use crate::outline::{FreePoint, Outline, OutlineDraft};
use crate::raw_section::RawSection;
use crate::{ContourError, Overlaps, PlaneName, Repairs};

pub(crate) struct Section {
    pub(crate) name: PlaneName,
    pub(crate) outline: Outline,
    /// The centroid of its region, which does not depend on how the rings are sampled.
    pub(crate) centre: Point3,
    /// The area of its region.
    pub(crate) area: f64,
    /// The repairs that adding the free points caused.
    pub(crate) repairs: Repairs,
    weld_distance: f64,
}

impl Section {
    /// Repairs each of the `raw` sections, and drops those that enclose nothing. Fails if none is
    /// left.
    pub(crate) fn repair_all(
        raw: &[RawSection],
        weld_distance: f64,
        overlaps: Overlaps,
        repairs: &mut Repairs,
    ) -> Result<Vec<Self>, ContourError> {
        let outcomes = work_share::map(raw, |raw| Self::new(raw, weld_distance, overlaps));
        let mut sections = Vec::new();
        for (section, own_repairs) in outcomes {
            sections.extend(section);
            repairs.include(&own_repairs);
        }
        if sections.is_empty() {
            return Err(ContourError::NoArea);
        }
        Ok(sections)
    }

    /// The repaired form of `raw`, unless it encloses nothing, and the repairs that were made.
    fn new(raw: &RawSection, weld_distance: f64, overlaps: Overlaps) -> (Option<Self>, Repairs) {
        let (outline, mut repairs) =
            Outline::of_rings(raw.plane, weld_distance, &raw.rings, overlaps);
        if let Some(outline) = outline {
            // The region must be thick enough, on average, for the grid to hold points on both its
            // sides.
            let (area, centre) = area_and_centroid(&outline);
            if area > 4.0 * outline.plane.coarseness() * outline.perimeter() {
                let section = Self {
                    name: raw.name(),
                    outline,
                    centre,
                    area,
                    repairs: Repairs::default(),
                    weld_distance,
                };
                return (Some(section), repairs);
            }
        }
        repairs.flat_rings += raw.rings.len();
        (None, repairs)
    }

    /// The least weld distance that its grid allows.
    pub(crate) fn least_weld_distance(&self) -> f64 {
        OutlineDraft::least_weld_distance(&self.outline.plane)
    }

    /// The mean distance from either section's centre to the other's plane.
    pub(crate) fn distance_to(&self, other: &Self) -> f64 {
        if self.outline.plane.is_parallel_to(&other.outline.plane) {
            // Any point will do, and one of the grid is exactly on its plane.
            let there = self.distance_from_plane(other.outline.point(0));
            let back = other.distance_from_plane(self.outline.point(0));
            return there.midpoint(back);
        }

        // Toward half a turn of a fan, the planes come together again though the sections do not.
        // Past a quarter turn, the distance between the centres is used instead.
        let own_normal = self.outline.plane.normal();
        let other_normal = other.outline.plane.normal();
        let way = difference(&other.centre, &self.centre);
        let agreement =
            dot(&own_normal, &other_normal) * dot(&way, &own_normal) * dot(&way, &other_normal);
        if agreement < 0.0 {
            return distance(self.centre, other.centre);
        }

        let there = self.distance_from_plane(other.centre);
        let back = other.distance_from_plane(self.centre);
        there.midpoint(back)
    }

    fn distance_from_plane(&self, p: Point3) -> f64 {
        let offset = difference(&p, &self.outline.point(0));
        dot(&offset, &self.outline.plane.normal()).abs()
    }

    /// How far its rings may rise toward `other`, which is not parallel, before one reaches the
    /// middle of their wedge.
    pub(crate) fn headroom(&self, other: &Self) -> f64 {
        let forward = self.normal_toward(other);
        let back = other.normal_toward(self);
        let ring_points = &self.outline.points[..self.outline.links.len()];
        let clearance = |p: &Point3| dot(&difference(p, &other.centre), &back);
        let least_clearance = ring_points.iter().map(clearance).fold(f64::MAX, f64::min);

        // A point that rises by h comes nearer to the other plane by h times the cosine of the
        // wedge.
        let cosine = -dot(&forward, &back);
        least_clearance / (1.0 + cosine).max(f64::EPSILON)
    }

    /// The unit normal of its plane, on the side where the centre of `other` is.
    fn normal_toward(&self, other: &Self) -> Point3 {
        let normal = self.outline.plane.normal();
        let sign = dot(&difference(&other.centre, &self.centre), &normal).signum();
        normal.map(|x| sign * x)
    }

    /// Takes in `free` grid points of its plane, and splits the long edges whose cells would miss a
    /// shadow.
    pub(crate) fn add_free_points(&mut self, free: &[FreePoint]) {
        // Welds could use up a region that is thinner than the weld distance. Such a section does
        // without its free points.
        if let Some((outline, repairs)) = self.outline.with_free_points(self.weld_distance, free)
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
