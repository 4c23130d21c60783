//! Reading a file of contours, structure by structure.

use std::path::Path;

use super::format::Format;
use super::map_contours::of_map;
use super::{format, label_format, points};
use crate::base::error::{Problem, Result, if_built, refuse};
use crate::base::paths;
use crate::bytes::input::Input;
use crate::bytes::{stream, text};
use crate::data::choice::choose_or_all;
use crate::data::source::{CONTOUR_FORMATS, Source};
#[cfg(feature = "vtk")]
use crate::formats::vtk;
use crate::formats::{dicom, imagej, imod, table};
use crate::{Error, PointFile, Selection};

/// The structures of a file.
pub struct StructureSet {
    /// The name of each, and its points unless it is malformed.
    pub structures: Vec<(String, std::result::Result<PointFile, Error>)>,
    /// The name of the file as a whole, which means all its structures.
    stem: Option<String>,
    path: Box<Path>,
}

/// Reads each structure on its own, so that a malformed one does not lose the others. Those without
/// contours are included. A `.vtp` file is one structure. So is a table with a `contour` column,
/// unless another column [names several](Selection::name_column), and so are the polygons with
/// heights of a map. Each object of an IMOD model is a structure. ImageJ's regions make structures
/// by their names or their groups, and their coordinates are pixels.
///
/// # Errors
/// The file cannot be read, holds no contours, or has no structure of the selected name. An inner
/// error names its structure.
pub fn read_structures(
    path: &Path,
    selection: &Selection,
) -> std::result::Result<Vec<std::result::Result<PointFile, Error>>, Error> {
    read_from(Input::Path(path), selection)
}

pub(super) fn read_from(
    input: Input<'_>,
    selection: &Selection,
) -> std::result::Result<Vec<std::result::Result<PointFile, Error>>, Error> {
    let set = StructureSet::read_from(input, selection)?;
    let chosen = match &selection.structure {
        Some(wanted) => Some(set.choose(wanted)?),
        None => None,
    };

    let mut files = Vec::new();
    for (at, (_, file)) in set.structures.into_iter().enumerate() {
        if chosen.as_ref().is_none_or(|chosen| chosen.contains(&at)) {
            files.push(file);
        }
    }
    Ok(files)
}

impl StructureSet {
    /// Reads all the structures, whichever `selection` names.
    ///
    /// # Errors
    /// The file cannot be read, or holds no contours.
    pub fn read(path: &Path, selection: &Selection) -> std::result::Result<Self, Error> {
        Self::read_from(Input::Path(path), selection)
    }

    fn read_from(input: Input<'_>, selection: &Selection) -> std::result::Result<Self, Error> {
        let path = input.name();
        let in_file = |problem: Problem| problem.in_file(path);
        let whole = Selection {
            structure: None,
            ..selection.clone()
        };
        let (source, format) = format::open(input, &whole).map_err(in_file)?;

        let mut structures = Vec::new();
        for (name, file) in each_structure(&source, format).map_err(in_file)? {
            structures.push((name, file.and_then(PointFile::checked).map_err(in_file)));
        }

        let stem = match format {
            Format::Dicom | Format::Vtp => None,
            _ => Some(source.stem()),
        };
        Ok(Self {
            structures,
            stem,
            path: path.into(),
        })
    }

    /// The places of the structures that `wanted` means, as [`Selection::structure`] does.
    ///
    /// # Errors
    /// It means none, or is ambiguous.
    pub fn choose(&self, wanted: &str) -> std::result::Result<Vec<usize>, Error> {
        let names: Vec<_> = self
            .structures
            .iter()
            .map(|(name, _)| name.as_str())
            .collect();
        choose_or_all(&names, wanted, self.stem.as_deref())
            .map_err(|problem: Problem| problem.in_file(&self.path))
    }
}

/// The name of each structure of `source`, and its unchecked points unless it is malformed.
fn each_structure(source: &Source<'_>, format: Format) -> Result<Vec<(String, Result<PointFile>)>> {
    let files = match format {
        Format::Dicom => return dicom::read_each(&source.bytes),
        Format::Table => match geometries(source) {
            Some(table) => of_map(source, &table.read(source)?)?,
            None => table::read_each(source)?,
        },
        Format::Shapes(read) => of_map(source, &read(source)?)?,
        Format::Imod => imod::read(&source.bytes)?,
        Format::ImageJ => imagej::read(&source.bytes, &source.stem())?,
        Format::Vtp => vec![if_built!("vtk", vtk::read_contours(source))?],
        Format::Mesh(_) => {
            refuse!("this is a mesh, not contours; they are read from {CONTOUR_FORMATS}")
        }
        _ => vec![points::read(source, format)?],
    };

    let named = |file: PointFile| match file.structures.first() {
        Some(structure) => Ok((structure.name.clone(), Ok(file))),
        None => refuse!("there are no contours; they are read from {CONTOUR_FORMATS}"),
    };
    files.into_iter().map(named).collect()
}

/// The column of WKT in the table `source`, unless its contours are in columns of coordinates.
fn geometries(source: &Source<'_>) -> Option<table::Geometries> {
    let table = table::Geometries::find(source)?;
    let is_in_columns = table.names_coordinates
        && table::has_contour_column(&text::decode(&source.bytes), source.selection);
    (!is_in_columns).then_some(table)
}

/// Whether a file that was found in a folder is meant to hold contours, by its name and its first
/// bytes.
///
/// A damaged or unreadable file counts, so that it is reported. An image, a dose, a surface or a
/// table of other things does not.
pub fn may_hold_contours(path: &Path, selection: &Selection) -> bool {
    let mut head = Vec::new();
    let is_read = stream::read_head(path, &mut head).is_ok();
    let is_label_map = label_format::refuse_by_name(path, None).is_err()
        || label_format::refuse_by_contents(&head).is_err();
    if is_label_map {
        return false;
    }

    let is_table = || table::has_contour_column(&text::decode(&head), selection);
    match paths::extension(path).as_str() {
        "vtp" => !is_polygon_mesh(&String::from_utf8_lossy(&head)),
        "csv" | "tsv" | "txt" | "xyz" | "pts" => {
            !is_read || table::has_contour_heading(&text::decode(&head)) || is_table()
        }
        "mod" | "roi" if !is_read => true,
        _ if head.starts_with(imod::MAGIC) || imagej::is_marked(&head) => true,
        "dcm" | "dicom" => !dicom::is_of_another_kind(&head),
        _ if dicom::is_marked(&head) => dicom::is_structure_set(&head),
        _ => !head.contains(&0) && is_table(),
    }
}

/// Whether the `.vtp` file that begins with `start` has no lines, and too many polygons for each to
/// have its own points.
fn is_polygon_mesh(start: &str) -> bool {
    let count = |attribute: &str| {
        let (_, rest) = start.split_once(attribute)?;
        rest.split(['"', '\'']).nth(1)?.trim().parse::<u64>().ok()
    };
    let [points, lines, polygons] =
        ["NumberOfPoints", "NumberOfLines", "NumberOfPolys"].map(|name| count(name).unwrap_or(0));
    lines == 0 && polygons > points / 3
}
