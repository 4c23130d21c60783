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
        let Some(nearest) = self.nearest(p)? else {
            return Ok(Location::Outside);
        };
        if self.point(nearest) == p {
            return Ok(Location::Vertex(nearest));
        }
        if let Some(face) = self
            .map
            .star(nearest)
            .find_map(|edge| self.faces.left_of(edge))
        {
            return Ok(self.walk(face, p));
        }

        // There are no triangles. If `p` is on an edge, that edge ends at the nearest vertex.
        let location = self
            .map
            .star(nearest)
            .find_map(|edge| self.locate_by_edge(edge, p));
        Ok(location.unwrap_or(Location::Outside))
    }

    /// A vertex nearest to `p`, unless there are none.
    ///
    /// # Errors
    /// `p` is not finite.
    pub fn nearest(&self, p: Point2) -> Result<Option<VertexId>, InputError> {
        site_order::check(&[p])?;

        // A sample of n^(1/3) vertices balances the cost of reading it against that of the walk.
        let stride = (self.points.len() as f64).powf(2.0 / 3.0) as usize + 1;
        let sample = (0..self.points.len() as u32)
            .step_by(stride)
            .map(VertexId::new);
        let Some(mut current) = sample.reduce(|a, b| self.nearer(a, b, p)) else {
            return Ok(None);
        };

        // A vertex that is not the nearest has a neighbour that is nearer.
        loop {
            let mut best = current;
            for edge in self.map.star(current) {
                best = self.nearer(best, self.map.head(edge), p);
            }
            if best == current {
                return Ok(Some(current));
            }
            current = best;
        }
    }

    /// Whichever of `a` and `b` is nearer to `p`, or `a` if they tie.
    #[inline]
    fn nearer(&self, a: VertexId, b: VertexId, p: Point2) -> VertexId {
        if farther(self.point(a), self.point(b), p).is_positive() {
            b
        } else {
            a
        }
    }

    /// Walks from `face` to `p`, which is no vertex, by crossing sides that have `p` beyond them.
    /// In a Delaunay triangulation this never cycles.
    fn walk(&self, mut face: FaceId, p: Point2) -> Location {
        loop {
            let sides = self.sides(face);
            let signs = sides.map(|side| self.side(side, p));
            let side_with = |wanted: Sign| signs.iter().position(|&sign| sign == wanted);

            let Some(exit) = side_with(Sign::Negative) else {
                return match side_with(Sign::Zero) {
                    Some(on) => Location::Edge(sides[on]),
                    None => Location::Face(face),
                };
            };
            let entry = self.map.twin(sides[exit]);
            match self.faces.left_of(entry) {
                Some(next) => face = next,
                None => return Location::BeyondHull(entry),
            }
        }
    }

    /// Where `p` is, as far as one `edge` between collinear sites can tell.
    fn locate_by_edge(&self, edge: HalfEdge, p: Point2) -> Option<Location> {
        match self.side(edge, p) {
            Sign::Positive => Some(Location::BeyondHull(edge)),
            Sign::Negative => Some(Location::BeyondHull(self.map.twin(edge))),
            Sign::Zero => {
                let is_after_p = |vertex| ties::outranks(&self.point(vertex), &p);
                let is_between =
                    is_after_p(self.map.origin(edge)) != is_after_p(self.map.head(edge));
                is_between.then_some(Location::Edge(edge))
            }
        }
    }

    /// Positive if `p` is on the left of `edge`.
    fn side(&self, edge: HalfEdge, p: Point2) -> Sign {
        orient2d([
            self.point(self.map.origin(edge)),
            self.point(self.map.head(edge)),
            p,
        ])
    }
}
