//! Parts the rings where the region touches itself at a point, since no manifold surface has such a
//! section.
//!
//! ```text
//!   ##\   /##        ##\     /##
//!   ###\ /###        ###|   |###
//!   ####v####   =>   ###|   |###
//!   ###/ \###        ###|   |###
//!   ##/   \##        ##/     \##
//! ```
//!
//! Each corner of the region at `v` is cut off by a chord of one small circle, so the chords do not
//! cross.

use geom_predicates::vector::{area_vector, between, difference, distance, dot, length, sides};
use planar_map::{UnionFind, VertexId};

use super::tracing::Tracing;
use super::{OutlineDraft, PointRole};

/// The radius of the circle, in weld distances, where there is room.
const RADIUS: f64 = 8.0;

/// A point where rings touch.
struct TouchingCorner {
    vertex: VertexId,
    /// Its nearest neighbour in the triangulation.
    nearest: VertexId,
    /// The distance between those two.
    room: f64,
}

impl OutlineDraft {
    /// Makes one round of edits at the points where rings touch.
    pub(super) fn part_corners(&mut self, tracing: &Tracing) {
        let corners = touching_corners(tracing);

        // A corner with no room for the circle is welded to its nearest neighbour instead.
        let cramped = corners
            .iter()
            .filter(|corner| corner.room < 3.0 * self.weld_distance);
        let ends = |corner: &TouchingCorner| {
            [corner.vertex, corner.nearest].map(|v| tracing.delaunay.number(v))
        };
        let pairs: Vec<_> = cramped.map(ends).collect();
        if !pairs.is_empty() {
            self.merge(&pairs);
        } else if !self.close_cracks(tracing, &corners) {
            self.cut_off(tracing, &corners);
        }
    }

    /// Merges the ends of each edge that is shorter than half the weld distance. An edge between
    /// two input points must be far shorter still. Returns whether there were any.
    pub(super) fn merge_short_edges(&mut self) -> bool {
        let is_short = |edge: &[u32; 2]| {
            let [a, b] = edge.map(|v| self.points[v as usize]);
            let is_given = edge
                .iter()
                .all(|&v| self.roles[v as usize] == PointRole::Given);
            let divisor = if is_given { 64.0 } else { 2.0 };
            distance(a, b) < self.weld_distance / divisor
        };
        let short: Vec<_> = self.edges.iter().copied().filter(is_short).collect();
        if !short.is_empty() {
            self.merge(&short);
        }
        !short.is_empty()
    }

    /// Welds each pair of points into the one that was added first, which is that of the input if
    /// either is.
    fn merge(&mut self, pairs: &[[u32; 2]]) {
        let mut merged = UnionFind::new(self.points.len());
        for &[v, w] in pairs {
            if merged.unite(v, w) {
                self.repairs.welds += 1;
            }
        }
        for &v in pairs.as_flattened() {
            let [from, to] = [v, merged.find(v)].map(|v| self.points[v as usize]);
            self.repairs.nudge(distance(from, to));
        }
        for edge in std::mem::take(&mut self.edges) {
            self.toggle(edge.map(|v| merged.find(v)));
        }
    }

    /// Where two edges leave a corner within the weld distance of each other, cutting it off would
    /// only move it along them. So the end of the shorter is welded to the longer. Says whether
    /// there were any.
    fn close_cracks(&mut self, tracing: &Tracing, corners: &[TouchingCorner]) -> bool {
        let delaunay = &tracing.delaunay;
        let map = delaunay.map();
        let welds_before = self.repairs.welds;
        let mut is_edited = vec![false; map.vertex_limit()];
        for &TouchingCorner { vertex, .. } in corners {
            for edge in map
                .star(vertex)
                .filter(|edge| tracing.is_drawn[edge.index()])
            {
                let next = map.turn_left(edge);
                if !tracing.is_drawn[next.index()] {
                    continue;
                }
                let triangle = [vertex, map.head(edge), map.head(next)];
                let [p, a, b] = triangle.map(|v| delaunay.point(v));
                let width = length(area_vector([p, a, b])) / distance(p, a).max(distance(p, b));
                let is_crack = width < self.weld_distance
                    && dot(&difference(&a, &p), &difference(&b, &p)) > 0.0;
                // The tracing is out of date at a vertex that has been edited in this round.
                if !is_crack || triangle.iter().any(|v| is_edited[v.index()]) {
                    continue;
                }
                for v in triangle {
                    is_edited[v.index()] = true;
                }

                // Toggling all three sides replaces the two edges by the one that joins their ends.
                for side in sides(&triangle.map(|v| delaunay.number(v))) {
                    self.toggle(side);
                }
                self.repairs.weld(width);
            }
        }
        self.repairs.welds > welds_before
    }

    /// Cuts off each wedge of the region at each of `corners`, and draws all the edges again.
    fn cut_off(&mut self, tracing: &Tracing, corners: &[TouchingCorner]) {
        let delaunay = &tracing.delaunay;
        let map = delaunay.map();
        // For each half-edge that leaves a corner, the point on the circle where it is to start.
        let mut new_origins = vec![None; 4 * map.face_limit()];
        self.edges.clear();
        for &TouchingCorner { vertex, room, .. } in corners {
            let centre = delaunay.point(vertex);
            let radius = (RADIUS * self.weld_distance).min(room / 3.0);
            for first in map.star(vertex).filter(|&edge| tracing.bounds(edge)) {
                // The wedge lies between `first` and the next drawn edge to its left.
                let mut last = map.turn_left(first);
                while !tracing.is_drawn[last.index()] {
                    last = map.turn_left(last);
                }

                let mut chord = [0; 2];
                for (end, edge) in chord.iter_mut().zip([first, last]) {
                    let head = delaunay.point(map.head(edge));
                    let on_circle = between(centre, head, radius / distance(centre, head));
                    *end = self.add(self.plane.round(on_circle), PointRole::Added);
                    new_origins[edge.index()] = Some(*end);
                }
                self.toggle(chord);
            }
            self.repairs.parted_corners += 1;
            self.repairs.nudge(radius);
        }

        for edge in delaunay.sides().filter(|&edge| tracing.bounds(edge)) {
            let origin = |half: planar_map::HalfEdge| {
                new_origins[half.index()].unwrap_or(delaunay.number(map.origin(half)))
            };
            self.toggle([origin(edge), origin(map.twin(edge))]);
        }
    }
}

/// The vertices that more than one ring edge leaves.
fn touching_corners(tracing: &Tracing) -> Vec<TouchingCorner> {
    let delaunay = &tracing.delaunay;
    let mut corners = Vec::new();
    for vertex in delaunay.vertices() {
        let exits = delaunay
            .map()
            .star(vertex)
            .filter(|&edge| tracing.bounds(edge));
        if exits.count() <= 1 {
            continue;
        }
        let with_neighbour = |nearest| TouchingCorner {
            vertex,
            nearest,
            room: distance(delaunay.point(vertex), delaunay.point(nearest)),
        };
        let candidates = delaunay.cdt.neighbours(vertex).map(with_neighbour);
        corners.extend(candidates.min_by(|a, b| a.room.total_cmp(&b.room)));
    }
    corners
}
