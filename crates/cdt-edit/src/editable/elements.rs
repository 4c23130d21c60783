//! Reading the vertices, edges, triangles and constraints. A stale key gives `None`, or an empty
//! list.

use geom_predicates::{Point2, orient2d};
use planar_map::{FaceId, GHOST, HalfEdge};

use super::Editable;
use crate::{ConstraintKey, FaceKey, VertexKey};

impl Editable {
    /// How many vertices there are.
    pub fn vertex_count(&self) -> usize {
        self.cdt.vertex_count()
    }

    /// 2 if there are triangles, 1 if there are only edges, and otherwise 0.
    pub fn dimension(&self) -> usize {
        usize::from(self.cdt.vertex_count() > 1) + usize::from(self.cdt.has_triangles())
    }

    /// All vertices.
    pub fn vertices(&self) -> impl Iterator<Item = VertexKey> {
        self.cdt
            .attached_vertices()
            .map(|vertex| self.vertex_key(vertex))
    }

    /// All triangles.
    pub fn faces(&self) -> impl Iterator<Item = FaceKey> {
        self.cdt
            .map()
            .finite_faces()
            .map(|face| self.face_key(face))
    }

    /// The ends of each edge, once. An edge has no key of its own: its ends name it for as long as
    /// it lasts.
    pub fn edges(&self) -> impl Iterator<Item = [VertexKey; 2]> {
        self.cdt.attached_vertices().flat_map(move |vertex| {
            let later = self
                .cdt
                .neighbours(vertex)
                .filter(move |&other| other > vertex);
            later.map(move |other| [self.vertex_key(vertex), self.vertex_key(other)])
        })
    }

    /// All constraints.
    pub fn constraints(&self) -> impl Iterator<Item = ConstraintKey> {
        self.chains.all.keys()
    }

    /// The vertices on the hull, counterclockwise. Collinear ones are listed once, from end to end.
    pub fn hull(&self) -> Vec<VertexKey> {
        self.cdt
            .hull()
            .into_iter()
            .map(|vertex| self.vertex_key(vertex))
            .collect()
    }

    /// Where `vertex` is.
    #[inline]
    pub fn point(&self, vertex: VertexKey) -> Option<Point2> {
        Some(self.cdt.point(self.vertex(vertex).ok()?))
    }

    /// Whether `vertex` is there only because constraints cross.
    pub fn is_crossing(&self, vertex: VertexKey) -> bool {
        self.vertex(vertex)
            .is_ok_and(|vertex| self.steiner_points.contains(&vertex))
    }

    /// The vertices that share an edge with `vertex`, counterclockwise.
    pub fn adjacent(&self, vertex: VertexKey) -> impl Iterator<Item = VertexKey> {
        let neighbours = self
            .vertex(vertex)
            .into_iter()
            .flat_map(|vertex| self.cdt.neighbours(vertex));
        neighbours.map(|other| self.vertex_key(other))
    }

    /// The triangles at `vertex`, counterclockwise.
    pub fn star(&self, vertex: VertexKey) -> impl Iterator<Item = FaceKey> {
        let spokes = self
            .vertex(vertex)
            .into_iter()
            .flat_map(|vertex| self.cdt.map().star(vertex));
        spokes.filter_map(|spoke| self.face_left_of(spoke))
    }

    /// The corners of `face`, counterclockwise.
    #[inline]
    pub fn corners(&self, face: FaceKey) -> Option<[VertexKey; 3]> {
        Some(
            self.cdt
                .map()
                .corners(self.face(face)?)
                .map(|corner| self.vertex_key(corner)),
        )
    }

    /// Where those corners are.
    #[inline]
    pub fn triangle(&self, face: FaceKey) -> Option<[Point2; 3]> {
        Some(
            self.cdt
                .map()
                .corners(self.face(face)?)
                .map(|corner| self.cdt.point(corner)),
        )
    }

    /// The triangle opposite each corner of `face`, or `None` on the hull.
    #[inline]
    pub fn neighbours(&self, face: FaceKey) -> Option<[Option<FaceKey>; 3]> {
        Some(
            self.face(face)?
                .sides()
                .map(|side| self.face_left_of(self.cdt.map().twin(side.next()))),
        )
    }

    /// The triangles on the left and on the right of the edge between two vertices, if there is
    /// that edge.
    pub fn edge_faces(&self, [from, to]: [VertexKey; 2]) -> Option<[Option<FaceKey>; 2]> {
        let from = self.vertex(from).ok()?;
        let to = self.vertex(to).ok()?;
        if !self.cdt.has_triangles() {
            return self
                .cdt
                .neighbours(from)
                .any(|other| other == to)
                .then_some([None; 2]);
        }
        let edge = self.cdt.map().edge_between(from, to)?;
        Some([
            self.face_left_of(edge),
            self.face_left_of(self.cdt.map().twin(edge)),
        ])
    }

    /// The constraints that run along the edge between two vertices.
    pub fn edge_constraints(&self, [from, to]: [VertexKey; 2]) -> &[ConstraintKey] {
        match [self.vertex(from), self.vertex(to)] {
            [Ok(from), Ok(to)] => self.chains.owners([from, to]),
            _ => &[],
        }
    }

    /// The vertices that `constraint` passes through, from its start to its end.
    pub fn chain(&self, constraint: ConstraintKey) -> impl DoubleEndedIterator<Item = VertexKey> {
        self.chains
            .all
            .get(constraint)
            .into_iter()
            .flatten()
            .map(|&vertex| self.vertex_key(vertex))
    }

    /// Whether the map is whole, its triangles are positive and Delaunay, and its fixed edges are
    /// those of the constraints.
    #[doc(hidden)]
    pub fn is_valid(&self) -> bool {
        let map = self.cdt.map();
        let is_sound = |face: FaceId| {
            let is_booked =
                |side| self.cdt.is_fixed(side) != self.chains.owners(map.ends(side)).is_empty();
            orient2d(map.corners(face).map(|corner| self.cdt.point(corner))).is_positive()
                && face
                    .sides()
                    .into_iter()
                    .all(|side| is_booked(side) && self.cdt.is_locally_delaunay(side))
        };
        let mut pieces = 0;
        for (constraint, chain) in &self.chains.all {
            for pair in chain.windows(2) {
                let is_edge = self
                    .edge_faces([pair[0], pair[1]].map(|end| self.vertex_key(end)))
                    .is_some();
                if !is_edge || !self.chains.owners([pair[0], pair[1]]).contains(&constraint) {
                    return false;
                }
                pieces += 1;
            }
        }
        map.validate().is_ok()
            && map.finite_faces().all(is_sound)
            && self
                .chains
                .edges()
                .map(|ends| self.chains.owners(ends).len())
                .sum::<usize>()
                == pieces
            && self.cdt.attached_vertices().count() == self.cdt.vertex_count()
            && map.outgoing(GHOST).is_some() == self.cdt.has_triangles()
    }

    #[inline]
    fn face_left_of(&self, edge: HalfEdge) -> Option<FaceKey> {
        self.cdt
            .map()
            .is_finite(edge.face())
            .then(|| self.face_key(edge.face()))
    }
}
