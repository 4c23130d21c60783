#![doc = include_str!("../README.md")]
#![doc(hidden)]
#![forbid(unsafe_code)]

mod contents;
mod folders;
mod subject;
mod table;
mod wording;

pub use contents::Contents;
pub use folders::{Found, Input};
pub use subject::{Subject, as_declared, cubic_centimetres, is_emptiness};
pub use table::{Row, Table};
pub use wording::{UniqueStems, worded};
