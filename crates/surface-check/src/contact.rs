//! Checks that no triangle is flat, and that triangles meet only in the corners and edges that they
//! share.

use geom_predicates::{Axis, Point2, Point3, Sign, orient2d, orient3d};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree, RTreeObject};

use crate::SurfaceFault;

/// The largest coordinate. Its fourth power, the square of an area, is still an `f64`.
pub const LARGEST: f64 = 1e60;

/// The bounding boxes of the triangles, with their numbers.
pub(crate) type Tree = RTree<GeomWithData<Rectangle<Point3>, u32>>;

type Triangle = [Point3; 3];

pub(crate) fn each_alone(points: &[Point3], triangles: &[[u32; 3]]) -> Result<(), SurfaceFault> {
    let is_sound = |&v: &u32| {
        points
            .get(v as usize)
            .is_some_and(|p| p.iter().all(|x| x.is_finite()))
    };
    for (at, triangle) in triangles.iter().enumerate() {
        if !triangle.iter().all(is_sound) {
            return Err(SurfaceFault::BadCorner(at));
        }
        view(triangle.map(|v| points[v as usize])).ok_or(SurfaceFault::Flat(at))?;
    }
    Ok(())
}

/// No triangle may be flat.
pub(crate) fn in_pairs(points: &[Point3], triangles: &[[u32; 3]]) -> Result<Tree, SurfaceFault> {
    let tree = tree(points, triangles);
    let first_crossing = |at: usize| {
        let near = tree
            .locate_in_envelope_intersecting(bounds_of(points, triangles[at]))
            .map(|other| other.data as usize);
        let crossing =
            near.filter(|&other| other > at && cross(points, triangles[at], triangles[other]));
        crossing
            .min()
            .map(|other| SurfaceFault::Crossing(at, other))
    };
    let batches = (0..triangles.len())
        .step_by(1024)
        .map(|from| from..triangles.len().min(from + 1024));
    let faults = work_share::map(batches, |mut batch| batch.find_map(first_crossing));
    faults.into_iter().flatten().next().map_or(Ok(tree), Err)
}

/// Whether one of `few` triangles crosses another of `all`, which they are among. None may be flat.
pub(crate) fn any_between(points: &[Point3], few: &[[u32; 3]], all: &[[u32; 3]]) -> bool {
    let tree = tree(points, few);
    let crosses = |&triangle: &[u32; 3]| {
        let near = tree.locate_in_envelope_intersecting(bounds_of(points, triangle));
        near.map(|other| few[other.data as usize])
            .any(|other| other != triangle && cross(points, triangle, other))
    };
    // Triangles that follow each other lie together, so one query clears most batches.
    let is_near = |batch: &[[u32; 3]]| {
        let corners: Vec<_> = batch
            .as_flattened()
            .iter()
            .map(|&v| points[v as usize])
            .collect();
        tree.locate_in_envelope_intersecting(bounds(&corners))
            .next()
            .is_some()
    };
    work_share::map(all.chunks(256), |batch| {
        is_near(batch) && batch.iter().any(crosses)
    })
    .contains(&true)
}

pub(crate) fn tree(points: &[Point3], triangles: &[[u32; 3]]) -> Tree {
    let boxes = (0..)
        .zip(triangles)
        .map(|(at, &triangle)| GeomWithData::new(bounds_of(points, triangle).into(), at));
    Tree::bulk_load(boxes.collect())
}

fn bounds_of(points: &[Point3], triangle: [u32; 3]) -> AABB<Point3> {
    bounds(&triangle.map(|v| points[v as usize]))
}

/// A box around `points`. It is clamped so that the tree can measure it, which keeps every overlap.
pub(crate) fn bounds(points: &[Point3]) -> AABB<Point3> {
    let [low, high] =
        site_order::bounding_box(points.iter().map(|p| p.map(|x| x.clamp(-LARGEST, LARGEST))));
    Rectangle::from_corners(low, high).envelope()
}

/// An axis along which `triangle` is seen to have area.
fn view(triangle: Triangle) -> Option<Axis> {
    Axis::ALL
        .into_iter()
        .rev()
        .find(|axis| !orient2d(triangle.map(|p| axis.project(p))).is_zero())
}

fn cross(points: &[Point3], mut first: [u32; 3], mut second: [u32; 3]) -> bool {
    // The shared corners go first, in the same order.
    let mut shared = 0;
    for at in 0..3 {
        if let Some(other) = second.iter().position(|&v| v == first[at]) {
            first.swap(shared, at);
            second.swap(shared, other);
            shared += 1;
        }
    }
    let [s, t] = [first, second].map(|triangle| triangle.map(|v| points[v as usize]));
    let height = |[a, b, c]: Triangle, p| orient3d([a, b, c, p]);
    let is_aside = |of: Triangle, rest: &[Point3]| {
        let side = height(of, rest[0]);
        !side.is_zero() && rest[1..].iter().all(|&p| height(of, p) == side)
    };
    if shared == 3 || is_aside(s, &t[shared..]) || is_aside(t, &s[shared..]) {
        return shared == 3;
    }
    match shared {
        0 => [(s, t), (t, s)]
            .into_iter()
            .any(|(s, t)| (0..3).any(|k| pierces([s[k], s[(k + 1) % 3]], t))),
        // Whatever else they share leads away from the common corner, to the far edge of one of
        // them.
        1 => pierces([s[1], s[2]], t) || pierces([t[1], t[2]], s),
        _ => view(s).is_some_and(|axis| {
            orient2d(s.map(|p| axis.project(p))) == orient2d(t.map(|p| axis.project(p)))
        }),
    }
}

/// Whether a closed segment meets a closed triangle.
fn pierces([p, q]: [Point3; 2], [a, b, c]: Triangle) -> bool {
    match [p, q].map(|end| orient3d([a, b, c, end])) {
        [Sign::Zero, Sign::Zero] => view([a, b, c]).is_some_and(|axis| {
            overlaps(
                [p, q].map(|p| axis.project(p)),
                [a, b, c].map(|p| axis.project(p)),
            )
        }),
        [from, to] if from == to => false,
        _ => {
            let turns = [[a, b], [b, c], [c, a]].map(|[u, v]| orient3d([p, q, u, v]));
            !(turns.contains(&Sign::Positive) && turns.contains(&Sign::Negative))
        }
    }
}

/// [`pierces`] in the plane: they meet unless the line of the segment or of a side parts them.
fn overlaps([p, q]: [Point2; 2], [a, b, c]: [Point2; 3]) -> bool {
    let outward = -orient2d([a, b, c]);
    let first = orient2d([p, q, a]);
    let is_beyond =
        |[u, v]: [Point2; 2]| orient2d([u, v, p]) == outward && orient2d([u, v, q]) == outward;
    let is_aside = !first.is_zero() && orient2d([p, q, b]) == first && orient2d([p, q, c]) == first;
    !is_aside && ![[a, b], [b, c], [c, a]].into_iter().any(is_beyond)
}
