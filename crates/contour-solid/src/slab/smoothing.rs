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

use std::cell::OnceCell;

use geom_predicates::Point3;
use geom_predicates::vector::{area_vector, between, difference, distance, dot};
use simplex_mesh::RIM;
use smallvec::SmallVec;

use super::Slab;
use super::bending::Bending;
use super::complex::Complex;
use super::surface::{Fan, Surface};
use crate::outline::Convex;
use crate::{Precision, single};

/// How often one Steiner point may be tried. Each edit has its neighbours tried again.
const MOST_TRIES: u8 = 8;

/// How many of its nearest neighbours a point may go to. Pricing one takes as long as the point has
/// neighbours.
const MOST_TARGETS: usize = 16;

/// What an edit must gain, in steps, so that rounding never decides.
const LEAST_GAIN: f64 = 1e-4;

/// What being rid of a point is worth, in steps: between counterparts, and on a dome.
const POINT_WORTH: f64 = 0.5;
const DOME_POINT_WORTH: f64 = 0.01;

/// What it costs to reshape a dome by a cubic step, in steps. Bending alone would flatten it.
const DOME_STIFFNESS: f64 = 30.0;

/// The shares of the way to a neighbour that a point may move.
const STRIDES: [f64; 3] = [0.125, 0.25, 0.5];

/// No edit leaves a cell thinner than this many steps. Other programs would take its two sides for
/// one.
const THINNEST: f64 = 1e-5;

struct Smoother<'a> {
    surface: Surface<'a>,
    slab: &'a Slab<'a>,
    /// One for each Steiner point.
    states: Vec<State>,
    pending_points: Vec<u32>,
    pending_cells: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct State {
    is_on_dome: bool,
    is_pending: bool,
    tries: u8,
    /// How much farther it may move, once it has.
    range: Option<f64>,
}

impl Slab<'_> {
    /// `domes` says for each Steiner point whether it is on a dome.
    pub(super) fn smooth(&self, complex: &mut Complex, domes: &[bool]) {
        let onward = [0, 1].map(|side| {
            let other = self.outlines[1 - side].point(0);
            difference(&self.outlines[side].foot(other), &other)
        });
        let steiner_points = complex.steiner_points();
        let cell_count = complex.cells.len() as u32;
        let mut smoother = Smoother {
            surface: Surface {
                complex,
                bending: Bending::new(self.step, self.settings.detail),
                onward,
            },
            slab: self,
            states: domes
                .iter()
                .map(|&is_on_dome| State {
                    is_on_dome,
                    ..State::default()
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
    fn state(&mut self, v: u32) -> Option<&mut State> {
        let steiner = v.checked_sub(self.surface.complex.steiner_points().start)?;
        Some(&mut self.states[steiner as usize])
    }

    fn is_on_dome(&self, v: u32) -> bool {
        let steiner = v.checked_sub(self.surface.complex.steiner_points().start);
        steiner.is_some_and(|steiner| self.states[steiner as usize].is_on_dome)
    }

    /// The cost of reshaping a dome by `volume`.
    fn dome_toll(&self, volume: f64) -> f64 {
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
        // An even permutation of the corners that puts first those opposite the two facets.
        let order = match neighbours.map(|beyond| complex.is_solid(beyond) != is_solid) {
            [true, true, false, false] => [0, 1, 2, 3],
            [true, false, true, false] => [0, 2, 3, 1],
            [true, false, false, true] => [0, 3, 1, 2],
            [false, true, true, false] => [1, 2, 0, 3],
            [false, true, false, true] => [1, 3, 2, 0],
            [false, false, true, true] => [2, 3, 0, 1],
            _ => return,
        };
        let [a, b, mut c, mut d] = order.map(|slot| complex.cells[cell as usize][slot]);
        if complex.is_gone(cell) || complex.is_in_a_plane([a, b]) || complex.is_in_a_plane([c, d]) {
            return;
        }
        if !is_solid {
            std::mem::swap(&mut c, &mut d);
        }
        // Seen from outside:
        //      d            d
        //     /|\          / \
        //    a | b   =>   a---b
        //     \|/          \ /
        //      c            c
        let old = [surface.facet([b, c, d]), surface.facet([a, d, c])];
        let new = [surface.facet([b, c, a]), surface.facet([a, d, b])];
        let mut before = surface.edge([c, d], old) + old[0].cost + old[1].cost;
        let mut after = surface.edge([a, b], new) + new[0].cost + new[1].cost;
        // The solid cell behind the triangle that leaves out a corner.
        let behind = |left_out| {
            if is_solid {
                cell
            } else {
                complex.opposite(cell, left_out)
            }
        };
        for (triangle, left_out, [was, would_be]) in [
            ([b, c, d], a, [old[0], new[0]]),
            ([d, b, c], a, [old[0], new[1]]),
            ([a, d, c], b, [old[1], new[1]]),
            ([c, a, d], b, [old[1], new[0]]),
        ] {
            let outer = surface.beyond(behind(left_out), triangle);
            before += surface.edge([triangle[0], triangle[1]], [outer, was]);
            after += surface.edge([triangle[0], triangle[1]], [outer, would_be]);
        }
        // Convex rings are joined by their hull, and only a fin or a sliver is a reason to dent it.
        let kind = Some(if is_solid { Convex::Part } else { Convex::Hole });
        let dents_hull = || {
            [a, b, c, d]
                .into_iter()
                .all(|v| self.slab.convex(v) == kind)
        };
        let swept = || {
            let [p, q, r, s] = [a, b, c, d].map(|v| complex.point(v));
            dot(&area_vector([p, q, r]), &difference(&s, &p)).abs() / 6.0
        };
        let toll = if [a, b, c, d].into_iter().any(|v| self.is_on_dome(v)) {
            self.dome_toll(swept())
        } else {
            0.0
        };
        let is_better = after.total + toll < before.total - LEAST_GAIN * self.slab.step;
        if is_better
            && (before.flaws - after.flaws > surface.bending.worst_fold() || !dents_hull())
            && surface.is_unused(cell, [a, b])
        {
            self.surface.complex.labels[cell as usize] = [!is_solid; 2];
            self.pending_cells
                .extend(neighbours.into_iter().filter(|&beyond| beyond != RIM));
            for v in [a, b, c, d] {
                self.queue(v);
            }
        }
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
        let toll_of_one = if is_on_dome { self.dome_toll(1.0) } else { 0.0 };
        let toll = |place: Point3| {
            if is_on_dome {
                toll_of_one * fan.swept_volume(here, place)
            } else {
                0.0
            }
        };
        let worth = step
            * if is_on_dome {
                DOME_POINT_WORTH
            } else {
                POINT_WORTH
            };
        let is_edited = self.collapse(v, &star, &fan, |place| now.total + worth - toll(place))
            || (now.flaws > 0.0
                && self.shift(v, &star, &fan, |place| {
                    now.total - 0.1 * now.flaws - toll(place)
                }));
        if is_edited {
            self.pending_cells.extend(star);
            self.queue(v);
            for at in 0..fan.len() {
                self.queue(fan.spoke(at).end);
            }
        }
    }

    /// Merges `v` into the neighbour where that costs least, among those where it is under the
    /// `limit` for that place.
    fn collapse(&mut self, v: u32, star: &[u32], fan: &Fan, limit: impl Fn(Point3) -> f64) -> bool {
        let complex = &*self.surface.complex;
        let walls = OnceCell::new();
        let mut offers: SmallVec<[(f64, usize); 12]> = SmallVec::new();
        for target in nearest(0..fan.len(), |at| {
            distance(complex.point(v), complex.point(fan.spoke(at).end))
        }) {
            let w = fan.spoke(target).end;
            let limit = limit(complex.point(w));
            if limit > 0.0
                && walls
                    .get_or_init(|| complex.walls(star, v))
                    .enclose(w, complex.point(w))
                && let Some(cost) = self.surface.cost_merged(fan, target)
                && cost.total < limit
            {
                offers.push((cost.total - limit, target));
            }
        }
        offers.sort_by(|a, b| a.0.total_cmp(&b.0));

        let is_valid = |target: usize| {
            let w = fan.spoke(target).end;
            // A new spoke that is an edge already is one of a cell at `v`, or the cells would
            // overlap.
            let may_join = |x: u32| {
                let has_both = |&&cell: &&u32| {
                    [w, x]
                        .iter()
                        .all(|end| complex.cells[cell as usize].contains(end))
                };
                star.iter()
                    .find(has_both)
                    .is_none_or(|&cell| self.surface.is_unused(cell, [w, x]))
            };
            complex.is_roomy(
                star,
                v,
                complex.point(w),
                Some(w),
                THINNEST * self.slab.step,
            ) && (2..fan.len() - 1).all(|at| may_join(fan.spoke(target + at).end))
                && complex.can_move(star, v, complex.point(w), Some(w))
        };
        let Some(&(_, target)) = offers.iter().find(|&&(_, target)| is_valid(target)) else {
            return false;
        };
        self.surface
            .complex
            .collapse(star, v, fan.spoke(target).end);
        true
    }

    /// Moves `v` toward the corner of its cells where that costs least, if it is under the `limit`
    /// for that place.
    fn shift(&mut self, v: u32, star: &[u32], fan: &Fan, limit: impl Fn(Point3) -> f64) -> bool {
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
        let mean_spoke = (0..fan.len())
            .map(|at| distance(here, complex.point(fan.spoke(at).end)))
            .sum::<f64>()
            / fan.len() as f64;
        let steiner = (v - complex.steiner_points().start) as usize;
        let range = self.states[steiner].range.unwrap_or(mean_spoke);
        let mut best = None;
        let mut best_gain = 0.0;
        for corner in nearest(
            corners.into_iter().filter(|&corner| corner != v),
            |corner| distance(here, complex.point(corner)),
        ) {
            for stride in STRIDES {
                let there = complex.point(corner);
                let place = self.slab.settings.precision.round(between(
                    here,
                    there,
                    stride * (range / distance(here, there)).min(1.0),
                ));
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
            let mut places = single::nearby(complex.point(v)).take(27);
            if let Some(place) = places.find(|&place| complex.can_move(&star, v, place, None)) {
                complex.points[v as usize] = place;
            }
        }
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
