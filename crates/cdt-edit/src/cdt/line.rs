//! Vertices that are all on one line. They have no triangles, and are kept in order instead.

use std::cmp::Ordering;
use std::ops::Bound::{Excluded, Unbounded};

use geom_predicates::Point2;
use planar_map::{GHOST, VertexId};

use super::{Cdt, Place};

/// A finite point, ordered by x and then by y. Along any line, that is the order of the line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Lexical(Point2);

impl Lexical {
    pub(super) fn new(p: Point2) -> Self {
        // The sum turns -0.0 into 0.0.
        Self([p[0] + 0.0, p[1] + 0.0])
    }
}

impl Eq for Lexical {}

impl Ord for Lexical {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0[0]
            .total_cmp(&other.0[0])
            .then(self.0[1].total_cmp(&other.0[1]))
    }
}

impl PartialOrd for Lexical {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<const D: usize> Cdt<D> {
    /// The first and the last vertex of the line.
    pub(crate) fn line_ends(&self) -> Option<[VertexId; 2]> {
        Some([
            *self.line.first_key_value()?.1,
            *self.line.last_key_value()?.1,
        ])
    }

    /// The vertices of the line that come just before `p` and just after it.
    pub(super) fn beside_on_line(&self, p: Point2) -> [Option<VertexId>; 2] {
        let before = self.line.range(..Lexical::new(p)).next_back();
        let after = self
            .line
            .range((Excluded(Lexical::new(p)), Unbounded))
            .next();
        [before, after].map(|entry| Some(*entry?.1))
    }

    /// The vertices of the line from `from` to `to`, which are on it, with those at the ends.
    pub(crate) fn along_line(&self, from: Point2, to: Point2) -> Vec<VertexId> {
        let [from, to] = [from, to].map(Lexical::new);
        let mut vertices: Vec<_> = self
            .line
            .range(from.min(to)..=from.max(to))
            .map(|entry| *entry.1)
            .collect();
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
        if self
            .line_ends()
            .is_none_or(|ends| self.turn(ends, p).is_zero())
        {
            self.line.insert(Lexical::new(p), vertex);
            return;
        }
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
        let outer = [0, 1, 2].map(|i| {
            let face = self.map.take_row();
            self.map
                .set_face(face, [corners[(i + 1) % 3], corners[i], GHOST])
        });
        for i in 0..3 {
            self.map.link(outer[i][0], inner[i]);
            self.map.link(outer[i][2], outer[(i + 1) % 3][1]);
        }
    }

    /// Removes all triangles, since without `apex` the vertices are collinear.
    #[cold]
    pub(super) fn flatten(&mut self, apex: VertexId) {
        let rest: Vec<_> = self.neighbours(apex).collect();
        let mut faces: Vec<_> = self
            .map
            .star(apex)
            .chain(self.map.star(GHOST))
            .map(|edge| edge.face())
            .collect();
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
