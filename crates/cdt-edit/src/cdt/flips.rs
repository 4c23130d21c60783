//! Lawson's flips, which repair the triangles after an edge is set free or a vertex is nudged.

use planar_map::{GHOST, HalfEdge, VertexId};

use super::Cdt;

impl<const D: usize> Cdt<D> {
    /// Takes all marks off `edge`, and flips until the circles are empty again.
    pub fn unfix(&mut self, edge: HalfEdge) {
        self.map.set_mark(edge, 0);
        self.suspects.push(edge);
        self.flip_suspects();
    }

    /// Moves `vertex` to `to`, if it is not on the hull and none of its triangles would be flat or
    /// turn over.
    ///
    /// Says whether it moved. Its fixed edges move with it. They can cross nothing, since they stay
    /// within its star.
    pub fn nudge(&mut self, vertex: VertexId, to: [f64; D]) -> bool {
        let stays_positive = |spoke: HalfEdge| {
            let far_side = self.map.ends(spoke.next());
            !far_side.contains(&GHOST) && self.turn(far_side, self.project(to)).is_positive()
        };
        if !self.has_triangles() || !self.map.star(vertex).all(stays_positive) {
            return false;
        }

        // Every triangle at the vertex has a new circle, so all their sides are suspect.
        self.map.set_data(vertex, to);
        for spoke in self.map.star(vertex) {
            self.suspects.extend([spoke, spoke.next()]);
        }
        // Those triangles count as new, even if none is flipped. Every second suspect is a spoke.
        for spoke in self.suspects.iter().step_by(2) {
            self.map.touch(spoke.face());
        }
        self.flip_suspects();
        true
    }

    /// Flips until no suspect has a vertex in its circle.
    ///
    /// Each flip lowers the lifted surface, so an edge that goes never returns. A flip renames the
    /// four edges around it. A suspect among them then stands for some other edge, which does no
    /// harm, since all four are listed anew.
    fn flip_suspects(&mut self) {
        while let Some(edge) = self.suspects.pop() {
            self.work += 1;
            if self.is_locally_delaunay(edge) {
                continue;
            }
            for diagonal in self.map.flip(edge) {
                self.suspects.extend([diagonal.next(), diagonal.prev()]);
            }
        }
    }

    /// Whether the circle on one side of `edge` leaves out the apex on the other. Fixed edges and
    /// edges of the hull always pass.
    #[inline(always)]
    pub(crate) fn is_locally_delaunay(&self, edge: HalfEdge) -> bool {
        let far = self.map.apex(self.map.twin(edge));
        self.is_fixed(edge)
            || far == GHOST
            || !self.map.is_finite(edge.face())
            || !self.is_in_circle(self.map.corners(edge.face()), self.point(far))
    }
}
