//! Points as they were read, with all that the file says about them.

use std::path::Path;

use crate::choice::choose;
use crate::error::{Result, refuse};
use crate::npy::Npy;
use crate::places::Places;
use crate::source::{CONTOUR_FORMATS, Format, Source};
use crate::{Decimal, Declared, Error, dicom, las, limits, shapes, table, vtk};

/// Which part of a file to read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// A table's coordinate columns, by name or by number from 1. If there are none, they are found.
    pub columns: Vec<String>,
    /// The column of a table that names each point's plane. By default it is `plane`, or else `contour`.
    pub plane_column: Option<String>,
    /// The column of a table that names each contour's structure, or `none`. By default it is `object`, `structure`,
    /// `roi`, `name` or `label`, unless that names single points or single contours.
    pub name_column: Option<String>,
    /// The name of the structure to read, in any case if that is unambiguous. `Lung#2` is the second of its name, and
    /// `*` and `?` make a pattern. By default all are read.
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
    /// What the file says of its structure, if it was read by itself.
    #[doc(hidden)]
    pub declared: Declared,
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
        Format::Table => return table::read(source)?.checked(),
    };
    if let Some(wanted) = wanted {
        let [structure] = &file.structures[..] else { refuse!("--roi is for {CONTOUR_FORMATS}") };
        choose(&[&structure.name], wanted)?;
    }
    file.checked()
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

    pub(crate) fn checked(self) -> Result<Self> {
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
