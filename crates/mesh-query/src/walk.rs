//! Location by walking from the cell of the last query.
//!
//! Each step crosses a facet that has the point beyond it. Such a walk cannot circle in a Delaunay
//! triangulation (Edelsbrunner 1990). In another mesh it may, or it may meet a hole. A query goes
//! through these stages until one answers it:
//!
//! 1. A few rounded steps, each by the cell's [`AffineFrame`].
//! 2. A short exact walk.
//! 3. In a convex mesh, an exact walk from the nearest of some sample cells.
//! 4. The search of `nearby`, which allows for rounding and can use the tree of cells.

use simplex_mesh::RIM;

use crate::frame::{AffineFrame, FramePlacement};
use crate::query::Tolerance;
use crate::weights::Volumes;
use crate::{Location, Locator, Nearest};

/// The most steps by frames, which may circle.
const FRAMED_STEPS: usize = 16;
/// After this many steps, a jump to the nearest sample is likely to be the shorter way.
const SHORT_WALK: usize = 32;
/// One cell in this many is a sample.
const STRIDE: usize = 64;

/// What one query leaves for the next.
pub(crate) struct Cursor<const D: usize> {
    /// Where the last walk ended, or [`RIM`] before the first.
    cell: u32,
    /// The frame of that cell, if it has one.
    frame: Option<AffineFrame<D>>,
}

impl<const D: usize> Default for Cursor<D> {
    fn default() -> Self {
        Self {
            cell: RIM,
            frame: None,
        }
    }
}

/// How a walk ended.
pub(crate) enum WalkEnd<const N: usize> {
    /// In a cell that holds the point.
    Inside(Location<N>),
    /// At a facet of the rim that has the point beyond it.
    Rim,
    /// It circled, took too long, or met a flat cell.
    Lost,
}

impl<const D: usize, const N: usize> Locator<'_, D, N> {
    /// Where `p` is, within `tolerance`.
    #[inline(always)]
    pub(crate) fn find(
        &self,
        cursor: &mut Cursor<D>,
        p: [f64; D],
        tolerance: Tolerance,
    ) -> Option<Location<N>> {
        // A few steps by frames alone find most queries of a raster. They only choose where the
        // exact walk starts.
        for _ in 0..FRAMED_STEPS {
            let Some(frame) = &cursor.frame else { break };
            let facet = match frame.place(p) {
                FramePlacement::Inside(weights) => {
                    let cell = cursor.cell;
                    return Some(Location { cell, weights });
                }
                FramePlacement::Beyond(facet) => facet,
                FramePlacement::Unsure => break,
            };
            let next = self.neighbour(cursor.cell, facet);
            if next == RIM {
                break;
            }
            *cursor = self.cursor_at(next);
        }
        self.find_exactly(cursor, p, tolerance)
    }

    #[inline(always)]
    fn cursor_at(&self, cell: u32) -> Cursor<D> {
        Cursor {
            cell,
            frame: AffineFrame::new(&self.corners(cell), self.widest_rounding),
        }
    }

    #[inline(never)]
    fn find_exactly(
        &self,
        cursor: &mut Cursor<D>,
        p: [f64; D],
        tolerance: Tolerance,
    ) -> Option<Location<N>> {
        cursor.frame = None;
        if !p.iter().all(|x| x.is_finite()) || self.cells.is_empty() {
            return None;
        }
        let ending = self.seek(&mut cursor.cell, p);
        if let WalkEnd::Inside(location) = ending {
            *cursor = self.cursor_at(location.cell);
        }

        // A cell that has a frame is known not to be thin.
        let mut location = match ending {
            WalkEnd::Inside(location) if cursor.frame.is_some() || !self.is_thin(location.cell) => {
                location
            }
            _ => {
                let location = self.find_nearby(cursor.cell, p, &ending, tolerance)?;
                *cursor = self.cursor_at(location.cell);
                location
            }
        };

        // Had the cursor been at this cell already, the frame would have given the weights. Prefer
        // those here too, so that no digit depends on the queries before.
        if let Some(frame) = &cursor.frame
            && let FramePlacement::Inside(weights) = frame.place(p)
        {
            location.weights = weights;
        }
        Some(location)
    }

    /// Walks from `cell` to `p`, or from a sample if that is too far. `cell` is left where the walk
    /// ended.
    #[inline(always)]
    pub(crate) fn seek(&self, cell: &mut u32, p: [f64; D]) -> WalkEnd<N> {
        let ending = if *cell == RIM {
            WalkEnd::Lost
        } else {
            self.walk(cell, p, SHORT_WALK)
        };
        if matches!(ending, WalkEnd::Lost) && self.is_convex {
            self.jump(cell, p)
        } else {
            ending
        }
    }

    /// Walks to `p` from the nearest sample.
    #[inline(never)]
    fn jump(&self, cell: &mut u32, p: [f64; D]) -> WalkEnd<N> {
        let samples = self.samples.get_or_init(|| {
            let sampled = self.cells.iter().step_by(STRIDE);
            let corners: Vec<_> = sampled.map(|cell| self.points[cell[0] as usize]).collect();
            Nearest::new(&corners).expect("the points have been checked")
        });
        let sample = samples.nearest(p).unwrap_or(0);
        *cell = sample * STRIDE as u32;
        self.walk(cell, p, usize::MAX)
    }

    /// Takes up to `most_steps` exact steps from `cell` toward `p`, and leaves `cell` at the last.
    #[inline(always)]
    fn walk(&self, cell: &mut u32, p: [f64; D], most_steps: usize) -> WalkEnd<N> {
        // Brent's cycle detection: remember the cell at each step that is a power of two. A walk
        // that circles comes back to one of those.
        let mut landmark = RIM;
        for step in 0..most_steps {
            let corners = self.corners(*cell);
            let mut volumes = Volumes::new(&corners, p);
            let Some(facet) = volumes.exit(&corners, p) else {
                return match volumes.weights(&corners, p) {
                    Some(weights) => WalkEnd::Inside(Location {
                        cell: *cell,
                        weights,
                    }),
                    None => WalkEnd::Lost,
                };
            };
            let next = self.neighbour(*cell, facet);
            if next == RIM {
                return WalkEnd::Rim;
            }
            if next == landmark {
                break;
            }
            if step.is_power_of_two() {
                landmark = next;
            }
            *cell = next;
        }
        WalkEnd::Lost
    }
}
