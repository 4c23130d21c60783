//! Finds a draft's edges in the Delaunay triangulation of its points, and reads the region off
//! them.

use geom_predicates::vector::{cross, difference, distance, dot, length};
use planar_map::{GHOST, HalfEdge, VertexId};

use super::delaunay::DraftDelaunay;
use super::{Outline, OutlineDraft, VoronoiExtent};

/// The place in the outline of a draft's point that has none yet.
const UNPLACED: u32 = u32::MAX;

/// The edges of a draft, as they lie in the triangulation of its points. An edge of the
/// triangulation is *drawn* if the draft has it.
pub(super) struct Tracing {
    pub(super) delaunay: DraftDelaunay,
    /// For each half-edge, whether it is an edge of the draft.
    pub(super) is_drawn: Vec<bool>,
    /// The draft's edges that are not Delaunay.
    pub(super) missing: Vec<[VertexId; 2]>,
    /// For each triangle, whether it is in the region. This and the rest are known only if no edge
    /// is missing.
    inside: Vec<bool>,
    /// For each vertex on a ring, a half-edge that leaves it along the ring.
    exits: Vec<Option<HalfEdge>>,
    /// Whether some vertex has more than one of those.
    pub(super) rings_touch: bool,
}

impl Tracing {
    /// `delaunay` has triangles, and has all the points of the draft's edges.
    pub(super) fn new(draft: &OutlineDraft, delaunay: DraftDelaunay) -> Self {
        let map = delaunay.map();
        let mut vertices = vec![VertexId::new(0); draft.points.len()];
        for vertex in delaunay.vertices() {
            vertices[delaunay.number(vertex) as usize] = vertex;
        }
        let mut is_drawn = vec![false; 4 * map.face_limit()];
        let mut missing = Vec::new();
        for edge in &draft.edges {
            let [a, b] = edge.map(|v| vertices[v as usize]);
            if let Some(edge) = map.edge_between(a, b) {
                is_drawn[edge.index()] = true;
                is_drawn[map.twin(edge).index()] = true;
            } else {
                missing.push([a, b]);
            }
        }
        let mut tracing = Self {
            delaunay,
            is_drawn,
            missing,
            inside: Vec::new(),
            exits: Vec::new(),
            rings_touch: false,
        };
        if tracing.missing.is_empty() {
            tracing.inside = flood(&tracing.delaunay, &tracing.is_drawn);
            tracing.find_exits();
        }
        tracing
    }

    fn find_exits(&mut self) {
        let map = self.delaunay.map();
        self.exits = vec![None; map.vertex_limit()];
        for edge in self.delaunay.sides() {
            if self.bounds(edge) {
                let exit = &mut self.exits[map.origin(edge).index()];
                self.rings_touch |= exit.is_some();
                *exit = Some(edge);
            }
        }
    }

    fn is_inside(&self, edge: HalfEdge) -> bool {
        self.inside[edge.face().index()]
    }

    /// Whether `edge` is drawn, with the region to its left.
    pub(super) fn bounds(&self, edge: HalfEdge) -> bool {
        self.is_drawn[edge.index()] && self.is_inside(edge)
    }

    /// Numbers the points along the rings, which are whole and do not touch.
    pub(super) fn into_outline(self, draft: &OutlineDraft) -> Outline {
        let exits = &self.exits;
        let map = self.delaunay.map();
        // The draft's number for each point of the outline, and the other way.
        let mut order = Vec::with_capacity(exits.len());
        let mut places = vec![UNPLACED; draft.points.len()];
        let mut rings = Vec::new();
        let mut links = Vec::with_capacity(exits.len());
        let mut duals = Vec::with_capacity(exits.len());

        // Follow the ring from each vertex. The walk stops at once if that ring has been numbered.
        for mut vertex in self.delaunay.vertices() {
            let first = order.len() as u32;
            while let Some(exit) = exits[vertex.index()] {
                let number = self.delaunay.number(vertex) as usize;
                if places[number] != UNPLACED {
                    break;
                }
                places[number] = order.len() as u32;
                order.push(number);
                duals.push(VoronoiExtent {
                    inward: self.centre_offset(exit),
                    outward: self.centre_offset(map.twin(exit)),
                });
                vertex = map.head(exit);
            }
            let end = order.len() as u32;
            if first < end {
                rings.push(first..end);
            }
            for v in first..end {
                let before = if v == first { end - 1 } else { v - 1 };
                let after = if v + 1 == end { first } else { v + 1 };
                links.push([before, after]);
            }
        }

        // The free points come last. All the triangles at one are alike, so any says where it is.
        let mut free_inside = Vec::new();
        for vertex in self.delaunay.vertices() {
            if exits[vertex.index()].is_some() {
                continue;
            }
            let number = self.delaunay.number(vertex) as usize;
            places[number] = order.len() as u32;
            order.push(number);
            let outgoing = map.outgoing(vertex);
            free_inside.push(outgoing.is_some_and(|edge| self.is_inside(edge)));
        }

        let Self {
            delaunay, inside, ..
        } = self;
        let (delaunay, faces) = delaunay.finish(|number| places[number as usize]);
        let mut outline = Outline {
            plane: draft.plane,
            points: order.iter().map(|&number| draft.points[number]).collect(),
            roles: order.iter().map(|&number| draft.roles[number]).collect(),
            rings,
            links,
            duals,
            convex: Vec::new(),
            free_inside,
            delaunay,
            inside: faces.iter().map(|face| inside[face.index()]).collect(),
        };
        for ring in &outline.rings {
            let convex = outline.convexity(ring.clone());
            outline.convex.resize(ring.end as usize, convex);
        }
        outline
    }

    /// How far to the left of `edge` the circumcentre of the triangle on its left is: half its
    /// length, times the cotangent of the opposite angle.
    pub(super) fn centre_offset(&self, edge: HalfEdge) -> f64 {
        let map = self.delaunay.map();
        if !map.is_finite(edge.face()) {
            return f64::INFINITY;
        }
        let [a, b, apex] =
            [edge, edge.next(), edge.prev()].map(|side| self.delaunay.point(map.origin(side)));
        let to_a = difference(&a, &apex);
        let to_b = difference(&b, &apex);
        distance(a, b) / 2.0 * dot(&to_a, &to_b) / length(cross(&to_a, &to_b))
    }
}

/// For each triangle, whether it is in the region. Floods inward from outside the hull, changing
/// between outside and inside at each drawn edge.
fn flood(delaunay: &DraftDelaunay, is_drawn: &[bool]) -> Vec<bool> {
    let map = delaunay.map();
    let mut inside = vec![false; map.face_limit()];
    let mut is_seen = vec![false; map.face_limit()];
    let on_hull = map.outgoing(GHOST).expect("triangles have a hull").next();
    let mut pending = vec![on_hull];
    while let Some(crossed) = pending.pop() {
        let back = map.twin(crossed);
        let face = back.face();
        if !is_seen[face.index()] && map.is_finite(face) {
            is_seen[face.index()] = true;
            inside[face.index()] = inside[crossed.face().index()] != is_drawn[crossed.index()];
            pending.extend([back.next(), back.prev()]);
        }
    }
    inside
}
