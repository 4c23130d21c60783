//! Plain floating point, and the scale of its rounding error.

use super::{Number, impl_number};
use crate::minors;

/// The greatest relative error of one rounding, 2^-53.
#[doc(hidden)]
pub const ROUNDOFF: f64 = f64::EPSILON / 2.0;

impl_number!(f64, |a, b| a + b, a - b, a * b, minors::unrolled);

/// A formula evaluated with every term made positive: the scale of its rounding error.
///
/// If each monomial passes through at most k roundings, the floating-point value is off by at most
/// about k 2^-53 times this. A product that underflows is instead off by up to 2^-1075, so each
/// product here gains [`Magnitude::FLOOR`], which later factors then scale just as they scale that
/// error. A magnitude is never less than the value beside it, so an overflow leaves it infinite or
/// NaN.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Magnitude(pub f64);

impl Magnitude {
    /// Far above 2^-1022, so that ordinary factors do not lead to slow subnormal arithmetic.
    pub const FLOOR: f64 = 1e-280;
}

impl_number!(
    Magnitude,
    |a, b| Magnitude(a.0 + b.0),
    Magnitude(a.0 + b.0),
    Magnitude(a.0 * b.0 + Magnitude::FLOOR),
    minors::unrolled
);
