//! The choices that a shelling leaves to its caller.

use geom_predicates::Point3;

/// How a shelling finds the cells that stand on its front. The cells and their order are the same
/// either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Queries {
    /// One search for each site, beforehand. If those cost too much and the points are on planes,
    /// the paper's queries.
    #[default]
    Auto,
    /// Lemma 2 of the 1991 paper, for each facet. It needs planes, and has no searches to wait for
    /// before the first cell.
    Paper,
}

impl Queries {
    /// Every choice.
    pub const ALL: &[Self] = &[Self::Auto, Self::Paper];

    /// The name that the command line uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Paper => "paper",
        }
    }
}

/// The options of a [`Shelling`](crate::Shelling).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct Options {
    /// How cells are found.
    pub queries: Queries,
    /// The first cell holds this place, and the rest follow by its power for their spheres. A place
    /// outside the hull stands for the point nearest to it. By default the shelling starts from
    /// some cell in the middle.
    pub observer: Option<Point3>,
}
