//! Chooses, for each side of the slab, the cells that are solid near it.
//!
//! A cell that meets a plane anywhere but on a ring is solid near it just if the region is there.
//! The others have a [vote](super::votes), which yields to two rules. The *strip* of cells around
//! an edge of a ring is solid up to some facet and empty after it. And around a point of a ring,
//! the solid cells are connected, and so are the empty ones. The solid then meets the plane in
//! exactly the region, and its surface is manifold there.

use std::ops::Range;

use geom_predicates::Point3;
use simplex_mesh::{Mesh, RIM};

use super::Slab;
use super::votes::{FIRM, FIXED, Vote, vote};

/// Whether a cell is solid near side 0, and near side 1.
pub(super) type Label = [bool; 2];

/// The labels that the regions force.
pub(super) type Forced = [Option<bool>; 2];

/// How often the labels are chosen again to be rid of handles. Each time may make others, but far
/// fewer.
const ROUNDS: usize = 4;

/// Stands for no strip.
const NONE: u32 = u32::MAX;

/// What is known of one cell.
#[derive(Clone, Copy)]
struct Ballot {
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

struct Election<'a> {
    slab: &'a Slab<'a>,
    mesh: &'a Mesh,
    ballots: Vec<Ballot>,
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
        let mut election = Election::new(self, mesh, shift);
        election.hold();
        for _ in 0..ROUNDS {
            // Under the upright labels a column is only where the regions overlap, so they leave no
            // handle.
            let upright = |cell: u32| {
                self.upright_label(
                    mesh.cells[cell as usize],
                    election.ballots[cell as usize].forced,
                    shift,
                )
            };
            let handles = self.handles(mesh, &election.labels, |cell| {
                upright(cell) == election.labels[cell as usize]
            });
            if handles.is_empty() {
                break;
            }
            let labels: Vec<_> = handles.iter().map(|&cell| upright(cell)).collect();
            for (cell, label) in handles.into_iter().zip(labels) {
                election.change_votes(cell, label.map(|is_solid| vote(is_solid, FIXED)));
            }
            election.hold();
        }
        election.labels
    }
}

impl<'a> Election<'a> {
    fn new(slab: &'a Slab<'a>, mesh: &'a Mesh, shift: Point3) -> Self {
        let ballot = |&cell: &[u32; 4]| {
            let bases = slab.bases(cell);
            let forced = [0, 1].map(|side| slab.outlines[side].holds(bases[side].corners()));
            let votes = if forced.contains(&None) {
                slab.votes(cell, &bases, forced, shift)
            } else {
                [0; 2]
            };
            Ballot {
                forced,
                counts: bases.map(|base| base.corners().len() as u8),
                votes,
                strips: [NONE; 2],
            }
        };
        let ballots: Vec<_> = mesh.cells.iter().map(ballot).collect();
        let mut election = Self {
            slab,
            mesh,
            labels: ballots
                .iter()
                .map(|ballot| ballot.forced.map(|label| label == Some(true)))
                .collect(),
            ballots,
            strips: Vec::new(),
            strip_cells: Vec::new(),
            pending: Vec::new(),
            cones: Default::default(),
        };
        for cell in 0..mesh.cells.len() as u32 {
            let Ballot { forced, counts, .. } = election.ballots[cell as usize];
            for side in 0..2 {
                match (counts[side], forced[side]) {
                    (1, None) => election.cones[side].push(cell),
                    (3, Some(true)) => election.add_strips(side, cell),
                    _ => {}
                }
            }
        }
        election
    }

    /// The neighbours of `cell` across the facets that leave out one of its corners on `side`.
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
            while cell != RIM && self.ballots[cell as usize].forced[side].is_none() {
                self.strip_cells.push(cell);
                self.ballots[cell as usize].strips[side] = number;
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

    fn hold(&mut self) {
        while !self.pending.is_empty() {
            for strip in std::mem::take(&mut self.pending) {
                self.label_strip(strip);
            }
        }
        for side in 0..2 {
            self.label_cones(side);
        }
    }

    fn change_votes(&mut self, cell: u32, votes: [Vote; 2]) {
        self.ballots[cell as usize].votes = votes;
        for number in self.ballots[cell as usize].strips {
            if let Some(strip) = self.strips.get_mut(number as usize)
                && !strip.is_pending
            {
                strip.is_pending = true;
                self.pending.push(number);
            }
        }
    }

    /// Stops the solid in a strip where that pleases the most votes.
    fn label_strip(&mut self, number: u32) {
        let Strip {
            side, ref cells, ..
        } = self.strips[number as usize];
        let cells = cells.clone();
        let mut sum = 0;
        let mut best_sum = 0;
        let mut solid_end = cells.start;
        for at in cells.clone() {
            sum += i64::from(self.ballots[self.strip_cells[at] as usize].votes[side]);
            if sum > best_sum {
                best_sum = sum;
                solid_end = at + 1;
            }
        }
        for at in cells {
            let cell = self.strip_cells[at];
            let is_solid = at < solid_end;
            self.labels[cell as usize][side] = is_solid;
            // A cell that is free on both sides takes its defeat to its other strip, so that the
            // two come to agree. Its vote grows each time, until it is firm, so this ends.
            let old = self.ballots[cell as usize].votes[side];
            if (old > 0) != is_solid && old.abs() < FIRM {
                self.change_votes(cell, [vote(is_solid, 8 * old.abs()); 2]);
            }
        }
        self.strips[number as usize].is_pending = false;
    }

    /// Labels the cones of `side` by their votes, and then turns over those that are cut off from
    /// their like among the other cells at their apex. Those others form one solid arc and one
    /// empty one.
    fn label_cones(&mut self, side: usize) {
        let cones = &self.cones[side];
        for &cone in cones {
            self.labels[cone as usize][side] = self.ballots[cone as usize].votes[side] > 0;
        }
        let mut is_cut_off = vec![false; self.mesh.cells.len()];
        for kind in [false, true] {
            // Beyond the rim all is empty.
            let is_of_kind = |cell: u32| {
                self.labels
                    .get(cell as usize)
                    .is_some_and(|label| label[side])
                    == kind
            };
            let is_cone = |cell: u32| {
                self.ballots
                    .get(cell as usize)
                    .is_some_and(|ballot| ballot.counts[side] == 1)
            };
            let mut front = Vec::new();
            let mut doubtful = Vec::new();
            for &cone in cones.iter().filter(|&&cone| is_of_kind(cone)) {
                if !self
                    .neighbours_toward(cone, 1 - side)
                    .any(|cell| is_of_kind(cell) && !is_cone(cell))
                {
                    is_cut_off[cone as usize] = true;
                    doubtful.push(cone);
                }
            }
            for &cone in &doubtful {
                let is_connected = |cell: u32| is_of_kind(cell) && !is_cut_off[cell as usize];
                if self.neighbours_toward(cone, 1 - side).any(is_connected) {
                    front.push(cone);
                }
            }
            while let Some(cell) = front.pop() {
                if is_cut_off
                    .get_mut(cell as usize)
                    .is_some_and(std::mem::take)
                {
                    front.extend(self.neighbours_toward(cell, 1 - side));
                }
            }
            for cone in doubtful {
                if std::mem::take(&mut is_cut_off[cone as usize]) {
                    self.labels[cone as usize][side] = !kind;
                }
            }
        }
    }
}
