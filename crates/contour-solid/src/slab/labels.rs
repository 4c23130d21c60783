//! Chooses, for each side of the slab, the cells that are solid near it.
//!
//! A cell that meets a plane anywhere but on a ring is solid near it just if the region is there. The others have
//! a preference, which yields to two rules. The cells around an edge of a ring are solid up to some facet and
//! empty after it. And around a point of a ring, the solid cells are connected, and so are the empty ones. The
//! solid then meets the plane in exactly the region, and its surface is manifold there.

use simplex_mesh::RIM;

use super::Slab;
use super::preference::vote;

/// Whether a cell is solid near side 0, and near side 1.
pub(super) type Label = [bool; 2];

/// The labels that the regions force.
pub(super) type Forced = [Option<bool>; 2];

/// How often the labels are chosen again to be rid of struts. Each time may make others, but far fewer.
const ROUNDS: usize = 4;

/// What a cell would like on each side where it has the choice: solid if positive, and the more so the greater.
pub(super) type Votes = [i8; 2];

impl Slab<'_> {
    pub(super) fn labels(&self) -> Vec<Label> {
        let forced_on = |cell| {
            let parts = self.parts(cell);
            [0, 1].map(|side| self.outline(side).holds(&parts[side]))
        };
        let forced: Vec<Forced> = (0..self.cells.len() as u32).map(forced_on).collect();
        let mut votes: Vec<_> = (0..).zip(&forced).map(|(cell, &forced)| self.votes(cell, forced)).collect();
        let mut labels = self.elect(&forced, &votes);
        for _ in 0..ROUNDS {
            let struts = self.struts(&forced, &labels);
            if struts.is_empty() {
                break;
            }
            for cell in struts {
                votes[cell as usize] = self.disks(cell, forced[cell as usize]).map(|disk| vote(disk, 64));
            }
            labels = self.elect(&forced, &votes);
        }
        labels
    }

    fn elect(&self, forced: &[Forced], votes: &[Votes]) -> Vec<Label> {
        let mut labels: Vec<_> =
            forced.iter().map(|forced| forced.map(|label| label == Some(true))).collect();
        for side in 0..2 {
            self.label_strips(side, forced, votes, &mut labels);
            self.label_cones(side, forced, votes, &mut labels);
        }
        labels
    }

    /// Walks around each edge of the rings from its solid face, and stops the solid where most cells agree.
    fn label_strips(&self, side: usize, forced: &[Forced], votes: &[Votes], labels: &mut [Label]) {
        let (outline, mut strip) = (self.outline(side), Vec::new());
        let faces = (0..self.cells.len() as u32).filter(|&cell| forced[cell as usize][side] == Some(true));
        for face in faces.filter(|&cell| self.count_on(cell, side) == 3) {
            let corners = self.cells[face as usize];
            for opposite in (0..4).filter(|&k| self.side(corners[k]) == side) {
                let mut ends =
                    corners.into_iter().filter(|&v| self.side(v) == side && v != corners[opposite]);
                let edge = [(); 2].map(|()| self.local(ends.next().expect("a face has three corners")));
                if outline.joins(edge[0], edge[1]) {
                    self.strip(side, face, opposite, &mut strip);
                    let (mut sum, mut best) = (0, (0, 0));
                    for (count, &cell) in (1..).zip(&strip) {
                        sum += i64::from(votes[cell as usize][side]);
                        best = if sum > best.0 { (sum, count) } else { best };
                    }
                    strip[..best.1].iter().for_each(|&cell| labels[cell as usize][side] = true);
                }
            }
        }
    }

    /// Lists the cells that have only an edge on `side`, from the facet of `face` opposite its corner `opposite`.
    fn strip(&self, side: usize, face: u32, opposite: usize, strip: &mut Vec<u32>) {
        strip.clear();
        let (mut last, mut cell) = (face, self.neighbours[face as usize][opposite]);
        while cell != RIM && self.count_on(cell, side) == 2 {
            strip.push(cell);
            let mut exits = self.cells[cell as usize].into_iter().zip(self.neighbours[cell as usize]);
            let exit = exits.find(|&(v, next)| self.side(v) != side && next != last);
            (last, cell) = (cell, exit.expect("two facets hold the edge").1);
        }
    }

    /// Labels the cells that have only a point of a ring on `side`. Then it turns over those that are cut off from
    /// their like among the other cells at that point, which form one solid arc and one empty one.
    fn label_cones(&self, side: usize, forced: &[Forced], votes: &[Votes], labels: &mut [Label]) {
        let is_cone = |cell: u32| {
            cell != RIM && forced[cell as usize][side].is_none() && self.count_on(cell, side) == 1
        };
        let cones: Vec<_> = (0..self.cells.len() as u32).filter(|&cell| is_cone(cell)).collect();
        for &cone in &cones {
            labels[cone as usize][side] = votes[cone as usize][side] > 0;
        }
        let around_apex = |cone: u32| {
            let facets = self.cells[cone as usize].into_iter().zip(self.neighbours[cone as usize]);
            facets.filter(|&(v, _)| self.side(v) != side).map(|(_, neighbour)| neighbour)
        };
        let mut is_adrift = vec![false; self.cells.len()];
        for kind in [false, true] {
            let is_of_kind = |cell: u32| labels.get(cell as usize).is_some_and(|label| label[side]) == kind;
            cones.iter().for_each(|&cone| is_adrift[cone as usize] = is_of_kind(cone));
            let is_moored = |&cone: &u32| around_apex(cone).any(|cell| is_of_kind(cell) && !is_cone(cell));
            let mut front: Vec<_> =
                cones.iter().copied().filter(|&cone| is_of_kind(cone)).filter(is_moored).collect();
            while let Some(cell) = front.pop() {
                if is_adrift.get_mut(cell as usize).is_some_and(std::mem::take) {
                    front.extend(around_apex(cell));
                }
            }
            cones
                .iter()
                .filter(|&&cone| is_adrift[cone as usize])
                .for_each(|&cone| labels[cone as usize][side] = !kind);
        }
    }
}
