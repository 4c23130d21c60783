//! VTK's XML formats: unstructured grids (`.vtu`) and polygonal data (`.vtp`).

mod arrays;
mod contours;
mod document;
mod read;
mod write;

pub(crate) use contours::read_contours;
pub(crate) use read::{read_grid, read_surface};
pub(crate) use write::{write_grid, write_surface};

/// The arrays of field data in which 3D Slicer keeps a structure's name and colour.
const NAME: &str = "Segment_Name";
const COLOUR: &str = "Segment_DefaultColor";

/// VTK's number for a cell of 3 or 4 corners.
const fn cell_type(corners: usize) -> u8 {
    if corners == 3 { 5 } else { 10 }
}
