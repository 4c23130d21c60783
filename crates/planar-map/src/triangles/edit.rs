//! Edits of a [`TriangleMap`]. The map is whole again once every side of each new triangle is
//! linked.

use std::collections::TryReserveError;

use super::map::{TriangleMap, Vertex};
use super::row::{NO_SIDE, Row, VACANT_CORNERS};
use crate::{FaceId, HalfEdge, VertexId};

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

    /// Makes room for this many more `vertices` and `faces`.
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
            if corners == VACANT_CORNERS {
                self.free_rows.push(face);
            } else {
                self.point_corners_at(face, corners);
            }
        }
    }

    /// Takes a vacant row, for [`TriangleMap::set_face`].
    #[inline]
    pub fn take_row(&mut self) -> FaceId {
        if let Some(face) = self.free_rows.pop() {
            return face;
        }
        self.rows.push(Row::VACANT);
        FaceId(self.rows.len() as u32 - 1)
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

    /// Fills a cavity by joining `centre` to its `walls`: the half-edges that face the cavity from
    /// outside, counterclockwise around it.
    ///
    /// The triangle on `walls[i]` goes into the row `faces[i]`.
    ///
    /// ```text
    ///            centre
    ///    before  /    ^  after
    ///           v      \
    ///          a -base-> b
    ///            <-wall-
    /// ```
    #[inline]
    pub fn fill_star(&mut self, centre: VertexId, faces: &[FaceId], walls: &[HalfEdge]) {
        let mut before = faces[faces.len() - 1];
        for (index, (&face, &wall)) in faces.iter().zip(walls).enumerate() {
            let after = *faces.get(index + 1).unwrap_or(&faces[0]);
            let [base, ..] = face.sides();
            let [_, _, centre_to_b] = after.sides();
            let [_, a_to_centre, _] = before.sides();

            let outer = &mut self.rows[wall.face().index()];
            outer.twins[wall.position()] = base;
            let a = outer.corners[wall.next().position()];
            let b = outer.corners[wall.position()];
            let wall_mark = outer.marks[wall.position()];

            self.touch(face);
            let row = &mut self.rows[face.index()];
            row.corners = [a, b, centre];
            row.twins = [wall, centre_to_b, a_to_centre];
            row.marks = [wall_mark, 0, 0];
            self.vertices[a.index()].outgoing = base;
            before = face;
        }
        let [_, _, out_of_centre] = before.sides();
        self.vertices[centre.index()].outgoing = out_of_centre;
    }

    /// Removes `face`. Each of its corners must have a newer triangle, or be
    /// [isolated](TriangleMap::isolate).
    #[inline]
    pub fn free_face(&mut self, face: FaceId) {
        self.touch(face);
        self.rows[face.index()].corners = VACANT_CORNERS;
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

    /// Turns `ab` into the other diagonal of its two triangles, and returns the halves of the new
    /// diagonal: from q to p, and from p to q.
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

    /// Makes the sides of `face` the outgoing half-edges of its `corners`.
    #[inline(always)]
    fn point_corners_at(&mut self, face: FaceId, corners: [VertexId; 3]) {
        for (corner, side) in corners.into_iter().zip(face.sides()) {
            self.vertices[corner.index()].outgoing = side;
        }
    }
}
