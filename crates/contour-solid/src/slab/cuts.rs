//! Cuts the cells whose two labels differ.
//!
//! Each rung of such a cell is split. No piece of the cell then has corners on both planes, so each
//! takes the label of its own.
//!
//! Around a rung, the cells that are solid near either plane form one arc. At the rung's cut point
//! the surface is manifold unless those two arcs, or their complements, are both there and share no
//! cell. Such *pinches*, and the edges between them, get a regular neighbourhood: every edge that
//! leaves them is split at a quarter. Taking that neighbourhood out of the solid, or adding it,
//! leaves a manifold.

use geom_predicates::Point3;
use geom_predicates::vector::between;
use planar_map::UnionFind;
use rustc_hash::FxHashMap;

use super::Slab;
use super::complex::{CellsAroundEdge, SlabComplex};
use crate::outline::PointRole;

/// Rungs are cut at whole numbers of these parts, which the grid holds exactly.
pub(crate) const PARTS: f64 = 16.0;

/// A cut point where the solid from one plane just touches that from the other, or the hollows do.
struct Pinch {
    point: u32,
    touching: Touching,
}

/// What touches itself at a pinch.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Touching {
    Solids,
    Hollows,
}

impl Slab<'_> {
    /// Leaves each cell with one label. Says for each Steiner point whether it is on a dome.
    ///
    /// `parts` is as in [`fill_cutting_at`](Self::fill_cutting_at).
    pub(super) fn cut(
        &self,
        complex: &mut SlabComplex,
        mut parts: impl FnMut([Point3; 2], u8) -> u8,
    ) -> Vec<bool> {
        let mut domes = Vec::new();
        let mut pinches = Vec::new();
        // The halves of a cell are appended, and come up in their turn.
        let mut cell = 0;
        while let Some(&[near_first, near_second]) = complex.labels.get(cell as usize) {
            if near_first != near_second {
                while let Some(rung) = rung_of(complex, cell) {
                    let around = complex.edge_star(cell, rung);
                    let touching = pinch(complex, &around);
                    let (place, is_on_dome) = self.cut_point(complex, rung, &mut parts);
                    let point = complex.split(&around, rung, place);
                    domes.push(is_on_dome);
                    if let Some(touching) = touching {
                        pinches.push(Pinch { point, touching });
                    }
                }
            }
            cell += 1;
        }

        keep_own_labels(complex);
        mend(complex, &pinches);
        domes.resize(complex.steiner_points().len(), false);
        domes
    }

    /// Where to cut a rung from side 0, and whether that is on a dome.
    fn cut_point(
        &self,
        complex: &SlabComplex,
        rung: [u32; 2],
        mut parts: impl FnMut([Point3; 2], u8) -> u8,
    ) -> (Point3, bool) {
        let [p, q] = rung.map(|v| complex.point(v));
        // A shadow's cut is counted from the other end of the rung.
        let (from, shadow, cut) = match rung.map(|v| self.role(v)) {
            [PointRole::Shadow(_), PointRole::Shadow(_)] => return (between(p, q, 0.5), true),
            [_, PointRole::Shadow(cut)] => (p, q, cut),
            [PointRole::Shadow(cut), _] => (q, p, cut),
            _ => return (between(p, q, 0.5), false),
        };
        let share = f64::from(parts([from, shadow], cut)) / PARTS;
        (between(from, shadow, share), true)
    }
}

/// Gives each piece of a cut cell the label of the one plane that it still has corners on.
fn keep_own_labels(complex: &mut SlabComplex) {
    for cell in 0..complex.cells.len() {
        let label = complex.labels[cell];
        if label[0] != label[1] {
            let mut corners = complex.cells[cell].into_iter();
            let side = corners.find_map(|v| complex.plane_of(v));
            let side = side.expect("each piece keeps a corner of its cell");
            complex.labels[cell] = [label[side]; 2];
        }
    }
}

/// A rung of `cell`, from side 0.
fn rung_of(complex: &SlabComplex, cell: u32) -> Option<[u32; 2]> {
    let on = |side| {
        complex.cells[cell as usize]
            .into_iter()
            .find(|&v| complex.plane_of(v) == Some(side))
    };
    Some([on(0)?, on(1)?])
}

/// What will touch itself at the cut point of the rung with the cells `around`, if that is a pinch.
fn pinch(complex: &SlabComplex, around: &CellsAroundEdge) -> Option<Touching> {
    let has = |label| {
        around
            .cells
            .iter()
            .any(|&cell| complex.labels[cell as usize] == label)
    };
    // Unless each plane has solid that the other lacks, one arc lies within the other.
    if !has([true, false]) || !has([false, true]) {
        return None;
    }

    // The solid arcs share the cells that are solid throughout, and the empty arcs likewise.
    let empty_arcs_overlap = around.is_open || has([false, false]);
    if !empty_arcs_overlap {
        Some(Touching::Hollows)
    } else if !has([true, true]) {
        Some(Touching::Solids)
    } else {
        None
    }
}

/// Gives each connected group of `pinches` a neighbourhood, and makes all of that solid or empty.
fn mend(complex: &mut SlabComplex, pinches: &[Pinch]) {
    let numbers: FxHashMap<_, _> = (0..)
        .zip(pinches)
        .map(|(number, pinch)| (pinch.point, number))
        .collect();

    // Split each edge that leaves the pinches. An edge to one of the new points has been split.
    let first_quarter = complex.points.len() as u32;
    let mut connected = UnionFind::new(pinches.len());
    for (number, &Pinch { point, .. }) in (0..).zip(pinches) {
        for cell in complex.star(point) {
            // The half at the pinch keeps its number, so each of its corners is read afresh.
            for slot in 0..4 {
                let end = complex.cells[cell as usize][slot];
                if let Some(&other) = numbers.get(&end) {
                    connected.unite(number, other);
                } else if end < first_quarter {
                    let quarter = between(complex.point(point), complex.point(end), 0.25);
                    let around = complex.edge_star(cell, [point, end]);
                    complex.split(&around, [point, end], quarter);
                }
            }
        }
    }

    // A neighbourhood is filled only if all its pinches are of hollows.
    let mut is_filled = vec![true; pinches.len()];
    for (number, pinch) in (0..).zip(pinches) {
        is_filled[connected.find(number) as usize] &= pinch.touching == Touching::Hollows;
    }
    for (number, pinch) in (0..).zip(pinches) {
        for cell in complex.star(pinch.point) {
            complex.labels[cell as usize] = [is_filled[connected.find(number) as usize]; 2];
        }
    }
}
