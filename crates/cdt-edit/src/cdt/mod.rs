//! The constrained Delaunay triangulation itself, in bare indices: what
//! [`Editable`](crate::Editable) and the crates above edit.
//!
//! Knows fixed edges, but no constraints of several edges, no crossings and no keys. Under the tie
//! rule the triangles are unique, and each edit leaves exactly those.
//!
//! The *ghost* is a vertex at infinity, which has a triangle on each edge of the hull. A *spoke* of
//! a vertex is a half-edge out of it. While the vertices are collinear there are no triangles, and
//! they are kept [in order](mod@line) instead.

mod bulk;
mod cavity;
mod convert;
mod ears;
mod flips;
mod graft;
mod insertion;
mod lexical;
mod line;
mod locate;
mod nearest;
mod place;
mod removal;
mod segment;
mod steiner;
mod walk;

use std::array::from_fn;
use std::collections::BTreeMap;

use dt2d::Axis;
use geom_predicates::{Point2, Sign, orient2d, ties};
use planar_map::{GHOST, HalfEdge, TriangleMap, VertexId};

use self::cavity::Cavity;
use self::lexical::Lexical;
pub use self::place::{Passage, Place};
pub use self::segment::Obstacle;

/// Marks an edge that no flip removes, and that no circle sees through. The other bits are the
/// caller's.
pub const FIXED: u8 = 1;

/// Points of the plane or, with `D = 3`, of a plane in space, and their triangles.
///
/// A vertex is *attached* once it has been inserted, and *detached* before that and after its
/// removal.
#[derive(Clone, Debug)]
pub struct Cdt<const D: usize = 2> {
    map: TriangleMap<[f64; D]>,
    /// The direction along which triangles in space are counterclockwise.
    axis: Axis,
    /// The attached vertices in order, for as long as they are collinear. Otherwise empty.
    line: BTreeMap<Lexical, VertexId>,
    /// How many vertices are attached.
    attached: usize,
    /// The number of elementary steps.
    work: u64,
    /// Working space, never shrunk.
    cavity: Cavity,
    /// Edges that may not be locally Delaunay. It is empty between edits.
    suspects: Vec<HalfEdge>,
}

impl<const D: usize> Cdt<D> {
    /// No vertices. In space, all must be exactly on one plane that `axis` crosses.
    pub fn new(axis: Axis) -> Self {
        Self {
            map: TriangleMap::new([0.0; D]),
            axis,
            line: BTreeMap::new(),
            attached: 0,
            work: 0,
            cavity: Cavity::default(),
            suspects: Vec::new(),
        }
    }

    /// The vertices and the triangles.
    #[inline]
    pub fn map(&self) -> &TriangleMap<[f64; D]> {
        &self.map
    }

    /// The map, for changes that leave the triangles as they are: those to detached vertices,
    /// marks, versions and the journal.
    #[inline]
    pub fn map_mut(&mut self) -> &mut TriangleMap<[f64; D]> {
        &mut self.map
    }

    /// How many vertices are attached.
    #[inline]
    pub fn vertex_count(&self) -> usize {
        self.attached
    }

    /// Whether the attached vertices are not all on a line.
    #[inline]
    pub fn has_triangles(&self) -> bool {
        self.line.len() < self.attached
    }

    /// The number of elementary steps so far: a measure of the cost that no clock affects.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Where `vertex` is.
    #[inline(always)]
    pub fn point(&self, vertex: VertexId) -> [f64; D] {
        *self.map.data(vertex)
    }

    /// Where `vertex` is, seen along the axis.
    #[inline(always)]
    pub fn place(&self, vertex: VertexId) -> Point2 {
        self.project(self.point(vertex))
    }

    /// `point`, seen along the axis.
    #[inline(always)]
    pub(crate) fn project(&self, point: [f64; D]) -> Point2 {
        if D == 2 {
            [point[0], point[1]]
        } else {
            self.axis.project(from_fn(|k| point[k]))
        }
    }

    /// Whether `edge` is marked as [`FIXED`].
    #[inline(always)]
    pub fn is_fixed(&self, edge: HalfEdge) -> bool {
        self.map.mark(edge) & FIXED != 0
    }

    /// The attached vertices.
    pub(crate) fn attached_vertices(&self) -> impl Iterator<Item = VertexId> {
        let all = (1..self.map.vertex_limit() as u32).map(VertexId::new);
        all.filter(|&vertex| self.map.outgoing(vertex).is_some())
            .chain(self.line.values().copied())
    }

    /// Whether `vertex` is attached.
    pub(crate) fn is_attached(&self, vertex: VertexId) -> bool {
        self.map.outgoing(vertex).is_some()
            || self.line.get(&Lexical::new(self.place(vertex))) == Some(&vertex)
    }

    /// One of the attached vertices, if there are any.
    pub fn some_vertex(&self) -> Option<VertexId> {
        let on_hull = self.map.outgoing(GHOST).map(|spoke| self.map.head(spoke));
        on_hull.or_else(|| self.line.values().next().copied())
    }

    /// The vertices that share an edge with `vertex`, counterclockwise.
    pub fn neighbours(&self, vertex: VertexId) -> impl Iterator<Item = VertexId> {
        let on_line = if self.has_triangles() {
            [None; 2]
        } else {
            self.beside_on_line(self.place(vertex))
        };
        let joined = self
            .map
            .star(vertex)
            .map(|edge| self.map.head(edge))
            .filter(|&head| head != GHOST);
        joined.chain(on_line.into_iter().flatten())
    }

    /// The vertices on the hull, counterclockwise. Collinear ones are listed once, from end to end.
    pub(crate) fn hull(&self) -> Vec<VertexId> {
        let around = self.map.star(GHOST).map(|edge| self.map.head(edge));
        // Counterclockwise around the point at infinity is clockwise around the hull.
        let mut hull: Vec<_> = around.chain(self.line.values().rev().copied()).collect();
        hull.reverse();
        hull
    }

    /// Positive if `p` is to the left of the way from `a` to `b`.
    #[inline(always)]
    fn turn(&self, [a, b]: [VertexId; 2], p: Point2) -> Sign {
        orient2d([self.place(a), self.place(b), p])
    }

    /// Whether `p` is inside the circle of a counterclockwise triangle, under the tie rule.
    #[inline(always)]
    fn is_in_circle(&self, [a, b, c]: [VertexId; 3], p: [f64; D]) -> bool {
        let sign = if D == 2 {
            ties::in_circle([self.place(a), self.place(b), self.place(c)], [p[0], p[1]])
        } else {
            let in_space = |point: [f64; D]| from_fn(|k| point[k]);
            let triangle = [a, b, c].map(|corner| in_space(self.point(corner)));
            ties::in_circle_tilted(triangle, in_space(p), self.axis)
        };
        sign.is_positive()
    }
}
