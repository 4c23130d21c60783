//! Reading named contours, and points, from files.

use std::path::PathBuf;

use delamina_io::{Selection, Space};
use delamina_structures::{Contents, Subject};
use pyo3::prelude::*;

use crate::arrays::Rows;
use crate::errors::file_error;
use crate::labels::Voxels;
use crate::worker;

/// A source of structures: a file, or a label map whose slices are to be traced.
#[derive(FromPyObject)]
#[expect(
    clippy::large_enum_variant,
    reason = "it is an argument, and is never stored"
)]
pub(crate) enum FileArgument<'py> {
    Path(PathBuf),
    Voxels(Voxels<'py>),
}

#[derive(IntoPyObject)]
pub(crate) struct FileStructures {
    structures: Vec<StructureArrays>,
    /// For each frame of reference, its [`slice_samples`] and the spacing that they show.
    frames: Vec<(Vec<Rows<f64>>, Option<f64>)>,
    errors: Vec<String>,
    unmatched: Vec<String>,
    warnings: Vec<String>,
}

#[derive(IntoPyObject)]
pub(crate) struct StructureArrays {
    name: String,
    stem: String,
    colour: Option<(u8, u8, u8)>,
    rings: Vec<Rows<f64>>,
    skipped: usize,
    warnings: Vec<String>,
    /// The index of its frame of reference in [`FileStructures::frames`].
    frame: usize,
    spacing: Option<f64>,
    unit: Option<f64>,
    is_xor: bool,
    space: Option<&'static str>,
}

/// The structures that `names` choose, or all.
#[pyfunction]
pub(crate) fn read_structures(
    py: Python<'_>,
    source: FileArgument<'_>,
    names: Vec<String>,
    name_column: Option<String>,
) -> PyResult<FileStructures> {
    let (path, labels) = match source {
        FileArgument::Path(path) => (path, None),
        FileArgument::Voxels(voxels) => (PathBuf::from("the label map"), Some(voxels.file()?)),
    };
    worker::run(py, 1, move |_| {
        let mut selection = Selection::default();
        selection.name_column = name_column;
        let contents = match labels {
            Some(file) => Contents::traced(file, &names, &path).if_any_matched(&names),
            None => Contents::read(&path, &selection, &names),
        };
        let contents = contents.map_err(file_error)?;

        Ok(FileStructures::new(&contents))
    })
}

impl FileStructures {
    fn new(contents: &Contents) -> Self {
        // Structures in one frame of reference share their slices, which are sent only once.
        let mut known_frames = Vec::new();
        let mut frames = Vec::new();
        let mut structures = Vec::new();
        for subject in &contents.subjects {
            let frame = &subject.declared().frame;
            let known = known_frames.iter().position(|&other| other == frame);
            let index = known.unwrap_or(frames.len());
            if known.is_none() {
                known_frames.push(frame);
                frames.push((slice_samples(subject), subject.slices.spacing()));
            }
            structures.push(StructureArrays::new(subject, index));
        }

        let errors = contents
            .malformed
            .iter()
            .map(|(_, error)| error.to_string());
        let unmatched = contents
            .unmatched
            .iter()
            .map(|(_, error)| error.to_string());
        Self {
            structures,
            frames,
            errors: errors.collect(),
            unmatched: unmatched.collect(),
            warnings: contents.warnings.clone(),
        }
    }
}

/// For each structure in the frame of `subject`, three points of each ring.
fn slice_samples(subject: &Subject) -> Vec<Rows<f64>> {
    let samples = subject.slices.samples();
    samples
        .map(|rings| rings.as_flattened().to_vec().into())
        .collect()
}

impl StructureArrays {
    fn new(subject: &Subject, frame: usize) -> Self {
        let declared = subject.declared();
        Self {
            name: subject.name().to_owned(),
            stem: subject.stem.clone(),
            colour: subject.colour().map(Into::into),
            rings: subject
                .rings()
                .into_iter()
                .map(|ring| ring.to_vec().into())
                .collect(),
            skipped: subject.skipped(),
            warnings: subject.warnings(),
            frame,
            spacing: declared.spacing,
            unit: declared.unit,
            is_xor: declared.is_xor,
            space: declared.space.map(Space::name),
        }
    }
}

/// The points, and the warnings of their file.
#[pyfunction]
pub(crate) fn read_points(py: Python<'_>, path: PathBuf) -> PyResult<(Rows<f64>, Vec<String>)> {
    worker::run(py, 1, move |_| {
        let file = delamina_io::read_points(&path, &Selection::default()).map_err(file_error)?;
        let points = Rows::new(file.coordinates, file.dimension);
        Ok((points, file.warnings))
    })
}
