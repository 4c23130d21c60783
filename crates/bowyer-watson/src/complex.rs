//! The arrays that an insertion builds, its counts, and the reasons why it may fail.

/// The corner at infinity. The site at position i is the corner i + 1.
pub const GHOST: u32 = 0;

/// The most cells that the arrays hold: a slot must fit in a `u32`.
pub const MAX_CELLS: usize = (1 << 30) - 1;

/// Cells that cover the plane or space. A *slot* is 4 c + i, for corner i of cell c and the facet
/// opposite.
///
/// A triangle repeats its first corner in the fourth place, and has no fourth link.
#[derive(Debug, Default)]
pub struct Complex {
    /// The corners of each cell, positively oriented. The ghost acts as a point beyond its hull
    /// facet.
    pub corners: Vec<[u32; 4]>,
    /// For each facet, its slot in the other cell.
    pub links: Vec<[u32; 4]>,
    /// Which entries of the arrays are not cells.
    pub dead: Vec<bool>,
    /// The final count of work.
    pub status: Status,
}

/// How far the insertion has come. On one thread these counts are reproducible.
#[derive(Clone, Copy, Debug, Default)]
pub struct Status {
    /// Sites inserted.
    pub inserted: usize,
    /// Cells that exist, with those of the ghost.
    pub cells: usize,
    /// Cells visited by walks or dug out.
    pub work: u64,
    /// How often a site was put aside, because it came too near to another thread's.
    pub deferred: usize,
}

/// Why there is no [`Complex`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The sites span only this many dimensions.
    Flat(usize),
    /// The cells outgrew [`MAX_CELLS`] or the memory.
    Full,
    /// The supervisor said to stop.
    Stopped,
    /// A site is not finite, or the sites of triangles are not on one plane that the axis crosses.
    Unfit,
}
