//! Lowers the [bending](super::bending) of a slab's surface by three edits, none of which can make
//! it invalid.
//!
//! - A *flip* turns over the label of a cell that has two facets on the surface.
//! - A *collapse* merges a Steiner point into a neighbour. This takes out most cuts between
//!   counterparts.
//! - A *move* shifts a Steiner point that is at a flaw.
//!
//! Floats propose each edit. It is made only if every cell stays positively oriented, by the exact
//! predicate, and no edge comes into the surface twice or in a plane. So the surface keeps its
//! topology, its contours and its cells.

use std::cell::LazyCell;

use geom_predicates::Point3;
use geom_predicates::vector::{area_vector, between, difference, distance, dot};
use simplex_mesh::RIM;
use smallvec::SmallVec;

use super::Slab;
use super::bending::{Bending, Cost};
use super::complex::SlabComplex;
use super::surface::{Fan, SlabSurface};
use crate::outline::Convexity;
use crate::{Precision, single};

/// How often one Steiner point may be tried. Each edit has its neighbours tried again.
const MOST_TRIES: u8 = 8;

/// How many of its nearest neighbours a point may go to. Pricing one takes as long as the point has
/// neighbours.
const MOST_TARGETS: usize = 16;

/// What an edit must gain, in steps, so that rounding never decides.
const LEAST_GAIN: f64 = 1e-4;

/// What removing a point between counterparts is worth, in steps.
const POINT_WORTH: f64 = 0.5;

/// What removing a point of a dome is worth, in steps.
const DOME_POINT_WORTH: f64 = 0.01;

/// What it costs to reshape a dome by a cubic step, in steps. Bending alone would flatten it.
const DOME_STIFFNESS: f64 = 30.0;

/// The shares of the way to a neighbour that a point may move.
const STRIDES: [f64; 3] = [0.125, 0.25, 0.5];

/// No edit leaves a cell thinner than this many steps. Other programs would take its two sides for
/// one.
const THINNEST: f64 = 1e-5;

struct Smoother<'a> {
    surface: SlabSurface<'a>,
    slab: &'a Slab<'a>,
    /// One for each Steiner point.
    states: Vec<PointState>,
    pending_points: Vec<u32>,
    pending_cells: Vec<u32>,
}

/// What the smoother keeps for one Steiner point.
#[derive(Clone, Copy, Default)]
struct PointState {
    is_on_dome: bool,
    is_pending: bool,
    tries: u8,
    /// How much farther it may move. `None` until its first move.
    range: Option<f64>,
}

/// A way to collapse a Steiner point.
struct Collapse {
    /// The spoke of its fan along which it goes.
    target: usize,
    /// The cost afterwards, less the limit. It is negative.
    excess: f64,
}

impl Slab<'_> {
    /// `domes` says for each Steiner point whether it is on a dome.
    pub(super) fn smooth(&self, complex: &mut SlabComplex, domes: &[bool]) {
        // Beyond each plane, the surface is taken to go on at right angles to it.
        let onward = [0, 1].map(|side| {
            let other = self.outlines[1 - side].point(0);
            difference(&self.outlines[side].foot(other), &other)
        });
        let steiner_points = complex.steiner_points();
        let cell_count = complex.cells.len() as u32;
        let mut smoother = Smoother {
            surface: SlabSurface {
                complex,
                bending: Bending::new(self.step, self.settings.detail),
                onward,
            },
            slab: self,
            states: domes
                .iter()
                .map(|&is_on_dome| PointState {
                    is_on_dome,
                    ..PointState::default()
                })
                .collect(),
            pending_points: Vec::new(),
            pending_cells: Vec::new(),
        };

        for cell in 0..cell_count {
            smoother.flip(cell);
        }
        for v in steiner_points {
            smoother.queue(v);
        }
        smoother.settle();
        if self.settings.precision == Precision::Single {
            smoother.round_points();
        }
    }
}

impl Smoother<'_> {
    fn state(&mut self, v: u32) -> Option<&mut PointState> {
        let steiner = v.checked_sub(self.surface.complex.steiner_points().start)?;
        Some(&mut self.states[steiner as usize])
    }

    fn is_on_dome(&self, v: u32) -> bool {
        let steiner = v.checked_sub(self.surface.complex.steiner_points().start);
        steiner.is_some_and(|steiner| self.states[steiner as usize].is_on_dome)
    }

    /// The cost of reshaping a dome by `volume`.
    fn dome_penalty(&self, volume: f64) -> f64 {
        DOME_STIFFNESS * volume / self.slab.step.powi(2)
    }

    /// Has `v` tried again, if it is a Steiner point with tries left.
    fn queue(&mut self, v: u32) {
        if let Some(state) = self.state(v)
            && !state.is_pending
            && state.tries < MOST_TRIES
        {
            state.is_pending = true;
            state.tries += 1;
            self.pending_points.push(v);
        }
    }

    /// Makes edits until none is pending.
    fn settle(&mut self) {
        loop {
            while let Some(cell) = self.pending_cells.pop() {
                self.flip(cell);
            }
            if self.pending_points.is_empty() {
                return;
            }
            for v in std::mem::take(&mut self.pending_points) {
                self.improve(v);
            }
        }
    }

    /// Turns `cell` over if two of its facets are on the surface, and the other two would cost
    /// less.
    fn flip(&mut self, cell: u32) {
        let surface = &self.surface;
        let complex = &*surface.complex;
        let is_solid = complex.is_solid(cell);
        let neighbours = complex.neighbours[cell as usize];
        let is_on_surface = neighbours.map(|beyond| complex.is_solid(beyond) != is_solid);
        let Some(order) = flip_order(is_on_surface) else {
            return;
        };
        let [a, b, mut c, mut d] = order.map(|slot| complex.cells[cell as usize][slot]);
        if complex.is_gone(cell) || complex.is_in_a_plane([a, b]) || complex.is_in_a_plane([c, d]) {
            return;
        }
        // The outside of the surface is the inside of an empty cell.
        if !is_solid {
            std::mem::swap(&mut c, &mut d);
        }

        let corners = [a, b, c, d];
        let [before, after] = self.flip_costs(cell, corners);
        let penalty = self.flip_penalty(corners);
        let is_better = after.total + penalty < before.total - LEAST_GAIN * self.slab.step;
        if !is_better {
            return;
        }

        // Convex rings are joined by their hull, and only a fin or a sliver is a reason to dent it.
        let kind = if is_solid {
            Convexity::Part
        } else {
            Convexity::Hole
        };
        let dents_hull = corners.iter().all(|&v| self.slab.convex(v) == Some(kind));
        let removes_fin_or_sliver = before.flaws - after.flaws > surface.bending.worst_fold();
        if (dents_hull && !removes_fin_or_sliver) || !surface.is_unused(cell, [a, b]) {
            return;
        }

        self.surface.complex.labels[cell as usize] = [!is_solid; 2];
        let within_slab = neighbours.into_iter().filter(|&beyond| beyond != RIM);
        self.pending_cells.extend(within_slab);
        for v in corners {
            self.queue(v);
        }
    }

    /// The cost of the surface at `cell` before and after a flip. Seen from outside:
    ///
    /// ```text
    ///      d            d
    ///     /|\          / \
    ///    a | b   =>   a---b
    ///     \|/          \ /
    ///      c            c
    /// ```
    #[inline]
    fn flip_costs(&self, cell: u32, [a, b, c, d]: [u32; 4]) -> [Cost; 2] {
        let surface = &self.surface;
        let old = [surface.facet([b, c, d]), surface.facet([a, d, c])];
        let new = [surface.facet([b, c, a]), surface.facet([a, d, b])];
        let mut before = surface.edge([c, d], old) + old[0].cost + old[1].cost;
        let mut after = surface.edge([a, b], new) + new[0].cost + new[1].cost;

        // The four outer edges stay, but the triangle on their inner side changes. Each row has an
        // old triangle that starts with such an edge, the corner of the cell that it leaves out,
        // and the facet at that edge before and after.
        let outer_edges = [
            ([b, c, d], a, [old[0], new[0]]),
            ([d, b, c], a, [old[0], new[1]]),
            ([a, d, c], b, [old[1], new[1]]),
            ([c, a, d], b, [old[1], new[0]]),
        ];
        let is_solid = surface.complex.is_solid(cell);
        for (triangle, left_out, [was, would_be]) in outer_edges {
            let solid_behind = if is_solid {
                cell
            } else {
                surface.complex.opposite(cell, left_out)
            };
            let outer = surface.beyond(solid_behind, triangle);
            let edge = [triangle[0], triangle[1]];
            before += surface.edge(edge, [outer, was]);
            after += surface.edge(edge, [outer, would_be]);
        }
        [before, after]
    }

    /// What flipping the cell with these `corners` costs for reshaping a dome, if it is on one.
    #[inline]
    fn flip_penalty(&self, corners: [u32; 4]) -> f64 {
        if !corners.into_iter().any(|v| self.is_on_dome(v)) {
            return 0.0;
        }
        let [p, q, r, s] = corners.map(|v| self.surface.complex.point(v));
        let volume = dot(&area_vector([p, q, r]), &difference(&s, &p)).abs() / 6.0;
        self.dome_penalty(volume)
    }

    /// Collapses or moves the Steiner point `v`, if either is worth it.
    fn improve(&mut self, v: u32) {
        let Some(state) = self.state(v) else { return };
        state.is_pending = false;
        let is_on_dome = state.is_on_dome;
        let star = self.surface.complex.star(v);
        let Some(fan) = self.surface.fan(v, &star) else {
            return;
        };

        let here = self.surface.complex.point(v);
        let now = self.surface.cost_around(&fan, here);
        let step = self.slab.step;
        let penalty_per_volume = if is_on_dome {
            self.dome_penalty(1.0)
        } else {
            0.0
        };
        let penalty = |place: Point3| {
            if is_on_dome {
                penalty_per_volume * fan.swept_volume(here, place)
            } else {
                0.0
            }
        };

        // A collapse may cost a little more than the surface does, since it saves a point.
        let worth = step
            * if is_on_dome {
                DOME_POINT_WORTH
            } else {
                POINT_WORTH
            };
        let collapse_limit = |place| now.total + worth - penalty(place);
        let mut is_edited = self.collapse(v, &star, &fan, collapse_limit);

        // A move is tried only at a flaw, and must gain a tenth of what the flaws cost.
        if !is_edited && now.flaws > 0.0 {
            let move_limit = |place| now.total - 0.1 * now.flaws - penalty(place);
            is_edited = self.move_point(v, &star, &fan, move_limit);
        }

        if is_edited {
            self.pending_cells.extend(star);
            self.queue(v);
            for at in 0..fan.len() {
                self.queue(fan.spoke(at).end);
            }
        }
    }

    /// Merges `v` into a neighbour, if the fan's cost is then under the `limit` for that place. Of
    /// the valid choices it takes the one that is farthest under. Returns whether there was one.
    fn collapse(&mut self, v: u32, star: &[u32], fan: &Fan, limit: impl Fn(Point3) -> f64) -> bool {
        let complex = &*self.surface.complex;
        let link = LazyCell::new(|| complex.link(star, v));
        let spoke_length = |at| distance(complex.point(v), complex.point(fan.spoke(at).end));

        let mut candidates: SmallVec<[Collapse; 12]> = SmallVec::new();
        for target in nearest(0..fan.len(), spoke_length) {
            let w = fan.spoke(target).end;
            let limit = limit(complex.point(w));
            if limit > 0.0
                && link.encloses(w, complex.point(w))
                && let Some(cost) = self.surface.cost_merged(fan, target)
                && cost.total < limit
            {
                let excess = cost.total - limit;
                candidates.push(Collapse { target, excess });
            }
        }
        candidates.sort_by(|a, b| a.excess.total_cmp(&b.excess));

        let mut targets = candidates.iter().map(|candidate| candidate.target);
        let Some(target) = targets.find(|&target| self.can_collapse(v, star, fan, target)) else {
            return false;
        };
        let w = fan.spoke(target).end;
        self.surface.complex.collapse(star, v, w);
        true
    }

    /// Whether the cells and the surface stay valid if `v` is merged into the end of spoke
    /// `target`.
    fn can_collapse(&self, v: u32, star: &[u32], fan: &Fan, target: usize) -> bool {
        let complex = &*self.surface.complex;
        let w = fan.spoke(target).end;
        let place = complex.point(w);

        // The collapse joins `w` to the end `x` of each spoke that is not beside it, and that edge
        // must not be on the surface yet. If the edge exists, a cell at `v` has it, or the cells
        // would overlap.
        let may_join = |x: u32| {
            let has_edge = |&cell: &u32| {
                let corners = &complex.cells[cell as usize];
                corners.contains(&w) && corners.contains(&x)
            };
            let cell = star.iter().copied().find(has_edge);
            cell.is_none_or(|cell| self.surface.is_unused(cell, [w, x]))
        };

        complex.is_roomy(star, v, place, Some(w), THINNEST * self.slab.step)
            && (2..fan.len() - 1).all(|at| may_join(fan.spoke(target + at).end))
            && complex.can_move(star, v, place, Some(w))
    }

    /// Moves `v` toward the corner of its cells where that costs least, if it is under the `limit`
    /// for that place.
    fn move_point(
        &mut self,
        v: u32,
        star: &[u32],
        fan: &Fan,
        limit: impl Fn(Point3) -> f64,
    ) -> bool {
        let complex = &*self.surface.complex;
        let mut corners: SmallVec<[u32; 64]> = star
            .iter()
            .flat_map(|&cell| complex.cells[cell as usize])
            .collect();
        corners.sort_unstable();
        corners.dedup();

        // A move stays within the point's own surroundings, or a flaw could pull it out into a
        // spike.
        let here = complex.point(v);
        let spoke_length = |at| distance(here, complex.point(fan.spoke(at).end));
        let mean_spoke = (0..fan.len()).map(spoke_length).sum::<f64>() / fan.len() as f64;
        let steiner = (v - complex.steiner_points().start) as usize;
        let range = self.states[steiner].range.unwrap_or(mean_spoke);

        let mut best = None;
        let mut best_gain = 0.0;
        let others = corners.into_iter().filter(|&corner| corner != v);
        for corner in nearest(others, |corner| distance(here, complex.point(corner))) {
            let there = complex.point(corner);
            let share_in_range = (range / distance(here, there)).min(1.0);
            for stride in STRIDES {
                let unrounded = between(here, there, stride * share_in_range);
                let place = self.slab.settings.precision.round(unrounded);
                let gain = limit(place) - self.surface.cost_around(fan, place).total;
                if gain > best_gain
                    && complex.is_roomy(star, v, place, None, THINNEST * self.slab.step)
                    && complex.can_move(star, v, place, None)
                {
                    best = Some(place);
                    best_gain = gain;
                }
            }
        }
        if let Some(place) = best {
            self.surface.complex.points[v as usize] = place;
            self.states[steiner].range = Some(range - distance(here, place));
        }
        best.is_some()
    }

    /// Moves each Steiner point to one of the nearest points of `f32`s, if it can be moved there.
    fn round_points(&mut self) {
        let complex = &mut *self.surface.complex;
        for v in complex.steiner_points() {
            if Precision::Single.round(complex.point(v)) == complex.point(v) {
                continue;
            }
            let star = complex.star(v);
            // The nearest point of `f32`s, and the 26 around it.
            let mut places = single::nearby(complex.point(v)).take(27);
            if let Some(place) = places.find(|&place| complex.can_move(&star, v, place, None)) {
                complex.points[v as usize] = place;
            }
        }
    }
}

/// If exactly two facets of a cell are on the surface, an even permutation of its corners that puts
/// first the corners opposite those two.
#[inline]
fn flip_order(is_on_surface: [bool; 4]) -> Option<[usize; 4]> {
    match is_on_surface {
        [true, true, false, false] => Some([0, 1, 2, 3]),
        [true, false, true, false] => Some([0, 2, 3, 1]),
        [true, false, false, true] => Some([0, 3, 1, 2]),
        [false, true, true, false] => Some([1, 2, 0, 3]),
        [false, true, false, true] => Some([1, 3, 2, 0]),
        [false, false, true, true] => Some([2, 3, 0, 1]),
        _ => None,
    }
}

/// The [`MOST_TARGETS`] of `items` that have the least `distance`.
fn nearest<T: Copy>(
    items: impl Iterator<Item = T>,
    distance: impl Fn(T) -> f64,
) -> SmallVec<[T; MOST_TARGETS]> {
    let mut items: SmallVec<_> = items.collect();
    if items.len() > MOST_TARGETS {
        items.select_nth_unstable_by(MOST_TARGETS, |a: &T, b: &T| {
            distance(*a).total_cmp(&distance(*b))
        });
        items.truncate(MOST_TARGETS);
    }
    items
}
