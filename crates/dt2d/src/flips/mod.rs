//! Edge flips, and the algorithm that flips until every edge is locally Delaunay (Vigneron, lecture
//! 16).
//!
//! A flip glues a tetrahedron under the [lifted](crate::lift()) surface. So an edge that is flipped
//! away stays above that surface and never returns, and there are fewer than n² / 2 flips.
//!
//! ```
//! use dt2d::flips::Flips;
//!
//! let points = [[0.0, 0.0], [9.0, 0.0], [5.0, 1.0], [5.0, -1.0]];
//! let mut mesh = Flips::new(&points, &[[0, 1, 2], [1, 0, 3]])?;
//! let flips: Vec<_> = mesh.run().map(|flip| (flip.removed, flip.added)).collect();
//! assert_eq!(flips, [([0, 1], [3, 2])]);
//! assert_eq!(mesh.triangles(), [[3, 2, 0], [2, 3, 1]]);
//! # Ok::<(), dt2d::flips::Fault>(())
//! ```

mod overlap;
mod sweep;

use std::collections::HashMap;
use std::fmt;
use std::hint::select_unpredictable;

use geom_predicates::{Point2, orient2d, ties};
pub use planar_map::HalfEdge;
use planar_map::{FaceId, NO_SIDE, TriangleMap, VertexId};
pub use simplex_mesh::Fault;
use simplex_mesh::{Cover, Mesh, RIM};
use site_order::{Duplicate, InputError, Sites};

/// Marks an edge that must stay. Those of the rim must.
const FIXED: u8 = 1;

/// Triangles of any shape in all, whose edges can be flipped. Corners are positions in the points.
///
/// A flip keeps every [`HalfEdge`] valid, and the two new triangles take the numbers of the old
/// ones.
#[derive(Clone, Debug)]
pub struct Flips<'a> {
    points: &'a [Point2],
    /// Triangle t is row t + 1. The rim has [`NO_SIDE`] beyond it, and an edge that must stay is
    /// marked.
    map: TriangleMap<()>,
    /// For each edge, its side in the map now, and for each side its edge. A flip renames the
    /// sides, and no edge.
    sides: Vec<HalfEdge>,
    edges: Vec<HalfEdge>,
    duplicates: Vec<Duplicate>,
    dimension: usize,
    count: u64,
}

/// One flip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flip {
    /// The ends of the edge that went.
    pub removed: [u32; 2],
    /// The ends of the edge that came. It crosses the other from right to left.
    pub added: [u32; 2],
}

/// An edge that was to be fixed, and is no side of a triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MissingEdge {
    /// Its position among the edges given.
    pub index: usize,
    /// Its ends.
    pub ends: [u32; 2],
}

impl fmt::Display for MissingEdge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [from, to] = self.ends;
        write!(
            f,
            "edge {}, from point {from} to point {to}, is no side of a triangle",
            self.index
        )
    }
}

impl std::error::Error for MissingEdge {}

impl<'a> Flips<'a> {
    /// Starts from counterclockwise `triangles`. They may have holes, fall into parts, and leave
    /// points unused.
    ///
    /// # Errors
    /// A point is not finite, or a triangle lacks a corner, is flat or clockwise, or overlaps
    /// another.
    pub fn new(points: &'a [Point2], triangles: &[[u32; 3]]) -> Result<Self, Fault> {
        simplex_mesh::check(points, triangles, None, Cover::Any)?;
        let mesh = Self::load(points, triangles);
        let rim = mesh
            .sides
            .iter()
            .filter(|&&side| mesh.map.twin(side) == NO_SIDE);
        let rim = rim.map(|&side| (mesh.places(mesh.map.ends(side)), cell(side) as usize));
        overlap::find(points, triangles, rim).map_or(Ok(mesh), |[a, b]| Err(Fault::Overlap(a, b)))
    }

    /// Starts from a triangulation of the hull of `points`, swept from left to right.
    ///
    /// # Errors
    /// A coordinate is not finite, or there are too many points.
    pub fn sweep(points: &'a [Point2]) -> Result<Self, InputError> {
        let Sites { order, duplicates } = Sites::of(points)?;
        let spread = usize::from(order.len() > 1);
        let mesh = Self::load(points, &sweep::triangles(points, order));
        Ok(Self {
            duplicates,
            dimension: mesh.dimension.max(spread),
            ..mesh
        })
    }

    /// Keeps these edges, each given by its ends in either order, from being flipped.
    ///
    /// # Errors
    /// One is no side of a triangle. None is then fixed.
    pub fn fix(&mut self, edges: &[[u32; 2]]) -> Result<(), MissingEdge> {
        let key = |[a, b]: [u32; 2]| [a.min(b), a.max(b)];
        let mut found: HashMap<_, _> = edges.iter().map(|&ends| (key(ends), None)).collect();
        for edge in self.edges() {
            found
                .entry(key(self.ends(edge)))
                .and_modify(|found| *found = Some(edge));
        }
        if let Some(index) = edges.iter().position(|&ends| found[&key(ends)].is_none()) {
            return Err(MissingEdge {
                index,
                ends: edges[index],
            });
        }
        for edge in found.into_values().flatten() {
            self.map.set_mark(self.side(edge), FIXED);
        }
        Ok(())
    }

    /// Fixes each edge between triangles of different labels, so that each triangle stays in its
    /// region.
    ///
    /// # Errors
    /// There is not one label for each triangle.
    pub fn fix_borders(&mut self, labels: &[u32]) -> Result<(), Fault> {
        if labels.len() != self.triangle_count() {
            return Err(Fault::Lengths);
        }
        for &side in &self.sides {
            let [left, right] =
                [side, self.map.twin(side)].map(|half| labels.get(cell(half) as usize));
            if left != right {
                self.map.set_mark(side, FIXED);
            }
        }
        Ok(())
    }

    /// One half of each edge.
    pub fn edges(&self) -> impl Iterator<Item = HalfEdge> {
        (0..self.sides.len() as u32).map(HalfEdge::new)
    }

    /// Where `edge` starts and ends.
    pub fn ends(&self, edge: HalfEdge) -> [u32; 2] {
        self.map.ends(self.side(edge)).map(u32::from)
    }

    /// Whether the circle of one triangle at `edge` leaves out the far corner of the other, under
    /// the tie rule.
    ///
    /// An edge of the rim, or a fixed one, counts as locally Delaunay.
    pub fn is_locally_delaunay(&self, edge: HalfEdge) -> bool {
        self.quadrilateral(edge)
            .is_none_or(|[a, b, p, q]| !ties::in_circle([a, b, p], q).is_positive())
    }

    /// Turns `edge` into the other diagonal of its two triangles, if it is not fixed and they are
    /// strictly convex.
    pub fn flip(&mut self, edge: HalfEdge) -> Option<Flip> {
        let [a, b, p, q] = self.quadrilateral(edge)?;
        (orient2d([q, p, a]).is_positive() && orient2d([p, q, b]).is_positive())
            .then(|| self.turn(edge))
    }

    /// Flips until every edge is locally Delaunay, one flip for each item taken. It may be left and
    /// run again.
    ///
    /// The result is the Delaunay triangulation, constrained by the rim and the fixed edges.
    #[must_use = "no edge is flipped until the flips are taken"]
    pub fn run(&mut self) -> impl Iterator<Item = Flip> {
        // The stack holds every edge that is not locally Delaunay, and just the edges that are
        // marked.
        let mut stack = Vec::from_iter(self.edges());
        let mut marked = vec![true; self.sides.len()];
        std::iter::from_fn(move || {
            loop {
                let edge = stack.pop()?;
                marked[edge.index()] = false;
                if !self.is_locally_delaunay(edge) {
                    for half in [self.side(edge), self.map.twin(self.side(edge))] {
                        for around in
                            [half.next(), half.prev()].map(|side| self.edges[side.index()])
                        {
                            if !std::mem::replace(&mut marked[around.index()], true) {
                                stack.push(around);
                            }
                        }
                    }
                    return Some(self.turn(edge));
                }
            }
        })
    }

    /// How many triangles there are.
    #[doc(hidden)]
    pub fn triangle_count(&self) -> usize {
        self.map.face_limit() - 1
    }

    /// The triangles as they now are, counterclockwise.
    pub fn triangles(&self) -> Vec<[u32; 3]> {
        self.faces()
            .map(|face| self.map.corners(face).map(u32::from))
            .collect()
    }

    /// The triangles with their neighbours. Its work is the number of flips, and only a sweep lists
    /// duplicates.
    pub fn into_mesh(self) -> Mesh<3> {
        let beyond =
            |[ab, bc, ca]: [HalfEdge; 3]| [bc, ca, ab].map(|side| cell(self.map.twin(side)));
        let mut mesh = Mesh::default();
        mesh.neighbours = self.faces().map(|face| beyond(face.sides())).collect();
        mesh.cells = self.triangles();
        mesh.dimension = self.dimension;
        mesh.work = self.count;
        mesh.duplicates = self.duplicates;
        mesh
    }

    /// Joins `triangles`, of which at most two have an edge, and those from opposite sides.
    fn load(points: &'a [Point2], triangles: &[[u32; 3]]) -> Self {
        let ends = |slot: usize| [slot % 3, (slot + 1) % 3].map(|i| triangles[slot / 3][i]);
        let key = |[a, b]: [u32; 2]| u64::from(a.min(b)) << 32 | u64::from(a.max(b));
        let mut slots: Vec<_> = (0..3 * triangles.len())
            .map(|slot| (key(ends(slot)), slot))
            .collect();
        slots.sort_unstable();

        let mut map = TriangleMap::new(());
        for _ in 1..points.len() {
            map.push_vertex(());
        }
        map.load(
            triangles
                .iter()
                .map(|triangle| (triangle.map(VertexId::new), [NO_SIDE; 3])),
        );
        let mut sides = Vec::new();
        let mut edges = vec![NO_SIDE; 4 * map.face_limit()];
        let side_at = |slot: usize| FaceId::new(slot as u32 / 3 + 1).sides()[slot % 3];
        for pair in slots.chunk_by(|a, b| a.0 == b.0) {
            let side = side_at(pair[0].1);
            let twin = pair.get(1).map_or(NO_SIDE, |&(_, slot)| side_at(slot));
            map.link(twin, side);
            map.set_mark(side, if twin == NO_SIDE { FIXED } else { 0 });
            edges[side.index()] = HalfEdge::new(sides.len() as u32);
            edges[twin.index()] = edges[side.index()];
            sides.push(side);
        }
        let dimension = 2 * usize::from(!slots.is_empty());
        Self {
            points,
            map,
            sides,
            edges,
            duplicates: Vec::new(),
            dimension,
            count: 0,
        }
    }

    /// The corners a, b, p and q around `edge`, unless it is fixed.
    #[inline]
    fn quadrilateral(&self, edge: HalfEdge) -> Option<[Point2; 4]> {
        let map = &self.map;
        let ab = self.side(edge);
        (map.mark(ab) != FIXED).then(|| {
            self.places([
                map.origin(ab),
                map.head(ab),
                map.apex(ab),
                map.apex(map.twin(ab)),
            ])
        })
    }

    fn turn(&mut self, edge: HalfEdge) -> Flip {
        //     p            p
        //    / \          /^\
        //   a-->b   =>   a | b
        //    \ /          \|/
        //     q            q
        let removed = self.ends(edge);
        let ab = self.side(edge);
        let ba = self.map.twin(ab);
        let before = [ab.prev(), ba.next(), ba.prev(), ab.next()];
        let around = before.map(|side| self.edges[side.index()]);
        let [qp, pq] = self.map.flip(ab);
        let after = [qp.next(), qp.prev(), pq.next(), pq.prev()];
        for at in 0..4 {
            self.edges[after[at].index()] = around[at];
            // An edge keeps its direction, so it follows only the half that stands for it.
            let side = &mut self.sides[around[at].index()];
            *side = select_unpredictable(*side == before[at], after[at], *side);
        }
        self.edges[qp.index()] = edge;
        self.edges[pq.index()] = edge;
        self.sides[edge.index()] = qp;
        self.count += 1;
        Flip {
            removed,
            added: self.ends(edge),
        }
    }

    fn side(&self, edge: HalfEdge) -> HalfEdge {
        self.sides[edge.index()]
    }

    fn faces(&self) -> impl Iterator<Item = FaceId> + use<> {
        (1..self.map.face_limit() as u32).map(FaceId::new)
    }

    #[inline]
    fn places<const N: usize>(&self, corners: [VertexId; N]) -> [Point2; N] {
        corners.map(|corner| self.points[corner.index()])
    }
}

/// The number of the triangle on the left of `side`, or [`RIM`].
fn cell(side: HalfEdge) -> u32 {
    u32::from(side.face()).checked_sub(1).unwrap_or(RIM)
}
