//! VTK's XML formats: unstructured grids (`.vtu`) and polygonal data (`.vtp`).
//!
//! The crate `vtkio` does not serve: it wants every array in memory, where a stream of cells is
//! written from its spool.

mod arrays;
mod compressor;
mod contours;
mod document;
mod points;
mod polydata;
mod read;
mod write;

pub(crate) use points::{read_contours, read_points};
pub(crate) use read::{read_grid, read_surface};
pub(crate) use write::{write_grid, write_surface};

/// The arrays of field data in which 3D Slicer keeps a structure's name and colour.
const NAME: &str = "Segment_Name";
const COLOUR: &str = "Segment_DefaultColor";
/// That in which it keeps the directions of the axes, and ours for a coordinate system.
const SPACE: &str = "SPACE";
const CRS: &str = "crs";

/// VTK's number for a cell of 3 or 4 corners.
const fn cell_type(corners: usize) -> u8 {
    if corners == 3 { 5 } else { 10 }
}
