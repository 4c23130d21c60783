//! What the overlay reads of a plane's triangulation, whichever way that is stored.
//!
//! A stream sweeps over the planar map, and so do planes that come already triangulated. A mesh
//! from points is traced over [`Triangles`], which are faster to make and take half the memory.

use std::iter::successors;

use circle_space::Triangulated;
use dt2d::{Axis, Duplicate, FaceId, HalfEdge, Triangles, Triangulation, VertexId};
use geom_predicates::Point3;

/// A triangulation of one plane's points. The methods are those of [`Triangles`].
pub(crate) trait Planar: Triangulated<Point = Point3> + Send + Sync {
    fn new(points: &[Point3], members: Vec<u32>, axis: Axis) -> Self;
    fn axis(&self) -> Axis;
    fn duplicates(&self) -> &[Duplicate];
    fn work(&self) -> u64;
    fn face_count(&self) -> usize;
    fn input_index(&self, site: VertexId) -> u32;
    fn sides(&self, face: FaceId) -> [HalfEdge; 3];
    fn twins(&self, face: FaceId) -> [HalfEdge; 3];
    fn corners(&self, face: FaceId) -> [VertexId; 3];
    /// The number of the triangle on the left of `edge`. For the outer face it is beyond those of
    /// all triangles.
    fn row(&self, edge: HalfEdge) -> usize;
    /// Which of its triangle's sides `edge` is. It must not be of the outer face.
    fn position(&self, edge: HalfEdge) -> usize;
    fn origin(&self, edge: HalfEdge) -> VertexId;
    fn head(&self, edge: HalfEdge) -> VertexId;
    fn twin(&self, edge: HalfEdge) -> HalfEdge;
    fn turn_left(&self, edge: HalfEdge) -> HalfEdge;
    fn turn_right(&self, edge: HalfEdge) -> HalfEdge;
    fn outgoing(&self, site: VertexId) -> Option<HalfEdge>;

    /// Where `site` is.
    #[inline(always)]
    fn place(&self, site: VertexId) -> Point3 {
        self.point(site.into())
    }

    #[inline(always)]
    fn triangle(&self, face: FaceId) -> [Point3; 3] {
        let [a, b, c] = self.corners(face);
        [self.place(a), self.place(b), self.place(c)]
    }

    /// The triangle on the left of `edge`, unless that is the outer face.
    #[inline(always)]
    fn left_of(&self, edge: HalfEdge) -> Option<FaceId> {
        let row = self.row(edge);
        if row < self.face_count() {
            Some(FaceId::new(row as u32))
        } else {
            None
        }
    }

    fn sites(&self) -> impl Iterator<Item = VertexId> {
        (0..self.site_count() as u32).map(VertexId::new)
    }

    /// The half-edges out of `site`, counterclockwise.
    fn star(&self, site: VertexId) -> impl Iterator<Item = HalfEdge> {
        let first = self.outgoing(site);
        successors(first, move |&edge| {
            let next = self.turn_left(edge);
            if Some(next) == first {
                None
            } else {
                Some(next)
            }
        })
    }
}

/// Implements each listed method by calling the inherent method of the same name on `$target`, an
/// expression in which `$this` stands for `self`.
macro_rules! forward {
    (
        $this:ident => $target:expr;
        $(fn $name:ident($($argument:ident: $type:ty)?) -> $output:ty;)*
    ) => {$(
        #[inline(always)]
        fn $name(&self $(, $argument: $type)?) -> $output {
            let $this = self;
            $target.$name($($argument)?)
        }
    )*};
}

impl Planar for Triangles {
    fn new(points: &[Point3], members: Vec<u32>, axis: Axis) -> Self {
        Self::new(points, members, axis)
    }

    forward! {
        triangles => triangles;
        fn axis() -> Axis;
        fn duplicates() -> &[Duplicate];
        fn work() -> u64;
        fn face_count() -> usize;
        fn input_index(site: VertexId) -> u32;
        fn sides(face: FaceId) -> [HalfEdge; 3];
        fn twins(face: FaceId) -> [HalfEdge; 3];
        fn corners(face: FaceId) -> [VertexId; 3];
        fn row(edge: HalfEdge) -> usize;
        fn position(edge: HalfEdge) -> usize;
        fn origin(edge: HalfEdge) -> VertexId;
        fn head(edge: HalfEdge) -> VertexId;
        fn twin(edge: HalfEdge) -> HalfEdge;
        fn turn_left(edge: HalfEdge) -> HalfEdge;
        fn turn_right(edge: HalfEdge) -> HalfEdge;
        fn outgoing(site: VertexId) -> Option<HalfEdge>;
    }
}

impl Planar for Triangulation<3> {
    fn new(points: &[Point3], members: Vec<u32>, axis: Axis) -> Self {
        dt2d::triangulate_tilted(points, members, axis)
    }

    forward! {
        triangulation => triangulation;
        fn axis() -> Axis;
        fn duplicates() -> &[Duplicate];
        fn work() -> u64;
        fn input_index(site: VertexId) -> u32;
        fn sides(face: FaceId) -> [HalfEdge; 3];
        fn corners(face: FaceId) -> [VertexId; 3];
    }

    forward! {
        triangulation => triangulation.map();
        fn origin(edge: HalfEdge) -> VertexId;
        fn head(edge: HalfEdge) -> VertexId;
        fn twin(edge: HalfEdge) -> HalfEdge;
        fn turn_left(edge: HalfEdge) -> HalfEdge;
        fn turn_right(edge: HalfEdge) -> HalfEdge;
        fn outgoing(site: VertexId) -> Option<HalfEdge>;
    }

    #[inline(always)]
    fn face_count(&self) -> usize {
        self.faces().count()
    }

    #[inline(always)]
    fn twins(&self, face: FaceId) -> [HalfEdge; 3] {
        let [ab, bc, ca] = self.sides(face);
        [
            self.map().twin(ab),
            self.map().twin(bc),
            self.map().twin(ca),
        ]
    }

    #[inline(always)]
    fn row(&self, edge: HalfEdge) -> usize {
        self.faces().left_of(edge).map_or(u32::MAX, u32::from) as usize
    }

    #[inline(always)]
    fn position(&self, edge: HalfEdge) -> usize {
        let first = self.faces().first_edge(FaceId::new(self.row(edge) as u32));
        // 0 for the first edge, 2 for the edge before it, and otherwise 1.
        usize::from(edge != first) + usize::from(self.map().next(edge) == first)
    }
}
