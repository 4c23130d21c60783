//! What the [validator](crate::validator) is asked, and what it answers.

use std::fmt;

use site_order::InputError;

/// What the cells are expected to fill.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Cover<'a> {
    /// The convex hull of all the points.
    Hull,
    /// A convex body for each label, such as the slabs of a stack. Spheres need be empty only
    /// within their part.
    Parts(&'a [u32]),
    /// Any shape. Cells that overlap without sharing a facet then go unnoticed.
    Any,
    /// Any shape for each label, on its own, and edges across which circles need not be empty.
    Regions(&'a [u32], &'a [[u32; 2]]),
    /// As `Regions`, for triangles that also have all those edges as sides, and end only at them. A
    /// single region may end at the convex hull instead.
    Outlined(&'a [u32], &'a [[u32; 2]]),
}

/// Why cells are not a valid mesh. Cells and points are counted from 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fault {
    /// A point is not finite.
    Input(InputError),
    /// The neighbours or the labels are not one for each cell, or there are too many cells.
    Lengths,
    /// The cell has a corner that is not a point.
    NoSuchPoint(usize),
    /// The cell is flat or negatively oriented.
    Inverted(usize),
    /// The cells have common inner points.
    Overlap(usize, usize),
    /// The cell's neighbours are not the cells that share its facets.
    Neighbours(usize),
    /// The rim has a hole or a dent at this cell.
    Gap(usize),
    /// Neither the point nor one equal to it is a corner.
    Unused(usize),
    /// A side of the cell has no cell beyond it, and is not among the edges.
    Unbounded(usize),
    /// The edge between these points is no side of a cell.
    LooseEdge(usize, usize),
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(error) => error.fmt(f),
            Self::Lengths => f.write_str("the arrays do not have one entry for each cell"),
            Self::NoSuchPoint(cell) => write!(f, "cell {cell} has a corner that is not a point"),
            Self::Inverted(cell) => write!(f, "cell {cell} is flat or inverted"),
            Self::Overlap(first, second) => write!(f, "cells {first} and {second} overlap"),
            Self::Neighbours(cell) => write!(f, "cell {cell} has wrong neighbours"),
            Self::Gap(cell) => {
                write!(
                    f,
                    "the cells do not fill the convex hull: there is a gap beside cell {cell}"
                )
            }
            Self::Unused(point) => write!(f, "point {point} is not a corner of any cell"),
            Self::Unbounded(cell) => {
                write!(
                    f,
                    "a triangle is missing beside cell {cell}: its region ends there, and no \
                     edge does"
                )
            }
            Self::LooseEdge(from, to) => {
                write!(
                    f,
                    "a triangle is missing along the edge from point {from} to point {to}"
                )
            }
        }
    }
}

impl std::error::Error for Fault {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        // `Input` shows the inner error's message as its own, so a source would repeat it.
        None
    }
}

impl From<InputError> for Fault {
    fn from(error: InputError) -> Self {
        Self::Input(error)
    }
}

/// What is known of a valid mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// A cell, and a point strictly inside its sphere. `None` if the mesh is Delaunay, however it
    /// breaks ties.
    pub violation: Option<(usize, usize)>,
}
