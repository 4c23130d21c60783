//! The largest grids and label maps that are accepted.

/// The most voxels along a side. A run holds its coordinates in 16 bits.
pub(crate) const LONGEST_SIDE: u64 = u16::MAX as u64;

/// The most voxels in a grid.
pub(crate) const MOST_VOXELS: u64 = 1 << 32;

/// The most distinct labels in an image.
pub(crate) const MOST_LABELS: usize = 100_000;

/// The most runs in an image, over all its labels.
pub(crate) const MOST_RUNS: u64 = 250_000_000;
