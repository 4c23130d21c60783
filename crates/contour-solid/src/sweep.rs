//! Planes that are not parallel: fans and freehand sweeps, and the order of their sections.

use std::f64::consts::TAU;

use geom_predicates::vector::{along, cross, difference, dot, length, mean, unit};
use geom_predicates::{Point3, Sign};

use crate::ContourError;
use crate::layer::Layer;
use crate::section::Section;
use crate::spacing::common_direction;

/// The most planes of a sweep whose order is found by comparing each with each.
const MOST_RANKED: usize = 1 << 13;

/// The line that all the planes of a fan pass through, more or less.
pub(crate) struct Hinge {
    origin: Point3,
    /// Two unit vectors square to it and to each other.
    frame: [Point3; 2],
}

impl Hinge {
    /// The hinge of `sections`, if they make a fan.
    pub(crate) fn of(sections: &[Section]) -> Option<Self> {
        let first = sections.first()?.plane.normal();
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
        let centre = mean(sections.iter().map(Section::centre));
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

        let hinge = Self { origin, frame };
        let passes_near = |section: &Section| {
            let normal = section.plane.normal();
            let miss = dot(&normal, &difference(&section.centre(), &origin)).abs();
            let farthest = section
                .rings
                .iter()
                .map(|ring| length(hinge.place(ring[0])))
                .fold(0.0, f64::max);
            dot(&normal, &axis).abs() < 0.2 && miss < 0.2 * farthest
        };
        (determinant > 1e-12 * (xx + yy).powi(2) && sections.iter().all(passes_near))
            .then_some(hinge)
    }

    /// Parts the rings that lie across the hinge from each other. They are half a turn apart,
    /// though on one plane.
    pub(crate) fn split(&self, section: Section) -> Vec<Section> {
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

    /// Orders `layers` by their angles, from after the widest opening.
    fn order(&self, layers: &mut [Layer]) {
        let angle = |layer: &Layer| {
            let [x, y] = self.place(layer.centre);
            y.atan2(x)
        };
        layers.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
        let count = layers.len();
        let opening = |at: &usize| {
            (angle(&layers[*at]) - angle(&layers[(at + count - 1) % count])).rem_euclid(TAU)
        };
        let first = (0..count).max_by(|a, b| opening(a).total_cmp(&opening(b)));
        layers.rotate_left(first.unwrap_or(0));
    }
}

/// Orders `layers` so that each has its neighbours on opposite sides. The order of the input is
/// kept if it does.
pub(crate) fn order(
    mut layers: Vec<Layer>,
    hinge: Option<&Hinge>,
) -> Result<Vec<Layer>, ContourError> {
    if first_cut(&layers).is_ok() {
        return Ok(layers);
    }
    if let Some(hinge) = hinge {
        hinge.order(&mut layers);
        if first_cut(&layers).is_ok() {
            return Ok(layers);
        }
    }
    let layers = by_rank(layers);
    first_cut(&layers).map(|()| layers)
}

/// Whether the sweep comes round, so that its first layer could follow its last.
pub(crate) fn comes_round(layers: &[Layer]) -> bool {
    match layers {
        [first, second, ..] if layers.len() > 2 => first_cut([
            &layers[layers.len() - 2],
            &layers[layers.len() - 1],
            first,
            second,
        ])
        .is_ok(),
        _ => false,
    }
}

/// Checks that each layer has its neighbours wholly on opposite sides of its plane.
pub(crate) fn first_cut<'a>(
    layers: impl IntoIterator<Item = &'a Layer>,
) -> Result<(), ContourError> {
    let layers: Vec<_> = layers.into_iter().collect();
    let mut behind = None;
    for [a, b] in layers.array_windows() {
        match (side(a, b), side(b, a)) {
            (Some(ahead), Some(back)) if Some(ahead) != behind => behind = Some(back),
            _ => return Err(ContourError::SectionsCut(a.name, b.name)),
        }
    }
    Ok(())
}

/// The side of the plane of `of` that all of `layer` is on.
fn side(of: &Layer, layer: &Layer) -> Option<Sign> {
    let first = of.outline.plane.side(layer.outline.point(0));
    let agrees = |&p: &Point3| of.outline.plane.side(p) == first;
    (!first.is_zero() && layer.outline.points.iter().all(agrees)).then_some(first)
}

/// Orders a sweep of less than a half turn by how many planes each layer is in front of.
fn by_rank(layers: Vec<Layer>) -> Vec<Layer> {
    let forward = common_direction(layers.iter().map(|layer| layer.outline.plane.normal()));
    let judges = || layers.iter().step_by(layers.len().div_ceil(MOST_RANKED));
    let rank = |layer: &Layer| {
        let is_behind = |judge: &&Layer| {
            let normal = judge.outline.plane.normal();
            dot(&difference(&layer.centre, &judge.centre), &normal) * dot(&normal, &forward) > 0.0
        };
        (
            judges().filter(is_behind).count(),
            dot(&layer.centre, &forward),
        )
    };
    let mut ranked: Vec<_> = work_share::map(&layers, rank)
        .into_iter()
        .zip(layers)
        .collect();
    ranked.sort_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    ranked.into_iter().map(|(_, layer)| layer).collect()
}
