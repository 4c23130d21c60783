//! Point location and nearest sites, by walking from the nearest of a sample of the vertices.
//!
//! A query takes about n^(1/3) steps on evenly spread points, and needs no structure beyond the
//! map. For nearest sites in O(log n) on any input, hand the triangulation to
//! [`circle_space::EmptyCircles`].

use geom_predicates::{Point2, Sign, farther, orient2d, ties};
use planar_map::{FaceId, HalfEdge, VertexId};
use site_order::InputError;

use crate::Triangulation;

/// Where a point is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    /// On a vertex.
    Vertex(VertexId),
    /// Inside an edge.
    Edge(HalfEdge),
    /// Inside a triangle.
    Face(FaceId),
    /// Outside the hull, strictly on the left of this half-edge of the outer face.
    BeyondHull(HalfEdge),
    /// Outside a hull that is empty, a point, or a segment in line with the point.
    Outside,
}

impl Triangulation {
    /// Where `p` is.
    ///
    /// # Errors
    /// `p` is not finite.
    pub fn locate(&self, p: Point2) -> Result<Location, InputError> {
        let Some(near) = self.nearest(p)? else {
            return Ok(Location::Outside);
        };
        if self.point(near) == p {
            return Ok(Location::Vertex(near));
        }
        Ok(
            match self
                .map
                .star(near)
                .find_map(|edge| self.faces.left_of(edge))
            {
                Some(face) => self.walk(face, p),
                None => self
                    .map
                    .star(near)
                    .find_map(|edge| self.beside_path(edge, p))
                    .unwrap_or(Location::Outside),
            },
        )
    }

    /// A vertex nearest to `p`, unless there are none.
    ///
    /// # Errors
    /// `p` is not finite.
    pub fn nearest(&self, p: Point2) -> Result<Option<VertexId>, InputError> {
        site_order::check(&[p])?;
        let nearer = |a: VertexId, b: VertexId| {
            if farther(self.point(a), self.point(b), p).is_positive() {
                b
            } else {
                a
            }
        };
        let stride = (self.points.len() as f64).powf(2.0 / 3.0) as usize + 1;
        let sampled = (0..self.points.len() as u32)
            .step_by(stride)
            .map(VertexId::new)
            .reduce(nearer);
        // A vertex that is not the nearest has a neighbour that is nearer.
        let step = |&at: &VertexId| {
            Some(
                self.map
                    .star(at)
                    .map(|edge| self.map.head(edge))
                    .fold(at, nearer),
            )
            .filter(|&next| next != at)
        };
        Ok(std::iter::successors(sampled, step).last())
    }

    /// Crosses sides that have `p`, which is no vertex, beyond them. In a Delaunay triangulation
    /// this never cycles.
    fn walk(&self, mut face: FaceId, p: Point2) -> Location {
        loop {
            let sides = self.sides(face).map(|side| (side, self.side(side, p)));
            let with = |sign: Sign| sides.iter().find(|side| side.1 == sign).map(|side| side.0);
            let Some(exit) = with(Sign::Negative).map(|side| self.map.twin(side)) else {
                return with(Sign::Zero).map_or(Location::Face(face), Location::Edge);
            };
            match self.faces.left_of(exit) {
                Some(next) => face = next,
                None => return Location::BeyondHull(exit),
            }
        }
    }

    /// Where `p` is, as far as one edge between collinear sites can tell.
    fn beside_path(&self, edge: HalfEdge, p: Point2) -> Option<Location> {
        let after = |vertex| ties::outranks(&self.point(vertex), &p);
        match self.side(edge, p) {
            Sign::Positive => Some(Location::BeyondHull(edge)),
            Sign::Negative => Some(Location::BeyondHull(self.map.twin(edge))),
            Sign::Zero => (after(self.map.origin(edge)) != after(self.map.head(edge)))
                .then_some(Location::Edge(edge)),
        }
    }

    fn side(&self, edge: HalfEdge, p: Point2) -> Sign {
        orient2d([
            self.point(self.map.origin(edge)),
            self.point(self.map.head(edge)),
            p,
        ])
    }
}
