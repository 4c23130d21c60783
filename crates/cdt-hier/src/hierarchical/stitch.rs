//! The merge in one gap of a seam: find the lowest edge across the gap, then rise from it as Guibas
//! and Stolfi (1985) do.
//!
//! ```text
//!   ------------- ceiling ------------>
//!        \                      /
//!         o left         right o          1. Descend from the two vertices of the piece
//!        /                      \            to the lower common tangent, the first base.
//!       o--------- base -------->o        2. Rise: put triangles on the base, one by one.
//!      /                          \
//!   -------------- floor ------------->
//! ```
//!
//! A *candidate* is a possible third corner for the base. Only vertices of the two strips qualify.
//! A later merge adds the others, and removes the edges that they spoil.
//!
//! Each merge rises until no candidate is left, so each strip shows a convex chain to the gap. The
//! chain ends at an edge of the graph that leaves the strip. The far end of such an edge is never a
//! candidate, and so stops every walk. No edge of the graph is ever removed.
//!
//! This is the hot loop of the crate, so it is all inlined into one function.

use geom_predicates::ties;
use planar_map::{End, HalfEdge, PlanarMap, VertexId};

use super::piece::Piece;
use crate::graph::{Graph, Tangled};
use crate::marked::{FIXED, Marked, NO_EDGE};

/// The ends of [`NO_EDGE`], which equal no vertex and lie in no strip.
const NO_ENDS: [u32; 2] = [u32::MAX; 2];

/// The values of the parameter of [`Seam::candidate`].
const AT_LEFT_END: bool = true;
const AT_RIGHT_END: bool = false;

/// Two strips that are being merged.
pub(super) struct Seam<'a> {
    pub(super) graph: &'a Graph,
    pub(super) marked: &'a mut Marked,
    pub(super) left: VertexRange,
    pub(super) right: VertexRange,
}

/// The vertices of a strip. One comparison tells whether it holds a vertex, where a `Range` takes
/// two.
#[derive(Clone, Copy)]
pub(super) struct VertexRange {
    pub(super) first: u32,
    pub(super) count: u32,
}

impl VertexRange {
    /// A vertex before `first` wraps around to a large number.
    #[inline(always)]
    fn holds(self, vertex: u32) -> bool {
        vertex.wrapping_sub(self.first) < self.count
    }
}

/// The angle at a vertex that faces the gap.
#[derive(Clone, Copy)]
struct Sector {
    vertex: u32,
    /// The half-edge out of the vertex that has the gap on its left. An isolated vertex has none.
    edge: Option<HalfEdge>,
}

impl Sector {
    /// The sector at the head of `edge`, in the face on its left.
    #[inline(always)]
    fn after(map: &PlanarMap, edge: HalfEdge) -> Self {
        Self {
            vertex: map.head(edge).into(),
            edge: Some(map.next(edge)),
        }
    }

    /// The sector one step back from the origin of `edge`, around the face on its left.
    #[inline(always)]
    fn before(map: &PlanarMap, edge: HalfEdge) -> Self {
        let previous = map.prev(edge);
        Self {
            vertex: map.origin(previous).into(),
            edge: Some(previous),
        }
    }
}

impl From<Sector> for End {
    #[inline(always)]
    fn from(sector: Sector) -> Self {
        match sector.edge {
            Some(edge) => Self::Before(edge),
            None => Self::Isolated(VertexId::new(sector.vertex)),
        }
    }
}

impl Seam<'_> {
    /// Makes all the edges that cross the seam in the gap of `piece`.
    #[inline(always)]
    pub(super) fn stitch(&mut self, piece: Piece) -> Result<(), Tangled> {
        let floor = self.ends(piece.floor);
        let ceiling = self.ends(piece.ceiling);

        // A floor with an end in each of the two strips is itself the lowest edge.
        let floor_is_base = self.left.holds(floor[0]) & self.right.holds(floor[1]);
        let mut base = piece.floor;
        if !floor_is_base {
            let [left, right] = self.descend(self.sectors(piece, floor, ceiling));
            if [left.vertex, right.vertex] == ceiling {
                // The lowest edge is the ceiling, so the gap has no room for a triangle yet.
                return Ok(());
            }
            self.marked.ensure_room()?;
            base = self.marked.map.insert_edge(left.into(), right.into());
        }
        self.rise(base, ceiling)
    }

    /// The sectors in which the two vertices of `piece` see each other.
    #[inline(always)]
    fn sectors(&self, piece: Piece, floor: [u32; 2], ceiling: [u32; 2]) -> [Sector; 2] {
        let map = &self.marked.map;
        // A vertex on the floor or the ceiling faces the gap next to that edge. Any other is the
        // outermost of its strip in the gap, so all its edges run away from the seam.
        let left = match piece.left {
            vertex if vertex == floor[0] => Some(piece.floor),
            vertex if vertex == ceiling[0] => Some(map.turn_right(piece.ceiling)),
            vertex => reflex_sector(self.graph, map, vertex),
        };
        let right = match piece.right {
            vertex if vertex == ceiling[1] => Some(map.twin(piece.ceiling)),
            vertex if vertex == floor[1] => Some(map.next(piece.floor)),
            vertex => reflex_sector(self.graph, map, vertex),
        };
        [
            Sector {
                vertex: piece.left,
                edge: left,
            },
            Sector {
                vertex: piece.right,
                edge: right,
            },
        ]
    }

    /// Walks down both chains, and returns the ends of their lower common tangent.
    #[inline(always)]
    fn descend(&mut self, [mut left, mut right]: [Sector; 2]) -> [Sector; 2] {
        let map = &self.marked.map;
        loop {
            self.marked.work += 1;
            let ends = [left.vertex, right.vertex];
            let is_lower = |strip: VertexRange, sector: Sector| {
                strip.holds(sector.vertex) && self.graph.side(ends, sector.vertex).is_negative()
            };

            // With the gap on their left, half-edges run down the left chain and up the right one.
            if let Some(edge) = left.edge {
                let lower = Sector::after(map, edge);
                if is_lower(self.left, lower) {
                    left = lower;
                    continue;
                }
            }
            if let Some(edge) = right.edge {
                let lower = Sector::before(map, edge);
                if is_lower(self.right, lower) {
                    right = lower;
                    continue;
                }
            }
            return [left, right];
        }
    }

    /// Builds triangles on `base` until the `ceiling`, or until no vertex is seen above.
    ///
    /// The base runs from l to r. Its triangle takes the candidate a, unless the circle through l,
    /// r and a holds the candidate b. The new side, a to r or l to b, is the next base.
    ///
    /// ```text
    ///   a         b
    ///    \       /
    ///     l --> r
    /// ```
    #[inline(always)]
    fn rise(&mut self, mut base: HalfEdge, ceiling: [u32; 2]) -> Result<(), Tangled> {
        let [mut l, mut r] = self.ends(base);
        loop {
            let a = self.candidate::<AT_LEFT_END>(base, [l, r]);
            let b = self.candidate::<AT_RIGHT_END>(base, [l, r]);

            // The next base will be inserted before these half-edges, out of its two ends.
            let map = &self.marked.map;
            let [out_of_left, out_of_right] = match (a, b) {
                (None, None) => return Ok(()),
                (Some(a), b) if b.is_none_or(|b| !self.in_circle([l, r, a], b)) => {
                    l = a;
                    [map.prev(base), map.next(base)]
                }
                _ => {
                    r = map.head(map.next(base)).into();
                    [base, map.next(map.next(base))]
                }
            };
            self.marked.work += 1;

            // The ceiling is in the map already, and closes the last triangle.
            if [l, r] == ceiling {
                return Ok(());
            }
            self.marked.ensure_room()?;
            base = self
                .marked
                .map
                .insert_edge(End::Before(out_of_left), End::Before(out_of_right));
        }
    }

    /// The best third corner for `base` among the neighbours of l if `LEFT`, and otherwise of r.
    ///
    /// The neighbours are tried in turn, away from the base. If the circle through l, r and one
    /// neighbour holds the next, the edge to the first is not Delaunay, and is removed.
    #[inline(always)]
    fn candidate<const LEFT: bool>(&mut self, base: HalfEdge, [l, r]: [u32; 2]) -> Option<u32> {
        let turn = |map: &PlanarMap, edge| {
            if LEFT {
                map.turn_left(edge)
            } else {
                map.turn_right(edge)
            }
        };
        let map = &self.marked.map;
        let strip = if LEFT { self.left } else { self.right };
        let mut edge = turn(map, if LEFT { base } else { map.twin(base) });
        let mut best: u32 = map.head(edge).into();
        if !strip.holds(best) || !self.graph.side([l, r], best).is_positive() {
            return None;
        }

        // An edge of the graph cannot be removed, and hides all that lies behind it.
        while !self.marked.has(edge, FIXED) {
            let next = turn(&self.marked.map, edge);
            let next_corner: u32 = self.marked.map.head(next).into();
            // The next corner may be in the circle and yet below the base. Then the turn from
            // `best` to it is reflex, which is what this tests.
            let is_visible = || {
                let side_to_best = if LEFT { [l, best] } else { [best, r] };
                self.graph.side(side_to_best, next_corner).is_positive()
            };
            let is_better = strip.holds(next_corner)
                && self.in_circle([l, r, best], next_corner)
                && is_visible();
            if !is_better {
                break;
            }

            self.marked.map.remove_edge(edge);
            self.marked.work += 1;
            edge = next;
            best = next_corner;
        }
        Some(best)
    }

    /// Whether `vertex` is inside the circle through a, b and c, under the tie rule.
    #[inline(always)]
    fn in_circle(&self, [a, b, c]: [u32; 3], vertex: u32) -> bool {
        let point = |vertex| self.graph.point(vertex);
        ties::in_circle([point(a), point(b), point(c)], point(vertex)).is_positive()
    }

    /// The origin and the head of `edge`, which may be [`NO_EDGE`].
    #[inline(always)]
    fn ends(&self, edge: HalfEdge) -> [u32; 2] {
        let map = &self.marked.map;
        if edge == NO_EDGE {
            NO_ENDS
        } else {
            [map.origin(edge).into(), map.head(edge).into()]
        }
    }
}

/// The half-edge out of `vertex` that has the reflex sector on its left, unless the vertex is
/// isolated. The edges of the vertex must all run left, or all right.
#[inline]
pub(super) fn reflex_sector(graph: &Graph, map: &PlanarMap, vertex: u32) -> Option<HalfEdge> {
    map.star(VertexId::new(vertex)).find(|&edge| {
        let next = map.turn_left(edge);
        let is_only_edge = next == edge;
        let ends = [vertex, map.head(edge).into()];
        is_only_edge || graph.side(ends, map.head(next).into()).is_negative()
    })
}
