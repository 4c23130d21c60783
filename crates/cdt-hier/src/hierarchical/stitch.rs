//! The merge in one window: find the lowest edge across it, then rise as Guibas and Stolfi (1985)
//! do.
//!
//! Each side of the window shows a convex chain. It ends at an edge of the graph that leaves its
//! strip, so such an edge is never a candidate, and stops every walk. No edge of the graph is ever
//! removed.

use geom_predicates::ties;
use planar_map::{End, HalfEdge, PlanarMap, VertexId};

use super::ensure_room;
use super::merges::Piece;
use crate::graph::{Graph, Tangled};
use crate::marked::{FIXED, Marked, NO_EDGE};

/// Two strips that are being merged.
pub(super) struct Seam<'a> {
    pub(super) graph: &'a Graph,
    pub(super) marked: &'a mut Marked,
    pub(super) left: Run,
    pub(super) right: Run,
}

/// The vertices of a strip. One comparison tells whether it holds a vertex, where a `Range` takes
/// two.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) first: u32,
    pub(super) count: u32,
}

impl Run {
    #[inline(always)]
    fn holds(self, vertex: u32) -> bool {
        vertex.wrapping_sub(self.first) < self.count
    }
}

/// A vertex, and the half-edge out of it that has the window on its left, unless it is isolated.
#[derive(Clone, Copy)]
struct Sector {
    vertex: u32,
    edge: Option<HalfEdge>,
}

impl From<Sector> for End {
    #[inline(always)]
    fn from(sector: Sector) -> Self {
        sector
            .edge
            .map_or(Self::Isolated(VertexId::new(sector.vertex)), Self::Before)
    }
}

impl Seam<'_> {
    /// Makes all the edges that pass through the window of `piece`.
    #[inline(always)]
    pub(super) fn stitch(&mut self, piece: Piece) -> Result<(), Tangled> {
        let floor = self.ends(piece.floor);
        let ceiling = self.ends(piece.ceiling);
        let mut base = piece.floor;
        // A floor within the two strips is itself the lowest edge.
        if !(self.left.holds(floor[0]) & self.right.holds(floor[1])) {
            let [left, right] = self.descend(self.sectors(piece, floor, ceiling));
            if [left.vertex, right.vertex] == ceiling {
                return Ok(());
            }
            ensure_room(&self.marked.map)?;
            base = self.marked.map.insert_edge(left.into(), right.into());
        }
        self.rise(base, ceiling)
    }

    /// The sectors in which the two vertices of `piece` see each other.
    #[inline(always)]
    fn sectors(&self, piece: Piece, floor: [u32; 2], ceiling: [u32; 2]) -> [Sector; 2] {
        let map = &self.marked.map;
        let left = match piece.left {
            vertex if vertex == floor[0] => Some(piece.floor),
            vertex if vertex == ceiling[0] => Some(map.turn_right(piece.ceiling)),
            vertex => open_sector(self.graph, map, vertex),
        };
        let right = match piece.right {
            vertex if vertex == ceiling[1] => Some(map.twin(piece.ceiling)),
            vertex if vertex == floor[1] => Some(map.next(piece.floor)),
            vertex => open_sector(self.graph, map, vertex),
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

    /// Walks down both chains to their lower common tangent.
    #[inline(always)]
    fn descend(&mut self, [mut left, mut right]: [Sector; 2]) -> [Sector; 2] {
        let map = &self.marked.map;
        loop {
            self.marked.work += 1;
            let is_lower = |strip: &Run, sector: &Sector| {
                strip.holds(sector.vertex)
                    && self
                        .graph
                        .side([left.vertex, right.vertex], sector.vertex)
                        .is_negative()
            };
            let after = |edge| Sector {
                vertex: map.head(edge).into(),
                edge: Some(map.next(edge)),
            };
            let before = |edge| Sector {
                vertex: map.origin(map.prev(edge)).into(),
                edge: Some(map.prev(edge)),
            };
            if let Some(lower) = left
                .edge
                .map(after)
                .filter(|lower| is_lower(&self.left, lower))
            {
                left = lower;
            } else if let Some(lower) = right
                .edge
                .map(before)
                .filter(|lower| is_lower(&self.right, lower))
            {
                right = lower;
            } else {
                return [left, right];
            }
        }
    }

    /// Builds triangles on `base` until the `ceiling`, or until no vertex is seen above.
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
            let a = self.candidate::<true>(base, [l, r]);
            let b = self.candidate::<false>(base, [l, r]);
            let map = &self.marked.map;
            let ends = match (a, b) {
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
            if [l, r] == ceiling {
                return Ok(());
            }
            ensure_room(&self.marked.map)?;
            base = self
                .marked
                .map
                .insert_edge(End::Before(ends[0]), End::Before(ends[1]));
        }
    }

    /// The best third corner for `base` among the neighbours of one of its ends. Removes the edges
    /// to worse ones.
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
        while !self.marked.has(edge, FIXED) {
            let next = turn(&self.marked.map, edge);
            let rival: u32 = self.marked.map.head(next).into();
            // Past a reflex angle the rival may be in the circle, but hidden below the base.
            let is_beyond = || {
                self.graph
                    .side(if LEFT { [l, best] } else { [best, r] }, rival)
                    .is_positive()
            };
            if !(strip.holds(rival) && self.in_circle([l, r, best], rival) && is_beyond()) {
                break;
            }
            self.marked.map.remove_edge(edge);
            self.marked.work += 1;
            edge = next;
            best = rival;
        }
        Some(best)
    }

    #[inline(always)]
    fn in_circle(&self, [a, b, c]: [u32; 3], vertex: u32) -> bool {
        let point = |vertex| self.graph.point(vertex);
        ties::in_circle([point(a), point(b), point(c)], point(vertex)).is_positive()
    }

    #[inline(always)]
    fn ends(&self, edge: HalfEdge) -> [u32; 2] {
        let map = &self.marked.map;
        if edge == NO_EDGE {
            [u32::MAX; 2]
        } else {
            [map.origin(edge).into(), map.head(edge).into()]
        }
    }
}

/// The reflex sector of a vertex whose edges all run left, or all right.
#[inline]
pub(super) fn open_sector(graph: &Graph, map: &PlanarMap, vertex: u32) -> Option<HalfEdge> {
    map.star(VertexId::new(vertex)).find(|&edge| {
        let next = map.turn_left(edge);
        next == edge
            || graph
                .side([vertex, map.head(edge).into()], map.head(next).into())
                .is_negative()
    })
}
