//! The vertices of a diagram: one for each circle, however many triangles it holds.

use std::hint::select_unpredictable;

use geom_predicates::{Point2, in_circle};
use planar_map::{FaceId, HalfEdge, UnionFind};

use super::centre::{centre, error};
use crate::Triangulation;

/// How many edges make one task.
const RUN: usize = 1 << 16;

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
        let mut circles = UnionFind::new(count);
        let edges = planar.map.edge_count();
        for ties in work_share::map((0..edges).step_by(RUN), |start| {
            let run = (start..edges.min(start + RUN)).map(|edge| HalfEdge::new(edge as u32));
            run.filter_map(|edge| tie(planar, &centres, edge))
                .collect::<Vec<_>>()
        }) {
            for [left, right] in ties {
                circles.unite(left.into(), right.into());
            }
        }
        let mut faces = Vec::with_capacity(count);
        let mut of_face = Vec::<u32>::with_capacity(count);
        for face in planar.faces.iter() {
            let first = circles.find(face.into()) as usize;
            let vertex = of_face
                .get(first)
                .map_or(faces.len(), |&vertex| vertex as usize);
            of_face.push(vertex as u32);
            // The choice among the triangles of a circle must not depend on their numbers, which
            // threads change.
            match faces.get_mut(vertex) {
                None => faces.push(face),
                Some(chosen) if corners(planar, face) < corners(planar, *chosen) => *chosen = face,
                Some(_) => continue,
            }
            centres[vertex] = centres[face.index()];
        }
        centres.truncate(faces.len());
        Self {
            centres,
            faces,
            of_face,
        }
    }
}

/// The triangles beside `edge`, if they have one circle.
#[inline]
fn tie(planar: &Triangulation, centres: &[Point2], edge: HalfEdge) -> Option<[FaceId; 2]> {
    let map = &planar.map;
    let twin = planar.map.twin(edge);
    let left = planar.faces.left_of(edge)?;
    let right = planar.faces.left_of(twin)?;
    let p = centres[left.index()];
    let q = centres[right.index()];
    let start = |edge| planar.point(map.origin(edge));
    if (p[0] - q[0]).abs() + (p[1] - q[1]).abs() > 4.0 * error(p, start(edge)) {
        return None;
    }
    let triangle = [start(edge), start(twin), start(map.prev(edge))];
    in_circle(triangle, start(map.prev(twin)))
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

/// Where those corners are.
#[inline(always)]
pub(super) fn triangle(planar: &Triangulation, face: FaceId) -> [Point2; 3] {
    let [a, b, c] = corners(planar, face);
    [planar.points[a], planar.points[b], planar.points[c]]
}
