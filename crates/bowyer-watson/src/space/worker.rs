//! The three steps of one insertion in space.
//!
//! A cell *conflicts* with a site if the site is inside its sphere. The cells that do are the
//! site's *cavity*, and the facets around the cavity are its *walls*.
//!
//! 1. [`Worker::walk`] goes from the last insertion to a cell that conflicts.
//! 2. [`Worker::dig`] finds the rest of the cavity from there, and marks its cells dead.
//! 3. [`Worker::fill`] joins the site to each wall by a new cell.
//!
//! Digging and filling take time in proportion to the cavity. Only filling writes corners or links,
//! so until then an insertion can be abandoned by clearing the marks.
//!
//! One stack holds both the free cells and the cavity, whose cells are thus the first to be reused:
//!
//! ```text
//!               0           spare                     top
//! after dig     | free cells  |         cavity         |
//! after fill    | free cells     | a new cell per wall |
//!               0              spare                  top
//! ```
//!
//! Usually there are more walls than cells in the cavity, and `spare` falls instead.

use std::hint::cold_path;

use geom_predicates::lanes::{Bounds, Lanes, Probe};

use super::claims::Permit;
use super::conflicts::{conflicts, sites};
use super::facet_mask::FacetMask;
use super::fill::Filler;
use crate::exact::Exact;
use crate::slot::{cell_of, cell_with_number};
use crate::store::View;

/// The most cells that a worker takes from the store beyond its need.
pub(super) const BLOCK: usize = 512;

/// One thread's state between insertions.
pub(super) struct Worker {
    /// A cell near the last site inserted, where the next walk starts.
    pub(super) hint: u32,
    /// Sites put aside because another worker was in the way.
    pub(super) deferred: Vec<u32>,
    /// How many cells the last insertion asked for, if the store did not have them. Otherwise zero.
    pub(super) missing_cells: usize,
    /// A slot of each dead cell: `spare` free ones, and above those the cavity.
    stack: Vec<u32>,
    pub(super) spare: usize,
    /// The walls of the cavity, as slots of the cells inside it.
    walls: Vec<u32>,
    pub(super) filler: Filler,
    /// Cells visited by walks or dug out.
    pub(super) work: u64,
    /// Whether the lattice test comes before the filter.
    pub(super) is_lattice_first: bool,
    /// How often, in this time slice, the second of those two tests has been of use.
    pub(super) fallbacks: u64,
}

/// Where a cavity ends in the lists of the worker that dug it.
#[derive(Clone, Copy)]
pub(super) struct Cavity {
    /// The end of its cells in [`Worker::stack`].
    top: usize,
    /// The end of its walls in [`Worker::walls`].
    pub(super) wall_count: usize,
}

impl Worker {
    /// A worker for a triangulation of so many `corners`, the ghost included.
    pub(super) fn new(corners: usize) -> Self {
        Self {
            hint: 0,
            deferred: Vec::new(),
            missing_cells: 0,
            stack: vec![0; 64],
            spare: 0,
            walls: vec![0; 64],
            filler: Filler::new(corners),
            work: 0,
            is_lattice_first: false,
            fallbacks: 0,
        }
    }

    /// Moves the hint to a cell that conflicts with `site`. Returns false if another worker is in
    /// the way, or the site is at a corner.
    ///
    /// Each step crosses a facet that has the site beyond it, which in a Delaunay triangulation
    /// never cycles.
    #[inline(always)]
    pub(super) fn walk<L: Lanes>(
        &mut self,
        exact: Exact<'_, 4>,
        probe: &Probe<L>,
        site: u32,
        permit: &impl Permit,
    ) -> bool {
        let view = exact.view;
        loop {
            self.work += 1;
            let (is_inside, beyond) = probe.locate(sites(view, view.corners(self.hint)));
            if is_inside {
                return true;
            }

            // The facet is guessed from the signs alone, so the step need not wait for the error
            // bounds. If no sign says yes, the guess is out of range, and is not certain either.
            let mut facet = beyond.yes.trailing_zeros();
            if !beyond.is_certain(facet) {
                cold_path();
                match exact.exit(self.hint, site, beyond) {
                    Some(exit) => facet = exit,
                    // With no exit the site is in the closed cell, and so inside its sphere unless
                    // it is a corner. In a ghost cell, it is beyond the hull.
                    None => return !exact.repeats_a_corner(self.hint, site),
                }
            }

            // The next cell shares all its corners with this one, but for that opposite the facet.
            let slot = view.link(self.hint + facet);
            if !permit.claim(view.corner(slot)) {
                return false;
            }
            self.hint = cell_of(slot);
        }
    }

    /// Collects the cavity of `site`, breadth first from the hint, and its walls. Returns `None`,
    /// with no cell left marked, if another worker is in the way.
    ///
    /// No branch depends on a filter's answer, which could not be predicted. Instead four entries
    /// are written to the end of each list, and the list then grows by as many as are real.
    #[inline(always)]
    pub(super) fn dig<L: Lanes, const LATTICE_FIRST: bool>(
        &mut self,
        exact: Exact<'_, 4>,
        bounds: Bounds,
        probe: &Probe<L>,
        site: u32,
        permit: &impl Permit,
    ) -> Option<Cavity> {
        let view = exact.view;
        // The cells from `next` up to `top` are the queue of the search.
        let mut next = self.spare;
        let mut top = self.spare + 1;
        let mut wall_count = 0;
        let mut stack = &mut self.stack[..];
        let mut walls = &mut self.walls[..];
        let mut corner_numbers = self.filler.start(view, self.hint);
        stack[next] = self.hint;

        while next < top {
            // A cell is queued as the slot of the facet that it was reached through. So the corner
            // at that slot is the only one that may be new to the cavity.
            let slot = stack[next];
            if !permit.claim(view.corner(slot)) {
                drop(corner_numbers);
                self.abandon(view, Cavity { top, wall_count });
                return None;
            }
            let fallbacks = &mut self.fallbacks;
            let conflicting =
                conflicts::<L, LATTICE_FIRST>(exact, probe, bounds, slot, site, fallbacks);

            // Each list needs room for the four entries that are written below.
            if top + 4 > stack.len() || wall_count + 4 > walls.len() {
                self.stack.resize(2 * top + 8, 0);
                self.walls.resize(2 * wall_count + 8, 0);
                stack = &mut self.stack[..];
                walls = &mut self.walls[..];
            }
            let cell = cell_of(slot);
            let links = view.links(slot);
            corner_numbers.add(view.corner(slot));

            // Facets whose far cell also conflicts extend the cavity. The others are its walls.
            let new_walls = !conflicting;

            // A cell can be reached through several facets, so skip those already queued.
            let visited = FacetMask::from_fn(|facet| view.is_dead(links[facet]));
            let unvisited = conflicting.without(visited);
            // A dead cell conflicts from every side, so this never clears a mark.
            for (facet, link) in links.into_iter().enumerate() {
                view.set_dead(link, conflicting.contains(facet));
            }

            let queued = unvisited.padded_list().map(|facet| view.link(cell + facet));
            stack[top..top + 4].copy_from_slice(&queued);
            let wall_slots = new_walls.padded_list().map(|facet| cell + facet);
            walls[wall_count..wall_count + 4].copy_from_slice(&wall_slots);

            next += 1;
            top += unvisited.count();
            wall_count += new_walls.count();
        }

        self.work += (top - self.spare) as u64;
        Some(Cavity { top, wall_count })
    }

    /// Joins `site` to the walls of `cavity`. Returns false, and abandons the cavity, if the store
    /// is short of cells.
    #[inline(always)]
    pub(super) fn fill(&mut self, view: View<'_>, site: u32, cavity: Cavity) -> bool {
        let mut top = cavity.top;
        if top < cavity.wall_count {
            match self.take_free_cells(view, cavity) {
                Some(new_top) => top = new_top,
                None => return false,
            }
        }

        self.spare = top - cavity.wall_count;
        let cells = &self.stack[self.spare..top];
        let walls = &self.walls[..cavity.wall_count];
        self.filler.fill(view, site, walls, cells);
        self.hint = cell_of(cells[cells.len() - 1]);
        true
    }

    /// Puts cells from the store under `cavity`, so that the stack has at least one for each wall,
    /// and returns its new top. Abandons the cavity if the store has too few.
    #[cold]
    fn take_free_cells(&mut self, view: View<'_>, cavity: Cavity) -> Option<usize> {
        // The surplus grows with the work done, so that a small input does not take a whole block.
        let surplus = BLOCK.min(self.work as usize);
        let count = cavity.wall_count - cavity.top + surplus;
        let Some(block) = view.fresh_block(count) else {
            self.missing_cells = count;
            self.abandon(view, cavity);
            return None;
        };

        // The stack is used from the top, so the lowest numbers go there.
        let free_cells = block.rev().map(cell_with_number);
        self.stack.truncate(cavity.top);
        self.stack.splice(self.spare..self.spare, free_cells);

        // Leave room for the next cavity.
        let top = cavity.top + count;
        self.stack.resize(top + 256, 0);
        Some(top)
    }

    /// Marks the cells of `cavity` as alive again.
    #[cold]
    pub(super) fn abandon(&self, view: View<'_>, cavity: Cavity) {
        for &slot in self.cavity_cells(cavity) {
            view.set_dead(slot, false);
        }
    }

    /// A slot of each cell of `cavity`, which has not been filled.
    pub(super) fn cavity_cells(&self, cavity: Cavity) -> &[u32] {
        &self.stack[self.spare..cavity.top]
    }

    /// A slot of each cell that has just filled `cavity`.
    pub(super) fn new_cells(&self, cavity: Cavity) -> &[u32] {
        &self.stack[self.spare..][..cavity.wall_count]
    }
}
