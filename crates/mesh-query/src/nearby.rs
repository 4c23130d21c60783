//! The search for a sound cell near a point, when the walk ended in none.
//!
//! In a convex mesh the point is first nudged towards the middle. If it is still outside, it is not
//! near the hull. If not, it has usually landed in the cell that is wanted. Otherwise every cell
//! around the point is tried.

use std::array::from_fn;

use simplex_mesh::RIM;
use site_order::bounding_box;

use crate::interior::Interior;
use crate::query::Tolerance;
use crate::rounding::{MAX_SHARE, MAX_SHORTFALL, ROUNDING, Sensitivity, magnitude};
use crate::tree::{CellTree, is_within};
use crate::walk::WalkEnd;
use crate::weights::{Volumes, clamped, shortfall, signed_weights, weights_within};
use crate::{Location, Locator};

/// A cell that is near enough to the point.
struct NearbyCell<const N: usize> {
    location: Location<N>,
    /// How far the least weight was below zero.
    shortfall: f64,
    /// Whether the cell is sound, and the shortfall is too small to matter.
    is_good: bool,
}

impl<const D: usize, const N: usize> Locator<'_, D, N> {
    /// The best cell within `tolerance` of `p`, given the `ending` of a walk to it at `cell`.
    #[inline(never)]
    pub(crate) fn find_nearby(
        &self,
        mut cell: u32,
        p: [f64; D],
        ending: &WalkEnd<N>,
        tolerance: Tolerance,
    ) -> Option<Location<N>> {
        let margins = self.margins(self.bounds, tolerance);
        if !is_within(self.bounds, margins, p) {
            return None;
        }
        // A point of the mesh must get its own value, and so a cell that has it for a corner.
        let is_corner = matches!(ending, WalkEnd::Inside(at) if self.corners(at.cell).contains(&p));
        let tolerance = if is_corner {
            Tolerance::Weight(0.0)
        } else {
            tolerance
        };

        if self.is_convex {
            let interior = self.interior.get_or_init(|| self.find_interior());
            match self.seek(&mut cell, interior.nudge(p, margins)) {
                // Even the nudged point is outside, so the point is not near the hull.
                WalkEnd::Rim if matches!(ending, WalkEnd::Rim) => return None,
                WalkEnd::Inside(nudged) => {
                    if let Some(found) = self.candidate(nudged.cell, p, tolerance)
                        && found.is_good
                    {
                        return Some(found.location);
                    }
                }
                WalkEnd::Rim | WalkEnd::Lost => {}
            }
        }
        self.best_around(p, tolerance)
    }

    /// Every closed cell that holds the finite point `p`, exactly.
    #[doc(hidden)]
    pub fn holders(&self, p: [f64; D]) -> impl Iterator<Item = Location<N>> {
        let cells = self
            .tree()
            .cells_in(move |bounds| is_within(bounds, [0.0; D], p));
        cells.filter_map(move |cell| {
            let weights = weights_within(&self.corners(cell), p)?;
            Some(Location { cell, weights })
        })
    }

    fn tree(&self) -> &CellTree<D> {
        self.tree
            .get_or_init(|| CellTree::new(self.cells.len(), |cell| self.corners(cell)))
    }

    /// The best of all cells within `tolerance` of `p`: a good one if there is any, and then the
    /// one with the least shortfall.
    fn best_around(&self, p: [f64; D], tolerance: Tolerance) -> Option<Location<N>> {
        let rank = |candidate: &NearbyCell<N>| (!candidate.is_good, candidate.shortfall);
        let is_near = |bounds| is_within(bounds, self.margins(bounds, tolerance), p);
        let mut best: Option<NearbyCell<N>> = None;
        for cell in self.tree().cells_in(is_near) {
            let Some(found) = self.candidate(cell, p, tolerance) else {
                continue;
            };
            if found.is_good && found.shortfall == 0.0 {
                return Some(found.location);
            }
            if best.as_ref().is_none_or(|best| rank(&found) < rank(best)) {
                best = Some(found);
            }
        }
        best.map(|best| best.location)
    }

    /// How well `cell` serves `p`, if it is within `tolerance`.
    fn candidate(&self, cell: u32, p: [f64; D], tolerance: Tolerance) -> Option<NearbyCell<N>> {
        let most = match tolerance {
            Tolerance::Rounding => MAX_SHORTFALL,
            Tolerance::Weight(most) => most,
        };

        // Two cheap tests reject most cells before their weights are computed closely.
        let corners = self.corners(cell);
        let bounds = bounding_box(corners.into_iter());
        if !is_within(bounds, self.margins(bounds, tolerance), p)
            || Volumes::new(&corners, p).is_surely_outside(most)
        {
            return None;
        }

        let weights = signed_weights(&corners, p)?;
        let shortfall = shortfall(weights);
        let sensitivity = Sensitivity::new(&corners, self.rounding);
        let is_near = match tolerance {
            Tolerance::Rounding => sensitivity.explains(weights, bounds, p),
            Tolerance::Weight(_) => shortfall <= most,
        };
        is_near.then(|| NearbyCell {
            location: Location {
                cell,
                weights: clamped(weights),
            },
            shortfall,
            is_good: sensitivity.is_sound() && shortfall <= MAX_SHARE,
        })
    }

    /// How far along each axis a point may be from the cells within these `bounds`, and still be
    /// within `tolerance` of one.
    #[inline]
    fn margins(&self, bounds: [[f64; D]; 2], tolerance: Tolerance) -> [f64; D] {
        let [low, high] = bounds;
        let local = (ROUNDING * magnitude(&bounds)).max(f64::MIN_POSITIVE);
        let rounding = self.rounding.map(|whole| whole.min(local));
        match tolerance {
            // As many as D weights may be negative.
            Tolerance::Weight(most) if most > 0.0 => {
                from_fn(|k| rounding[k] + D as f64 * most * (high[k] - low[k]))
            }
            _ => rounding,
        }
    }

    fn find_interior(&self) -> Interior<D> {
        /// About how many cells are averaged.
        const SAMPLES: usize = 61;

        let stride = self.cells.len().div_ceil(SAMPLES);
        let cells = (0..self.cells.len() as u32).step_by(stride);
        let samples: Vec<_> = cells.flat_map(|cell| self.corners(cell)).collect();

        // Each walk starts where the last one ended.
        let mut cell = RIM;
        let is_inside = |p| matches!(self.seek(&mut cell, p), WalkEnd::Inside(_));
        Interior::new(self.bounds, &samples, is_inside)
    }
}
