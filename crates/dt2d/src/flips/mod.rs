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

use self::overlap::RimSide;

/// The mark on an edge that must not be flipped. Every edge of the rim has it.
const FIXED: u8 = 1;

/// Triangles that cover a region of any shape, and whose edges can be flipped. Corners are
/// positions in the points.
///
/// A flip keeps every [`HalfEdge`] valid, and the two new triangles take the numbers of the old
/// ones. The flipped edge's handle then names the new diagonal.
#[derive(Clone, Debug)]
pub struct Flips<'a> {
    points: &'a [Point2],
    /// Triangle t is row t + 1, and point i is vertex i. A side of the rim has [`NO_SIDE`] as its
    /// twin.
    map: TriangleMap<()>,
    /// For each edge as the caller numbers it, one of its two sides in the map. A flip renames the
    /// sides of the map, and these two tables hide that from the caller.
    side_of_edge: Vec<HalfEdge>,
    /// For each side in the map, its edge as the caller numbers it.
    edge_of_side: Vec<HalfEdge>,
    duplicates: Vec<Duplicate>,
    dimension: usize,
    flip_count: u64,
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
    /// A point is not finite, or a triangle has a corner that is not among the points, is flat or
    /// clockwise, or overlaps another.
    pub fn new(points: &'a [Point2], triangles: &[[u32; 3]]) -> Result<Self, Fault> {
        simplex_mesh::check(points, triangles, None, Cover::Any)?;
        let mesh = Self::load(points, triangles);
        if let Some([a, b]) = overlap::find(points, triangles, mesh.rim()) {
            return Err(Fault::Overlap(a, b));
        }
        Ok(mesh)
    }

    /// Starts from a triangulation of the hull of `points`, swept from left to right.
    ///
    /// # Errors
    /// A coordinate is not finite, or there are too many points.
    pub fn sweep(points: &'a [Point2]) -> Result<Self, InputError> {
        let Sites { order, duplicates } = Sites::of(points)?;
        let site_count = order.len();
        let mut mesh = Self::load(points, &sweep::triangles(points, order));
        mesh.duplicates = duplicates;
        if mesh.triangle_count() == 0 && site_count > 1 {
            mesh.dimension = 1;
        }
        Ok(mesh)
    }

    /// Keeps these edges, each given by its ends in either order, from being flipped.
    ///
    /// # Errors
    /// One is no side of a triangle. None is then fixed.
    pub fn fix(&mut self, edges: &[[u32; 2]]) -> Result<(), MissingEdge> {
        let key = |[a, b]: [u32; 2]| [a.min(b), a.max(b)];
        let mut found: HashMap<_, _> = edges.iter().map(|&ends| (key(ends), None)).collect();
        for edge in self.edges() {
            if let Some(wanted) = found.get_mut(&key(self.ends(edge))) {
                *wanted = Some(edge);
            }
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
        for &side in &self.side_of_edge {
            let left = labels.get(cell(side) as usize);
            let right = labels.get(cell(self.map.twin(side)) as usize);
            if left != right {
                self.map.set_mark(side, FIXED);
            }
        }
        Ok(())
    }

    /// A handle for each edge. They are numbered from 0, and mean something only to this `Flips`:
    /// the methods of [`HalfEdge`] for walking do not apply to them.
    pub fn edges(&self) -> impl Iterator<Item = HalfEdge> {
        (0..self.side_of_edge.len() as u32).map(HalfEdge::new)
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
        let is_convex = orient2d([q, p, a]).is_positive() && orient2d([p, q, b]).is_positive();
        if !is_convex {
            return None;
        }
        Some(self.flip_unchecked(edge))
    }

    /// Flips until every edge is locally Delaunay, one flip for each item taken. It may be left and
    /// run again.
    ///
    /// The result is the Delaunay triangulation, constrained by the rim and the fixed edges.
    #[must_use = "no edge is flipped until the flips are taken"]
    pub fn run(&mut self) -> impl Iterator<Item = Flip> {
        // Every edge that is not locally Delaunay is among the suspects.
        let mut suspects = Vec::from_iter(self.edges());
        let mut is_suspect = vec![true; suspects.len()];
        std::iter::from_fn(move || {
            while let Some(edge) = suspects.pop() {
                is_suspect[edge.index()] = false;
                if self.is_locally_delaunay(edge) {
                    continue;
                }

                // The flip gives a new triangle to each of the four edges around it.
                let ab = self.side(edge);
                let ba = self.map.twin(ab);
                for side in [ab.next(), ab.prev(), ba.next(), ba.prev()] {
                    let around = self.edge_of_side[side.index()];
                    if !is_suspect[around.index()] {
                        is_suspect[around.index()] = true;
                        suspects.push(around);
                    }
                }
                // The far corner is in the circle of the near triangle, so the new diagonal crosses
                // the old one, and the quadrilateral is strictly convex. The new diagonal is
                // locally Delaunay, so it is no suspect.
                return Some(self.flip_unchecked(edge));
            }
            None
        })
    }

    /// How many triangles there are.
    #[doc(hidden)]
    pub fn triangle_count(&self) -> usize {
        self.map.face_limit() - 1
    }

    /// The triangles after the flips so far, counterclockwise.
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
        mesh.work = self.flip_count;
        mesh.duplicates = self.duplicates;
        mesh
    }

    /// Links `triangles` along their common edges. An edge must have at most two triangles, and
    /// those on opposite sides of it.
    fn load(points: &'a [Point2], triangles: &[[u32; 3]]) -> Self {
        // Position 3 t + i is the side of triangle t from its corner i to the next. Sorting brings
        // the positions of one edge together.
        let edge_key = |position: usize| {
            let corners = triangles[position / 3];
            let a = corners[position % 3];
            let b = corners[(position + 1) % 3];
            (u64::from(a.min(b)) << 32) | u64::from(a.max(b))
        };
        let side_at = |position: usize| FaceId::new(position as u32 / 3 + 1).sides()[position % 3];
        let mut positions: Vec<_> = (0..3 * triangles.len())
            .map(|position| (edge_key(position), position))
            .collect();
        positions.sort_unstable();

        // A new map has vertex 0 already. Here that vertex is a point like the others.
        let mut map = TriangleMap::new(());
        for _ in 1..points.len() {
            map.push_vertex(());
        }
        let unlinked = |triangle: &[u32; 3]| (triangle.map(VertexId::new), [NO_SIDE; 3]);
        map.load(triangles.iter().map(unlinked));

        let mut side_of_edge = Vec::new();
        let mut edge_of_side = vec![NO_SIDE; 4 * map.face_limit()];
        for positions_of_edge in positions.chunk_by(|(a, _), (b, _)| a == b) {
            let (_, first_position) = positions_of_edge[0];
            let side = side_at(first_position);
            let twin = positions_of_edge
                .get(1)
                .map_or(NO_SIDE, |&(_, position)| side_at(position));
            map.link(twin, side);
            map.set_mark(side, if twin == NO_SIDE { FIXED } else { 0 });

            let edge = HalfEdge::new(side_of_edge.len() as u32);
            edge_of_side[side.index()] = edge;
            edge_of_side[twin.index()] = edge;
            side_of_edge.push(side);
        }
        Self {
            points,
            map,
            side_of_edge,
            edge_of_side,
            duplicates: Vec::new(),
            dimension: if triangles.is_empty() { 0 } else { 2 },
            flip_count: 0,
        }
    }

    /// The sides that have no triangle beyond them.
    fn rim(&self) -> Vec<RimSide> {
        let mut rim = Vec::new();
        for &side in &self.side_of_edge {
            if self.map.twin(side) == NO_SIDE {
                let ends = self.points_at(self.map.ends(side));
                rim.push(RimSide::new(ends, cell(side) as usize));
            }
        }
        rim
    }

    /// The corners a, b, p and q around `edge`, as drawn in [`Flips::flip_unchecked`], unless it is
    /// fixed.
    #[inline]
    fn quadrilateral(&self, edge: HalfEdge) -> Option<[Point2; 4]> {
        let map = &self.map;
        let ab = self.side(edge);
        if map.mark(ab) == FIXED {
            return None;
        }
        let [a, b] = map.ends(ab);
        let p = map.apex(ab);
        let q = map.apex(map.twin(ab));
        Some(self.points_at([a, b, p, q]))
    }

    /// Flips `edge`, whose two triangles must form a strictly convex quadrilateral.
    fn flip_unchecked(&mut self, edge: HalfEdge) -> Flip {
        //     p            p
        //    / \          /^\
        //   a-->b   =>   a | b
        //    \ /          \|/
        //     q            q
        let removed = self.ends(edge);
        let ab = self.side(edge);
        let ba = self.map.twin(ab);

        // The sides pa, aq, qb and bp, as the map names them before the flip and after it.
        let before = [ab.prev(), ba.next(), ba.prev(), ab.next()];
        let around = before.map(|side| self.edge_of_side[side.index()]);
        let [qp, pq] = self.map.flip(ab);
        let after = [qp.next(), qp.prev(), pq.next(), pq.prev()];
        for i in 0..4 {
            self.edge_of_side[after[i].index()] = around[i];
            // `side_of_edge` holds one of an edge's two sides. The flip renames only the side
            // within the quadrilateral, so the entry changes only if it holds that one.
            let side = &mut self.side_of_edge[around[i].index()];
            *side = select_unpredictable(*side == before[i], after[i], *side);
        }

        self.edge_of_side[qp.index()] = edge;
        self.edge_of_side[pq.index()] = edge;
        self.side_of_edge[edge.index()] = qp;
        self.flip_count += 1;
        Flip {
            removed,
            added: self.ends(edge),
        }
    }

    fn side(&self, edge: HalfEdge) -> HalfEdge {
        self.side_of_edge[edge.index()]
    }

    fn faces(&self) -> impl Iterator<Item = FaceId> + use<> {
        (1..self.map.face_limit() as u32).map(FaceId::new)
    }

    #[inline]
    fn points_at<const N: usize>(&self, corners: [VertexId; N]) -> [Point2; N] {
        corners.map(|corner| self.points[corner.index()])
    }
}

/// The number of the triangle on the left of `side`, or [`RIM`].
fn cell(side: HalfEdge) -> u32 {
    u32::from(side.face()).checked_sub(1).unwrap_or(RIM)
}
