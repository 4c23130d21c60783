#![doc = include_str!("../README.md")]
#![doc(hidden)]
#![forbid(unsafe_code)]

mod choice;
mod contents;
mod fields;
mod folders;
mod labels;
mod masking;
mod meshing;
mod rules;
mod source;
mod subject;
mod table;
mod wording;

pub use contents::Contents;
pub use folders::{Found, Input};
pub use labels::keep_chosen;
pub use masking::{Account, Masked, Masking};
pub use meshing::{Body, Lengths, Measured, Meshed, Meshing, check_single_precision};
pub use rules::Rules;
pub use source::{Source, StructureError, diagonal};
pub use subject::{
    Subject, advice_for_cutting_sections, as_declared, cubic_centimetres, is_emptiness,
};
pub use table::{Row, Table};
pub use wording::{UniqueStems, worded};
