//! The files of Triangle and TetGen: points in `.node`, segments in `.poly`, and cells in `.ele`.
//!
//! We know of no crate that reads them without binding Triangle or TetGen, which are not
//! permissive.

pub(crate) mod ele;
mod node;
mod poly;

pub(crate) use self::node::read_node;
pub(crate) use self::poly::{lists_no_vertices, read_poly};
