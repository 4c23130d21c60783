//! Deciding which parts of the cells lie in a box.
//!
//! This is decided exactly, for a box that is smaller by infinitesimals: by ε in x, and ε² in y.
//! So no vertex is on its boundary, and no edge meets its corners. Two cells that share a corner
//! share its coordinates.
//!
//! Each edge of a cell is clipped on its own. Where one clipped edge leaves the box and the next
//! comes in, the ring of the cell follows the boundary of the box between them.

use std::collections::HashMap;

use geom_predicates::{Point2, Sign, farther};
use planar_map::{HalfEdge, VertexId};

use super::convex::Tiling;
use super::rect::SideSet;
use super::{Rect, Voronoi, centre};

/// For each corner of a box, the signs of the way into the box.
const INWARDS: [Point2; 4] = [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]];

pub(super) struct Clipper<'a> {
    diagram: &'a Voronoi,
    rect: Rect,
    /// For each vertex, the sides of the box that it is beyond.
    beyond: Vec<SideSet>,
    /// The corner at which the dual of a Delaunay edge crosses a side of the box.
    crossings: HashMap<(HalfEdge, usize), u32>,
    /// Its corners are the vertices, then those of the box, and then the crossings.
    tiling: Tiling,
}

/// An end of the part of an edge that is in the box.
#[derive(Clone, Copy)]
struct ClippedEnd {
    /// Its number among the corners of the tiling.
    corner: u32,
    /// The side of the box that it is on, unless it is a vertex.
    side: Option<usize>,
}

impl ClippedEnd {
    fn at_vertex(vertex: u32) -> Self {
        Self {
            corner: vertex,
            side: None,
        }
    }
}

impl<'a> Clipper<'a> {
    pub(super) fn new(diagram: &'a Voronoi, rect: Rect) -> Self {
        let vertices = diagram.vertices();
        let beyond =
            work_share::tabulate(vertices.len(), |vertex| sides_beyond(diagram, rect, vertex));
        // A vertex in the box may have been rounded to a place outside it.
        let corners = vertices.iter().copied().chain(rect.corners());
        let corners = corners.map(|p| rect.clamp(p)).collect();
        Self {
            diagram,
            rect,
            beyond,
            crossings: HashMap::new(),
            tiling: Tiling::new(rect, corners),
        }
    }

    /// A ring for each vertex of the triangulation, in order.
    pub(super) fn clip_cells(mut self) -> Tiling {
        let diagram = self.diagram;
        let mut clipped_edges = Vec::new();
        for site in diagram.triangulation().map.vertices() {
            clipped_edges.clear();
            for edge in diagram.around(site) {
                if let Some(ends) = self.clip_edge(edge) {
                    clipped_edges.push(ends);
                }
            }
            self.add_ring(site, &clipped_edges);
        }
        self.tiling
    }

    /// The part in the box of the Voronoi edge that is dual to `edge`.
    #[inline]
    fn clip_edge(&mut self, edge: HalfEdge) -> Option<[ClippedEnd; 2]> {
        let [from, to] = self.diagram.vertices_beside(edge)?;

        // A segment needs no predicate if both ends are in the box, or both are beyond one side.
        if let Some(from) = from
            && let Some(to) = to
        {
            let beyond_from = self.beyond[from as usize];
            let beyond_to = self.beyond[to as usize];
            if beyond_from.is_empty() && beyond_to.is_empty() {
                return Some([from, to].map(ClippedEnd::at_vertex));
            }
            if beyond_from.intersects(beyond_to) {
                return None;
            }
        }

        // Going round the box, the edge's line comes in where the corners stop being on its left,
        // and leaves where they start again. If they never change sides, it misses the box.
        let is_left = [0, 1, 2, 3].map(|corner| self.is_left(edge, corner));
        let entry = (0..4).find(|&side| is_left[side] && !is_left[(side + 1) % 4])?;
        let exit = (0..4).find(|&side| !is_left[side] && is_left[(side + 1) % 4])?;

        let starts_after_exit = from.is_some_and(|from| self.is_beyond(from, exit));
        let ends_before_entry = to.is_some_and(|to| self.is_beyond(to, entry));
        if starts_after_exit || ends_before_entry {
            return None;
        }
        Some([
            self.clip_end(edge, from, entry),
            self.clip_end(edge, to, exit),
        ])
    }

    /// The end of the dual of `edge` at `vertex`, or on `side` if the dual goes on beyond that
    /// side.
    fn clip_end(&mut self, edge: HalfEdge, vertex: Option<u32>, side: usize) -> ClippedEnd {
        match vertex {
            Some(vertex) if !self.is_beyond(vertex, side) => ClippedEnd::at_vertex(vertex),
            _ => ClippedEnd {
                corner: self.crossing(edge, side),
                side: Some(side),
            },
        }
    }

    fn is_beyond(&self, vertex: u32, side: usize) -> bool {
        self.beyond[vertex as usize].contains(side)
    }

    /// Whether this `corner` of the box is on the left of the dual of `edge`: that is, nearer to
    /// the origin of `edge` than to its head.
    fn is_left(&self, edge: HalfEdge, corner: usize) -> bool {
        let [a, b] = self.diagram.sites_of(edge);
        // A tie is broken by moving the corner inwards, first along x and then along y.
        let moves_toward_a = |k: usize| Sign::of((a[k] - b[k]) * INWARDS[corner][k]);
        farther(b, a, self.rect.corners()[corner])
            .or_else(|| moves_toward_a(0))
            .or_else(|| moves_toward_a(1))
            .is_positive()
    }

    /// The corner at which the dual of `edge` crosses `side`. It is added on first use.
    fn crossing(&mut self, edge: HalfEdge, side: usize) -> u32 {
        // The cells on both sides must get the same corner, so both use the same half of the edge.
        let map = &self.diagram.triangulation().map;
        let edge = if map.origin(edge) < map.head(edge) {
            edge
        } else {
            map.twin(edge)
        };

        *self.crossings.entry((edge, side)).or_insert_with(|| {
            let [a, b] = self.diagram.sites_of(edge);
            let (k, level) = self.rect.line(side);
            let point = self.rect.clamp(centre::crossing(a, b, k, level));
            self.tiling.add_corner(point)
        })
    }

    /// Joins the clipped `edges` of the cell of `site` along the boundary of the box.
    fn add_ring(&mut self, site: VertexId, edges: &[[ClippedEnd; 2]]) {
        let first_box_corner = self.diagram.vertices().len();
        let corner_after = |side: usize| (first_box_corner + (side + 1) % 4) as u32;

        // A cell with no edge in the box holds all of the box or none, so one corner tells which.
        if edges.is_empty() && self.diagram.around(site).all(|edge| self.is_left(edge, 0)) {
            self.tiling.rings.extend((0..4).map(corner_after));
        }

        for (i, [from, to]) in edges.iter().enumerate() {
            self.tiling.rings.push(from.corner);
            // An edge that ends at a vertex leaves that corner for the next edge to add.
            let Some(exit) = to.side else {
                continue;
            };
            self.tiling.rings.push(to.corner);

            // If the cell comes back on the side that it left, it passes no corner of the box. It
            // cannot pass all four, since a convex cell that holds them has no edge in the box.
            let [next_from, _] = edges[(i + 1) % edges.len()];
            let entry = next_from
                .side
                .expect("a cell that leaves the box comes back");
            let corners_passed = (entry + 4 - exit) % 4;
            self.tiling
                .rings
                .extend((exit..exit + corners_passed).map(corner_after));
        }
        self.tiling.end_ring();
    }
}

/// The sides of `rect` that the exact `vertex` is on or beyond.
#[inline]
fn sides_beyond(diagram: &Voronoi, rect: Rect, vertex: usize) -> SideSet {
    let rounded = diagram.vertices()[vertex];
    let triangle = diagram.triangle_of(vertex as u32);
    let error = centre::error(rounded, triangle[0]);
    SideSet::from_fn(|side| {
        let (k, level) = rect.line(side);
        let gap = rounded[k] - level;
        let sign = if gap.abs() > error {
            Sign::of(gap)
        } else {
            centre::beyond(triangle, k, level)
        };
        sign != Rect::inner_sign(side)
    })
}
