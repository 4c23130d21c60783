//! The structures that `mask` and `mesh` start from: a file, voxels, or contours.

use std::path::{Path, PathBuf};

use delamina_io::{LabelFile, Selection};
use delamina_structures::{Contents, Source, StructureError, Subject};
use pyo3::prelude::*;

use crate::arrays::{Rows, bad, bad_file, unbuilt};
use crate::contours::{Declared, in_space};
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
pub(crate) enum Given<'py> {
    Path(PathBuf),
    Voxels(Voxels<'py>),
    Structures(Vec<Outlined>),
}

/// [`Given`], with nothing left that needs the GIL.
pub(crate) enum Input {
    Path(PathBuf),
    Labels(Box<LabelFile>),
    Structures(Vec<Outlined>),
}

#[derive(FromPyObject)]
pub(crate) struct Outlined {
    name: String,
    colour: Option<[u8; 3]>,
    rings: Vec<Rows<f64>>,
    #[pyo3(attribute("_declared"))]
    declared: Declared,
}

impl Given<'_> {
    pub(crate) fn detached(self) -> PyResult<Input> {
        Ok(match self {
            Self::Path(path) => Input::Path(path),
            Self::Voxels(voxels) => Input::Labels(Box::new(voxels.file()?)),
            Self::Structures(structures) => Input::Structures(structures),
        })
    }
}

impl Input {
    /// What does not place its own voxels gets the affine `voxels`.
    pub(crate) fn source(self, choice: &Choice, voxels: Option<[[f64; 4]; 3]>) -> PyResult<Source> {
        match self {
            Self::Path(path) => {
                let mut selection = Selection::default();
                selection.name_column.clone_from(&choice.name_column);
                selection.voxels = voxels;
                Source::read(&path, &selection, &choice.roi).map_err(bad_file)
            }
            Self::Labels(file) => {
                Source::of_labels(*file, voxels, &choice.roi, Path::new("the array")).map_err(bad)
            }
            Self::Structures(structures) => {
                let subjects = structures
                    .iter()
                    .map(Outlined::subject)
                    .collect::<PyResult<_>>()?;
                Ok(Source::Contours(Contents {
                    subjects,
                    ..Contents::default()
                }))
            }
        }
    }
}

impl Outlined {
    fn subject(&self) -> PyResult<Subject> {
        let mut subject = Subject::of_rings(
            &self.name,
            self.colour,
            &in_space(&self.rings)?,
            self.declared.of_file(),
        );
        subject.slices = self.declared.slices()?;
        Ok(subject)
    }
}

/// `error` as Python's.
pub(crate) fn refusal(error: StructureError) -> PyErr {
    match error {
        StructureError::Stopped(error) => unbuilt(error),
        error => bad(error),
    }
}
