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
use super::complex::{Complex, Wheel};
use crate::outline::Role;

/// Rungs are cut at whole numbers of these parts, which the grid holds exactly.
pub(crate) const PARTS: f64 = 16.0;

/// A cut point where the solid from one plane just touches that from the other, or the hollows do.
struct Pinch {
    point: u32,
    is_of_hollows: bool,
}

impl Slab<'_> {
    /// Leaves each cell with one label. Says for each Steiner point whether it is on a dome.
    ///
    /// `parts` is as in [`fill_cutting_at`](Self::fill_cutting_at).
    pub(super) fn cut(
        &self,
        complex: &mut Complex,
        mut parts: impl FnMut([Point3; 2], u8) -> u8,
    ) -> Vec<bool> {
        let mut domes = Vec::new();
        let mut pinches = Vec::new();
        // The halves of a cell are appended, and come up in their turn.
        let mut cell = 0;
        while let Some(&[near_first, near_second]) = complex.labels.get(cell as usize) {
            if near_first != near_second {
                while let Some(rung) = rung_of(complex, cell) {
                    let wheel = complex.wheel(cell, rung);
                    let is_of_hollows = pinch(complex, &wheel);
                    let (place, is_on_dome) = self.cut_point(complex, rung, &mut parts);
                    let point = complex.split(&wheel, rung, place);
                    domes.push(is_on_dome);
                    if let Some(is_of_hollows) = is_of_hollows {
                        pinches.push(Pinch {
                            point,
                            is_of_hollows,
                        });
                    }
                }
            }
            cell += 1;
        }
        for cell in 0..complex.cells.len() {
            let label = complex.labels[cell];
            if label[0] != label[1] {
                let side = complex.cells[cell]
                    .into_iter()
                    .find_map(|v| complex.plane_of(v));
                complex.labels[cell] =
                    [label[side.expect("each piece keeps a corner of its cell")]; 2];
            }
        }
        mend(complex, &pinches);
        domes.resize(complex.steiner_points().len(), false);
        domes
    }

    /// Where to cut a rung from side 0, and whether that is on a dome.
    fn cut_point(
        &self,
        complex: &Complex,
        rung: [u32; 2],
        mut parts: impl FnMut([Point3; 2], u8) -> u8,
    ) -> (Point3, bool) {
        let [p, q] = rung.map(|v| complex.point(v));
        let (from, shadow, cut) = match rung.map(|v| self.role(v)) {
            [Role::Shadow(_), Role::Shadow(_)] => return (between(p, q, 0.5), true),
            [_, Role::Shadow(cut)] => (p, q, cut),
            [Role::Shadow(cut), _] => (q, p, cut),
            _ => return (between(p, q, 0.5), false),
        };
        (
            between(from, shadow, f64::from(parts([from, shadow], cut)) / PARTS),
            true,
        )
    }
}

/// A rung of `cell`, from side 0.
fn rung_of(complex: &Complex, cell: u32) -> Option<[u32; 2]> {
    let on = |side| {
        complex.cells[cell as usize]
            .into_iter()
            .find(|&v| complex.plane_of(v) == Some(side))
    };
    Some([on(0)?, on(1)?])
}

/// If the cut point of a rung will be a pinch, whether it is the hollows that touch there.
fn pinch(complex: &Complex, wheel: &Wheel) -> Option<bool> {
    let has = |label| {
        wheel
            .cells
            .iter()
            .any(|&cell| complex.labels[cell as usize] == label)
    };
    let has_empty = wheel.is_open || has([false, false]);
    let is_pinched = has([true, false]) && has([false, true]) && !(has_empty && has([true, true]));
    is_pinched.then_some(!has_empty)
}

fn mend(complex: &mut Complex, pinches: &[Pinch]) {
    let numbers: FxHashMap<_, _> = (0..)
        .zip(pinches)
        .map(|(number, pinch)| (pinch.point, number))
        .collect();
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
                    complex.split(&complex.wheel(cell, [point, end]), [point, end], quarter);
                }
            }
        }
    }
    // A neighbourhood is filled only if all its pinches are of hollows.
    let mut is_filled = vec![true; pinches.len()];
    for (number, pinch) in (0..).zip(pinches) {
        is_filled[connected.find(number) as usize] &= pinch.is_of_hollows;
    }
    for (number, pinch) in (0..).zip(pinches) {
        for cell in complex.star(pinch.point) {
            complex.labels[cell as usize] = [is_filled[connected.find(number) as usize]; 2];
        }
    }
}
