//! Exact predicates of your own: the sign of any homogeneous polynomial in differences of points.
//!
//! A predicate is written once, as a [`Formula`]. [`sign`] supplies its floating-point filter, the
//! filter's error bound, and the exact stages behind it.
//!
//! ```
//! use geom_predicates::Sign;
//! use geom_predicates::exact::{Formula, Number, dot, sign};
//!
//! /// Positive if the first vector is the longer.
//! struct Longer;
//!
//! impl Formula<2, 2> for Longer {
//!     #[inline(always)]
//!     fn value<T: Number>([u, v]: &[[T; 2]; 2]) -> T {
//!         dot(u, u).sub(&dot(v, v))
//!     }
//! }
//!
//! let origin = [0.0, 0.0];
//! assert_eq!(sign::<Longer, 2, 2>([[1.0, 1e-200], [0.0, 1.0]], [origin; 2]), Sign::Positive);
//! ```
//!
//! Each vector is given as a *head* and a *tail*, and is their exact difference. Pass the points
//! themselves: a difference that you compute in `f64` has already been rounded.
//!
//! # Limits
//! - Coordinates must be finite. That is not checked, and otherwise the answer means nothing. Any
//!   finite `f64` will do, even where the formula would overflow or underflow in floating point.
//! - A formula may only add, subtract and multiply. Clear denominators and roots first.
//! - It must be *homogeneous*: the two sides of each sum or difference must have the same degree.
//!   Otherwise [`sign`] panics, whatever the points.
//! - It has no constants. Write 2x as `x.add(&x)`. Pass any other number as a coordinate of one
//!   more vector, whose tail is zero. A 1 that is passed so can also even out the degrees:
//!
//! ```
//! use geom_predicates::Sign;
//! use geom_predicates::exact::{Formula, Number, sign};
//!
//! /// Positive above the parabola y = x². As y - x² is not homogeneous, this is 1 y - x².
//! struct AboveParabola;
//!
//! impl Formula<2, 2> for AboveParabola {
//!     #[inline(always)]
//!     fn value<T: Number>([[x, y], [one, _]]: &[[T; 2]; 2]) -> T {
//!         one.mul(y).sub(&x.mul(x))
//!     }
//! }
//!
//! let side = |p| sign::<AboveParabola, 2, 2>([p, [1.0, 0.0]], [[0.0; 2]; 2]);
//! assert_eq!(side([3.0, 9.0]), Sign::Zero);
//! // The square of 0.1 is rounded up.
//! assert_eq!(side([0.1, 0.1 * 0.1]), Sign::Positive);
//! ```

mod formula;
mod stages;
mod value;

pub use self::formula::Formula;
#[doc(hidden)]
pub use self::formula::{Estimate, estimate};
pub use self::stages::sign;
#[doc(hidden)]
pub use self::value::{VALUE_ERROR, value};
#[doc(hidden)]
pub use crate::minors::alternating_dot;
pub use crate::minors::determinant;
#[doc(hidden)]
pub use crate::number::{Ball, Magnitude, ROUNDOFF, Rough, Wide};
pub use crate::number::{Number, cross, difference, dot, minor};
