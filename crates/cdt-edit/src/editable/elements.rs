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
        if self.cdt.has_triangles() {
            2
        } else if self.cdt.vertex_count() > 1 {
            1
        } else {
            0
        }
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
        let corners = self.cdt.map().corners(self.face(face)?);
        Some(corners.map(|corner| self.vertex_key(corner)))
    }

    /// Where the corners of `face` are, counterclockwise.
    #[inline]
    pub fn triangle(&self, face: FaceKey) -> Option<[Point2; 3]> {
        let corners = self.cdt.map().corners(self.face(face)?);
        Some(corners.map(|corner| self.cdt.point(corner)))
    }

    /// The triangle opposite each corner of `face`, or `None` on the hull.
    #[inline]
    pub fn neighbours(&self, face: FaceKey) -> Option<[Option<FaceKey>; 3]> {
        let sides = self.face(face)?.sides();
        let opposite_origin = |side: HalfEdge| self.face_left_of(self.cdt.map().twin(side.next()));
        Some(sides.map(opposite_origin))
    }

    /// The triangles on the left and on the right of the edge between two vertices, if there is
    /// that edge.
    pub fn edge_faces(&self, [from, to]: [VertexKey; 2]) -> Option<[Option<FaceKey>; 2]> {
        let from = self.vertex(from).ok()?;
        let to = self.vertex(to).ok()?;
        if !self.cdt.has_triangles() {
            let is_edge = self.cdt.neighbours(from).any(|other| other == to);
            return is_edge.then_some([None; 2]);
        }
        let edge = self.cdt.map().edge_between(from, to)?;
        let twin = self.cdt.map().twin(edge);
        Some([self.face_left_of(edge), self.face_left_of(twin)])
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
        let vertices = self.chains.all.get(constraint).into_iter().flatten();
        vertices.map(|&vertex| self.vertex_key(vertex))
    }

    /// Whether the map is whole, its triangles are positive and Delaunay, and its fixed edges are
    /// those of the constraints.
    #[doc(hidden)]
    pub fn is_valid(&self) -> bool {
        let map = self.cdt.map();
        self.chains_match_edges()
            && map.validate().is_ok()
            && map.finite_faces().all(|face| self.is_valid_face(face))
            && self.cdt.attached_vertices().count() == self.cdt.vertex_count()
            && map.outgoing(GHOST).is_some() == self.cdt.has_triangles()
    }

    /// Whether each piece is an edge that its constraint owns, and no edge has any other owner.
    fn chains_match_edges(&self) -> bool {
        let mut piece_count = 0;
        for (constraint, chain) in &self.chains.all {
            for &ends in chain.array_windows() {
                let is_edge = self
                    .edge_faces(ends.map(|end| self.vertex_key(end)))
                    .is_some();
                if !is_edge || !self.chains.owners(ends).contains(&constraint) {
                    return false;
                }
                piece_count += 1;
            }
        }
        let owner_counts = self
            .chains
            .edges()
            .map(|ends| self.chains.owners(ends).len());
        owner_counts.sum::<usize>() == piece_count
    }

    /// Whether `face` is counterclockwise, and each of its sides is locally Delaunay, and is fixed
    /// exactly if it has an owner.
    fn is_valid_face(&self, face: FaceId) -> bool {
        let map = self.cdt.map();
        let is_valid_side = |side: HalfEdge| {
            let has_owner = !self.chains.owners(map.ends(side)).is_empty();
            self.cdt.is_fixed(side) == has_owner && self.cdt.is_locally_delaunay(side)
        };
        let triangle = map.corners(face).map(|corner| self.cdt.point(corner));
        orient2d(triangle).is_positive() && face.sides().into_iter().all(is_valid_side)
    }

    #[inline]
    fn face_left_of(&self, edge: HalfEdge) -> Option<FaceKey> {
        let face = edge.face();
        self.cdt.map().is_finite(face).then(|| self.face_key(face))
    }
}
