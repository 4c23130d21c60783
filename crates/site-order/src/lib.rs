//! The entrance for points: checked once, rid of duplicates, and ordered along a Hilbert curve.
//!
//! Knows no triangulation. A *site* is the first occurrence of a point in the input.
//!
//! ```
//! let points = [[0.0, 0.0], [9.0, 9.0], [-0.0, 0.0]];
//! let sites = site_order::Sites::of(&points)?;
//! assert_eq!(sites.order, [0, 1]);
//! assert_eq!((sites.duplicates[0].index, sites.duplicates[0].first), (2, 0));
//! # Ok::<(), site_order::InputError>(())
//! ```
#![forbid(unsafe_code)]

mod hilbert;
mod input;
mod radix;
mod sort;

pub use input::{InputError, MAX_POINTS, bounding_box, check};
pub use radix::radix_sort;
pub use sort::{Duplicate, Sites};
