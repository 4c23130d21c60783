//! Heights beyond the hull of the known ones: that of the nearest place on its rim.
//!
//! Floats suffice, since no connectivity rests on them.

use geom_predicates::Point2;
use mesh_query::blend;
use rstar::{AABB, PointDistance, RTree, RTreeObject};

use crate::region::place;

/// Edges with heights, among which the nearest to a place is found in O(log n) expected time.
pub(super) struct GroundRim {
    tree: RTree<Side>,
    /// The tree squares its distances, so coordinates are divided by this.
    scale: f64,
}

/// The two ends of an edge, with x and y divided by the scale.
struct Side([[f64; 3]; 2]);

impl GroundRim {
    /// There is at least one of `sides`.
    pub(super) fn new(mut sides: Vec<[[f64; 3]; 2]>) -> Self {
        // Sorted, the sides give the same tree in whatever order they came, and so the same choice
        // between equally near ones.
        sides.sort_by(|a, b| a.partial_cmp(b).expect("the ends have heights"));
        let coordinates: Vec<f64> = sides.iter().flatten().flat_map(place).collect();
        let scale = greatest_magnitude(&coordinates);
        let scaled = |ends: [[f64; 3]; 2]| Side(ends.map(|[x, y, z]| [x / scale, y / scale, z]));
        Self {
            tree: RTree::bulk_load(sides.into_iter().map(scaled).collect()),
            scale,
        }
    }

    /// The height of the place on the rim that is nearest to `at`.
    pub(super) fn nearest_height(&self, at: Point2) -> f64 {
        /// From farther away than this, in units of the scale, rounding makes all sides equally
        /// near.
        const FAR: f64 = 1e100;

        let at = at.map(|x| (x / self.scale).clamp(-FAR, FAR));
        let side = self.tree.nearest_neighbor(at).expect("the rim has a side");
        let [a, b] = side.0;
        let share = share_along(place(&a), place(&b), at);
        blend([(1.0 - share, a[2]), (share, b[2])])
    }
}

impl RTreeObject for Side {
    type Envelope = AABB<Point2>;

    fn envelope(&self) -> Self::Envelope {
        AABB::from_corners(place(&self.0[0]), place(&self.0[1]))
    }
}

impl PointDistance for Side {
    fn distance_2(&self, p: &Point2) -> f64 {
        let [a, b] = self.0.map(|end| place(&end));
        let share = share_along(a, b, *p);
        (0..2)
            .map(|k| (a[k] + share * (b[k] - a[k]) - p[k]).powi(2))
            .sum()
    }
}

/// How far from `a` to `b` the place nearest to `p` is, from 0 to 1.
fn share_along(a: Point2, b: Point2, p: Point2) -> f64 {
    let along = half_way(a, b);
    // Scaled to about 1, the edge's squared length neither overflows nor underflows.
    let scale = greatest_magnitude(&along);
    let u = along.map(|x| x / scale);
    let v = half_way(a, p).map(|x| x / scale);
    let share = (u[0] * v[0] + u[1] * v[1]) / (u[0] * u[0] + u[1] * u[1]);
    if share.is_nan() {
        0.0
    } else {
        share.clamp(0.0, 1.0)
    }
}

/// Half the way from `from` to `to`, which cannot overflow.
fn half_way(from: Point2, to: Point2) -> Point2 {
    [0, 1].map(|k| to[k] / 2.0 - from[k] / 2.0)
}

/// The greatest magnitude among `values`, or a tiny one in place of 0.
fn greatest_magnitude(values: &[f64]) -> f64 {
    values
        .iter()
        .map(|x| x.abs())
        .fold(f64::MIN_POSITIVE, f64::max)
}
