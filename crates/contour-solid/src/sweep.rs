//! Planes that are not parallel: fans and freehand sweeps, and the order of their sections.

use std::f64::consts::TAU;

use geom_predicates::vector::{along, cross, difference, dot, length, mean, unit};
use geom_predicates::{Point3, Sign};

use crate::ContourError;
use crate::raw_section::RawSection;
use crate::section::Section;
use crate::spacing::common_direction;

/// The most planes of a sweep whose order is found by comparing each with each.
const MOST_RANKED: usize = 1 << 13;

/// The line that all the planes of a fan pass through, more or less.
pub(crate) struct FanHinge {
    origin: Point3,
    /// Two unit vectors, perpendicular to the hinge and to each other.
    frame: [Point3; 2],
}

impl FanHinge {
    /// The hinge of `sections`, if they make a fan.
    pub(crate) fn of(sections: &[RawSection]) -> Option<Self> {
        let first = sections.first()?.plane.normal();
        // Two planes through the hinge meet along it, so their normals' cross product is its
        // direction.
        let turns = sections
            .iter()
            .map(|section| cross(&first, &section.plane.normal()));
        let axis = unit(common_direction(turns));
        let frame = [
            unit(cross(&axis, &first)),
            unit(cross(&cross(&axis, &first), &axis)),
        ];

        // Seen along the axis each plane is a line, n · x = h. The origin is the point nearest to
        // all, by least squares.
        let centre = mean(sections.iter().map(RawSection::centre));
        let [mut xx, mut xy, mut yy, mut xh, mut yh] = [0.0; 5];
        for section in sections {
            let normal = section.plane.normal();
            let [x, y] = frame.map(|unit| dot(&unit, &normal));
            let height = dot(&normal, &difference(&section.centre(), &centre));
            xx += x * x;
            xy += x * y;
            yy += y * y;
            xh += x * height;
            yh += y * height;
        }
        let determinant = xx * yy - xy * xy;
        let origin = along(centre, frame[0], (yy * xh - xy * yh) / determinant);
        let origin = along(origin, frame[1], (xx * yh - xy * xh) / determinant);

        // A tiny determinant means that the planes are all but parallel.
        let is_determined = determinant > 1e-12 * (xx + yy).powi(2);
        let hinge = Self { origin, frame };
        let is_fan = is_determined && sections.iter().all(|raw| hinge.lies_near(raw, axis));
        is_fan.then_some(hinge)
    }

    /// Whether the hinge, whose direction is `axis`, lies roughly in the plane of `section`.
    fn lies_near(&self, section: &RawSection, axis: Point3) -> bool {
        let normal = section.plane.normal();
        let tilt = dot(&normal, &axis).abs();
        let miss = dot(&normal, &difference(&section.centre(), &self.origin)).abs();
        let radii = section.rings.iter().map(|ring| length(self.place(ring[0])));
        tilt < 0.2 && miss < 0.2 * radii.fold(0.0, f64::max)
    }

    /// Parts the rings that lie across the hinge from each other. They are half a turn apart,
    /// though on one plane.
    pub(crate) fn split(&self, section: RawSection) -> Vec<RawSection> {
        let spoke = self.place(section.rings[0][0]);
        let is_near_side = |p: &Point3| dot(&self.place(*p), &spoke) > 0.0;
        let straddles = |ring: &Vec<Point3>| {
            ring.iter()
                .any(|p| is_near_side(p) != is_near_side(&ring[0]))
        };
        if section.rings.iter().any(straddles) {
            return vec![section];
        }
        section.split(|ring| is_near_side(&ring[0]))
    }

    /// Where `p` is, seen along the hinge.
    fn place(&self, p: Point3) -> [f64; 2] {
        self.frame
            .map(|unit| dot(&unit, &difference(&p, &self.origin)))
    }

    /// Orders `sections` by their angles, from after the widest opening.
    fn order(&self, sections: &mut [Section]) {
        let angle = |section: &Section| {
            let [x, y] = self.place(section.centre);
            y.atan2(x)
        };
        sections.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
        let count = sections.len();
        let opening = |&at: &usize| {
            let previous = &sections[(at + count - 1) % count];
            (angle(&sections[at]) - angle(previous)).rem_euclid(TAU)
        };
        let first = (0..count).max_by(|a, b| opening(a).total_cmp(&opening(b)));
        sections.rotate_left(first.unwrap_or(0));
    }
}

/// Orders `sections` so that each has its neighbours on opposite sides. The order of the input is
/// kept if it does.
pub(crate) fn order(
    mut sections: Vec<Section>,
    hinge: Option<&FanHinge>,
) -> Result<Vec<Section>, ContourError> {
    if check_order(&sections).is_ok() {
        return Ok(sections);
    }
    if let Some(hinge) = hinge {
        hinge.order(&mut sections);
        if check_order(&sections).is_ok() {
            return Ok(sections);
        }
    }
    let sections = by_rank(sections);
    check_order(&sections)?;
    Ok(sections)
}

/// Whether the sweep comes round, so that its first section could follow its last.
pub(crate) fn comes_round(sections: &[Section]) -> bool {
    let count = sections.len();
    if count <= 2 {
        return false;
    }
    let across_the_seam = [count - 2, count - 1, 0, 1].map(|at| &sections[at]);
    check_order(across_the_seam).is_ok()
}

/// Checks that each section has its neighbours wholly on opposite sides of its plane.
pub(crate) fn check_order<'a>(
    sections: impl IntoIterator<Item = &'a Section>,
) -> Result<(), ContourError> {
    let sections: Vec<_> = sections.into_iter().collect();
    // The side of the plane of `current` on which the section before it lies.
    let mut behind = None;
    for [current, next] in sections.array_windows() {
        let ahead = side(current, next);
        let back = side(next, current);
        if ahead.is_none() || back.is_none() || ahead == behind {
            return Err(ContourError::SectionsCut(current.name, next.name));
        }
        behind = back;
    }
    Ok(())
}

/// The side of the plane of `of` that all of `section` is on. `None` if it touches or crosses that
/// plane.
fn side(of: &Section, section: &Section) -> Option<Sign> {
    let first = of.outline.plane.side(section.outline.point(0));
    let agrees = |&p: &Point3| of.outline.plane.side(p) == first;
    (!first.is_zero() && section.outline.points.iter().all(agrees)).then_some(first)
}

/// Orders a sweep of less than a half turn by how many planes each section is in front of.
fn by_rank(sections: Vec<Section>) -> Vec<Section> {
    let forward = common_direction(
        sections
            .iter()
            .map(|section| section.outline.plane.normal()),
    );
    let stride = sections.len().div_ceil(MOST_RANKED);
    let rank = |section: &Section| {
        let is_behind = |other: &&Section| {
            let normal = other.outline.plane.normal();
            let rise = dot(&difference(&section.centre, &other.centre), &normal);
            rise * dot(&normal, &forward) > 0.0
        };
        let planes_behind = sections.iter().step_by(stride).filter(is_behind).count();
        Rank {
            planes_behind,
            position: dot(&section.centre, &forward),
        }
    };

    let ranks = work_share::map(&sections, rank);
    let mut ranked: Vec<_> = ranks.into_iter().zip(sections).collect();
    ranked.sort_by(|(a, _), (b, _)| {
        let by_planes = a.planes_behind.cmp(&b.planes_behind);
        by_planes.then(a.position.total_cmp(&b.position))
    });
    ranked.into_iter().map(|(_, section)| section).collect()
}

/// How far along a sweep a section is.
struct Rank {
    planes_behind: usize,
    /// Its centre along the direction of the sweep, which breaks ties.
    position: f64,
}
