//! Why voxels make no label map.

use crate::limits::{LONGEST_SIDE, MOST_LABELS, MOST_RUNS, MOST_VOXELS};

/// Why voxels make no label map.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum LabelError {
    /// A side of the grid is 0, or the grid is past a limit.
    #[error(
        "the grid is {} × {} × {} voxels; it may have from 1 to {LONGEST_SIDE} along a side, and \
         {MOST_VOXELS} in all",
        size[0], size[1], size[2]
    )]
    #[non_exhaustive]
    Size {
        /// The voxels along each axis.
        size: [u64; 3],
    },
    /// The affine is not finite, or its voxels have no volume.
    #[error("the affine {affine:?} gives the voxels no place or no volume")]
    #[non_exhaustive]
    Affine {
        /// Its first three rows.
        affine: [[f64; 4]; 3],
    },
    /// There is not one value for each voxel.
    #[error("the grid has {voxels} voxels, and there are {values} values")]
    #[non_exhaustive]
    Count {
        /// How many voxels the grid has.
        voxels: u64,
        /// How many values were given.
        values: u64,
    },
    /// A value is not a whole number of 64 bits.
    #[error(
        "this is a grey image or a map of probabilities, not a label map: a voxel has the value \
         {value}; segment or threshold it first"
    )]
    #[non_exhaustive]
    NotWhole {
        /// That value.
        value: f64,
    },
    /// There are many values, and most voxels differ from their neighbours.
    #[error(
        "this is a grey image, not a label map: it has {values} values or more, which change from \
         voxel to voxel; segment or threshold it first"
    )]
    #[non_exhaustive]
    Grey {
        /// How many values had been seen.
        values: usize,
    },
    /// There are more labels, or more runs of equal voxels, than the limit.
    #[error("it is past the limit of {MOST_LABELS} labels, or of {MOST_RUNS} runs of equal voxels")]
    TooVaried,
}
