//! Meshes as VTK's XML unstructured grids.

mod arrays;
mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;

/// VTK's number for a cell of 3 or 4 corners.
const fn cell_type(corners: usize) -> u8 {
    if corners == 3 { 5 } else { 10 }
}
