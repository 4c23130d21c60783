//! Points as they were read, with all that the file says about them.

use std::path::Path;

use crate::error::{Result, refuse};
use crate::npy::Npy;
use crate::{Error, dicom, table};

/// Which part of a file to read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// A table's coordinate columns, by name or by number from 1. If there are none, they are found.
    pub columns: Vec<String>,
    /// The column of a table that names each point's plane. By default it is `plane`, or else `contour`.
    pub plane_column: Option<String>,
    /// The one structure of a structure set. By default all are read.
    pub structure: Option<String>,
}

/// The points of a file, in its order. All their coordinates are finite.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PointFile {
    /// The coordinates of a point.
    pub dimension: usize,
    /// The points, one after another.
    pub coordinates: Vec<f64>,
    /// A label for each point, where the file says that points with one label are on one plane.
    pub planes: Option<Vec<u32>>,
    /// The columns of a table that gave the coordinates.
    pub columns: Vec<String>,
    /// The structures that were read, in the order of their points.
    pub structures: Vec<Structure>,
    /// The line of each point, in a table.
    pub(crate) lines: Vec<u64>,
}

/// A named set of contours.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Structure {
    /// The name.
    pub name: String,
    /// How many points each contour has.
    pub contours: Vec<usize>,
}

/// Reads a table, a `.npy` array or a DICOM RT structure set.
///
/// # Errors
/// The file cannot be read, or does not hold finite points. The error names the line, row or contour.
pub fn read_points(path: &Path, selection: &Selection) -> std::result::Result<PointFile, Error> {
    read(path, selection).map_err(|problem| problem.in_file(path))
}

fn read(path: &Path, selection: &Selection) -> Result<PointFile> {
    let (bytes, extension) = (std::fs::read(path)?, crate::extension(path));
    let is_dicom = matches!(extension.as_str(), "dcm" | "dicom") || bytes.get(128..132) == Some(b"DICM");
    let is_table = !is_dicom && extension != "npy";
    if !is_table && (!selection.columns.is_empty() || selection.plane_column.is_some()) {
        refuse!("--columns and --plane-column are for tables");
    } else if !is_dicom && selection.structure.is_some() {
        refuse!("--roi is for DICOM structure sets");
    }
    let file = match extension.as_str() {
        _ if is_dicom => dicom::read(&bytes, selection.structure.as_deref())?,
        "npy" => {
            let array = Npy::parse(&bytes)?;
            PointFile { dimension: array.width()?, coordinates: array.reals()?, ..PointFile::default() }
        }
        "npz" | "vtu" => {
            refuse!("this is a mesh; points are read from tables, .npy and DICOM structure sets")
        }
        _ if bytes.trim_ascii_start().starts_with(b"<") => {
            refuse!("this is XML; points are read from tables, .npy and DICOM structure sets")
        }
        _ => table::read(&bytes, selection)?,
    };
    match file.coordinates.iter().position(|x| !x.is_finite()) {
        Some(at) => refuse!(
            "{}: the coordinate {} is not finite",
            file.place(at / file.dimension),
            file.coordinates[at]
        ),
        None => Ok(file),
    }
}

impl PointFile {
    /// How many points there are.
    pub fn count(&self) -> usize {
        self.coordinates.len().checked_div(self.dimension).unwrap_or(0)
    }

    /// Where the point at `index` is in the file, in words.
    pub fn place(&self, index: usize) -> String {
        let mut left = index;
        for structure in &self.structures {
            for (contour, &size) in structure.contours.iter().enumerate() {
                if left < size {
                    return format!(
                        "structure {:?}, contour {}, point {}",
                        structure.name,
                        contour + 1,
                        left + 1
                    );
                }
                left -= size;
            }
        }
        self.lines.get(index).map_or_else(|| format!("row {index}"), |line| format!("line {line}"))
    }
}
