//! The [`Locator`]: a mesh's arrays, and the indices that queries build on them.

use std::array::from_fn;
use std::borrow::Cow;
use std::sync::OnceLock;

use simplex_mesh::RIM;

use crate::Nearest;
use crate::interior::Interior;
use crate::rounding::{Sensitivity, is_plainly_sound};
use crate::tree::CellTree;

/// Finds points in a mesh of `D` dimensions, whose cells have `N = D + 1` corners and are
/// positively oriented.
///
/// It borrows the arrays, or owns them if it is given vectors. Its indices are built when a query
/// first needs them.
///
/// Which cell holds a point is decided exactly. Then two allowances are made for coordinates that
/// were rounded: a point within rounding of the mesh counts as inside, and a cell thinner than
/// rounding is passed over for a sound one within rounding of the point. A rounding is 128 units in
/// the last place of the cell's largest coordinate, and at most 2⁻¹⁶ of the cell's size.
/// [`Query::tolerance`](crate::Query::tolerance) sets another bound.
#[derive(Debug)]
pub struct Locator<'a, const D: usize, const N: usize> {
    pub(crate) points: Cow<'a, [[f64; D]]>,
    pub(crate) cells: Cow<'a, [[u32; N]]>,
    /// The cell opposite each corner, or [`RIM`]. This is empty if the neighbours are not known.
    pub(crate) neighbours: Cow<'a, [[u32; N]]>,
    /// Whether a point beyond a facet of the rim is outside the whole mesh.
    pub(crate) is_convex: bool,
    pub(crate) bounds: [[f64; D]; 2],
    /// The greatest rounding along each axis.
    pub(crate) rounding: [f64; D],
    /// The greatest rounding along any axis.
    pub(crate) widest_rounding: f64,
    /// A corner of one cell in every so many, from which walks start.
    pub(crate) samples: OnceLock<Nearest<D>>,
    /// A point well inside the mesh. Only a convex mesh gets one.
    pub(crate) interior: OnceLock<Interior<D>>,
    /// For the queries that no walk answers.
    pub(crate) tree: OnceLock<CellTree<D>>,
}

/// Where a point is in a mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Location<const N: usize> {
    /// The cell that holds it.
    pub cell: u32,
    /// The barycentric weight of each corner. None is negative, and at a corner they are exactly 1
    /// and 0.
    pub weights: [f64; N],
}

impl<const D: usize, const N: usize> Locator<'_, D, N> {
    /// Whether the cell is thinner than the rounding of its coordinates. Queries pass over such a
    /// cell where they can.
    ///
    /// # Panics
    /// If there is no such cell.
    #[inline]
    #[doc(hidden)]
    pub fn is_thin(&self, cell: u32) -> bool {
        let corners = self.corners(cell);
        if is_plainly_sound(&corners, self.widest_rounding) {
            return false;
        }
        !Sensitivity::new(&corners, self.rounding).is_sound()
    }

    /// The gradient of each corner's weight, unless the cell [is thin](Self::is_thin).
    #[doc(hidden)]
    pub fn weight_gradients(&self, cell: u32) -> Option<[[f64; D]; N]> {
        let sensitivity = Sensitivity::new(&self.corners(cell), self.rounding);
        sensitivity.is_sound().then(|| sensitivity.gradients())
    }

    #[inline(always)]
    pub(crate) fn corners(&self, cell: u32) -> [[f64; D]; N] {
        let cell = &self.cells[cell as usize];
        from_fn(|i| self.points[cell[i] as usize])
    }

    /// The cell beyond a facet, or [`RIM`]. Without neighbours, every facet counts as rim.
    #[inline(always)]
    pub(crate) fn neighbour(&self, cell: u32, facet: usize) -> u32 {
        match self.neighbours.get(cell as usize) {
            Some(around) => around[facet],
            None => RIM,
        }
    }
}
