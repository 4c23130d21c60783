//! Exact tests on numbered sites and on the ghost, the corner at infinity that closes the hull.
//!
//! For orientation the ghost is the projective opposite of a point inside the first cell. A cell
//! with the ghost is then the part of a cone from that point that lies beyond a hull facet, and the
//! cells tile all of space.

use std::cell::Cell;

use geom_predicates::{Sign, Span};

/// The corner at infinity.
pub(crate) const GHOST: u32 = u32::MAX;

/// Distinct points that span `N - 1` dimensions, as the first `N` of them do.
pub(crate) struct Sites<const D: usize, const N: usize> {
    pub(crate) points: Vec<[f64; D]>,
    span: Span<D>,
    /// The tests made so far.
    pub(crate) tests: Cell<u64>,
}

impl<const D: usize, const N: usize> Sites<D, N> {
    pub(crate) fn new(points: &[[f64; D]], indices: &[u32], span: Span<D>) -> Self {
        Self {
            points: indices.iter().map(|&i| points[i as usize]).collect(),
            span,
            tests: Cell::new(0),
        }
    }

    /// The orientation of `corners`, of which any may be equal.
    #[inline]
    pub(crate) fn orientation(&self, corners: [u32; N]) -> Sign {
        if (1..N).any(|i| corners[..i].contains(&corners[i])) {
            return Sign::Zero;
        }
        match ghost_of(&corners) {
            Some(ghost) => -self.inner_side(corners, ghost).1,
            None => self.span.orientation(self.fetch(corners)),
        }
    }

    /// Whether `site` is strictly beyond the facet opposite corner `i` of a cell.
    #[inline]
    pub(crate) fn is_beyond(&self, corners: [u32; N], i: usize, site: u32) -> bool {
        self.orientation(replaced(corners, i, site)).is_negative()
    }

    /// Whether inserting `site` would destroy the cell.
    #[inline]
    pub(crate) fn conflicts(&self, corners: [u32; N], site: u32) -> bool {
        let finite = match ghost_of(&corners) {
            None => corners,
            Some(ghost) => match self.orientation(replaced(corners, ghost, site)) {
                // All spheres through the hull facet agree in its own hyperplane.
                Sign::Zero => {
                    let (mut cell, turn) = self.inner_side(corners, ghost);
                    cell.swap(0, usize::from(turn.is_negative()));
                    cell
                }
                side => return side.is_positive(),
            },
        };
        self.span
            .encloses(self.fetch(finite), self.points[site as usize])
    }

    /// With the first of the first cell's corners that is not flat in place of the `ghost`: the
    /// cell, and its sign.
    fn inner_side(&self, corners: [u32; N], ghost: usize) -> ([u32; N], Sign) {
        let cells = (0..N as u32).map(|site| replaced(corners, ghost, site));
        cells
            .map(|cell| (cell, self.orientation(cell)))
            .find(|found| !found.1.is_zero())
            .unwrap_or((corners, Sign::Zero))
    }

    #[inline(always)]
    fn fetch(&self, corners: [u32; N]) -> [[f64; D]; N] {
        self.tests.set(self.tests.get() + 1);
        std::array::from_fn(|i| self.points[corners[i] as usize])
    }
}

/// `corners` with `site` in place of corner `i`.
#[inline(always)]
pub(crate) fn replaced<const N: usize>(corners: [u32; N], i: usize, site: u32) -> [u32; N] {
    std::array::from_fn(|k| if k == i { site } else { corners[k] })
}

/// The place of the ghost among `corners`.
#[inline(always)]
pub(crate) fn ghost_of<const N: usize>(corners: &[u32; N]) -> Option<usize> {
    corners.iter().position(|&corner| corner == GHOST)
}
