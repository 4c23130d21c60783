//! The directions of axes: in a patient, and of a grid.

use geom_predicates::Point3;
use geom_predicates::exact::{cross, dot};

/// `direction` at the length 1.
pub(crate) fn unit(direction: &Point3) -> Point3 {
    let length = dot(direction, direction).sqrt();
    direction.map(|x| x / length)
}

/// The unit vector that follows `a` and `b` by the right hand.
pub(crate) fn normal(a: &Point3, b: &Point3) -> Point3 {
    unit(&cross(a, b))
}

/// Whether two lengths of a unit are the same but for rounding.
pub(crate) fn is_same_unit(a: f64, b: f64) -> bool {
    (a / b - 1.0).abs() < 1e-9
}

/// Where x, y and z point in a patient.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    /// Left, posterior and superior, as in DICOM.
    Lps,
    /// Right, anterior and superior, as within 3D Slicer.
    Ras,
}

impl Space {
    /// Its three capitals.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Lps => "LPS",
            Self::Ras => "RAS",
        }
    }

    /// The one of this name.
    pub fn named(name: &str) -> Option<Self> {
        [Self::Lps, Self::Ras]
            .into_iter()
            .find(|space| space.name() == name.trim())
    }
}
