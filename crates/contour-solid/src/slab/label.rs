//! What a cell is near each of the two planes of its slab.

/// Whether a cell is solid near side 0, and near side 1.
pub(super) type Label = [bool; 2];

/// For each side, the label that the region there forces on a cell. `None` if the cell meets that
/// plane only on a ring, and may be either.
pub(super) type Forced = [Option<bool>; 2];
