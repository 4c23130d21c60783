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
use super::{Draft, Role};

/// The radius of the circle, in hairs, where there is room.
const RADIUS: f64 = 8.0;

/// A point where rings touch.
struct Corner {
    vertex: VertexId,
    nearest: VertexId,
    /// The distance between those two.
    room: f64,
}

impl Draft {
    pub(super) fn part_corners(&mut self, tracing: &Tracing) {
        let delaunay = &tracing.delaunay;
        let map = delaunay.map();
        let touches = |&v: &VertexId| map.star(v).filter(|&edge| tracing.bounds(edge)).count() > 1;
        let corner = |vertex| {
            let reach = |other| {
                (
                    distance(delaunay.point(vertex), delaunay.point(other)),
                    other,
                )
            };
            let (room, nearest) = delaunay
                .cdt
                .neighbours(vertex)
                .map(reach)
                .min_by(|a, b| a.0.total_cmp(&b.0))?;
            Some(Corner {
                vertex,
                nearest,
                room,
            })
        };
        let corners = delaunay.vertices().filter(touches).filter_map(corner);
        let (cramped, roomy): (Vec<_>, Vec<_>) =
            corners.partition(|corner| corner.room < 3.0 * self.hair);
        if !cramped.is_empty() {
            let ends =
                |corner: &Corner| [corner.vertex, corner.nearest].map(|v| delaunay.number(v));
            self.merge(&cramped.iter().map(ends).collect::<Vec<_>>());
        } else if !self.close_cracks(tracing, &roomy) {
            self.cut_off(tracing, &roomy);
        }
    }

    /// Merges the ends of each edge that a repair left shorter than half a hair, or that came far
    /// shorter still. Says whether there were any.
    pub(super) fn merge_short_edges(&mut self) -> bool {
        let is_short = |edge: &[u32; 2]| {
            let [a, b] = edge.map(|v| self.points[v as usize]);
            let is_given = edge.iter().all(|&v| self.roles[v as usize] == Role::Given);
            distance(a, b) < self.hair / if is_given { 64.0 } else { 2.0 }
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
        let mut sets = UnionFind::new(self.points.len());
        for &[v, w] in pairs {
            self.repairs.welds += usize::from(sets.unite(v, w));
        }
        for &v in pairs.as_flattened() {
            self.repairs.nudge(distance(
                self.points[v as usize],
                self.points[sets.find(v) as usize],
            ));
        }
        for edge in std::mem::take(&mut self.edges) {
            self.toggle(edge.map(|v| sets.find(v)));
        }
    }

    /// Where two edges leave a corner within a hair of each other, cutting it off would only move
    /// it along them. So the end of the shorter is welded to the longer. Says whether there were
    /// any.
    fn close_cracks(&mut self, tracing: &Tracing, corners: &[Corner]) -> bool {
        let delaunay = &tracing.delaunay;
        let map = delaunay.map();
        let welds_before = self.repairs.welds;
        let mut is_spent = vec![false; map.vertex_limit()];
        for &Corner { vertex, .. } in corners {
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
                let is_crack =
                    width < self.hair && dot(&difference(&a, &p), &difference(&b, &p)) > 0.0;
                if !is_crack || triangle.iter().any(|v| is_spent[v.index()]) {
                    continue;
                }
                for v in triangle {
                    is_spent[v.index()] = true;
                }
                for side in sides(&triangle.map(|v| delaunay.number(v))) {
                    self.toggle(side);
                }
                self.repairs.weld(width);
            }
        }
        self.repairs.welds > welds_before
    }

    fn cut_off(&mut self, tracing: &Tracing, corners: &[Corner]) {
        let delaunay = &tracing.delaunay;
        let map = delaunay.map();
        let mut new_origins = vec![None; 4 * map.face_limit()];
        self.edges.clear();
        for &Corner { vertex, room, .. } in corners {
            let centre = delaunay.point(vertex);
            let radius = (RADIUS * self.hair).min(room / 3.0);
            for first in map.star(vertex).filter(|&edge| tracing.bounds(edge)) {
                let mut last = map.turn_left(first);
                while !tracing.is_drawn[last.index()] {
                    last = map.turn_left(last);
                }
                let chord = [first, last].map(|edge| {
                    let head = delaunay.point(map.head(edge));
                    let p =
                        self.plane
                            .round(between(centre, head, radius / distance(centre, head)));
                    *new_origins[edge.index()].insert(self.add(p, Role::Added))
                });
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
