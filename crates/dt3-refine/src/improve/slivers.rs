//! Removes slivers by hill climbing (Freitag and Ollivier-Gooch 1997; Klingner and Shewchuk 2007).
//!
//! A change is made only if the worst cell that it makes is better than the worst that it replaces.
//! The bad cells are visited in passes of rising effort, so that the surface is disturbed only
//! where gentler changes have failed.

use simplex_mesh::BuildError;

use super::improver::{Aim, Effort, FAIR_QUALITY, Improver, POOR_QUALITY, REPORT_INTERVAL};
use crate::batches;

/// The most passes over the cells that are still bad. Nearly always, the changes end well before.
const PASSES: usize = 24;

impl Improver<'_> {
    pub(super) fn remove_slivers(&mut self) -> Result<(), BuildError> {
        let cells = self.mesh.cells();
        let mut candidates: Vec<_> = cells.filter(|&cell| self.is_in_result(cell)).collect();
        for pass in 0..PASSES {
            self.effort = match pass {
                0..2 => Effort::Gentle,
                2..5 => Effort::Firm,
                _ => Effort::Drastic,
            };
            let bound = match self.effort {
                Effort::Gentle => FAIR_QUALITY,
                Effort::Firm | Effort::Drastic => POOR_QUALITY,
            };
            let bad = batches::filter(&candidates, self.control, |cell| {
                self.score_of(cell) < bound
            })?;

            self.changed.clear();
            for (done, &cell) in bad.iter().enumerate() {
                if done.is_multiple_of(REPORT_INTERVAL) {
                    self.control.report(0, None)?;
                }
                // The repair of an earlier cell may have removed or improved this one.
                if self.mesh.is_alive(cell) && self.score_of(cell) < bound {
                    self.improve(cell, bound);
                }
            }
            if self.changed.is_empty() && self.effort == Effort::Drastic {
                break;
            }

            // Only a cell that was bad or has changed can be bad in the next pass.
            candidates = std::mem::take(&mut self.changed);
            candidates.extend(bad);
            candidates.sort_unstable();
            candidates.dedup();
            candidates.retain(|&cell| self.mesh.is_alive(cell) && self.is_in_result(cell));
        }
        Ok(())
    }

    /// Tries the remedies on `cell`, from the cheapest on, until it is gone or has reached the
    /// score `bound`.
    fn improve(&mut self, cell: u32, bound: f64) {
        if self.flip_away(cell, Aim::Result) {
            return;
        }

        for vertex in self.mesh.corners(cell) {
            if self.effort > Effort::Gentle {
                self.make_room_around(vertex);
            }
            if self.smooth(vertex) && self.score_of(cell) >= bound {
                return;
            }
        }

        if self.effort == Effort::Gentle {
            return;
        }
        let is_gone = self.collapse(cell);
        if !is_gone && self.effort == Effort::Drastic {
            self.split(cell);
        }
    }
}
