//! Files of contours, structure by structure.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::choice::choose;
use crate::error::{Problem, Result, if_built, refuse};
use crate::input::Input;
use crate::source::{CONTOUR_FORMATS, Format, Source};
use crate::{
    Error, PointFile, Selection, ShapeFile, dicom, imagej, imod, labels, points, shapes, table,
    text,
};

/// How much of a file is read to tell whether it holds contours.
const HEAD: u64 = 1 << 16;

/// What a file says of one structure beside its points.
#[derive(Clone, Debug, Default)]
pub struct Declared {
    /// The frame of reference of its coordinates.
    pub frame: Option<String>,
    /// The length of their unit in millimetres.
    pub unit: Option<f64>,
    /// The thickness of its contours, or else the spacing of its images.
    pub spacing: Option<f64>,
    /// For each contour, the way to the middle of the slab that it stands for. Empty if none has
    /// one.
    pub offsets: Vec<[f64; 3]>,
    /// Whether its contours are meant to cancel where they overlap.
    pub is_xor: bool,
    /// The directions of its axes in the patient.
    pub space: Option<Space>,
    /// Whether its coordinates count the voxels of an image, from 0 at the centre of the first.
    pub is_in_voxels: bool,
}

/// Where x, y and z point in a patient.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    /// Left, posterior and superior, as in DICOM.
    Lps,
    /// Right, anterior and superior, as within 3D Slicer.
    Ras,
}

impl Space {
    /// Its three capitals.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Lps => "LPS",
            Self::Ras => "RAS",
        }
    }

    /// The one of this name.
    pub fn named(name: &str) -> Option<Self> {
        [Self::Lps, Self::Ras]
            .into_iter()
            .find(|space| space.name() == name.trim())
    }
}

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

pub(crate) fn read_from(
    input: Input<'_>,
    selection: &Selection,
) -> std::result::Result<Vec<std::result::Result<PointFile, Error>>, Error> {
    let set = StructureSet::read_from(input, selection)?;
    let chosen = selection
        .structure
        .as_deref()
        .map(|wanted| set.choose(wanted))
        .transpose()?;
    let is_chosen = |at: &usize| chosen.as_ref().is_none_or(|chosen| chosen.contains(at));
    let structures = set.structures.into_iter().enumerate();
    Ok(structures
        .filter(|(at, _)| is_chosen(at))
        .map(|(_, (_, file))| file)
        .collect())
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
        let whole = Selection {
            structure: None,
            ..selection.clone()
        };
        let source = Source::open(input, &whole).map_err(|problem| problem.in_file(path))?;
        let place = |(name, file): (String, Result<PointFile>)| {
            (
                name,
                file.and_then(PointFile::checked)
                    .map_err(|problem| problem.in_file(path)),
            )
        };
        let structures = each_structure(&source).map_err(|problem| problem.in_file(path))?;
        let stem = (!matches!(source.format, Format::Dicom | Format::Vtp)).then(|| source.stem());
        Ok(Self {
            structures: structures.into_iter().map(place).collect(),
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

/// [`choose`], where `stem` means all of `names`.
pub(crate) fn choose_or_all(
    names: &[&str],
    wanted: &str,
    stem: Option<&str>,
) -> Result<Vec<usize>> {
    match choose(names, wanted) {
        Err(_) if stem == Some(wanted) => Ok((0..names.len()).collect()),
        outcome => outcome,
    }
}

fn each_structure(source: &Source<'_>) -> Result<Vec<(String, Result<PointFile>)>> {
    let files = match source.format {
        Format::Dicom => return dicom::read_each(&source.bytes),
        Format::Table => match geometries(source) {
            Some(table) => of_map(source, &table.read(source)?)?,
            None => table::read_each(source)?,
        },
        Format::Shapes(read) => of_map(source, &read(source)?)?,
        Format::Imod => imod::read(&source.bytes)?,
        Format::ImageJ => imagej::read(&source.bytes, &source.stem())?,
        Format::Vtp => vec![if_built!("vtk", crate::vtk::read_contours(source))?],
        Format::Mesh(_) => {
            refuse!("this is a mesh, not contours; they are read from {CONTOUR_FORMATS}")
        }
        _ => vec![points::read(source)?],
    };
    let named = |file: PointFile| match file.structures.first() {
        Some(structure) => Ok((structure.name.clone(), Ok(file))),
        None => refuse!("there are no contours; they are read from {CONTOUR_FORMATS}"),
    };
    files.into_iter().map(named).collect()
}

/// The column of WKT in the table `source`, unless its contours are in columns of coordinates.
fn geometries(source: &Source<'_>) -> Option<table::Geometries> {
    let has_contour_column =
        || table::has_contour_column(&text::decode(&source.bytes), source.selection);
    table::Geometries::find(source)
        .filter(|table| !(table.names_coordinates && has_contour_column()))
}

/// Each structure of the `map` that was read from `source`.
pub(crate) fn of_map(source: &Source<'_>, map: &ShapeFile) -> Result<Vec<PointFile>> {
    shapes::contours::structures(map, source.selection.name_column.as_deref(), &source.stem())
}

/// Whether a file that was found in a folder is meant to hold contours, by its name and its first
/// bytes.
///
/// A damaged or unreadable one is, so that it is reported. An image, a dose, a surface or a table
/// of other things is not.
pub fn may_hold_contours(path: &Path, selection: &Selection) -> bool {
    let extension = crate::extension(path);
    let mut head = Vec::new();
    let is_read = File::open(path)
        .and_then(|file| file.take(HEAD).read_to_end(&mut head))
        .is_ok();
    let is_table = || table::has_contour_column(&text::decode(&head), selection);
    match extension.as_str() {
        _ if labels::refuse_by_name(path, None)
            .and(labels::refuse_by_contents(&head))
            .is_err() =>
        {
            false
        }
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
