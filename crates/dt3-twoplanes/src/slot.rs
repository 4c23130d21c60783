//! A facet of a cell of the mesh, as one number.

/// The facet opposite corner i of cell c, as 4 c + i. This is the position of the neighbour across
/// that facet in the flattened array of neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot(u32);

impl Slot {
    /// No facet. It stands for `None` in arrays that must stay at four bytes an entry.
    pub(crate) const NONE: Self = Self(u32::MAX);

    /// The facet of `cell` that is opposite its corner number `corner`.
    #[inline(always)]
    pub(crate) fn new(cell: u32, corner: u32) -> Self {
        Self(4 * cell + corner)
    }

    #[inline(always)]
    pub(crate) fn cell(self) -> u32 {
        self.0 / 4
    }

    /// The position in the flattened array of neighbours.
    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}
