//! A set of free points that refuses any point too near to those that it has.

use geom_predicates::Point3;
use rstar::RTree;

use crate::outline::{FreePoint, PointRole};

#[derive(Default)]
pub(crate) struct SparsePoints {
    pub(crate) points: Vec<FreePoint>,
    tree: RTree<Point3>,
}

impl SparsePoints {
    /// Takes `point` unless another is within the distance `room`.
    pub(crate) fn offer(&mut self, point: Point3, role: PointRole, room: f64) {
        let crowding = self.tree.locate_within_distance(point, room * room).next();
        if crowding.is_none() {
            self.tree.insert(point);
            self.points.push(FreePoint { point, role });
        }
    }
}
