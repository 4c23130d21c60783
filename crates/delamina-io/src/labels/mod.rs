//! Label maps, whose voxels say which structure they are in, and the grids of images.
//!
//! The voxels pass through as a stream, and only their runs are kept. A label map compresses a
//! thousandfold, so the limit is not on how far a file expands, but on its grid.

pub(crate) mod axes;
mod format;
#[cfg(any(feature = "nifti", feature = "nrrd"))]
mod gzip;
#[cfg(feature = "nifti")]
mod nifti;
mod npy;
#[cfg(feature = "nrrd")]
mod nrrd;
mod output;
pub(crate) mod stream;
mod voxels;

use std::path::{Path, PathBuf};

use label_map::{Grid, LabelMap};

use self::format::Format;
pub use self::format::{is_label_map, split_name};
pub(crate) use self::format::{refuse_by_contents, refuse_by_name};
pub use self::output::LabelOutput;
use self::stream::Stream;
use crate::choice::choose;
use crate::error::{Problem, Result, if_built, refuse, warnings_of};
use crate::input::Input;
use crate::{Error, Selection, Space, dicom};

const LABEL_FORMATS: &str =
    ".nii, .nii.gz, .nrrd, .nhdr, DICOM segmentations and .npy of three dimensions";
const GRID_FORMATS: &str =
    ".nii, .nii.gz, .nrrd, .nhdr, a DICOM segmentation or a folder of DICOM slices";

/// What the coordinates of a grid mean.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Frame {
    /// The directions of the axes in the patient.
    pub space: Option<Space>,
    /// The length of the unit in millimetres.
    pub unit: Option<f64>,
    /// The UID of DICOM's frame of reference.
    pub reference: Option<String>,
}

/// A label map as it was read.
#[derive(Clone, Debug)]
pub struct LabelFile {
    /// The grid, and the segments in the order of their labels.
    pub map: LabelMap,
    /// What its coordinates mean.
    pub frame: Frame,
    /// Whether the file gives the size of a voxel. If not, that is 1.
    pub has_spacing: bool,
    /// What was left out or guessed, in sentences.
    pub warnings: Vec<String>,
}

/// The grid of an image, without its voxels.
#[derive(Clone, Debug)]
pub struct GridFile {
    /// Where the voxels are.
    pub grid: Grid,
    /// What its coordinates mean.
    pub frame: Frame,
    /// What was left out or guessed, in sentences.
    pub warnings: Vec<String>,
}

/// Reads NIfTI, NRRD, a DICOM segmentation or a `.npy` array. It gives all the segments, whichever
/// `selection` names.
///
/// # Errors
/// The file cannot be read, is malformed, or is a grey image.
pub fn read_labels(path: &Path, selection: &Selection) -> std::result::Result<LabelFile, Error> {
    read_from(Input::Path(path), selection)
}

pub(crate) fn read_from(
    input: Input<'_>,
    selection: &Selection,
) -> std::result::Result<LabelFile, Error> {
    let mut file = labels(input, selection).map_err(|problem| problem.in_file(input.name()))?;
    file.warnings = warnings_of(input.name(), file.warnings);
    Ok(file)
}

fn labels(input: Input<'_>, selection: &Selection) -> Result<LabelFile> {
    let (format, stream) = open(input, selection.format.as_deref())?;
    match format {
        Some(Format::Nifti) => if_built!("nifti", nifti::read(stream)),
        Some(Format::Nrrd) => if_built!("nrrd", nrrd::read(stream, input)),
        Some(Format::Dicom) => if_built!("dicom", dicom::read_segmentation(stream)),
        Some(Format::Npy) => npy::read(stream),
        None => refuse!("this is not a label map; they are read from {LABEL_FORMATS}"),
    }
}

/// Reads the header of a NIfTI or NRRD image or of a DICOM segmentation, or the headers of a folder
/// of DICOM slices.
///
/// # Errors
/// They cannot be read, or give no regular grid.
pub fn read_grid(path: &Path) -> std::result::Result<GridFile, Error> {
    let mut file = grid(path).map_err(|problem| problem.in_file(path))?;
    file.warnings = warnings_of(path, file.warnings);
    Ok(file)
}

fn grid(path: &Path) -> Result<GridFile> {
    if path.is_dir() {
        return if_built!("dicom", dicom::read_series(path));
    }
    let (format, stream) = open(Input::Path(path), None)?;
    match format {
        Some(Format::Nifti) => if_built!("nifti", nifti::read_grid(stream)),
        Some(Format::Nrrd) => if_built!("nrrd", nrrd::read_grid(stream)),
        Some(Format::Dicom) => if_built!("dicom", dicom::read_grid(stream)),
        Some(Format::Npy) | None => {
            refuse!("this file places no voxels; a grid is read from {GRID_FORMATS}")
        }
    }
}

/// The format of `input`, and its bytes. Each format has a mark, so a name only chooses the reader
/// that reports its lack.
fn open<'a>(input: Input<'a>, chosen: Option<&str>) -> Result<(Option<Format>, Stream<'a>)> {
    let (head, stream) = stream::peek(input.stream()?)?;
    crate::input::refuse_placeholder(&head)?;
    let format = Format::marked(&head).or(Format::named(input.name(), chosen));
    Ok((format, stream))
}

/// The file that holds the voxels of the detached NRRD header at `path`.
pub(crate) fn detached_data(path: &Path) -> Option<PathBuf> {
    let found: Result<PathBuf> = if_built!("nrrd", nrrd::detached_data(path));
    found.ok()
}

impl LabelFile {
    /// The places of the segments that `wanted` means: as for [`Selection::structure`], or by the
    /// number of a label.
    ///
    /// # Errors
    /// It means none, or is ambiguous.
    pub fn choose(&self, wanted: &str) -> std::result::Result<Vec<usize>, Error> {
        let segments = &self.map.segments;
        let names: Vec<_> = segments
            .iter()
            .map(|segment| segment.name.as_str())
            .collect();
        if !names.contains(&wanted)
            && let Ok(label) = wanted.parse::<i64>()
            && let Some(at) = segments.iter().position(|segment| segment.label == label)
        {
            return Ok(vec![at]);
        }
        choose(&names, wanted).map_err(Problem::alone)
    }
}

impl GridFile {
    /// The label map that has these `segments` on this grid.
    pub(crate) fn with_segments(self, segments: Vec<label_map::Segment>) -> LabelFile {
        let Self {
            grid,
            frame,
            warnings,
        } = self;
        LabelFile {
            map: LabelMap::new(grid, segments),
            frame,
            has_spacing: true,
            warnings,
        }
    }
}
