//! The algorithms, and their names.

use std::fmt;

use crate::BuildError;

/// A way to find the cells. All give the same ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// The one that suits the points. The choice rests on counts, never on a clock.
    #[default]
    Auto,
    /// The overlay of two planar diagrams, for points on two planes.
    TwoPlanes,
    /// The same overlay, of the hyperbolic diagrams of the four half-planes.
    Hyperbolic,
    /// One cell at a time, in time bound to the output and memory bound to the input.
    Shelling,
    /// Insertion, for any points.
    Incremental,
    /// Insertion with nearest-neighbour graphs to locate the points, in linear expected time.
    Linear,
    /// Edge flips from a sweep, in the plane. The mesh's work is the number of flips.
    Flips,
}

impl Algorithm {
    /// Every algorithm.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::TwoPlanes,
        Self::Hyperbolic,
        Self::Shelling,
        Self::Incremental,
        Self::Linear,
        Self::Flips,
    ];

    /// The name that the command line uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::TwoPlanes => "two-planes",
            Self::Hyperbolic => "hyperbolic",
            Self::Shelling => "shelling",
            Self::Incremental => "incremental",
            Self::Linear => "linear",
            Self::Flips => "flips",
        }
    }

    /// The error that says that this algorithm cannot do `job`.
    pub(crate) fn cannot(self, job: &'static str) -> BuildError {
        BuildError::Unsuited {
            algorithm: self.name(),
            job,
        }
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
