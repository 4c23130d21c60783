//! One function from the splines of overlapping boxes, by a partition of unity. The time of a dense
//! solve grows as the cube of its data points, so a large set is cut into boxes. A small set is
//! not, since the voids between sparse sections are filled best by a spline that sees them all.

use std::array::from_fn;

use contour_solid::{BuildError, Control};
use geom_predicates::Point3;
use geom_predicates::vector::{along, square_distance};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::data_points::DataPoint;
use super::spline::Spline;
use crate::bounds::Bounds;

/// Up to so many data points get one spline. Otherwise each patch has [`IN_A_PATCH`].
const IN_ONE: usize = 1000;
const IN_A_PATCH: usize = 250;

/// A patch reaches beyond its own box by this share of each side.
const OVERLAP: f64 = 0.2;

pub(super) struct Patches(RTree<GeomWithData<Rectangle<Point3>, Spline>>);

impl Patches {
    /// Covers `bounds`, as far as that is within `reach` of `data`, whose points are about a `unit`
    /// apart.
    pub(super) fn new(
        data: &[DataPoint],
        unit: f64,
        slack: f64,
        bounds: Bounds<3>,
        reach: f64,
        control: &Control,
    ) -> Result<Self, BuildError> {
        let count = if data.len() <= IN_ONE {
            data.len()
        } else {
            IN_A_PATCH
        };
        let supports = supports(data, count, unit, bounds);
        let patches = work_share::map(supports, |support| -> Result<_, BuildError> {
            control.report(0, None)?;
            // Data points beyond the box make up the count, so that a box with few still sees the
            // shape around it.
            let apart =
                |datum: &DataPoint| square_distance(datum.point, support.nearest(datum.point));
            let mut nearest: Vec<_> = data.iter().map(|datum| (apart(datum), *datum)).collect();
            nearest.select_nth_unstable_by(count - 1, |(a, _), (b, _)| a.total_cmp(b));
            nearest.truncate(count);
            if nearest.iter().all(|&(square, _)| square > reach * reach) {
                return Ok(None);
            }
            let own: Vec<_> = nearest.into_iter().map(|(_, datum)| datum).collect();
            let rectangle = Rectangle::from_corners(support.low, support.high);
            let spline = Spline::new(&own, unit, slack);
            Ok(Some(GeomWithData::new(rectangle, spline)))
        });

        let mut kept = Vec::new();
        for patch in patches {
            kept.extend(patch?);
        }
        Ok(Self(RTree::bulk_load(kept)))
    }

    /// The values at `points`, which are near each other. Beyond all patches a value is infinite.
    pub(super) fn values<const N: usize>(&self, points: &[Point3; N]) -> [f64; N] {
        let around = Bounds::around(*points);
        let mut sums = [0.0; N];
        let mut weights = [0.0; N];
        let envelope = AABB::from_corners(around.low, around.high);
        for patch in self.0.locate_in_envelope_intersecting(envelope) {
            let support = Bounds {
                low: patch.geom().lower(),
                high: patch.geom().upper(),
            };
            for (at, value) in patch.data.values(points).into_iter().enumerate() {
                let weight = bump(&support, points[at]);
                sums[at] += weight * value;
                weights[at] += weight;
            }
        }
        from_fn(|at| {
            if weights[at] > 0.0 {
                sums[at] / weights[at]
            } else {
                f64::INFINITY
            }
        })
    }
}

/// Halves `bounds` until each piece, with its overlap, holds at most `count` of `data`. Returns the
/// pieces, widened by their overlap.
fn supports(data: &[DataPoint], count: usize, unit: f64, bounds: Bounds<3>) -> Vec<Bounds<3>> {
    let mut supports = Vec::new();
    let all_points: Vec<_> = data.iter().map(|datum| datum.point).collect();
    let mut pending = vec![(bounds, all_points)];
    while let Some((own, mut points)) = pending.pop() {
        let sides = own.sides();
        let support = Bounds {
            low: along(own.low, sides, -OVERLAP),
            high: along(own.high, sides, OVERLAP),
        };
        points.retain(|&p| support.contains(p));
        if points.len() <= count || own.longest_side() < unit {
            supports.push(support);
            continue;
        }
        let axis = sides
            .iter()
            .position(|&side| side == own.longest_side())
            .unwrap_or(0);
        let [mut lower, mut upper] = [own; 2];
        lower.high[axis] = own.low[axis].midpoint(own.high[axis]);
        upper.low[axis] = lower.high[axis];
        pending.extend([(lower, points.clone()), (upper, points)]);
    }
    supports
}

/// 1 in the middle of `support`, falling smoothly to 0 at its sides.
fn bump(support: &Bounds<3>, p: Point3) -> f64 {
    let sides = support.sides();
    let factor = |axis: usize| {
        let share = (p[axis] - support.low[axis]) / sides[axis];
        (4.0 * share * (1.0 - share)).max(0.0).powi(3)
    };
    (0..3).map(factor).product()
}
