//! The vertices of a diagram: one for each circle, however many triangles it holds.

use std::hint::select_unpredictable;

use geom_predicates::{Point2, in_circle};
use planar_map::{FaceId, HalfEdge, UnionFind};

use super::centre::{centre, error};
use crate::Triangulation;

/// How many edges make one task.
const EDGES_PER_TASK: usize = 1 << 16;

#[derive(Debug)]
pub(super) struct Vertices {
    pub(super) centres: Vec<Point2>,
    /// For each vertex, the triangle that gave its centre.
    pub(super) faces: Vec<FaceId>,
    /// For each triangle, its vertex.
    pub(super) of_face: Vec<u32>,
}

impl Vertices {
    pub(super) fn of(planar: &Triangulation) -> Self {
        let count = planar.faces.count();
        let mut centres = work_share::tabulate(count, |face| {
            centre(triangle(planar, FaceId::new(face as u32)))
        });
        let mut circles = group_by_circle(planar, &centres);

        // Each group becomes one vertex. No vertex has a greater number than its faces, so the
        // centres can be compacted in place.
        let mut faces = Vec::with_capacity(count);
        let mut of_face = Vec::<u32>::with_capacity(count);
        for face in planar.faces.iter() {
            let least_of_group = circles.find(face.into()) as usize;
            if least_of_group == face.index() {
                let vertex = faces.len();
                of_face.push(vertex as u32);
                faces.push(face);
                centres[vertex] = centres[face.index()];
                continue;
            }

            let vertex = of_face[least_of_group] as usize;
            of_face.push(vertex as u32);
            // The choice among the triangles of a circle must not depend on their numbers, which
            // threads change.
            if corners(planar, face) < corners(planar, faces[vertex]) {
                faces[vertex] = face;
                centres[vertex] = centres[face.index()];
            }
        }
        centres.truncate(faces.len());
        Self {
            centres,
            faces,
            of_face,
        }
    }
}

/// The triangles, grouped by their circles, given the rounded centre of each.
fn group_by_circle(planar: &Triangulation, centres: &[Point2]) -> UnionFind {
    let edge_count = planar.map.edge_count();
    let pairs_from = |start: usize| -> Vec<[FaceId; 2]> {
        let end = edge_count.min(start + EDGES_PER_TASK);
        let edges = (start..end).map(|edge| HalfEdge::new(edge as u32));
        edges
            .filter_map(|edge| cocircular_faces(planar, centres, edge))
            .collect()
    };

    let mut circles = UnionFind::new(centres.len());
    for pairs in work_share::map((0..edge_count).step_by(EDGES_PER_TASK), pairs_from) {
        for [left, right] in pairs {
            circles.unite(left.into(), right.into());
        }
    }
    circles
}

/// The triangles beside `edge`, if they have one circle.
#[inline]
fn cocircular_faces(
    planar: &Triangulation,
    centres: &[Point2],
    edge: HalfEdge,
) -> Option<[FaceId; 2]> {
    let map = &planar.map;
    let twin = map.twin(edge);
    let left = planar.faces.left_of(edge)?;
    let right = planar.faces.left_of(twin)?;
    let start = |edge| planar.point(map.origin(edge));

    // Two roundings of one centre differ by at most twice the error in each of two coordinates.
    let p = centres[left.index()];
    let q = centres[right.index()];
    let distance = (p[0] - q[0]).abs() + (p[1] - q[1]).abs();
    if distance > 4.0 * error(p, start(edge)) {
        return None;
    }

    let triangle = [start(edge), start(twin), start(map.prev(edge))];
    let far_corner = start(map.prev(twin));
    in_circle(triangle, far_corner)
        .is_zero()
        .then_some([left, right])
}

/// The corners of `face`, counterclockwise from the one that is first along the curve.
#[inline(always)]
fn corners(planar: &Triangulation, face: FaceId) -> [usize; 3] {
    let [a, b, c] = planar.corners(face).map(|corner| corner.index());
    let [a, b, c] = select_unpredictable((b < a) & (b < c), [b, c, a], [a, b, c]);
    select_unpredictable(c < a, [c, a, b], [a, b, c])
}

/// The points at the [`corners`] of `face`.
#[inline(always)]
pub(super) fn triangle(planar: &Triangulation, face: FaceId) -> [Point2; 3] {
    let [a, b, c] = corners(planar, face);
    [planar.points[a], planar.points[b], planar.points[c]]
}
