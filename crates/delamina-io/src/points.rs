//! Points as they were read, with all that the file says about them.

use std::path::Path;

use crate::error::{Problem, Result, refuse};
use crate::npy::Npy;
use crate::places::Places;
use crate::source::{CONTOUR_FORMATS, Format, Source};
use crate::{Decimal, Error, dicom, las, limits, shapes, table, vtk};

/// Which part of a file to read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// A table's coordinate columns, by name or by number from 1. If there are none, they are found.
    pub columns: Vec<String>,
    /// The column of a table that names each point's plane. By default it is `plane`, or else `contour`.
    pub plane_column: Option<String>,
    /// The one structure of a structure set, or as `Lung#2` the second of its name. By default all are read.
    pub structure: Option<String>,
    /// The decimal mark of a table. By default its values show it.
    pub decimal: Option<Decimal>,
    /// The format, by its extension. By default that of the path decides, or else the first bytes.
    pub format: Option<String>,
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
    pub(crate) places: Places,
}

/// A named set of contours.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Structure {
    /// The name.
    pub name: String,
    /// How many points each contour has.
    pub contours: Vec<usize>,
    /// Whether each contour is a closed ring, and neither open nor a point.
    pub closed: Vec<bool>,
    /// The red, green and blue in which it is shown.
    pub colour: Option<[u8; 3]>,
}

/// Reads a table, a `.npy` array, LAS or LAZ, Triangle's `.node`, a DICOM RT structure set, the contours of a
/// VTK `.vtp` file, or the vertices of a file of [shapes](crate::read_shapes).
///
/// # Errors
/// The file cannot be read, or does not hold finite points. The error names the line, row or contour.
pub fn read_points(path: &Path, selection: &Selection) -> std::result::Result<PointFile, Error> {
    Source::open(path, selection).and_then(|source| read(&source)).map_err(|problem| problem.in_file(path))
}

/// Reads each structure on its own, so that a malformed one does not lose the others. Those without contours
/// are included. A table with a `contour` column is one structure, and so is a `.vtp` file.
///
/// # Errors
/// The file cannot be read, holds no contours, or has no structure of the selected name. An inner error names
/// its structure.
pub fn read_structures(
    path: &Path,
    selection: &Selection,
) -> std::result::Result<Vec<std::result::Result<PointFile, Error>>, Error> {
    let split = || -> Result<Vec<Result<PointFile>>> {
        let source = Source::open(path, selection)?;
        if let Format::Dicom = source.format {
            let files = dicom::read_each(&source.bytes, selection.structure.as_deref())?;
            return Ok(files.into_iter().map(|file| file?.checked()).collect());
        }
        let file = read(&source)?;
        if file.structures.is_empty() {
            refuse!("there are no contours; they are read from {CONTOUR_FORMATS}");
        }
        Ok(vec![Ok(file)])
    };
    let named = |problem: Problem| problem.in_file(path);
    Ok(split().map_err(named)?.into_iter().map(|file| file.map_err(named)).collect())
}

pub(crate) fn read(source: &Source<'_>) -> Result<PointFile> {
    let (bytes, wanted) = (&source.bytes, source.selection.structure.as_deref());
    let file = match source.format {
        Format::Dicom => return dicom::read(bytes, wanted)?.checked(),
        Format::Npy => {
            let array = Npy::parse(bytes)?;
            PointFile { dimension: array.width()?, coordinates: array.reals()?, ..PointFile::default() }
        }
        Format::Las => las::read(bytes)?,
        Format::Node => shapes::triangle::read_node(source)?,
        Format::Vtp => vtk::read_contours(bytes, source.stem())?,
        Format::Shapes(read) => read(source)?.into_points()?,
        Format::Table => table::read(source)?,
    };
    let names: Vec<_> = file.structures.iter().map(|structure| structure.name.as_str()).collect();
    match wanted {
        Some(_) if names.is_empty() => refuse!("--roi is for {CONTOUR_FORMATS}"),
        Some(wanted) if !names.contains(&wanted) => Err(no_such_structure(wanted, &names)),
        _ => file.checked(),
    }
}

pub(crate) fn no_such_structure(wanted: &str, names: &[&str]) -> Problem {
    format!("there is no structure {wanted:?}; the structures are {names:?}").into()
}

impl PointFile {
    /// How many points there are.
    pub fn count(&self) -> usize {
        self.coordinates.len().checked_div(self.dimension).unwrap_or(0)
    }

    /// Where the point at `index` is in the file, in words.
    pub fn place(&self, index: usize) -> String {
        if let Places::Lines(_) = self.places {
            return self.places.name(index);
        }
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
        self.places.name(index)
    }

    /// Points in space, of which there are none yet, that will come by contours.
    pub(crate) fn for_contours() -> Self {
        Self { dimension: 3, planes: Some(Vec::new()), ..Self::default() }
    }

    /// Adds a contour, on a plane of its own, to `structure`.
    pub(crate) fn add_contour(&mut self, structure: &mut Structure, points: &[[f64; 3]], closed: bool) {
        let label = self.count() as u32;
        self.planes.iter_mut().for_each(|labels| labels.extend(std::iter::repeat_n(label, points.len())));
        self.coordinates.extend(points.as_flattened());
        structure.contours.push(points.len());
        structure.closed.push(closed);
    }

    fn checked(self) -> Result<Self> {
        limits::check_points(self.count() as u64)?;
        match self.coordinates.iter().position(|x| !x.is_finite()) {
            Some(at) => refuse!(
                "{}: the coordinate {} is not finite",
                self.place(at / self.dimension),
                self.coordinates[at]
            ),
            None => Ok(self),
        }
    }
}
