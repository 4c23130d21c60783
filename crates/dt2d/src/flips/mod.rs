//! Edge flips, and the algorithm that flips until every edge is locally Delaunay (Vigneron, lecture 16).
//!
//! A flip glues a tetrahedron under the [lifted](crate::lift()) surface. So an edge that is flipped away stays above
//! that surface and never returns, and there are fewer than n² / 2 flips.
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

use geom_predicates::{Point2, orient2d, ties};
pub use planar_map::HalfEdge;
use planar_map::{PlanarMap, VertexId};
pub use simplex_mesh::Fault;
use simplex_mesh::{Cover, Mesh, RIM};
use site_order::{Duplicate, InputError, Sites};

/// Triangles of any shape in all, whose edges can be flipped. Corners are positions in the points.
///
/// A flip keeps every [`HalfEdge`] valid, and the two new triangles take the numbers of the old ones.
#[derive(Clone, Debug)]
pub struct Flips<'a> {
    points: &'a [Point2],
    /// Only the triangles are linked up: a half-edge outside them has just its origin.
    map: PlanarMap,
    /// For each half-edge, the triangle on its left, or [`RIM`].
    cells: Vec<u32>,
    /// For each triangle, the side out of its first corner.
    firsts: Vec<HalfEdge>,
    /// For each edge, whether it must stay. Those of the rim must.
    fixed: Vec<bool>,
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("edge {index}, from point {} to point {}, is no side of a triangle", ends[0], ends[1])]
#[non_exhaustive]
pub struct MissingEdge {
    /// Its position among the edges given.
    pub index: usize,
    /// Its ends.
    pub ends: [u32; 2],
}

impl<'a> Flips<'a> {
    /// Starts from counterclockwise `triangles`. They may have holes, fall into parts, and leave points unused.
    ///
    /// # Errors
    /// A point is not finite, or a triangle lacks a corner, is flat or clockwise, or overlaps another.
    pub fn new(points: &'a [Point2], triangles: &[[u32; 3]]) -> Result<Self, Fault> {
        simplex_mesh::check(points, triangles, None, Cover::Any)?;
        let mesh = Self::load(points, triangles);
        let rim = mesh.map.half_edges().filter(|&edge| mesh.cell(mesh.map.twin(edge)) == RIM);
        let rim = rim.map(|edge| (mesh.places(mesh.ends(edge)), mesh.cell(edge) as usize));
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
        Ok(Self { duplicates, dimension: mesh.dimension.max(spread), ..mesh })
    }

    /// Keeps these edges, each given by its ends in either order, from being flipped.
    ///
    /// # Errors
    /// One is no side of a triangle. None is then fixed.
    pub fn fix(&mut self, edges: &[[u32; 2]]) -> Result<(), MissingEdge> {
        let key = |[a, b]: [u32; 2]| [a.min(b), a.max(b)];
        let mut found: HashMap<_, _> = edges.iter().map(|&ends| (key(ends), None)).collect();
        for edge in self.map.edges() {
            found.entry(key(self.ends(edge))).and_modify(|found| *found = Some(edge));
        }
        if let Some(index) = edges.iter().position(|&ends| found[&key(ends)].is_none()) {
            return Err(MissingEdge { index, ends: edges[index] });
        }
        found.into_values().flatten().for_each(|edge| self.fixed[edge.index()] = true);
        Ok(())
    }

    /// Fixes each edge between triangles of different labels, so that each triangle stays in its region.
    ///
    /// # Errors
    /// There is not one label for each triangle.
    pub fn fix_borders(&mut self, labels: &[u32]) -> Result<(), Fault> {
        if labels.len() != self.firsts.len() {
            return Err(Fault::Lengths);
        }
        for edge in self.map.edges() {
            let [left, right] = [edge, self.map.twin(edge)].map(|side| labels.get(self.cell(side) as usize));
            self.fixed[edge.index()] |= left != right;
        }
        Ok(())
    }

    /// One half of each edge.
    pub fn edges(&self) -> impl Iterator<Item = HalfEdge> {
        self.map.edges()
    }

    /// Where `edge` starts and ends.
    pub fn ends(&self, edge: HalfEdge) -> [u32; 2] {
        [self.map.origin(edge).into(), self.map.head(edge).into()]
    }

    /// Whether the circle of one triangle at `edge` leaves out the far corner of the other, under the tie rule.
    ///
    /// An edge of the rim, or a fixed one, counts as locally Delaunay.
    pub fn is_locally_delaunay(&self, edge: HalfEdge) -> bool {
        self.quadrilateral(edge).is_none_or(|[a, b, p, q]| !ties::in_circle([a, b, p], q).is_positive())
    }

    /// Turns `edge` into the other diagonal of its two triangles, if it is not fixed and they are strictly convex.
    pub fn flip(&mut self, edge: HalfEdge) -> Option<Flip> {
        let [a, b, p, q] = self.quadrilateral(edge)?;
        (orient2d([q, p, a]).is_positive() && orient2d([p, q, b]).is_positive()).then(|| self.turn(edge))
    }

    /// Flips until every edge is locally Delaunay, one flip for each item taken. It may be left and run again.
    ///
    /// The result is the Delaunay triangulation, constrained by the rim and the fixed edges.
    #[must_use = "no edge is flipped until the flips are taken"]
    pub fn run(&mut self) -> impl Iterator<Item = Flip> {
        // The stack holds every edge that is not locally Delaunay, and just the edges that are marked.
        let (mut stack, mut marked) = (Vec::from_iter(self.edges()), vec![true; self.fixed.len()]);
        std::iter::from_fn(move || {
            loop {
                let edge = stack.pop()?;
                marked[edge.index()] = false;
                if !self.is_locally_delaunay(edge) {
                    let (map, twin) = (&self.map, self.map.twin(edge));
                    let sides = [map.next(edge), map.prev(edge), map.next(twin), map.prev(twin)];
                    let sides = sides.into_iter().map(|side| side.min(map.twin(side)));
                    stack.extend(sides.filter(|side| !std::mem::replace(&mut marked[side.index()], true)));
                    return Some(self.turn(edge));
                }
            }
        })
    }

    /// The triangles as they now are, counterclockwise.
    pub fn triangles(&self) -> Vec<[u32; 3]> {
        self.firsts.iter().map(|&ab| self.sides(ab).map(|side| self.map.origin(side).into())).collect()
    }

    /// The triangles with their neighbours. Its work is the number of flips, and only a sweep lists duplicates.
    pub fn into_mesh(self) -> Mesh<3> {
        let beyond = |[ab, bc, ca]: [HalfEdge; 3]| [bc, ca, ab].map(|side| self.cell(self.map.twin(side)));
        let mut mesh = Mesh::default();
        mesh.neighbours = self.firsts.iter().map(|&ab| beyond(self.sides(ab))).collect();
        (mesh.cells, mesh.dimension, mesh.work) = (self.triangles(), self.dimension, self.count);
        mesh.duplicates = self.duplicates;
        mesh
    }

    /// Joins `triangles`, of which at most two have an edge, and those from opposite sides.
    fn load(points: &'a [Point2], triangles: &[[u32; 3]]) -> Self {
        let ends = |slot: usize| [slot % 3, (slot + 1) % 3].map(|i| triangles[slot / 3][i]);
        let key = |[a, b]: [u32; 2]| u64::from(a.min(b)) << 32 | u64::from(a.max(b));
        let mut slots: Vec<_> = (0..3 * triangles.len()).map(|slot| (key(ends(slot)), slot)).collect();
        slots.sort_unstable();
        let shared = || slots.chunk_by(|a, b| a.0 == b.0);
        let (mut map, mut fixed) = (PlanarMap::new(points.len(), shared().count()), Vec::new());
        let (mut sides, mut cells) = (vec![HalfEdge::new(0); slots.len()], vec![RIM; map.capacity()]);
        for pair in shared() {
            let [from, to] = ends(pair[0].1).map(VertexId::new);
            let edge = map.loose_edge(from, to);
            for (&(_, slot), side) in pair.iter().zip([edge, map.twin(edge)]) {
                (sides[slot], cells[side.index()]) = (side, (slot / 3) as u32);
            }
            fixed.push(pair.len() == 1);
        }
        for triangle in sides.as_chunks::<3>().0 {
            map.set_face(&triangle.map(|side| (side, map.origin(side))));
        }
        let (firsts, dimension) =
            (sides.into_iter().step_by(3).collect(), 2 * usize::from(!slots.is_empty()));
        Self { points, map, cells, firsts, fixed, duplicates: Vec::new(), dimension, count: 0 }
    }

    /// The corners a, b, p and q around `edge`, unless it is fixed.
    #[inline]
    fn quadrilateral(&self, edge: HalfEdge) -> Option<[Point2; 4]> {
        let (map, twin) = (&self.map, self.map.twin(edge));
        (!self.fixed[edge.min(twin).index()]).then(|| {
            self.places([edge, twin, map.prev(edge), map.prev(twin)].map(|out| map.origin(out).into()))
        })
    }

    fn turn(&mut self, edge: HalfEdge) -> Flip {
        //     p            p
        //    / \          /^\
        //   a-->b   =>   a | b
        //    \ /          \|/
        //     q            q
        let removed = self.ends(edge);
        self.map.flip(edge);
        for diagonal in [edge, self.map.twin(edge)] {
            let cell = self.cell(diagonal);
            self.cells[self.map.prev(diagonal).index()] = cell;
            self.firsts[cell as usize] = diagonal;
        }
        self.count += 1;
        Flip { removed, added: self.ends(edge) }
    }

    fn cell(&self, edge: HalfEdge) -> u32 {
        self.cells[edge.index()]
    }

    fn sides(&self, first: HalfEdge) -> [HalfEdge; 3] {
        [first, self.map.next(first), self.map.prev(first)]
    }

    #[inline]
    fn places<const N: usize>(&self, corners: [u32; N]) -> [Point2; N] {
        corners.map(|corner| self.points[corner as usize])
    }
}
