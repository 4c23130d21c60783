//! Points as they were read, with all that the file says about them.

use std::collections::BTreeMap;
use std::path::Path;

use crate::choice::choose;
use crate::contours::of_map;
use crate::error::{Result, if_built, refuse};
use crate::input::Input;
use crate::mesh_file::{MeshFormat, Wanted};
use crate::npy::Npy;
use crate::places::Places;
use crate::source::{CONTOUR_FORMATS, Format, Source};
use crate::{
    Crs, Decimal, Declared, Error, Feature, PointData, dicom, drawing, imagej, imod, limits,
    shapes, table,
};

/// Which part of a file to read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// A table's coordinate columns, by name or by number from 1. If there are none, they are
    /// found.
    pub columns: Vec<String>,
    /// The column of a table that names each point's plane. By default it is `plane`, or else
    /// `contour`.
    pub plane_column: Option<String>,
    /// The column of a table or the property of a map that names each contour's structure, or
    /// `none`. By default it is `object`, `structure`, `roi`, `name` or `label`, unless that names
    /// single points or single contours.
    pub name_column: Option<String>,
    /// The name of the structure to read, in any case if that is unambiguous. `Lung#2` is the
    /// second of its name, and `*` and `?` make a pattern. By default all are read.
    pub structure: Option<String>,
    /// The decimal mark of a table. By default its values show it.
    pub decimal: Option<Decimal>,
    /// The format, by its extension. By default that of the path decides, or else the first bytes.
    pub format: Option<String>,
    /// Never puts the points of a `.vtp` file in the order of its contours.
    #[doc(hidden)]
    pub keeps_order: bool,
    /// Gives NaN, and no error, for a height that a map or a mesh lacks.
    #[doc(hidden)]
    pub keeps_missing_heights: bool,
    /// Keeps the other columns of a table, as the properties of its points.
    #[doc(hidden)]
    pub keeps_columns: bool,
    /// Whether it serves several files, so that what it says of tables is no error for those that
    /// are none.
    #[doc(hidden)]
    pub is_for_several: bool,
    /// The affine that places what a file gives only in voxels.
    #[doc(hidden)]
    pub voxels: Option<[[f64; 4]; 3]>,
    /// The classes of the points of a LAS file that are read. By default all are. Other formats
    /// have none.
    pub classes: Vec<u8>,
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
    /// Whether the file declares that its points are in the plane, so that a third coordinate is
    /// only a height.
    #[doc(hidden)]
    pub is_planar: bool,
    /// The coordinate system.
    pub crs: Option<Crs>,
    /// How many points of a LAS file are marked as withheld. They are left out.
    #[doc(hidden)]
    pub withheld: usize,
    /// How many of its other points are of each class, whether that was read or not.
    #[doc(hidden)]
    pub classes: BTreeMap<u8, usize>,
    /// What was left out or guessed, in sentences.
    pub warnings: Vec<String>,
    /// The markers and attributes of Triangle and TetGen.
    #[doc(hidden)]
    pub point_data: PointData,
    /// The features, each after the number of points up to its end.
    pub(crate) features: Vec<(usize, Feature)>,
    /// What the file says of its structure, if it was read by itself.
    #[doc(hidden)]
    pub declared: Declared,
    /// Whether the points are the vertices of a map that has lines or polygons.
    pub(crate) has_edges: bool,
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

/// Reads a table, a `.npy` array, LAS or LAZ, a GeoTIFF of heights, Triangle's `.node`, a DICOM RT
/// structure set, a VTK `.vtp` file, an IMOD model, ImageJ's regions, or the vertices of a
/// [mesh](crate::read_mesh) or of a file of [shapes](crate::read_shapes).
///
/// A `.vtp` file whose points all lie on its contours is read contour by contour.
///
/// # Errors
/// The file cannot be read, or does not hold finite points. The error names the line, row or
/// contour.
pub fn read_points(path: &Path, selection: &Selection) -> std::result::Result<PointFile, Error> {
    read_from(Input::Path(path), selection)
}

pub(crate) fn read_from(
    input: Input<'_>,
    selection: &Selection,
) -> std::result::Result<PointFile, Error> {
    let file = Source::open(input, selection).and_then(|source| read(&source));
    let mut file = file.map_err(|problem| problem.in_file(input.name()))?;
    file.warnings = crate::error::warnings_of(input.name(), file.warnings);
    Ok(file)
}

pub(crate) fn read(source: &Source<'_>) -> Result<PointFile> {
    let bytes = &source.bytes;
    let wanted = source.selection.structure.as_deref();
    let file: PointFile = match source.format {
        Format::Dicom => return dicom::read(bytes, wanted)?.checked(),
        Format::Npy => {
            let array = Npy::parse(bytes)?;
            PointFile {
                dimension: array.width()?,
                coordinates: array.reals()?,
                ..PointFile::default()
            }
        }
        Format::Las => if_built!("las", crate::las::read(bytes, &source.selection.classes))?,
        Format::GeoTiff => if_built!("geotiff", crate::geotiff::read(source))?,
        Format::Node => shapes::triangle::read_node(source)?,
        Format::Vtp => if_built!("vtk", crate::vtk::read_points(source))?,
        Format::Mesh(format) => format
            .read(source.input, bytes, Wanted::Points)?
            .into_points(format),
        Format::Imod => return chosen_points(source, imod::read(bytes)?),
        Format::ImageJ => return chosen_points(source, imagej::read(bytes, &source.stem())?),
        Format::Shapes(read) if wanted.is_some() => {
            return chosen_points(source, of_map(source, &read(source)?)?);
        }
        Format::Shapes(read) => read(source)?.into_points(),
        Format::Table => {
            match table::Geometries::find(source).filter(|table| !table.names_coordinates) {
                Some(table) if wanted.is_some() => {
                    return chosen_points(source, of_map(source, &table.read(source)?)?);
                }
                Some(table) => table.read(source)?.into_points(),
                None => return table::read(source)?.checked(),
            }
        }
    };
    if let Some(wanted) = wanted {
        let [structure] = &file.structures[..] else {
            refuse!("--roi is for {CONTOUR_FORMATS}")
        };
        choose(&[&structure.name], wanted)?;
    }
    let may_lack_heights = matches!(
        source.format,
        Format::Node
            | Format::Shapes(_)
            | Format::Table
            | Format::Mesh(MeshFormat::Npz | MeshFormat::Ele)
    );
    if may_lack_heights && let Some(problem) = file.missing_height() {
        return if source.selection.keeps_missing_heights {
            file.checked_but_for_heights()
        } else {
            Err(problem.into())
        };
    }
    file.checked()
}

/// The points of those `structures` of `source` that its selection names.
fn chosen_points(source: &Source<'_>, structures: Vec<PointFile>) -> Result<PointFile> {
    drawing::joined(
        structures,
        source.selection.structure.as_deref(),
        &source.stem(),
    )?
    .checked()
}

impl PointFile {
    /// How many points there are.
    pub fn count(&self) -> usize {
        self.coordinates
            .len()
            .checked_div(self.dimension)
            .unwrap_or(0)
    }

    /// Where the point at `index` is in the file, in words.
    pub fn place(&self, index: usize) -> String {
        if let Places::Lines(_) | Places::Counted(..) = self.places {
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

    /// The feature that the point at `index` belongs to, in a map, or in a table whose columns were
    /// kept.
    #[doc(hidden)]
    pub fn feature(&self, index: usize) -> Option<&Feature> {
        let (_, feature) = self
            .features
            .get(self.features.partition_point(|&(end, _)| end <= index))?;
        Some(feature)
    }

    /// The first point without a height, in words. There is none unless the selection keeps such
    /// points.
    #[doc(hidden)]
    pub fn missing_height(&self) -> Option<String> {
        let points = if self.dimension == 3 {
            self.coordinates.as_chunks::<3>().0
        } else {
            &[]
        };
        let index = points.iter().position(|point| point[2].is_nan())?;
        Some(format!(
            "{}: this point has no height (it is NaN), and others have",
            self.place(index)
        ))
    }

    /// Checks that the file, which is at `path`, has no lines and no polygons, as a terrain by
    /// tiles requires.
    ///
    /// # Errors
    /// It has.
    #[doc(hidden)]
    pub fn check_has_no_edges(&self, path: &Path) -> std::result::Result<(), Error> {
        if self.has_edges {
            return Err(Error::about(
                path,
                "tiles take only points, and this has breaklines or outlines",
            ));
        }
        Ok(())
    }

    /// What the file says as a whole, without anything that it says of single points.
    pub(crate) fn without_points(self) -> Self {
        let Self {
            dimension,
            columns,
            is_planar,
            crs,
            withheld,
            classes,
            warnings,
            declared,
            ..
        } = self;
        Self {
            dimension,
            columns,
            is_planar,
            crs,
            withheld,
            classes,
            warnings,
            declared,
            ..Self::default()
        }
    }

    /// Points in space, of which there are none yet, that will come by contours.
    pub(crate) fn for_contours() -> Self {
        Self {
            dimension: 3,
            planes: Some(Vec::new()),
            ..Self::default()
        }
    }

    /// Adds a contour, on a plane of its own, to `structure`.
    pub(crate) fn add_contour(
        &mut self,
        structure: &mut Structure,
        points: &[[f64; 3]],
        closed: bool,
    ) {
        let label = self.count() as u32;
        for labels in self.planes.iter_mut() {
            labels.extend(std::iter::repeat_n(label, points.len()));
        }
        self.coordinates.extend(points.as_flattened());
        structure.contours.push(points.len());
        structure.closed.push(closed);
    }

    pub(crate) fn checked(self) -> Result<Self> {
        self.checked_by(|_, x| x.is_finite())
    }

    fn checked_but_for_heights(self) -> Result<Self> {
        self.checked_by(|at, x| x.is_finite() || (at % 3 == 2 && x.is_nan()))
    }

    /// Checks each coordinate by its position and its value.
    fn checked_by(self, is_allowed: impl Fn(usize, f64) -> bool) -> Result<Self> {
        limits::check_points(self.count() as u64)?;
        if let Some((at, x)) = self
            .coordinates
            .iter()
            .enumerate()
            .find(|&(at, &x)| !is_allowed(at, x))
        {
            refuse!(
                "{}: the coordinate {x} is not finite",
                self.place(at / self.dimension)
            );
        }
        Ok(self)
    }
}
