//! Finds a draft's edges in the Delaunay triangulation of its points, and reads the region off them.

use dt2d::Triangulation;
use planar_map::{FaceId, HalfEdge, VertexId};

use super::{Draft, Outline};

const NONE: u32 = u32::MAX;

pub(super) struct Tracing {
    pub(super) delaunay: Triangulation<3>,
    /// For each half-edge, whether it is an edge of the draft.
    pub(super) is_drawn: Vec<bool>,
    /// The draft's edges that are not Delaunay: the place of each among them, and its ends.
    pub(super) missing: Vec<(usize, [VertexId; 2])>,
}

/// For each triangle, whether it is in the region.
pub(super) struct Inside(Vec<bool>);

impl Inside {
    pub(super) fn holds(&self, face: Option<FaceId>) -> bool {
        face.is_some_and(|face| self.0[face.index()])
    }
}

impl Tracing {
    /// `None` if the `members` of the draft's points are all on a line.
    pub(super) fn new(draft: &Draft, members: Vec<u32>) -> Option<Self> {
        let delaunay = dt2d::triangulate_tilted(&draft.points, members, draft.plane.axis());
        if delaunay.dimension() < 2 {
            return None;
        }
        let (map, mut vertices) = (delaunay.map(), vec![VertexId::new(0); draft.points.len()]);
        map.vertices().for_each(|v| vertices[delaunay.input_index(v) as usize] = v);
        let (mut is_drawn, mut missing) = (vec![false; map.capacity()], Vec::new());
        for (at, edge) in draft.edges.iter().enumerate() {
            let [a, b] = edge.map(|v| vertices[v as usize]);
            match map.star(a).find(|&edge| map.head(edge) == b) {
                Some(edge) => (is_drawn[edge.index()], is_drawn[map.twin(edge).index()]) = (true, true),
                None => missing.push((at, [a, b])),
            }
        }
        Some(Self { delaunay, is_drawn, missing })
    }

    /// Floods inward from the hull, changing sides at each drawn edge. None may be missing.
    pub(super) fn inside(&self) -> Inside {
        let (map, faces) = (self.delaunay.map(), self.delaunay.faces());
        let (mut inside, mut is_seen) = (vec![false; faces.count()], vec![false; faces.count()]);
        let mut doors: Vec<_> = self.delaunay.outer_edge().map(|edge| (edge, false)).into_iter().collect();
        while let Some((door, was_inside)) = doors.pop() {
            let back = map.twin(door);
            if let Some(face) = faces.left_of(back)
                && !std::mem::replace(&mut is_seen[face.index()], true)
            {
                let is_inside = was_inside != self.is_drawn[door.index()];
                inside[face.index()] = is_inside;
                doors.extend([(map.next(back), is_inside), (map.prev(back), is_inside)]);
            }
        }
        Inside(inside)
    }

    /// Whether `edge` is drawn, with the region to its left.
    pub(super) fn bounds(&self, edge: HalfEdge, inside: &Inside) -> bool {
        self.is_drawn[edge.index()] && inside.holds(self.delaunay.faces().left_of(edge))
    }

    /// The rings, unless they touch.
    pub(super) fn outline(&self, draft: &Draft, inside: &Inside) -> Option<Outline> {
        let (map, faces) = (self.delaunay.map(), self.delaunay.faces());
        let mut after = vec![None; map.vertex_count()];
        for edge in map.half_edges().filter(|&edge| self.bounds(edge, inside)) {
            if after[map.origin(edge).index()].replace(map.head(edge)).is_some() {
                return None;
            }
        }
        let (mut order, mut links, mut places) = (Vec::new(), Vec::new(), vec![NONE; after.len()]);
        for mut v in map.vertices() {
            let first = order.len() as u32;
            while let (Some(next), NONE) = (after[v.index()], places[v.index()]) {
                places[v.index()] = order.len() as u32;
                order.push(std::mem::replace(&mut v, next));
            }
            let end = order.len() as u32;
            let link =
                |at| [if at == first { end - 1 } else { at - 1 }, if at + 1 == end { first } else { at + 1 }];
            links.extend((first..end).map(link));
        }
        let mut free_inside = Vec::new();
        for v in map.vertices().filter(|v| after[v.index()].is_none()) {
            places[v.index()] = order.len() as u32;
            order.push(v);
            free_inside.push(inside.holds(map.outgoing(v).and_then(|edge| faces.left_of(edge))));
        }
        let held = faces.iter().filter(|&face| inside.holds(Some(face)));
        Some(Outline {
            plane: draft.plane,
            points: order.iter().map(|&v| self.delaunay.point(v)).collect(),
            marks: order.iter().map(|&v| draft.marks[self.delaunay.input_index(v) as usize]).collect(),
            links,
            free_inside,
            triangles: held.map(|face| self.delaunay.corners(face).map(|v| places[v.index()])).collect(),
        })
    }
}
