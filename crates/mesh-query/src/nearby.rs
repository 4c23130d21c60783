//! The search for a sound cell near a point, when the walk ended in none.
//!
//! In a convex mesh the point is first nudged towards the middle. If it is still outside, it is not
//! near the hull. If not, it has usually landed in the cell that is wanted. Otherwise every cell
//! around the point is tried.

use std::array::from_fn;

use geom_predicates::vector::between;
use simplex_mesh::RIM;
use site_order::bounding_box;

use crate::query::Tolerance;
use crate::rounding::{MOST_SHARE, MOST_SHORTFALL, ROUNDING, Sensitivity, magnitude};
use crate::tree::{CellTree, is_within};
use crate::walk::Ending;
use crate::weights::{Volumes, clamped, shortfall, signed_weights, weights_within};
use crate::{Location, Locator};

/// A place inside a convex mesh.
#[derive(Debug)]
pub(crate) struct Interior<const D: usize> {
    centre: [f64; D],
    /// How far the mesh reaches from there at least, both ways along each axis.
    depths: [f64; D],
}

/// A cell that is near enough to the point.
struct Candidate<const N: usize> {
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
        ending: &Ending<N>,
        tolerance: Tolerance,
    ) -> Option<Location<N>> {
        let margins = self.margins(self.bounds, tolerance);
        if !is_within(self.bounds, margins, p) {
            return None;
        }
        // A point of the mesh must get its own value, and so a cell that has it for a corner.
        let is_corner = matches!(ending, Ending::Inside(at) if self.corners(at.cell).contains(&p));
        let tolerance = if is_corner {
            Tolerance::Weight(0.0)
        } else {
            tolerance
        };

        if self.is_convex {
            match (self.seek(&mut cell, self.nudged(p, margins)), ending) {
                (Ending::Rim, Ending::Rim) => return None,
                (Ending::Inside(nudged), _) => {
                    if let Some(found) = self.candidate(nudged.cell, p, tolerance)
                        && found.is_good
                    {
                        return Some(found.location);
                    }
                }
                _ => {}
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
            Some(Location {
                cell,
                weights: weights_within(&self.corners(cell), p)?,
            })
        })
    }

    fn tree(&self) -> &CellTree<D> {
        self.tree
            .get_or_init(|| CellTree::new(self.cells.len(), |cell| self.corners(cell)))
    }

    fn best_around(&self, p: [f64; D], tolerance: Tolerance) -> Option<Location<N>> {
        let rank = |candidate: &Candidate<N>| (!candidate.is_good, candidate.shortfall);
        let mut best: Option<Candidate<N>> = None;
        for cell in self
            .tree()
            .cells_in(|bounds| is_within(bounds, self.margins(bounds, tolerance), p))
        {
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

    fn candidate(&self, cell: u32, p: [f64; D], tolerance: Tolerance) -> Option<Candidate<N>> {
        let most = match tolerance {
            Tolerance::Rounding => MOST_SHORTFALL,
            Tolerance::Weight(most) => most,
        };
        let corners = self.corners(cell);
        let bounds = bounding_box(corners.into_iter());
        if !is_within(bounds, self.margins(bounds, tolerance), p)
            || Volumes::new(&corners, p).exceed(most)
        {
            return None;
        }
        let weights = signed_weights(&corners, p)?;
        let shortfall = shortfall(weights);
        let sensitivity = Sensitivity::new(&corners, self.rounding);
        let is_near = match tolerance {
            Tolerance::Rounding => sensitivity.excuses(weights, bounds, p),
            Tolerance::Weight(_) => shortfall <= most,
        };
        is_near.then(|| Candidate {
            location: Location {
                cell,
                weights: clamped(weights),
            },
            shortfall,
            is_good: sensitivity.is_sound() && shortfall <= MOST_SHARE,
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

    /// `p`, moved so far towards the middle that it is inside if it was within `margins` of the
    /// mesh.
    fn nudged(&self, p: [f64; D], margins: [f64; D]) -> [f64; D] {
        let Interior { centre, depths } = self.interior.get_or_init(|| self.find_interior());
        // The mesh holds the cross-polytope of those depths. So its copy that is larger by this
        // share holds all that is within the margins, twice over.
        let growth = 2.0 * (0..D).map(|k| margins[k] / depths[k]).sum::<f64>();
        let nudged = between(p, *centre, growth / (1.0 + growth));
        if nudged.iter().all(|x| x.is_finite()) {
            nudged
        } else {
            *centre
        }
    }

    fn find_interior(&self) -> Interior<D> {
        /// About how many cells are averaged.
        const SAMPLES: usize = 61;
        /// A mesh that is flatter than two to the minus this has no depth to speak of.
        const HALVINGS: i32 = 50;

        // Uneven weights keep the centre off the planes of a grid, along which a nudge would stay
        // in the slivers.
        let mut centre = self.corners(0)[0];
        let mut total = 0.0;
        let sampled = (0..self.cells.len() as u32).step_by(self.cells.len().div_ceil(SAMPLES));
        for (count, corner) in (2..).zip(sampled.flat_map(|cell| self.corners(cell))) {
            let weight = f64::from(count).ln();
            total += weight;
            centre = from_fn(|k| centre[k] * (1.0 - weight / total) + corner[k] * (weight / total));
        }

        let [low, high] = self.bounds;
        centre = from_fn(|k| centre[k].clamp(low[k], high[k]));
        let mut cell = RIM;
        let mut is_inside = |axis: usize, offset: f64| {
            let p: [f64; D] = from_fn(|k| {
                if k == axis {
                    centre[k] + offset
                } else {
                    centre[k]
                }
            });
            p[axis].is_finite() && matches!(self.seek(&mut cell, p), Ending::Inside(_))
        };
        let depths = from_fn(|k| {
            let mut tries =
                (0..HALVINGS).map(|step| (high[k] / 2.0 - low[k] / 2.0) * 0.5f64.powi(step));
            tries
                .find(|&depth| is_inside(k, depth) && is_inside(k, -depth))
                .unwrap_or(0.0)
        });
        Interior { centre, depths }
    }
}
