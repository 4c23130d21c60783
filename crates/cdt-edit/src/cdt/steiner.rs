//! The steps of refinement: reaching a point without crossing a fixed edge, and splitting an edge
//! at a rounded point.

use geom_predicates::{Point2, Sign, orient2d};
use planar_map::{FaceId, GHOST, HalfEdge, VertexId};

use super::{Cdt, Place};

impl Cdt {
    /// Where `p` is, by a walk from the finite triangle `start` that crosses no fixed edge, nor the
    /// hull.
    ///
    /// Each step lowers the power of `p` with respect to the triangle's circle, since the edge that
    /// it crosses is locally Delaunay. So the walk ends, and if `p` is in the first circle it is in
    /// all of them.
    ///
    /// # Errors
    /// The edge that has `p` beyond it and stops the walk.
    #[inline]
    pub fn reach(&self, start: FaceId, p: Point2) -> Result<Place, HalfEdge> {
        let mut face = start;
        'walk: loop {
            let [a, b, c] = self.map.corners(face).map(|corner| self.place(corner));
            let turns = [
                orient2d([a, b, p]),
                orient2d([b, c, p]),
                orient2d([c, a, p]),
            ];

            // Cross the first side that has p beyond it and may be crossed.
            let mut barrier = None;
            for (side, turn) in face.sides().into_iter().zip(turns) {
                if turn.is_negative() {
                    let back = self.map.twin(side);
                    if !self.is_fixed(side) && self.map.apex(back) != GHOST {
                        face = back.face();
                        continue 'walk;
                    }
                    barrier = Some(side);
                }
            }
            return match barrier {
                Some(side) => Err(side),
                None => Ok(self.place_in_face(face.sides()[0], turns)),
            };
        }
    }

    /// Where `p` is, if that is inside `edge` or inside one of the two triangles at it.
    ///
    /// Then the edge can be bent through `p`, and will meet nothing on its way there.
    pub fn place_beside(&self, edge: HalfEdge, p: Point2) -> Option<Place> {
        let turn = self.turn(self.map.ends(edge), p);
        // A point on the line is judged in a finite triangle.
        let is_left = turn.is_positive() || (turn == Sign::Zero && self.map.apex(edge) != GHOST);
        let base = if is_left { edge } else { self.map.twin(edge) };
        if self.map.apex(base) == GHOST {
            // Beyond the hull, the point must not see the next edges too.
            let next = self.map.twin(base.next()).next();
            let previous = self.map.twin(base.prev()).prev();
            let is_hidden = |other: HalfEdge| self.turn(self.map.ends(other), p).is_negative();
            return (is_hidden(next) && is_hidden(previous)).then_some(Place::Outside(base));
        }

        let has_p_on_left = |side: HalfEdge| self.turn(self.map.ends(side), p).is_positive();
        if !(has_p_on_left(base.next()) && has_p_on_left(base.prev())) {
            None
        } else if turn == Sign::Zero {
            Some(Place::Edge(edge))
        } else {
            Some(Place::Face(base.face()))
        }
    }

    /// Leads the fixed `edge` through a new vertex at `p`, which is at the `place` that
    /// [`Cdt::place_beside`] gave.
    ///
    /// Each triangle has an entry in `labels`. A new one gets that of the old triangles on its side
    /// of the edge.
    pub fn split<T: Copy>(
        &mut self,
        edge: HalfEdge,
        p: Point2,
        place: Place,
        labels: &mut Vec<T>,
    ) -> VertexId {
        let [a, b] = self.map.ends(edge);
        let mark = self.map.mark(edge);
        let left = labels[edge.face().index()];
        let right = labels[self.map.twin(edge).face().index()];
        let vertex = self.map.push_vertex(p);
        self.attach(vertex, place);

        labels.resize(self.map.face_limit(), left);
        let spoke_to = |end| {
            self.map
                .edge_between(vertex, end)
                .expect("the ends are on the cavity's wall")
        };
        let [to_a, to_b] = [a, b].map(spoke_to);
        // Counterclockwise around the vertex, the left of the edge lies from b to a, and its right
        // from a to b.
        let mut spoke = to_b;
        for (label, last) in [(left, to_a), (right, to_b)] {
            while spoke != last {
                labels[spoke.face().index()] = label;
                spoke = self.map.turn_left(spoke);
            }
        }

        self.map.set_mark(to_a, mark);
        self.map.set_mark(to_b, mark);
        // The sliver between the old edge and the new ones has the label of the far side, so these
        // flips mix no labels.
        if let Some(old) = self.map.edge_between(a, b) {
            self.unfix(old);
        }
        vertex
    }
}
