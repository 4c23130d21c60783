#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod cdt;
#[doc(hidden)]
pub mod crossing;
mod editable;
mod error;
mod keys;
mod locator;

#[doc(hidden)]
pub use cdt::{Cdt, FIXED, Obstacle, Passage, Place};
pub use dt2d::{BuildError, Control, InputError, Point2, Position, RIM};
pub use editable::{Arrays, Changes, Crossings, Editable, Location, Step};
pub use error::EditError;
pub use keys::{ConstraintKey, FaceKey, VertexKey};
pub use slotmap::{Key, KeyData, SecondaryMap};
