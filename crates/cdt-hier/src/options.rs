//! The choices that a caller can make.

use site_order::MAX_POINTS;

/// How to build the triangles. All ways give the same ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Algorithm {
    /// Whichever suits the region, in O(N log N) time.
    #[default]
    Auto,
    /// Moreau's divide and conquer: O(N log N) time, and no triangle outside the region.
    Hierarchical,
    /// The Delaunay triangulation of the points, with the edges inserted. Slow if those edges cross
    /// many Delaunay edges.
    Insertion,
}

impl Algorithm {
    /// Every algorithm.
    pub const ALL: &[Self] = &[Self::Auto, Self::Hierarchical, Self::Insertion];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Hierarchical => "hierarchical",
            Self::Insertion => "insertion",
        }
    }
}

/// What to do where two edges cross at a place that is not an input point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Crossings {
    /// Fail, and name the edges.
    #[default]
    Reject,
    /// Add the nearest `f64` point, and lead both edges through it.
    Split,
}

impl Crossings {
    /// Every choice.
    pub const ALL: &[Self] = &[Self::Reject, Self::Split];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reject => "reject",
            Self::Split => "split",
        }
    }
}

/// A constrained triangulation, with its options.
///
/// ```
/// use cdt_hier::{Constrained, Crossings, Region};
///
/// let bow_tie = Region::new().ring(&[[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]]);
/// let mesh = Constrained::new().crossings(Crossings::Split).mesh(&bow_tie)?;
/// assert_eq!((mesh.cells.len(), mesh.added, mesh.points[4]), (2, 1, [1.0, 1.0]));
/// # Ok::<(), cdt_hier::RegionError>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Constrained {
    pub(crate) algorithm: Algorithm,
    pub(crate) crossings: Crossings,
    pub(crate) max_cells: usize,
}

impl Default for Constrained {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::Auto,
            crossings: Crossings::Reject,
            max_cells: 2 * MAX_POINTS,
        }
    }
}

impl Constrained {
    /// The automatic algorithm, which rejects crossings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the algorithm.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Chooses what happens at crossings.
    pub fn crossings(self, crossings: Crossings) -> Self {
        Self { crossings, ..self }
    }

    /// Fails if there are more triangles than `limit`, or more crossings. N edges can cross N² / 2
    /// times.
    pub fn max_cells(self, limit: u64) -> Self {
        Self {
            max_cells: limit.min(Self::default().max_cells as u64) as usize,
            ..self
        }
    }
}
