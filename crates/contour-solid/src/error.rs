//! Why contours give no solid.

use simplex_mesh::BuildError;

use crate::PlaneName;

/// Why contours give no solid. Rings, and the points in a ring, count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ContourError {
    /// A coordinate is not a number, or is too large for volumes to be measured.
    #[error(
        "point {point} of ring {ring} has the coordinate {value}, which is not a number \
         within ±1e60"
    )]
    OutOfRange {
        /// The ring.
        ring: usize,
        /// The point.
        point: usize,
        /// The coordinate.
        value: f64,
    },
    /// A ring is not flat to within [`snap`](crate::Reconstruction::snap).
    #[error("point {point} of ring {ring} is {distance} from its plane, and may move only {limit}")]
    OffPlane {
        /// The ring.
        ring: usize,
        /// The point.
        point: usize,
        /// How far it would have to move.
        distance: f64,
        /// How far it may.
        limit: f64,
    },
    /// An option is negative, too large or not a number, or is a thickness of zero.
    #[error("the {option} cannot be {value}")]
    NotALength {
        /// Which option.
        option: &'static str,
        /// Its value.
        value: f64,
    },
    /// No ring encloses anything.
    #[error("the contours enclose no area")]
    NoArea,
    /// All rings are on one plane, and neither a thickness nor a spacing was given.
    #[error("the contours lie on one plane, so their thickness is unknown")]
    NoThickness,
    /// Two sections are not each to one side of the other, or the sweep runs into itself there. No
    /// surface need pass through both, but the crate `section-field` fits one to them.
    #[error("the sections on {0} and {1} cut each other")]
    SectionsCut(PlaneName, PlaneName),
    /// Never returned: any rings give a solid.
    #[error("the rings on {0} are too tangled to be parted")]
    Tangled(PlaneName),
    /// The points of the surface cannot be told apart as `f32`s.
    #[error("the coordinates are beyond single precision")]
    BeyondSingle,
    /// Every part is below the [least volume](crate::Reconstruction::min_volume).
    #[error("every part has a volume below {least}")]
    #[non_exhaustive]
    AllDropped {
        /// That volume.
        least: f64,
    },
    /// There are too many points or cells, or the build was stopped.
    #[error(transparent)]
    Build(#[from] BuildError),
}
