//! Chooses, for each side of the slab, the cells that are solid near it.
//!
//! A cell that meets a plane anywhere but on a ring is *forced*: it is solid near that plane
//! exactly if the region is there. The other cells have a [vote](super::votes), which yields to two
//! rules.
//!
//! - The cells around an edge of a ring form a *strip*. From the inside out, it is solid up to some
//!   facet and empty after it.
//! - A cell that meets the plane in just a point of a ring is a *cone*. Around that point, the
//!   solid cells are connected, and so are the empty ones.
//!
//! ```text
//!          \ solid | solid / empty /       A strip, seen along its edge e
//!   forced  \      |     /      /   forced
//!   solid     \    |   /    /       empty
//!   ############### e ------------------
//! ```
//!
//! The solid then meets the plane in exactly the region, and its surface is manifold there.

use std::ops::Range;

use geom_predicates::Point3;
use simplex_mesh::{Mesh, RIM};

use super::Slab;
use super::label::{Forced, Label};
use super::votes::{FIRM, FIXED, Vote, vote};

/// How often the labels are chosen again to be rid of handles. Each time may make others, but far
/// fewer.
const ROUNDS: usize = 4;

/// The strip of a cell that is in none. It is beyond the end of the list of strips.
const NO_STRIP: u32 = u32::MAX;

/// What is known of one cell.
#[derive(Clone, Copy)]
struct CellInfo {
    forced: Forced,
    /// How many corners it has on each side.
    counts: [u8; 2],
    votes: [Vote; 2],
    /// The strip that it is in on each side.
    strips: [u32; 2],
}

struct Strip {
    side: usize,
    /// Its cells among those of all strips, from the inside out.
    cells: Range<usize>,
    is_pending: bool,
}

/// The labels of one slab's cells, while they are being chosen.
struct Labelling<'a> {
    slab: &'a Slab<'a>,
    mesh: &'a Mesh,
    infos: Vec<CellInfo>,
    strips: Vec<Strip>,
    strip_cells: Vec<u32>,
    /// The strips whose votes have changed since they were counted.
    pending: Vec<u32>,
    /// For each side, the cells that have only a point of a ring there.
    cones: [Vec<u32>; 2],
    labels: Vec<Label>,
}

impl Slab<'_> {
    /// Labels the cells of `mesh`, which are Delaunay once the second plane is moved by `shift`.
    pub(super) fn labels(&self, mesh: &Mesh, shift: Point3) -> Vec<Label> {
        let mut labelling = Labelling::new(self, mesh, shift);
        labelling.settle();
        for _ in 0..ROUNDS {
            // The cells of each handle are made to vote for their upright labels. Those connect the
            // planes only where the regions overlap, so they leave no handle.
            let upright = |cell: u32| {
                let forced = labelling.infos[cell as usize].forced;
                self.upright_label(mesh.cells[cell as usize], forced, shift)
            };
            let is_upright = |cell: u32| upright(cell) == labelling.labels[cell as usize];
            let handles = self.handles(mesh, &labelling.labels, is_upright);
            if handles.is_empty() {
                break;
            }

            let labels: Vec<_> = handles.iter().map(|&cell| upright(cell)).collect();
            for (cell, label) in handles.into_iter().zip(labels) {
                labelling.change_votes(cell, label.map(|is_solid| vote(is_solid, FIXED)));
            }
            labelling.settle();
        }
        labelling.labels
    }
}

impl<'a> Labelling<'a> {
    fn new(slab: &'a Slab<'a>, mesh: &'a Mesh, shift: Point3) -> Self {
        let info = |&cell: &[u32; 4]| {
            let bases = slab.bases(cell);
            let forced = [0, 1].map(|side| slab.outlines[side].holds(bases[side].corners()));
            let votes = if forced.contains(&None) {
                slab.votes(cell, &bases, forced, shift)
            } else {
                [0; 2]
            };
            CellInfo {
                forced,
                counts: bases.map(|base| base.corners().len() as u8),
                votes,
                strips: [NO_STRIP; 2],
            }
        };
        let infos: Vec<_> = mesh.cells.iter().map(info).collect();
        let forced_solid = |info: &CellInfo| info.forced.map(|label| label == Some(true));
        let labels = infos.iter().map(forced_solid).collect();

        let mut labelling = Self {
            slab,
            mesh,
            labels,
            infos,
            strips: Vec::new(),
            strip_cells: Vec::new(),
            pending: Vec::new(),
            cones: Default::default(),
        };
        for cell in 0..mesh.cells.len() as u32 {
            let CellInfo { forced, counts, .. } = labelling.infos[cell as usize];
            for side in 0..2 {
                if counts[side] == 1 && forced[side].is_none() {
                    labelling.cones[side].push(cell);
                } else if counts[side] == 3 && forced[side] == Some(true) {
                    labelling.add_strips(side, cell);
                }
            }
        }
        labelling
    }

    /// The neighbours of `cell` across the facets that leave out one of its corners on `side`. They
    /// share all of its corners on the other side.
    fn neighbours_toward(&self, cell: u32, side: usize) -> impl Iterator<Item = u32> + use<'a> {
        let slab = self.slab;
        let facets = self.mesh.cells[cell as usize]
            .into_iter()
            .zip(self.mesh.neighbours[cell as usize]);
        facets
            .filter(move |&(left_out, _)| slab.side(left_out) == side)
            .map(|(_, neighbour)| neighbour)
    }

    /// Lists the strips that start beside `first`, which stands on a triangle of the region on
    /// `side`.
    fn add_strips(&mut self, side: usize, first: u32) {
        for mut cell in self.neighbours_toward(first, side) {
            let number = self.strips.len() as u32;
            let start = self.strip_cells.len();
            let mut last = first;
            while cell != RIM && self.infos[cell as usize].forced[side].is_none() {
                self.strip_cells.push(cell);
                self.infos[cell as usize].strips[side] = number;
                // Turn around the ring's edge: leave by the facet that was not the way in.
                let exit = self
                    .neighbours_toward(cell, 1 - side)
                    .find(|&next| next != last);
                last = cell;
                cell = exit.expect("two facets hold the edge");
            }
            if start < self.strip_cells.len() {
                self.strips.push(Strip {
                    side,
                    cells: start..self.strip_cells.len(),
                    is_pending: true,
                });
                self.pending.push(number);
            }
        }
    }

    /// Labels the pending strips until none is left, and then the cones, which depend on them.
    fn settle(&mut self) {
        while !self.pending.is_empty() {
            for strip in std::mem::take(&mut self.pending) {
                self.label_strip(strip);
            }
        }
        for side in 0..2 {
            self.label_cones(side);
        }
    }

    /// Sets the votes of `cell`, and queues its strips to be labelled again.
    fn change_votes(&mut self, cell: u32, votes: [Vote; 2]) {
        self.infos[cell as usize].votes = votes;
        for number in self.infos[cell as usize].strips {
            if let Some(strip) = self.strips.get_mut(number as usize)
                && !strip.is_pending
            {
                strip.is_pending = true;
                self.pending.push(number);
            }
        }
    }

    /// Ends the solid part of a strip where that agrees with the greatest weight of votes.
    fn label_strip(&mut self, number: u32) {
        let side = self.strips[number as usize].side;
        let cells = self.strips[number as usize].cells.clone();

        // Votes for solid are positive, so the best solid part is the prefix with the greatest sum.
        let mut sum = 0;
        let mut best_sum = 0;
        let mut solid_end = cells.start;
        for at in cells.clone() {
            sum += i64::from(self.infos[self.strip_cells[at] as usize].votes[side]);
            if sum > best_sum {
                best_sum = sum;
                solid_end = at + 1;
            }
        }

        for at in cells {
            let cell = self.strip_cells[at];
            let is_solid = at < solid_end;
            self.labels[cell as usize][side] = is_solid;

            // A cell that is forced on neither side is in two strips. If it is outvoted here, it
            // changes its vote in both, so that they come to agree. The vote grows each time until
            // it is firm, so this ends.
            let old = self.infos[cell as usize].votes[side];
            if (old > 0) != is_solid && old.abs() < FIRM {
                self.change_votes(cell, [vote(is_solid, 8 * old.abs()); 2]);
            }
        }
        self.strips[number as usize].is_pending = false;
    }

    /// Labels the cones of `side` by their votes, and then reverses those that break the rule.
    ///
    /// Around a point of a ring, the cells that are not cones form one solid arc and one empty arc.
    /// Each cone must be connected, through cones like itself, to the arc of its own kind.
    fn label_cones(&mut self, side: usize) {
        for &cone in &self.cones[side] {
            self.labels[cone as usize][side] = self.infos[cone as usize].votes[side] > 0;
        }
        let mut is_cut_off = vec![false; self.mesh.cells.len()];
        for is_solid in [false, true] {
            for cone in self.cut_off_cones(side, is_solid, &mut is_cut_off) {
                self.labels[cone as usize][side] = !is_solid;
                is_cut_off[cone as usize] = false;
            }
        }
    }

    /// The cones of `side` with the label `is_solid` that are not connected to their arc. They are
    /// also marked in `is_cut_off`, which must start all false.
    fn cut_off_cones(&self, side: usize, is_solid: bool, is_cut_off: &mut [bool]) -> Vec<u32> {
        let around_apex = |cone: u32| self.neighbours_toward(cone, 1 - side);
        let is_alike = |cell: u32| {
            // Beyond the rim all is empty.
            let is_cell_solid = cell != RIM && self.labels[cell as usize][side];
            is_cell_solid == is_solid
        };
        let is_cone = |cell: u32| cell != RIM && self.infos[cell as usize].counts[side] == 1;

        // A cone that touches its arc is connected. Suspect all the others.
        let mut suspects = Vec::new();
        for &cone in &self.cones[side] {
            if is_alike(cone) && !around_apex(cone).any(|cell| is_alike(cell) && !is_cone(cell)) {
                is_cut_off[cone as usize] = true;
                suspects.push(cone);
            }
        }

        // Clear the suspects that touch a connected cone, and flood on from those.
        let mut front = Vec::new();
        for &cone in &suspects {
            if around_apex(cone).any(|cell| is_alike(cell) && !is_cut_off[cell as usize]) {
                front.push(cone);
            }
        }
        while let Some(cell) = front.pop() {
            if cell != RIM && is_cut_off[cell as usize] {
                is_cut_off[cell as usize] = false;
                front.extend(around_apex(cell));
            }
        }

        suspects.retain(|&cone| is_cut_off[cone as usize]);
        suspects
    }
}
