//! The constrained Delaunay triangulation itself, in bare indices: what
//! [`Editable`](crate::Editable) and the layers above edit.
//!
//! Knows fixed edges, but no constraints of several edges, no crossings and no keys. Under the tie
//! rule the triangles are unique, and each edit leaves exactly those. The hull's edges have
//! triangles of the ghost beyond them.

mod convert;
mod ears;
mod flips;
mod graft;
mod insertion;
mod line;
mod locate;
mod nearest;
mod removal;
mod segment;
mod steiner;
mod walk;

use std::array::from_fn;
use std::collections::BTreeMap;

use dt2d::{Axis, BuildError, Control};
use geom_predicates::{Point2, Sign, orient2d, ties};
use planar_map::{GHOST, HalfEdge, NO_SIDE, TriangleMap, VertexId};

use self::insertion::Cavity;
use self::line::Lexical;
pub use self::locate::Place;
pub use self::segment::Obstacle;
pub use self::walk::Passage;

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
    attached: usize,
    /// The number of elementary steps.
    work: u64,
    /// Working space, never shrunk.
    cavity: Cavity,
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

    /// The Delaunay triangulation of distinct `points` in curve order. The one at position i is
    /// vertex i + 1.
    ///
    /// # Errors
    /// They are not finite or not coplanar, the memory is full, or `control` ended the build.
    pub fn of_sites(
        points: impl ExactSizeIterator<Item = [f64; D]>,
        axis: Axis,
        control: &Control,
    ) -> Result<Self, BuildError> {
        let mut cdt = Self::new(axis);
        let count = points.len();
        cdt.make_room(count)?;
        for point in points {
            cdt.map.push_vertex(point);
        }
        cdt.attach_all(count, |site| VertexId::new(site as u32 + 1), control)?;
        Ok(cdt)
    }

    /// Makes room for `count` vertices and their triangles.
    fn make_room(&mut self, count: usize) -> Result<(), BuildError> {
        // The room to spare is not touched, and saves the first insertion a copy of everything.
        let room = count + count / 8;
        self.map
            .try_reserve(room, 2 * room)
            .map_err(|_| BuildError::OutOfMemory)
    }

    /// Attaches the distinct vertices `vertex(0..count)`, given in curve order, to a triangulation
    /// that has had none.
    ///
    /// # Errors
    /// They are not finite or not coplanar, the memory is full, or `control` ended the build.
    pub(crate) fn attach_all(
        &mut self,
        count: usize,
        vertex: impl Fn(usize) -> VertexId + Sync,
        control: &Control,
    ) -> Result<(), BuildError> {
        let site = |i: usize| from_fn(|k| self.point(vertex(i)).get(k).copied().unwrap_or(0.0));
        let complex = dt2d::insert_sites(count, site, self.axis, control)?;
        self.attached = count;
        let Some(complex) = complex else {
            self.line = (0..count)
                .map(|i| (Lexical::new(self.place(vertex(i))), vertex(i)))
                .collect();
            return Ok(());
        };
        let name = |corner: u32| {
            if corner == 0 {
                GHOST
            } else {
                vertex(corner as usize - 1)
            }
        };
        // A slot names a side by the corner opposite, and the rows here start at 1.
        let side = |slot: u32| HalfEdge::new(slot + 4).next();
        let cells = complex
            .corners
            .iter()
            .zip(&complex.links)
            .zip(&complex.dead);
        self.map
            .load(cells.map(|((&[a, b, c, _], &[bc, ca, ab, _]), &is_dead)| {
                if is_dead {
                    ([GHOST; 3], [NO_SIDE; 3])
                } else {
                    ([name(a), name(b), name(c)], [side(ab), side(bc), side(ca)])
                }
            }));
        self.work = complex.status.work;
        Ok(())
    }

    /// The vertices and the triangles.
    #[inline]
    pub fn map(&self) -> &TriangleMap<[f64; D]> {
        &self.map
    }

    /// The same, for what leaves the triangles as they are: detached vertices, marks, versions and
    /// the journal.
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
            ties::in_circle_tilted(
                [a, b, c].map(|corner| in_space(self.point(corner))),
                in_space(p),
                self.axis,
            )
        };
        sign.is_positive()
    }
}
