#![doc = include_str!("../README.md")]
#![doc(hidden)]
#![forbid(unsafe_code)]

mod bands;
mod conflicts;
mod ground;
mod job;

pub use bands::Bands;
pub use conflicts::Conflicts;
pub use ground::Ground;
pub use job::{Job, PROGRAM, Tiled};
