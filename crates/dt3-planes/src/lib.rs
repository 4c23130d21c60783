//! Delaunay tetrahedra of points on planes, found one at a time.
#![forbid(unsafe_code)]

mod first;

pub use first::first_cell;
