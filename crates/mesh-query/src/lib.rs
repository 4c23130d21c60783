#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod bulk;
mod clough_tocher;
mod error;
mod fit;
mod frame;
mod gradients;
mod interior;
mod linear;
mod locate;
mod locator;
mod natural;
mod nearby;
mod nearest;
mod query;
mod rounding;
mod tree;
mod walk;
mod weights;

pub use error::QueryError;
#[doc(hidden)]
pub use fit::Fit;
pub use gradients::Gradients;
#[doc(hidden)]
pub use linear::blend;
pub use locator::{Location, Locator};
pub use nearest::Nearest;
pub use query::Query;
#[doc(hidden)]
pub use rounding::may_be_thin;
pub use simplex_mesh::{BuildError, Control, InputError, RIM};
#[doc(hidden)]
pub use weights::weights_within;
