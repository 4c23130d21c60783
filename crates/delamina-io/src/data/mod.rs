//! What readers return and what writers take. Knows no file format.

pub(crate) mod axes;
pub(crate) mod choice;
pub(crate) mod cloud;
pub(crate) mod dem;
pub(crate) mod diagram;
pub(crate) mod drawing;
pub(crate) mod feature;
pub(crate) mod figure;
pub(crate) mod labels;
pub(crate) mod merge;
mod mesh_check;
pub(crate) mod mesh_file;
pub(crate) mod mesh_parts;
pub(crate) mod places;
pub(crate) mod point_data;
pub(crate) mod points;
pub(crate) mod properties;
pub(crate) mod selection;
pub(crate) mod shapes;
pub(crate) mod source;
pub(crate) mod spool;
pub(crate) mod structure;
