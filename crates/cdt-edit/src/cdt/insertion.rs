//! Insertion of a vertex, after Bowyer and Watson.
//!
//! 1. Collect the [cavity](super::cavity): the triangles whose circles hold the vertex, and which
//!    no fixed edge hides from it.
//! 2. Join the vertex to each wall of the cavity. That makes two more triangles than it removes.

use planar_map::{FaceId, GHOST, HalfEdge, VertexId};

use super::cavity::Cavity;
use super::{Cdt, Place};

impl<const D: usize> Cdt<D> {
    /// Attaches `vertex`, which is at `place` and on no other vertex. Both halves of an edge that
    /// it cuts keep the marks.
    #[inline]
    pub fn attach(&mut self, vertex: VertexId, place: Place) {
        if self.has_triangles() {
            self.join(vertex, place);
        } else {
            self.attach_to_line(vertex);
        }
        self.attached += 1;
    }

    /// Appends and attaches a vertex at `point`, where there is none. The walk to it from `start`
    /// counts as work.
    pub fn insert_from(&mut self, start: VertexId, point: [f64; D]) -> VertexId {
        let (place, length) = self.locate_counting(start, self.project(point));
        self.work += length;
        let vertex = self.map.push_vertex(point);
        self.attach(vertex, place);
        vertex
    }

    /// The triangles that a vertex at `p`, which is at `place`, would remove.
    pub(crate) fn conflicts(&self, p: [f64; D], place: Place) -> Vec<FaceId> {
        let mut cavity = Cavity::default();
        self.collect_cavity(p, place, &mut cavity);
        cavity.faces.retain(|&face| self.map.is_finite(face));
        cavity.faces
    }

    /// [`Cdt::attach`] where there are triangles, without counting the vertex.
    pub(super) fn join(&mut self, vertex: VertexId, place: Place) {
        // The cavity swallows an edge that the vertex is on, so note its ends and marks first.
        let cut = match place {
            Place::Edge(edge) if self.map.mark(edge) != 0 => {
                Some((self.map.ends(edge), self.map.mark(edge)))
            }
            _ => None,
        };
        self.plan(self.point(vertex), place);
        self.fill_cavity(vertex);

        if let Some((ends, mark)) = cut {
            for end in ends {
                let half = self
                    .map
                    .edge_between(vertex, end)
                    .expect("the ends of the edge are on the walls");
                self.map.set_mark(half, mark);
            }
        }
    }

    /// Finds the cavity of a vertex at `p`, which is at `place`, and changes no triangle.
    #[inline]
    pub fn plan(&mut self, p: [f64; D], place: Place) {
        let mut cavity = std::mem::take(&mut self.cavity);
        self.collect_cavity(p, place, &mut cavity);
        self.cavity = cavity;
    }

    /// The triangles of the cavity that was last [planned](Cdt::plan), or the new ones once it is
    /// filled.
    #[inline]
    pub fn cavity_faces(&self) -> &[FaceId] {
        &self.cavity.faces
    }

    /// The half-edges that face that cavity from outside.
    #[inline]
    pub fn cavity_walls(&self) -> &[HalfEdge] {
        &self.cavity.walls
    }

    /// Appends and attaches a vertex at `p`, whose cavity was just [planned](Cdt::plan). It must
    /// cut no marked edge.
    #[inline]
    pub fn insert_planned(&mut self, p: [f64; D]) -> VertexId {
        let vertex = self.map.push_vertex(p);
        self.fill_cavity(vertex);
        self.attached += 1;
        vertex
    }

    /// Replaces the triangles of the planned cavity by the star of `vertex`.
    #[inline(always)]
    fn fill_cavity(&mut self, vertex: VertexId) {
        // The new triangles take the rows of the old ones, so that near things stay near in memory.
        self.cavity.faces.push(self.map.take_row());
        self.cavity.faces.push(self.map.take_row());
        self.map
            .fill_star(vertex, &self.cavity.faces, &self.cavity.walls);
        self.work += self.cavity.faces.len() as u64;
    }

    /// Collects the cavity of `p`. No vertex is inside it, so its triangles form a tree, and none
    /// is reached twice.
    #[inline]
    fn collect_cavity(&self, p: [f64; D], place: Place, cavity: &mut Cavity) {
        let map = &self.map;
        cavity.clear();
        let mut far = match place {
            Place::Face(face) => self.start_cavity(face.sides()[0], cavity),
            Place::Outside(edge) => self.start_cavity(edge, cavity),
            Place::Edge(edge) => {
                // The triangle beyond the edge goes too, even if the edge is fixed.
                let back = self.start_cavity(edge, cavity);
                self.start_cavity(back, cavity);
                cavity
                    .stack
                    .pop()
                    .expect("each triangle has put two sides there")
            }
            Place::Vertex(_) | Place::Between(_) | Place::Apart => return,
        };

        // Depth first, taking the successor of `far` first, so that the walls come out
        // counterclockwise. `far` is the half-edge that faces the cavity from the triangle under
        // test.
        //
        //       q
        //      / \
        //     b-->a    far
        //      \ /
        //       p
        loop {
            if !self.is_fixed(far) && self.is_in_conflict(far.face(), p) {
                cavity.faces.push(far.face());
                cavity.stack.push(map.twin(far.prev()));
                far = map.twin(far.next());
            } else {
                cavity.walls.push(far);
                let Some(next) = cavity.stack.pop() else {
                    return;
                };
                far = next;
            }
        }
    }

    /// Puts the triangle of `first` into the cavity, stacks the twins of its other sides, and
    /// returns the twin of `first`.
    #[inline(always)]
    fn start_cavity(&self, first: HalfEdge, cavity: &mut Cavity) -> HalfEdge {
        cavity.faces.push(first.face());
        cavity.stack.push(self.map.twin(first.prev()));
        cavity.stack.push(self.map.twin(first.next()));
        self.map.twin(first)
    }

    /// Whether the circle of `face` holds `p`. For a triangle of the ghost, that is the open
    /// half-plane beyond the hull.
    #[inline(always)]
    fn is_in_conflict(&self, face: FaceId, p: [f64; D]) -> bool {
        match self.map.corners(face) {
            [GHOST, a, b] | [b, GHOST, a] | [a, b, GHOST] => {
                self.turn([a, b], self.project(p)).is_positive()
            }
            corners => self.is_in_circle(corners, p),
        }
    }
}
