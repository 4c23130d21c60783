//! What every builder requires of its points.

use std::fmt;

/// The most points that one triangulation takes. The corners of their triangles are numbered in 31
/// bits.
pub const MAX_POINTS: usize = 250_000_000;

/// Points that cannot be triangulated.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum InputError {
    /// A coordinate is NaN or infinite.
    NotFinite {
        /// The point's position in the input.
        index: usize,
        /// The coordinate.
        value: f64,
    },
    /// There are more than [`MAX_POINTS`].
    TooManyPoints {
        /// How many there are.
        count: usize,
    },
    /// The points have too few coordinates, or too many.
    Dimension {
        /// How many they have.
        found: usize,
    },
    /// An array of rows ends within one.
    Ragged {
        /// The length of the array.
        len: usize,
        /// The length of a row.
        width: usize,
    },
    /// A point is not exactly on the plane that it is said to be on.
    OffPlane {
        /// The point's position in the input.
        index: usize,
        /// Roughly how far off it is.
        distance: f64,
    },
    /// A point is not exactly on the flat that it is said to be on.
    OffFlat {
        /// The point's position in the input.
        index: usize,
        /// The most dimensions that the flat may have.
        dimension: usize,
        /// Roughly how far off it is.
        distance: f64,
    },
    /// The triangles do not fit in memory, in a build that has no other kind of error.
    OutOfMemory {
        /// How many points there are.
        count: usize,
    },
    /// A list of indices names a point that is not there.
    NoSuchPoint {
        /// The index.
        index: usize,
    },
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotFinite { index, value } => {
                write!(
                    f,
                    "point {index} has the coordinate {value}, which is not finite"
                )
            }
            Self::TooManyPoints { count } => {
                write!(f, "{count} points are more than the limit of {MAX_POINTS}")
            }
            Self::Dimension { found } => {
                write!(
                    f,
                    "points must have from 2 to 6 coordinates, and these have {found}"
                )
            }
            Self::Ragged { len, width } => write!(f, "{len} numbers do not make rows of {width}"),
            Self::OffPlane { index, distance } => {
                write!(f, "point {index} lies {distance:e} off its plane")
            }
            Self::OffFlat {
                index,
                dimension,
                distance,
            } => {
                write!(
                    f,
                    "point {index} lies {distance:e} off its flat of dimension {dimension}"
                )
            }
            Self::OutOfMemory { count } => {
                write!(f, "the triangles of {count} points do not fit in memory")
            }
            Self::NoSuchPoint { index } => write!(f, "there is no point {index}"),
        }
    }
}

impl std::error::Error for InputError {}

/// Checks that the points are few enough and finite.
///
/// # Errors
/// Names the first point that is not finite.
pub fn check<const D: usize>(points: &[[f64; D]]) -> Result<(), InputError> {
    if points.len() > MAX_POINTS {
        return Err(InputError::TooManyPoints {
            count: points.len(),
        });
    }
    let coordinates = points.as_flattened();
    // A pass without an early exit runs on vector instructions.
    let are_finite = coordinates.iter().fold(true, |all, x| all & x.is_finite());
    if are_finite {
        return Ok(());
    }
    for (at, &value) in coordinates.iter().enumerate() {
        if !value.is_finite() {
            let index = at / D;
            return Err(InputError::NotFinite { index, value });
        }
    }
    Ok(())
}

/// The least and the greatest of each coordinate. For no points, the first exceeds the second.
#[inline]
pub fn bounding_box<const D: usize>(points: impl Iterator<Item = [f64; D]>) -> [[f64; D]; 2] {
    let mut low = [f64::MAX; D];
    let mut high = [f64::MIN; D];
    for p in points {
        for k in 0..D {
            low[k] = if p[k] < low[k] { p[k] } else { low[k] };
            high[k] = if p[k] > high[k] { p[k] } else { high[k] };
        }
    }
    [low, high]
}
