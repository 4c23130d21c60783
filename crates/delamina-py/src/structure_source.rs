//! The structures that `mask` and `mesh` start from: a file, voxels, or contours.

use std::path::{Path, PathBuf};

use delamina_io::{LabelFile, Selection};
use delamina_structures::{Contents, Source, StructureError, Subject};
use pyo3::prelude::*;

use crate::arrays::Rows;
use crate::contours::{Declared, in_space};
use crate::errors::{build_error, file_error, value_error};
use crate::labels::Voxels;

/// Which structures are meant.
#[derive(FromPyObject)]
pub(crate) struct Choice {
    roi: Vec<String>,
    name_column: Option<String>,
}

#[derive(FromPyObject)]
#[expect(
    clippy::large_enum_variant,
    reason = "it is an argument, and is never stored"
)]
/// The `source` argument, in any of its forms.
pub(crate) enum SourceArgument<'py> {
    Path(PathBuf),
    Voxels(Voxels<'py>),
    Structures(Vec<StructureArgument>),
}

/// [`SourceArgument`], with nothing left that needs the GIL.
pub(crate) enum Input {
    Path(PathBuf),
    Labels(Box<LabelFile>),
    Structures(Vec<StructureArgument>),
}

/// A `Structure` from Python.
#[derive(FromPyObject)]
pub(crate) struct StructureArgument {
    name: String,
    colour: Option<[u8; 3]>,
    rings: Vec<Rows<f64>>,
    #[pyo3(attribute("_declared"))]
    declared: Declared,
}

impl SourceArgument<'_> {
    /// Reads what needs the GIL, so that the rest of the work can be on another thread.
    pub(crate) fn detached(self) -> PyResult<Input> {
        Ok(match self {
            Self::Path(path) => Input::Path(path),
            Self::Voxels(voxels) => Input::Labels(Box::new(voxels.file()?)),
            Self::Structures(structures) => Input::Structures(structures),
        })
    }
}

impl Input {
    /// Reads the structures that `choice` names. An input that does not say where its voxels are
    /// gets the affine `voxels`.
    pub(crate) fn source(self, choice: &Choice, voxels: Option<[[f64; 4]; 3]>) -> PyResult<Source> {
        match self {
            Self::Path(path) => {
                let mut selection = Selection::default();
                selection.name_column.clone_from(&choice.name_column);
                selection.voxels = voxels;
                Source::read(&path, &selection, &choice.roi).map_err(file_error)
            }
            Self::Labels(file) => {
                Source::of_labels(*file, voxels, &choice.roi, Path::new("the array"))
                    .map_err(value_error)
            }
            Self::Structures(structures) => {
                let subjects = structures
                    .iter()
                    .map(StructureArgument::subject)
                    .collect::<PyResult<_>>()?;
                Ok(Source::Contours(Contents {
                    subjects,
                    ..Contents::default()
                }))
            }
        }
    }
}

impl StructureArgument {
    fn subject(&self) -> PyResult<Subject> {
        let rings = in_space(&self.rings)?;
        let declared = self.declared.of_file();
        let mut subject = Subject::of_rings(&self.name, self.colour, &rings, declared);
        subject.slices = self.declared.slices()?;
        Ok(subject)
    }
}

/// The exception for structures that could not be drawn or meshed.
pub(crate) fn structure_error(error: StructureError) -> PyErr {
    match error {
        StructureError::Stopped(error) => build_error(error),
        error => value_error(error),
    }
}
