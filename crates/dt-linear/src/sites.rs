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
            Some(ghost) => {
                let (_, sign) = self.with_inner_corner(corners, ghost);
                -sign
            }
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
        let mut finite = corners;
        if let Some(ghost) = ghost_of(&corners) {
            // The sphere of a cell with the ghost is the half-space beyond its hull facet.
            let side = self.orientation(replaced(corners, ghost, site));
            if !side.is_zero() {
                return side.is_positive();
            }

            // In the facet's own hyperplane, all spheres through the facet agree. So any finite
            // cell on it can decide.
            let (cell, sign) = self.with_inner_corner(corners, ghost);
            finite = cell;
            if sign.is_negative() {
                finite.swap(0, 1);
            }
        }
        self.span
            .encloses(self.fetch(finite), self.points[site as usize])
    }

    /// The cell with a corner of the first cell in place of the `ghost`, and its orientation. The
    /// corner is the first that does not make it flat.
    fn with_inner_corner(&self, corners: [u32; N], ghost: usize) -> ([u32; N], Sign) {
        for site in 0..N as u32 {
            let cell = replaced(corners, ghost, site);
            let sign = self.orientation(cell);
            if !sign.is_zero() {
                return (cell, sign);
            }
        }
        (corners, Sign::Zero)
    }

    /// The points of `corners`. Each test fetches once, so this is where tests are counted.
    #[inline(always)]
    fn fetch(&self, corners: [u32; N]) -> [[f64; D]; N] {
        self.tests.set(self.tests.get() + 1);
        std::array::from_fn(|i| self.points[corners[i] as usize])
    }
}

/// `items` with `new` at position `i`.
#[inline(always)]
pub(crate) fn replaced<T: Copy, const N: usize>(items: [T; N], i: usize, new: T) -> [T; N] {
    std::array::from_fn(|k| if k == i { new } else { items[k] })
}

/// The place of the ghost among `corners`.
#[inline(always)]
pub(crate) fn ghost_of<const N: usize>(corners: &[u32; N]) -> Option<usize> {
    corners.iter().position(|&corner| corner == GHOST)
}
