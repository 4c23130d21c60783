//! The directions of a grid's axes, which each format states in its own way.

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
pub(super) fn is_same_unit(a: f64, b: f64) -> bool {
    (a / b - 1.0).abs() < 1e-9
}
