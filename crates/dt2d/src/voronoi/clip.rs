//! The cells of a diagram, clipped to a box, in O(n) time.
//!
//! What lies in the box is decided exactly, for a box that is smaller by infinitesimals: by ε in x,
//! and ε² in y. So no vertex is on its rim, and no edge meets its corners. Two cells that share a
//! corner share its coordinates.

use std::collections::HashMap;

use geom_predicates::{Point2, Sign, farther};
use planar_map::{HalfEdge, VertexId};

use super::convex::Tiling;
use super::{Rect, Voronoi, centre};

/// A polygon for each point of the input.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Polygons {
    /// The corners of one polygon after another. Each runs counterclockwise from its least corner,
    /// and is not closed.
    pub corners: Vec<Point2>,
    /// The corners for point i are those in `starts[i]..starts[i + 1]`.
    pub starts: Vec<usize>,
    /// The sites whose polygons overlap others by a hair, in ascending order.
    ///
    /// Rounding can put a dent into a cell at an angle that is all but flat. Such a cell is
    /// replaced by its hull.
    pub widened: Vec<u32>,
}

impl Polygons {
    /// The polygon of `site`. It is empty for a repeated point, and for a cell with no area in the
    /// box once rounded.
    ///
    /// # Panics
    /// If the input had no such point.
    pub fn of(&self, site: u32) -> &[Point2] {
        &self.corners[self.starts[site as usize]..self.starts[site as usize + 1]]
    }

    /// The polygon of each point of the input.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Point2]> {
        self.starts
            .windows(2)
            .map(|range| &self.corners[range[0]..range[1]])
    }
}

impl Voronoi {
    /// The cells, clipped to `rect`.
    ///
    /// The polygons are exactly convex as they are rounded, and cover the box. They meet only along
    /// their sides, except for those in [`Polygons::widened`]. To that end, corners that rounding
    /// has tangled are merged, the nearest first. None moves by more than 2^-36 of its greatest
    /// coordinate, or 2^-26 of its distance from its sites.
    pub fn polygons(&self, rect: Rect) -> Polygons {
        let planar = self.triangulation();
        let mut clipper = Clipper::new(self, rect);
        let mut pieces = Vec::new();
        for site in planar.map.vertices() {
            pieces.clear();
            pieces.extend(self.around(site).filter_map(|edge| clipper.piece(edge)));
            clipper.close(site, &pieces);
        }
        clipper
            .tiling
            .finish(&planar.points, &planar.indices, self.point_count())
    }
}

/// An end of the part of an edge that is in the box.
#[derive(Clone, Copy)]
struct Stop {
    corner: u32,
    /// The side of the box that it is on, unless it is a vertex.
    side: Option<usize>,
}

struct Clipper<'a> {
    diagram: &'a Voronoi,
    rect: Rect,
    /// For each vertex, a bit for each side that it is beyond.
    beyond: Vec<u8>,
    /// The corner at which the edge for a half-edge crosses a side.
    crossings: HashMap<(HalfEdge, usize), u32>,
    /// Its corners are the vertices, then those of the box, and then the crossings.
    tiling: Tiling,
}

impl<'a> Clipper<'a> {
    fn new(diagram: &'a Voronoi, rect: Rect) -> Self {
        let beyond = work_share::tabulate(diagram.vertices().len(), |vertex| {
            let rounded = diagram.vertices()[vertex];
            let triangle = diagram.triangle_of(vertex as u32);
            let error = centre::error(rounded, triangle[0]);
            (0..4).rfold(0, |bits, side| {
                let (k, level) = rect.line(side);
                let gap = rounded[k] - level;
                let sign = if gap.abs() > error {
                    Sign::of(gap)
                } else {
                    centre::beyond(triangle, k, level)
                };
                bits << 1
                    | u8::from(
                        sign != if side % 3 == 0 {
                            Sign::Positive
                        } else {
                            Sign::Negative
                        },
                    )
            })
        });
        let corners = diagram
            .vertices()
            .iter()
            .copied()
            .chain(rect.corners())
            .map(|p| rect.clamp(p));
        Self {
            diagram,
            rect,
            beyond,
            crossings: HashMap::new(),
            tiling: Tiling::new(rect, corners.collect()),
        }
    }

    /// The part in the box of the edge that is dual to `edge`.
    #[inline]
    fn piece(&mut self, edge: HalfEdge) -> Option<[Stop; 2]> {
        let vertices = self.diagram.vertices_beside(edge)?;
        if let [Some(from), Some(to)] = vertices {
            match [from, to].map(|vertex| self.beyond[vertex as usize]) {
                [0, 0] => return Some([from, to].map(|corner| Stop { corner, side: None })),
                [first, second] if first & second != 0 => return None,
                _ => {}
            }
        }
        // Going round the box, the line comes in where the corners stop being on its left.
        let left = [0, 1, 2, 3].map(|corner| self.is_left(edge, corner));
        let entry = (0..4).find(|&side| left[side] && !left[(side + 1) % 4])?;
        let exit = (0..4).find(|&side| !left[side] && left[(side + 1) % 4])?;
        let is_beyond = |vertex: u32, side: usize| self.beyond[vertex as usize] >> side & 1 == 1;
        let [from, to] = vertices;
        if from.is_some_and(|from| is_beyond(from, exit))
            || to.is_some_and(|to| is_beyond(to, entry))
        {
            return None;
        }
        let ends = [(from, entry), (to, exit)]
            .map(|(end, side)| (end.filter(|&end| !is_beyond(end, side)), side));
        Some(ends.map(|(vertex, side)| match vertex {
            Some(corner) => Stop { corner, side: None },
            None => Stop {
                corner: self.crossing(edge, side),
                side: Some(side),
            },
        }))
    }

    /// Whether this corner of the box is nearer to the origin of `edge` than to its head.
    fn is_left(&self, edge: HalfEdge, corner: usize) -> bool {
        let [a, b] = self.diagram.sites_of(edge);
        let inwards = [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]][corner];
        let nudge = |k: usize| Sign::of((a[k] - b[k]) * inwards[k]);
        farther(b, a, self.rect.corners()[corner])
            .or_else(|| nudge(0))
            .or_else(|| nudge(1))
            .is_positive()
    }

    fn crossing(&mut self, edge: HalfEdge, side: usize) -> u32 {
        let map = &self.diagram.triangulation().map;
        let edge = if map.origin(edge) < map.head(edge) {
            edge
        } else {
            map.twin(edge)
        };
        let [a, b] = self.diagram.sites_of(edge);
        let (k, level) = self.rect.line(side);
        let add = || {
            self.tiling
                .add_corner(self.rect.clamp(centre::crossing(a, b, k, level)))
        };
        *self.crossings.entry((edge, side)).or_insert_with(add)
    }

    /// Joins the `pieces` of the cell of `site` along the rim of the box.
    fn close(&mut self, site: VertexId, pieces: &[[Stop; 2]]) {
        let corner_after = |side: usize| (self.diagram.vertices().len() + (side + 1) % 4) as u32;
        if pieces.is_empty() && self.diagram.around(site).all(|edge| self.is_left(edge, 0)) {
            self.tiling.rings.extend((0..4).map(corner_after));
        }
        for (i, [from, to]) in pieces.iter().enumerate() {
            self.tiling.rings.push(from.corner);
            if let Some(exit) = to.side {
                let entry = pieces[(i + 1) % pieces.len()][0]
                    .side
                    .expect("a cell that leaves the box comes back");
                self.tiling.rings.push(to.corner);
                // A convex cell with all four corners has no edge in the box, so one side means no
                // corner.
                self.tiling
                    .rings
                    .extend((exit..exit + (entry + 4 - exit) % 4).map(corner_after));
            }
        }
        self.tiling.end_ring();
    }
}
