//! An R-tree of the bounding boxes of triangles.

use geom_predicates::Point3;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree, RTreeObject};

/// The largest coordinate. Its fourth power, the square of an area, is still an `f64`.
pub const LARGEST: f64 = 1e60;

/// The bounding boxes of the triangles, with their numbers.
pub(crate) type Tree = RTree<GeomWithData<Rectangle<Point3>, u32>>;

pub(crate) fn tree(points: &[Point3], triangles: &[[u32; 3]]) -> Tree {
    let boxes = (0..)
        .zip(triangles)
        .map(|(at, &triangle)| GeomWithData::new(bounds_of(points, triangle).into(), at));
    Tree::bulk_load(boxes.collect())
}

pub(crate) fn bounds_of(points: &[Point3], triangle: [u32; 3]) -> AABB<Point3> {
    bounds(&triangle.map(|v| points[v as usize]))
}

/// A box around `points`. It is clamped so that the tree can measure it, which keeps every overlap.
pub(crate) fn bounds(points: &[Point3]) -> AABB<Point3> {
    let [low, high] =
        site_order::bounding_box(points.iter().map(|p| p.map(|x| x.clamp(-LARGEST, LARGEST))));
    Rectangle::from_corners(low, high).envelope()
}
