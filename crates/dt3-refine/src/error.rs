//! Why there is no mesh.

use geom_predicates::Point3;
use simplex_mesh::BuildError;

/// Why a domain was not meshed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RefineError {
    /// A size or the tolerance is not a finite number above zero.
    #[error("the {option} must be a length above zero, and not {value}")]
    NotALength {
        /// The name of the option.
        option: &'static str,
        /// The value that it was given.
        value: f64,
    },
    /// The least volume is negative or not finite.
    #[error("the least volume must be a volume, and not {0}")]
    NotAVolume(f64),
    /// The domain's box is inside out, or its diagonal is not between 1e-25 and 1e25.
    #[error(
        "the box from {:?} to {:?} cannot be meshed: its diagonal must be between 1e-25 and 1e25",
        .0[0],
        .0[1]
    )]
    Bounds([Point3; 2]),
    /// A seed or a probe is not finite.
    #[error("the seed {0:?} is not finite")]
    Seed(Point3),
    /// The mesh would be absurdly large, or far beyond the limit of the control. No work was done.
    #[error("this size and tolerance would need about {} cells, or more", roughly(*.estimate))]
    TooFine {
        /// The tetrahedra of a solid, or the triangles of a surface.
        estimate: f64,
    },
    /// The domain is so far from the origin that its coordinates cannot show the detail that was
    /// asked for.
    #[error(
        "coordinates this large are {step:.1e} apart, which is too coarse for this size and \
         tolerance"
    )]
    TooFar {
        /// The distance between two neighbouring `f64` there.
        step: f64,
    },
    /// The control ended the work, or the memory is full.
    #[error(transparent)]
    Build(#[from] BuildError),
}

/// `count` to two digits, and written out unless it is huge.
fn roughly(count: f64) -> String {
    let text = format!("{count:.1e}");
    if count < 1e7 {
        text.parse().unwrap_or(count).round().to_string()
    } else {
        text
    }
}
