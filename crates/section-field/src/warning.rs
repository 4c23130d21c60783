//! What a person should be told about a field.

use std::fmt;

use crate::Misfit;

/// Something about a field that may not be what its contours meant.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// A warning about gaps or overlaps, as a reconstruction gives it.
    Sections(contour_solid::Warning),
    /// A section disagrees badly with the others, and was left out of the fit.
    Outlier(Misfit),
    /// Sections that are not parallel fall into groups that are too far apart to be joined.
    #[non_exhaustive]
    Apart {
        /// The first ring of each group, counting from 0.
        rings: Vec<usize>,
    },
    /// Smoothing took away parts, or filled cavities, that were far smaller than its length.
    #[non_exhaustive]
    Vanished {
        /// How many parts.
        parts: usize,
        /// How many cavities.
        cavities: usize,
        /// The volume of the largest of them.
        volume: f64,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sections(warning) => warning.fmt(f),
            Self::Outlier(misfit) => write!(
                f,
                "the section of ring {} (counted from 0) disagrees with the others and was left \
                 out: it is {:.3} from the result on average",
                misfit.ring, misfit.mean
            ),
            Self::Apart { rings } => {
                write!(
                    f,
                    "its sections are too far apart to be joined; groups start at the rings \
                     {rings:?}"
                )
            }
            Self::Vanished {
                parts,
                cavities,
                volume,
            } => write!(
                f,
                "specks vanished under smoothing (parts {parts}, cavities {cavities}), with \
                 volumes up to {}",
                *volume as f32
            ),
        }
    }
}
