//! The result, and what can be read from it.

use geom_predicates::{Axis, Point3};
use planar_map::{FaceId, Faces, HalfEdge, PlanarMap, VertexId};
use site_order::Duplicate;

/// The Delaunay triangulation of points in the plane or, with `D = 3`, in a plane of space.
///
/// Vertices are numbered along a space-filling curve; [`Triangulation::input_index`] leads back to
/// the input.
#[derive(Clone, Debug)]
pub struct Triangulation<const D: usize = 2> {
    pub(crate) points: Vec<[f64; D]>,
    /// For each vertex, its position in the input.
    pub(crate) indices: Vec<u32>,
    pub(crate) duplicates: Vec<Duplicate>,
    pub(crate) axis: Axis,
    pub(crate) map: PlanarMap,
    pub(crate) faces: Faces,
    /// A half-edge of the outer face. For collinear points it starts at an end.
    pub(crate) outside: Option<HalfEdge>,
    pub(crate) work: u64,
}

impl<const D: usize> Triangulation<D> {
    /// The vertices and edges.
    #[inline]
    pub fn map(&self) -> &PlanarMap {
        &self.map
    }

    /// A half-edge of the outer face, unless there are no edges.
    pub fn outer_edge(&self) -> Option<HalfEdge> {
        self.outside
    }

    /// The triangles. The outer face has no number.
    #[inline]
    pub fn faces(&self) -> &Faces {
        &self.faces
    }

    /// Where `vertex` is.
    #[inline]
    pub fn point(&self, vertex: VertexId) -> [f64; D] {
        self.points[vertex.index()]
    }

    /// The position of `vertex`'s first occurrence in the input.
    #[inline]
    pub fn input_index(&self, vertex: VertexId) -> u32 {
        self.indices[vertex.index()]
    }

    /// The points that repeat earlier ones.
    pub fn duplicates(&self) -> &[Duplicate] {
        &self.duplicates
    }

    /// The direction along which the triangles are counterclockwise.
    pub fn axis(&self) -> Axis {
        self.axis
    }

    /// 2 if there are triangles, 1 if there are only edges, and otherwise 0.
    pub fn dimension(&self) -> usize {
        if self.faces.count() > 0 {
            2
        } else if self.outside.is_some() {
            1
        } else {
            0
        }
    }

    /// How many triangles the construction visited: a measure of its cost that no clock affects.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The sides of `face`, counterclockwise.
    #[inline]
    pub fn sides(&self, face: FaceId) -> [HalfEdge; 3] {
        let first = self.faces.first_edge(face);
        [first, self.map.next(first), self.map.prev(first)]
    }

    /// The corners of `face`: where its sides start.
    #[inline]
    pub fn corners(&self, face: FaceId) -> [VertexId; 3] {
        let [a, b, c] = self.sides(face);
        [self.map.origin(a), self.map.origin(b), self.map.origin(c)]
    }

    /// Each face's corners as input indices, counterclockwise.
    pub fn triangles(&self) -> Vec<[u32; 3]> {
        let triangle = |face| {
            self.corners(FaceId::new(face as u32))
                .map(|corner| self.input_index(corner))
        };
        work_share::tabulate(self.faces.count(), triangle)
    }

    /// For each face, the one opposite each corner, or `u32::MAX` on the hull.
    pub fn neighbours(&self) -> Vec<[u32; 3]> {
        let beyond = |side| {
            self.faces
                .left_of(self.map.twin(side))
                .map_or(u32::MAX, u32::from)
        };
        work_share::tabulate(self.faces.count(), |face| {
            let [ab, bc, ca] = self.sides(FaceId::new(face as u32));
            [beyond(bc), beyond(ca), beyond(ab)]
        })
    }

    /// The vertices on the hull, counterclockwise. Collinear points are listed once, from end to
    /// end.
    pub fn hull(&self) -> Vec<VertexId> {
        let Some(first) = self.outside else {
            return self.map.vertices().collect();
        };
        // The outer face runs clockwise. Around collinear points it also comes back, so stop once
        // every point has been met.
        let around = self.map.boundary(first).map(|edge| self.map.origin(edge));
        let mut hull: Vec<_> = around.take(self.points.len()).collect();
        hull.reverse();
        hull
    }
}

impl Triangulation<3> {
    /// Gives each vertex the input index `new(old)`.
    #[doc(hidden)]
    pub fn renumber(&mut self, new: impl Fn(u32) -> u32) {
        for index in &mut self.indices {
            *index = new(*index);
        }
    }

    /// Moves every vertex by `offset`. The caller vouches that the sums are exact, so that the
    /// triangles stay Delaunay.
    #[doc(hidden)]
    pub fn translate(&mut self, offset: Point3) {
        for point in &mut self.points {
            *point = [0, 1, 2].map(|k| point[k] + offset[k]);
        }
    }
}

/// A point of two or three coordinates, as one of three.
#[inline]
pub(crate) fn in_space<const D: usize>(point: [f64; D]) -> Point3 {
    std::array::from_fn(|k| point.get(k).copied().unwrap_or(0.0))
}
