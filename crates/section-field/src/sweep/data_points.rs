//! The points that a spline is fitted to.
//!
//! Each station of a contour gives a point to either side of it in its plane, with the signed
//! distance there. Those that fall in one cube and face one way are averaged, so that a sweep of
//! many frames has no more data points than one of few, and less noise.

use geom_predicates::Point3;
use geom_predicates::vector::along;
use rustc_hash::FxHashMap;

use super::frame::Frame;

/// How far from its contour a data point stands, as a share of the side of a cube.
const OFFSET: f64 = 0.3;

#[derive(Clone, Copy, Default)]
pub(super) struct DataPoint {
    pub(super) point: Point3,
    pub(super) value: f64,
    /// How many points it is the mean of.
    pub(super) weight: f64,
}

/// The data points of `frames`, for cubes whose side is `unit`.
pub(super) fn of_frames(frames: &[&Frame], unit: f64) -> Vec<DataPoint> {
    let mut places = FxHashMap::default();
    let mut sums: Vec<DataPoint> = Vec::new();
    for frame in frames {
        for (point, outward) in frame.stations(unit / 2.0) {
            let cube = point.map(|x| (x / unit).floor() as i64);
            // The two walls of a thin part may share a cube. They are kept apart by the axis that
            // each faces along, and by its sense.
            let axis = (0..3)
                .max_by(|&a, &b| outward[a].abs().total_cmp(&outward[b].abs()))
                .unwrap_or(0);
            let facing = (axis, outward[axis] > 0.0);
            for offset in [-OFFSET, OFFSET] {
                let is_outside = offset > 0.0;
                let key = (cube, facing, is_outside);
                let place = *places.entry(key).or_insert(sums.len());
                if place == sums.len() {
                    sums.push(DataPoint::default());
                }
                let p = along(point, outward, offset * unit);
                let sum = &mut sums[place];
                sum.point = along(sum.point, p, 1.0);
                sum.value += frame.distance(p);
                sum.weight += 1.0;
            }
        }
    }
    let mean = |sum: DataPoint| DataPoint {
        point: sum.point.map(|x| x / sum.weight),
        value: sum.value / sum.weight,
        ..sum
    };
    sums.into_iter().map(mean).collect()
}
