//! Parts the rings where the region touches itself at a point, since no manifold surface has such a section.
//!
//! ```text
//!   ##\   /##        ##\     /##
//!   ###\ /###        ###|   |###
//!   ####v####   =>   ###|   |###
//!   ###/ \###        ###|   |###
//!   ##/   \##        ##/     \##
//! ```
//!
//! Each corner of the region at `v` is cut off by a chord of one small circle, so the chords do not cross.

use planar_map::{Sets, VertexId};

use super::tracing::{Inside, Tracing};
use super::{Draft, Mark};
use crate::rings::sides;
use crate::vector::{area_vector, between, difference, distance, dot, length};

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
    pub(super) fn part_corners(&mut self, tracing: &Tracing, inside: &Inside) {
        let (delaunay, map) = (&tracing.delaunay, tracing.delaunay.map());
        let touches = |&v: &VertexId| map.star(v).filter(|&edge| tracing.bounds(edge, inside)).count() > 1;
        let corner = |vertex| {
            let reach =
                |edge| (distance(delaunay.point(vertex), delaunay.point(map.head(edge))), map.head(edge));
            let (room, nearest) = map.star(vertex).map(reach).min_by(|a, b| a.0.total_cmp(&b.0))?;
            Some(Corner { vertex, nearest, room })
        };
        let (cramped, roomy): (Vec<_>, Vec<_>) = map
            .vertices()
            .filter(touches)
            .filter_map(corner)
            .partition(|corner| corner.room < 3.0 * self.hair);
        if !cramped.is_empty() {
            self.absorb(tracing, &cramped);
        } else if !self.close_cracks(tracing, &roomy) {
            self.cut_off(tracing, inside, &roomy);
        }
    }

    /// Where two edges leave a corner within a hair of each other, cutting it off would only move it along them.
    /// So the end of the shorter is welded to the longer. Says whether there were any.
    fn close_cracks(&mut self, tracing: &Tracing, corners: &[Corner]) -> bool {
        let (delaunay, map, before) = (&tracing.delaunay, tracing.delaunay.map(), self.repairs.welds);
        let mut is_spent = vec![false; map.vertex_count()];
        for &Corner { vertex, .. } in corners {
            for edge in map.star(vertex).filter(|edge| tracing.is_drawn[edge.index()]) {
                let next = map.turn_left(edge);
                let triangle = [vertex, map.head(edge), map.head(next)];
                let [p, a, b] = triangle.map(|v| delaunay.point(v));
                let width = length(area_vector([p, a, b])) / distance(p, a).max(distance(p, b));
                let is_crack = width < self.hair && dot(&difference(&a, &p), &difference(&b, &p)) > 0.0;
                if is_crack && tracing.is_drawn[next.index()] && !triangle.iter().any(|v| is_spent[v.index()])
                {
                    triangle.iter().for_each(|v| is_spent[v.index()] = true);
                    sides(&triangle.map(|v| delaunay.input_index(v))).for_each(|side| self.toggle(side));
                    self.repairs.weld(width);
                }
            }
        }
        self.repairs.welds > before
    }

    /// Welds each of `corners` to its nearest point.
    fn absorb(&mut self, tracing: &Tracing, corners: &[Corner]) {
        let mut sets = Sets::new(self.points.len());
        for corner in corners {
            let [v, w] = [corner.vertex, corner.nearest].map(|v| tracing.delaunay.input_index(v));
            if sets.unite(v, w) {
                self.repairs.weld(corner.room);
            }
        }
        for edge in std::mem::take(&mut self.edges) {
            self.toggle(edge.map(|v| sets.find(v)));
        }
    }

    fn cut_off(&mut self, tracing: &Tracing, inside: &Inside, corners: &[Corner]) {
        let (delaunay, map) = (&tracing.delaunay, tracing.delaunay.map());
        let mut new_origins = vec![None; map.capacity()];
        self.edges.clear();
        for &Corner { vertex, room, .. } in corners {
            let (centre, radius) = (delaunay.point(vertex), (RADIUS * self.hair).min(room / 3.0));
            let mark = Mark { is_given: false, ..self.marks[delaunay.input_index(vertex) as usize] };
            for first in map.star(vertex).filter(|&edge| tracing.bounds(edge, inside)) {
                let mut last = map.turn_left(first);
                while !tracing.is_drawn[last.index()] {
                    last = map.turn_left(last);
                }
                let chord = [first, last].map(|edge| {
                    let head = delaunay.point(map.head(edge));
                    let p = self.plane.round(between(centre, head, radius / distance(centre, head)));
                    *new_origins[edge.index()].insert(self.add(p, mark))
                });
                self.toggle(chord);
            }
            self.repairs.parted_corners += 1;
            self.repairs.greatest_nudge = self.repairs.greatest_nudge.max(radius);
        }
        for edge in map.edges().filter(|edge| tracing.is_drawn[edge.index()]) {
            let halves = [edge, map.twin(edge)];
            self.toggle(
                halves
                    .map(|half| new_origins[half.index()].unwrap_or(delaunay.input_index(map.origin(half)))),
            );
        }
    }
}
