//! Vertices that are all on one line. They have no triangles, and are kept in order instead.

use std::ops::Bound::{Excluded, Unbounded};

use geom_predicates::Point2;
use planar_map::{GHOST, NO_SIDE, VertexId};

use super::lexical::Lexical;
use super::{Cdt, Place};

impl<const D: usize> Cdt<D> {
    /// The first and the last vertex of the line.
    pub(crate) fn line_ends(&self) -> Option<[VertexId; 2]> {
        let (_, &first) = self.line.first_key_value()?;
        let (_, &last) = self.line.last_key_value()?;
        Some([first, last])
    }

    /// The vertices of the line that come just before `p` and just after it.
    pub(super) fn beside_on_line(&self, p: Point2) -> [Option<VertexId>; 2] {
        let key = Lexical::new(p);
        let before = self.line.range(..key).next_back();
        let after = self.line.range((Excluded(key), Unbounded)).next();
        [before, after].map(|entry| entry.map(|(_, &vertex)| vertex))
    }

    /// The vertices of the line from `from` to `to`, which are on it, with those at the ends.
    pub(crate) fn along_line(&self, from: Point2, to: Point2) -> Vec<VertexId> {
        let [from, to] = [from, to].map(Lexical::new);
        let entries = self.line.range(from.min(to)..=from.max(to));
        let mut vertices: Vec<_> = entries.map(|(_, &vertex)| vertex).collect();
        if to < from {
            vertices.reverse();
        }
        vertices
    }

    /// Where `p` is, while there are no triangles.
    pub(crate) fn locate_on_line(&self, p: Point2) -> Place {
        if let Some(&vertex) = self.line.get(&Lexical::new(p)) {
            return Place::Vertex(vertex);
        }
        match self.beside_on_line(p) {
            [Some(before), Some(after)] if self.turn([before, after], p).is_zero() => {
                Place::Between([before, after])
            }
            _ => Place::Apart,
        }
    }

    /// Attaches `vertex` while there are no triangles. If it is off the line, it makes the first
    /// ones.
    #[cold]
    pub(super) fn attach_to_line(&mut self, vertex: VertexId) {
        let p = self.place(vertex);
        let stays_collinear = self
            .line_ends()
            .is_none_or(|ends| self.turn(ends, p).is_zero());
        if stays_collinear {
            self.line.insert(Lexical::new(p), vertex);
            return;
        }

        // Direct the line so that the new vertex, the apex of all triangles, is on its left.
        let mut line: Vec<_> = std::mem::take(&mut self.line).into_values().collect();
        if self.turn([line[0], line[1]], p).is_negative() {
            line.reverse();
        }
        self.make_first_triangle([line[0], line[1], vertex]);

        // Each further vertex of the line is beyond the hull's edge from the one before it to the
        // apex.
        for pair in line[1..].windows(2) {
            let beyond = self
                .map
                .edge_between(vertex, pair[0])
                .expect("the apex is joined to the line");
            self.join(pair[1], Place::Outside(beyond));
        }
    }

    /// Makes a counterclockwise triangle, and the ghost's three around it.
    fn make_first_triangle(&mut self, corners: [VertexId; 3]) {
        let face = self.map.take_row();
        let inner = self.map.set_face(face, corners);
        let mut outer = [[NO_SIDE; 3]; 3];
        for i in 0..3 {
            let face = self.map.take_row();
            outer[i] = self
                .map
                .set_face(face, [corners[(i + 1) % 3], corners[i], GHOST]);
        }
        for i in 0..3 {
            let [base, _, from_ghost] = outer[i];
            let [_, to_ghost, _] = outer[(i + 1) % 3];
            self.map.link(base, inner[i]);
            self.map.link(from_ghost, to_ghost);
        }
    }

    /// Removes all triangles, since without `apex` the vertices are collinear.
    #[cold]
    pub(super) fn flatten(&mut self, apex: VertexId) {
        let rest: Vec<_> = self.neighbours(apex).collect();

        // Each triangle has the apex or the ghost for a corner, and two have both.
        let spokes = self.map.star(apex).chain(self.map.star(GHOST));
        let mut faces: Vec<_> = spokes.map(|spoke| spoke.face()).collect();
        faces.sort_unstable();
        faces.dedup();
        for face in faces {
            self.map.free_face(face);
        }
        for vertex in rest {
            self.map.isolate(vertex);
            self.line.insert(Lexical::new(self.place(vertex)), vertex);
        }
        self.map.isolate(GHOST);
    }
}
