//! Reading a label map, or only the grid of an image.
//!
//! The voxels pass through as a stream, and only their runs are kept. A label map compresses a
//! thousandfold, so the limit is not on how far a file expands, but on its grid.

use std::path::Path;

use super::label_format::LabelFormat;
use super::load::refuse_placeholder;
use crate::base::error::{Result, if_built, refuse, warnings_of};
use crate::bytes::input::Input;
use crate::bytes::stream::{self, Stream};
#[cfg(feature = "nifti")]
use crate::formats::nifti;
#[cfg(feature = "nrrd")]
use crate::formats::nrrd;
use crate::formats::{dicom, numpy};
use crate::{Error, GridFile, LabelFile, Selection};

const LABEL_FORMATS: &str =
    ".nii, .nii.gz, .nrrd, .nhdr, DICOM segmentations and .npy of three dimensions";

const GRID_FORMATS: &str =
    ".nii, .nii.gz, .nrrd, .nhdr, a DICOM segmentation or a folder of DICOM slices";

/// Reads NIfTI, NRRD, a DICOM segmentation or a `.npy` array. It gives all the segments, whichever
/// `selection` names.
///
/// # Errors
/// The file cannot be read, is malformed, or is a grey image.
pub fn read_labels(path: &Path, selection: &Selection) -> std::result::Result<LabelFile, Error> {
    read_from(Input::Path(path), selection)
}

pub(super) fn read_from(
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
        Some(LabelFormat::Nifti) => if_built!("nifti", nifti::read(stream)),
        Some(LabelFormat::Nrrd) => if_built!("nrrd", nrrd::read(stream, input)),
        Some(LabelFormat::Dicom) => if_built!("dicom", dicom::read_segmentation(stream)),
        Some(LabelFormat::Npy) => numpy::read_labels(stream),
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
        Some(LabelFormat::Nifti) => if_built!("nifti", nifti::read_grid(stream)),
        Some(LabelFormat::Nrrd) => if_built!("nrrd", nrrd::read_grid(stream)),
        Some(LabelFormat::Dicom) => if_built!("dicom", dicom::read_grid(stream)),
        Some(LabelFormat::Npy) | None => {
            refuse!("this file places no voxels; a grid is read from {GRID_FORMATS}")
        }
    }
}

/// The format of `input`, and its bytes. Each format has a mark in its first bytes, so the name
/// only matters for a file without one: it chooses the reader that reports the fault.
fn open<'a>(input: Input<'a>, chosen: Option<&str>) -> Result<(Option<LabelFormat>, Stream<'a>)> {
    let (head, stream) = stream::peek(input.stream()?)?;
    refuse_placeholder(&head)?;
    let format = LabelFormat::marked(&head).or(LabelFormat::named(input.name(), chosen));
    Ok((format, stream))
}
