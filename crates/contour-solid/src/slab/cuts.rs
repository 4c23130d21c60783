//! Cuts the cells whose two labels differ, and gathers what is solid.
//!
//! Cutting a rung bisects every cell around it. Rungs are cut in one order for all cells, so neighbours divide
//! their common facet alike. Once all its rungs are cut, no shard of a cell has corners on both planes.

use geom_predicates::Point3;
use rustc_hash::FxHashMap;
use simplex_mesh::RIM;
use smallvec::SmallVec;

use super::Slab;
use super::labels::Label;
use super::pinches::{self, Ring};
use crate::piece::{Piece, facets};

/// A part of a cell.
#[derive(Clone, Copy)]
pub(super) struct Shard {
    pub(super) corners: [u32; 4],
    pub(super) is_solid: bool,
}

/// Bisects those of `shards` that have the edge `ends` at the point `middle`. The halves keep their orientation.
pub(super) fn bisect(shards: &mut Vec<Shard>, from: usize, ends: [u32; 2], middle: u32) {
    for at in from..shards.len() {
        let Shard { corners, is_solid } = shards[at];
        if ends.iter().all(|end| corners.contains(end)) {
            let half = |end| Shard { corners: corners.map(|v| if v == end { middle } else { v }), is_solid };
            shards[at] = half(ends[0]);
            shards.push(half(ends[1]));
        }
    }
}

/// The points on the rungs that are cut. Their numbers follow the slab's own.
struct Cuts {
    numbers: FxHashMap<[u32; 2], u32>,
    points: Vec<Point3>,
    /// For each point of the slab, whether a rung at it is cut.
    is_touched: Vec<bool>,
}

impl Slab<'_> {
    pub(super) fn carve(&self, labels: &[Label], with_cells: bool) -> Piece {
        let (cuts, first_cut) = (self.cuts(labels), self.points.len() as u32);
        let (mut shards, mut rings) = (Vec::new(), vec![Ring::default(); cuts.points.len()]);
        let mut is_broken = vec![false; self.cells.len()];
        for (cell, &label) in (0..).zip(labels) {
            let own = cuts.on(self.rungs(cell));
            for &(cut, rung) in &own {
                rings[(cut - first_cut) as usize].meet(label, self.is_on_rim(cell, rung));
            }
            if !own.is_empty() && label != [false; 2] {
                is_broken[cell as usize] = true;
                self.shatter(cell, label, &own, &mut shards);
            }
        }
        let mut piece = Piece { points: cuts.points, ..Piece::default() };
        pinches::mend(&mut shards, &rings, &self.points, &mut piece.points);
        shards.retain(|shard| shard.is_solid);
        let mut loose: Vec<_> = shards.iter().flat_map(|shard| facets(shard.corners)).collect();
        let whole = || (0..self.cells.len()).filter(|&cell| labels[cell][0] && !is_broken[cell]);
        for cell in whole() {
            for (facet, across) in facets(self.cells[cell]).into_iter().zip(self.neighbours[cell]) {
                if across != RIM && is_broken[across as usize] {
                    loose.push(facet);
                } else if (across == RIM || !labels[across as usize][0]) && !self.is_in_a_plane(facet) {
                    piece.triangles.push(facet);
                }
            }
        }
        piece.triangles.extend(unpaired(&loose).filter(|&facet| !self.is_in_a_plane(facet)));
        if with_cells {
            piece.cells = whole()
                .map(|cell| self.cells[cell])
                .chain(shards.iter().map(|shard| shard.corners))
                .collect();
        }
        piece
    }

    fn cuts(&self, labels: &[Label]) -> Cuts {
        let is_touched = vec![false; self.points.len()];
        let (mut cuts, mut hints) =
            (Cuts { numbers: FxHashMap::default(), points: Vec::new(), is_touched }, [0; 2]);
        for rung in (0..).zip(labels).filter(|(_, [a, b])| a != b).flat_map(|(cell, _)| self.rungs(cell)) {
            cuts.numbers.entry(rung).or_insert_with(|| {
                cuts.points.push(self.cut_point(rung, &mut hints));
                rung.into_iter().for_each(|v| cuts.is_touched[v as usize] = true);
                (self.points.len() + cuts.points.len() - 1) as u32
            });
        }
        cuts
    }

    fn shatter(&self, cell: u32, label: Label, cuts: &[(u32, [u32; 2])], shards: &mut Vec<Shard>) {
        let from = shards.len();
        shards.push(Shard { corners: self.cells[cell as usize], is_solid: true });
        cuts.iter().for_each(|&(cut, rung)| bisect(shards, from, rung, cut));
        for shard in &mut shards[from..] {
            shard.is_solid = label[usize::from(shard.corners.iter().all(|&v| v >= self.divide))];
        }
    }

    /// Whether a facet of `cell` that holds `rung` is on the rim of the slab.
    fn is_on_rim(&self, cell: u32, rung: [u32; 2]) -> bool {
        let mut facets = self.cells[cell as usize].into_iter().zip(self.neighbours[cell as usize]);
        facets.any(|(v, across)| across == RIM && !rung.contains(&v))
    }

    fn is_in_a_plane(&self, facet: [u32; 3]) -> bool {
        let second = self.divide..self.points.len() as u32;
        facet.iter().all(|&v| v < self.divide) || facet.iter().all(|v| second.contains(v))
    }
}

impl Cuts {
    /// Those of `rungs` that are cut, after their points and in that order.
    fn on(&self, rungs: impl Iterator<Item = [u32; 2]>) -> SmallVec<[(u32, [u32; 2]); 4]> {
        let likely = rungs.filter(|rung| rung.iter().all(|&v| self.is_touched[v as usize]));
        let mut cuts: SmallVec<_> =
            likely.filter_map(|rung| Some((*self.numbers.get(&rung)?, rung))).collect();
        cuts.sort_unstable();
        cuts
    }
}

/// The `facets` that are not there a second time, facing the other way.
fn unpaired(facets: &[[u32; 3]]) -> impl Iterator<Item = [u32; 3]> {
    let (mut open, mut is_paired) = (FxHashMap::default(), vec![false; facets.len()]);
    for (at, &(mut key)) in facets.iter().enumerate() {
        key.sort_unstable();
        match open.remove(&key) {
            Some(other) => (is_paired[at], is_paired[other]) = (true, true),
            None => _ = open.insert(key, at),
        }
    }
    facets.iter().zip(is_paired).filter_map(|(&facet, is_paired)| (!is_paired).then_some(facet))
}
