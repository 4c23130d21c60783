//! A map of triangles that grows and shrinks.
//!
//! A [`PlanarMap`](crate::PlanarMap) finds a twin from the length of its array, so it cannot grow.
//! Here a triangle is one row of 32 bytes, and half-edge 4 t + i is its side from corner i to the
//! next corner. A step of a walk therefore reads one place in memory, where a map of edges reads
//! three. The price is that a half-edge is renamed when its triangle is.
//!
//! ```text
//!            apex
//!           /    ^
//!     prev /      \ next
//!         v        \
//!     origin ----> head
//!            edge
//! ```

mod journal;

use std::collections::TryReserveError;
use std::iter::successors;

pub use self::journal::Touched;
use crate::{FaceId, HalfEdge, MapFault, VertexId};

/// The vertex at infinity. Its triangles close a map into a sphere, so that every half-edge has a
/// twin.
pub const GHOST: VertexId = VertexId(0);

/// Row 0 is no triangle. Its side stands for a missing half-edge, and takes the links that are
/// written to one.
pub const NO_SIDE: HalfEdge = HalfEdge(0);

/// Triangles, each linked to three others, over vertices that hold a `V` each.
///
/// The places of vertices and triangles are used again. Each has a *version* that tells its
/// occupants apart.
#[derive(Clone, Debug)]
pub struct TriangleMap<V> {
    rows: Vec<Row>,
    vertices: Vec<Vertex<V>>,
    free_rows: Vec<FaceId>,
    journal: Vec<Touched>,
}

/// It is not aligned to its size, since the allocator could then grow the array only by copying it.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
struct Row {
    corners: [VertexId; 3],
    version: u32,
    twins: [HalfEdge; 3],
    /// Bits for the caller's use. The two halves of an edge have the same.
    marks: [u8; 3],
    /// Whether the row is in the journal, or is kept out of it.
    is_touched: bool,
}

impl Row {
    const VACANT: Self = Self {
        corners: [GHOST; 3],
        twins: [NO_SIDE; 3],
        version: 1,
        marks: [0; 3],
        is_touched: false,
    };
}

#[derive(Clone, Copy, Debug)]
struct Vertex<V> {
    data: V,
    outgoing: HalfEdge,
    version: u32,
}

impl HalfEdge {
    /// In a [`TriangleMap`], the triangle on its left.
    #[inline(always)]
    #[doc(hidden)]
    pub const fn face(self) -> FaceId {
        FaceId(self.0 >> 2)
    }

    /// In a [`TriangleMap`], the side that follows it.
    #[inline(always)]
    #[must_use]
    #[doc(hidden)]
    pub const fn next(self) -> Self {
        // The table has two bits for each side.
        Self(self.0 & !3 | 0b00_10_01 >> (2 * (self.0 & 3)) & 3)
    }

    /// In a [`TriangleMap`], the side that it follows.
    #[inline(always)]
    #[must_use]
    #[doc(hidden)]
    pub const fn prev(self) -> Self {
        Self(self.0 & !3 | 0b01_00_10 >> (2 * (self.0 & 3)) & 3)
    }

    #[inline(always)]
    const fn position(self) -> usize {
        self.0 as usize & 3
    }
}

impl FaceId {
    /// In a [`TriangleMap`], the side out of each corner.
    #[inline(always)]
    #[doc(hidden)]
    pub const fn sides(self) -> [HalfEdge; 3] {
        [
            HalfEdge(4 * self.0),
            HalfEdge(4 * self.0 + 1),
            HalfEdge(4 * self.0 + 2),
        ]
    }
}

/// Reading.
impl<V> TriangleMap<V> {
    /// A bound on the indices of the vertices.
    #[inline]
    pub fn vertex_limit(&self) -> usize {
        self.vertices.len()
    }

    /// A bound on the indices of the triangles. Four times as much bounds those of the half-edges.
    #[inline]
    pub fn face_limit(&self) -> usize {
        self.rows.len()
    }

    /// What `vertex` holds.
    #[inline(always)]
    pub fn data(&self, vertex: VertexId) -> &V {
        &self.vertices[vertex.index()].data
    }

    /// The corners of `face`, counterclockwise. Those of a vacant row are all the ghost.
    #[inline(always)]
    pub fn corners(&self, face: FaceId) -> [VertexId; 3] {
        self.rows[face.index()].corners
    }

    /// Whether `face` is a triangle, and not one of the ghost's.
    #[inline(always)]
    pub fn is_finite(&self, face: FaceId) -> bool {
        let [a, b, c] = self.corners(face);
        (a != GHOST) & (b != GHOST) & (c != GHOST)
    }

    /// Whether the row of `face` holds no triangle.
    #[inline]
    pub fn is_vacant(&self, face: FaceId) -> bool {
        self.corners(face) == [GHOST; 3]
    }

    /// The triangles that are not the ghost's.
    pub fn finite_faces(&self) -> impl Iterator<Item = FaceId> {
        (1..self.rows.len() as u32)
            .map(FaceId)
            .filter(|&face| self.is_finite(face))
    }

    /// Where `edge` starts.
    #[inline(always)]
    pub fn origin(&self, edge: HalfEdge) -> VertexId {
        self.rows[edge.face().index()].corners[edge.position()]
    }

    /// Where `edge` ends.
    #[inline(always)]
    pub fn head(&self, edge: HalfEdge) -> VertexId {
        self.origin(edge.next())
    }

    /// Where `edge` starts and ends.
    #[inline(always)]
    pub fn ends(&self, edge: HalfEdge) -> [VertexId; 2] {
        [self.origin(edge), self.head(edge)]
    }

    /// The corner that is opposite `edge`.
    #[inline(always)]
    pub fn apex(&self, edge: HalfEdge) -> VertexId {
        self.origin(edge.prev())
    }

    /// The same edge, walked the other way.
    #[inline(always)]
    pub fn twin(&self, edge: HalfEdge) -> HalfEdge {
        self.rows[edge.face().index()].twins[edge.position()]
    }

    /// The bits that the caller has put on `edge`.
    #[inline(always)]
    pub fn mark(&self, edge: HalfEdge) -> u8 {
        self.rows[edge.face().index()].marks[edge.position()]
    }

    /// The next half-edge counterclockwise out of the same vertex.
    #[inline(always)]
    pub fn turn_left(&self, edge: HalfEdge) -> HalfEdge {
        self.twin(edge.prev())
    }

    /// The next half-edge clockwise out of the same vertex.
    #[inline(always)]
    pub fn turn_right(&self, edge: HalfEdge) -> HalfEdge {
        self.twin(edge).next()
    }

    /// Some half-edge out of `vertex`, unless it is isolated.
    #[inline(always)]
    pub fn outgoing(&self, vertex: VertexId) -> Option<HalfEdge> {
        Some(self.vertices[vertex.index()].outgoing).filter(|&edge| edge != NO_SIDE)
    }

    /// The half-edges out of `vertex`, counterclockwise. The map must be closed.
    #[inline]
    pub fn star(&self, vertex: VertexId) -> impl Iterator<Item = HalfEdge> {
        let first = self.outgoing(vertex);
        successors(first, move |&edge| {
            Some(self.turn_left(edge)).filter(|&next| Some(next) != first)
        })
    }

    /// The half-edge from `a` to `b`, if it is there, in time that follows the lesser of their
    /// degrees.
    #[inline(always)]
    pub fn edge_between(&self, a: VertexId, b: VertexId) -> Option<HalfEdge> {
        // Nearly every star is this small, and one alone is searched twice as fast as two.
        const FEW_SPOKES: usize = 12;
        let first = self.outgoing(a)?;
        let mut spoke = first;
        for _ in 0..FEW_SPOKES {
            if self.head(spoke) == b {
                return Some(spoke);
            }
            spoke = self.turn_left(spoke);
            if spoke == first {
                return None;
            }
        }
        self.edge_at_hub(a, b)
    }

    /// [`TriangleMap::edge_between`], searching both ends in step, so that a vertex of great degree
    /// costs nothing.
    #[inline(never)]
    fn edge_at_hub(&self, a: VertexId, b: VertexId) -> Option<HalfEdge> {
        for (from_a, from_b) in self.star(a).zip(self.star(b)) {
            if self.head(from_a) == b {
                return Some(from_a);
            }
            if self.head(from_b) == a {
                return Some(self.twin(from_b));
            }
        }
        None
    }

    /// The triangle that has these corners in this order, if it is there.
    pub fn face_between(&self, [a, b, c]: [VertexId; 3]) -> Option<FaceId> {
        let ab = self.edge_between(a, b)?;
        (self.apex(ab) == c).then_some(ab.face())
    }

    /// Checks that the map is a sphere, or has no triangles, in linear time.
    ///
    /// # Errors
    /// The first fault found.
    pub fn validate(&self) -> Result<(), MapFault> {
        let mut degrees = vec![0; self.vertices.len()];
        let faces = (1..self.rows.len() as u32)
            .map(FaceId)
            .filter(|&face| !self.is_vacant(face));
        for edge in faces.flat_map(FaceId::sides) {
            let twin = self.twin(edge);
            let is_paired = self.twin(twin) == edge && self.origin(twin) == self.head(edge);
            if !is_paired || self.mark(twin) != self.mark(edge) {
                return Err(MapFault::BrokenChain(edge));
            }
            degrees[self.origin(edge).index()] += 1;
        }
        for (vertex, &degree) in (0..).map(VertexId).zip(&degrees) {
            let starts_here = self
                .outgoing(vertex)
                .is_none_or(|edge| self.origin(edge) == vertex);
            if !starts_here || self.star(vertex).count() != degree {
                return Err(MapFault::BrokenStar(vertex));
            }
        }
        let sides: usize = degrees.iter().sum();
        let joined = degrees.iter().filter(|&&degree| degree > 0).count();
        let is_counted = sides == 3 * (self.rows.len() - 1 - self.free_rows.len());
        // By Euler's formula a sphere has 2 V - 4 triangles.
        let is_sphere = sides == 0 || sides + 12 == 6 * joined;
        if is_counted && is_sphere {
            Ok(())
        } else {
            Err(MapFault::NotPlanar)
        }
    }
}

/// Editing. The map is whole again once every side of each new triangle is linked.
impl<V> TriangleMap<V> {
    /// A map of the ghost alone, which holds `data`.
    pub fn new(data: V) -> Self {
        let ghost = Vertex {
            data,
            outgoing: NO_SIDE,
            version: 0,
        };
        Self {
            rows: vec![Row::VACANT],
            vertices: vec![ghost],
            free_rows: Vec::new(),
            journal: Vec::new(),
        }
    }

    /// Makes room for so many more `vertices` and `faces`.
    ///
    /// # Errors
    /// The memory is full.
    #[inline]
    pub fn try_reserve(&mut self, vertices: usize, faces: usize) -> Result<(), TryReserveError> {
        self.vertices.try_reserve(vertices)?;
        self.rows
            .try_reserve(faces.saturating_sub(self.free_rows.len()))
    }

    /// Appends an isolated vertex.
    #[inline]
    pub fn push_vertex(&mut self, data: V) -> VertexId {
        self.vertices.push(Vertex {
            data,
            outgoing: NO_SIDE,
            version: 1,
        });
        VertexId(self.vertices.len() as u32 - 1)
    }

    /// Replaces what `vertex` holds.
    #[inline]
    pub fn set_data(&mut self, vertex: VertexId, data: V) {
        self.vertices[vertex.index()].data = data;
    }

    /// Notes that the last triangle at `vertex` has gone.
    #[inline]
    pub fn isolate(&mut self, vertex: VertexId) {
        self.vertices[vertex.index()].outgoing = NO_SIDE;
    }

    /// Appends triangles, each as its corners and its twins, to a map that has none. The journal
    /// does not list them.
    ///
    /// The first is triangle 1. One whose corners are all the ghost is a vacant row.
    pub fn load(&mut self, triangles: impl Iterator<Item = ([VertexId; 3], [HalfEdge; 3])>) {
        debug_assert_eq!(self.rows.len(), 1);
        for (corners, twins) in triangles {
            let face = FaceId(self.rows.len() as u32);
            self.rows.push(Row {
                corners,
                twins,
                ..Row::VACANT
            });
            if corners == [GHOST; 3] {
                self.free_rows.push(face);
            } else {
                self.point_corners_at(face, corners);
            }
        }
    }

    /// Takes a row, for [`TriangleMap::set_face`].
    #[inline]
    pub fn take_row(&mut self) -> FaceId {
        self.free_rows.pop().unwrap_or_else(|| {
            self.rows.push(Row::VACANT);
            FaceId(self.rows.len() as u32 - 1)
        })
    }

    /// Puts a new triangle in the place of `face`, and returns its sides, which are still to be
    /// linked.
    #[inline(always)]
    pub fn set_face(&mut self, face: FaceId, corners: [VertexId; 3]) -> [HalfEdge; 3] {
        self.touch(face);
        let row = &mut self.rows[face.index()];
        row.corners = corners;
        row.marks = [0; 3];
        self.point_corners_at(face, corners);
        face.sides()
    }

    /// Joins `centre` to `walls`: the half-edges that face a hole from outside, counterclockwise
    /// around it.
    ///
    /// Each wall gets a triangle in the row that is beside it in `faces`.
    #[inline]
    pub fn fill_star(&mut self, centre: VertexId, faces: &[FaceId], walls: &[HalfEdge]) {
        let mut before = faces[faces.len() - 1];
        for (at, (&face, &wall)) in faces.iter().zip(walls).enumerate() {
            let after = *faces.get(at + 1).unwrap_or(&faces[0]);
            let [base, ..] = face.sides();
            let outer = &mut self.rows[wall.face().index()];
            outer.twins[wall.position()] = base;
            let corners = [
                outer.corners[wall.next().position()],
                outer.corners[wall.position()],
                centre,
            ];
            let marks = [outer.marks[wall.position()], 0, 0];

            self.touch(face);
            let row = &mut self.rows[face.index()];
            row.corners = corners;
            row.twins = [wall, after.sides()[2], before.sides()[1]];
            row.marks = marks;
            self.vertices[corners[0].index()].outgoing = base;
            before = face;
        }
        self.vertices[centre.index()].outgoing = before.sides()[2];
    }

    /// Removes `face`. Each of its corners must have a newer triangle, or be
    /// [isolated](TriangleMap::isolate).
    #[inline]
    pub fn free_face(&mut self, face: FaceId) {
        self.touch(face);
        self.rows[face.index()].corners = [GHOST; 3];
        self.free_rows.push(face);
    }

    /// Makes the `new` half-edge the twin of an `old` one, whose mark it takes.
    #[inline(always)]
    pub fn link(&mut self, new: HalfEdge, old: HalfEdge) {
        let row = &mut self.rows[old.face().index()];
        row.twins[old.position()] = new;
        let mark = row.marks[old.position()];
        let row = &mut self.rows[new.face().index()];
        row.twins[new.position()] = old;
        row.marks[new.position()] = mark;
    }

    /// Replaces the bits on both halves of `edge`.
    #[inline]
    pub fn set_mark(&mut self, edge: HalfEdge, mark: u8) {
        for half in [edge, self.twin(edge)] {
            self.rows[half.face().index()].marks[half.position()] = mark;
        }
    }

    /// Turns `ab` into the other diagonal of its two triangles, and returns that, from q to p and
    /// from p to q.
    ///
    /// The new triangles take the rows of the old ones, and have the diagonal as their first side.
    ///
    /// ```text
    ///     p            p
    ///    / \          /^\
    ///   a-->b   =>   a | b
    ///    \ /          \|/
    ///     q            q
    /// ```
    #[inline]
    pub fn flip(&mut self, ab: HalfEdge) -> [HalfEdge; 2] {
        let ba = self.twin(ab);
        let [a, b] = self.ends(ab);
        let p = self.apex(ab);
        let q = self.apex(ba);
        let pb = self.twin(ab.next());
        let ap = self.twin(ab.prev());
        let qa = self.twin(ba.next());
        let bq = self.twin(ba.prev());

        let [qp, pa, aq] = self.set_face(ab.face(), [q, p, a]);
        let [pq, qb, bp] = self.set_face(ba.face(), [p, q, b]);
        self.link(qp, pq);
        self.link(pa, ap);
        self.link(aq, qa);
        self.link(qb, bq);
        self.link(bp, pb);
        [qp, pq]
    }

    #[inline(always)]
    fn point_corners_at(&mut self, face: FaceId, corners: [VertexId; 3]) {
        for (corner, side) in corners.into_iter().zip(face.sides()) {
            self.vertices[corner.index()].outgoing = side;
        }
    }
}
