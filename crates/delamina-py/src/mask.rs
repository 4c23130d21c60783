//! From contours or voxels to a label map.

use std::path::{Path, PathBuf};

use delamina_io::{LabelFile, Selection, Space, Spelling, read_grid};
use delamina_structures::{Contents, Masked, Masking, Source, StructureError, Subject};
use pyo3::prelude::*;

use crate::arrays::{Rows, bad, bad_file, unbuilt};
use crate::contours::{Declared, Wishes, in_space};
use crate::labels::{Painted, Placed, Voxels};
use crate::worker;

#[derive(FromPyObject)]
pub(crate) struct Order {
    roi: Vec<String>,
    name_column: Option<String>,
    like: Option<Like>,
    spacing: Option<[f64; 3]>,
    fill: bool,
    axis: Option<usize>,
    smooth: f64,
    threads: usize,
}

#[derive(FromPyObject)]
enum Like {
    Path(PathBuf),
    Grid(Placed),
}

#[derive(FromPyObject)]
#[expect(clippy::large_enum_variant, reason = "it is an argument, and is never stored")]
pub(crate) enum Given<'py> {
    Path(PathBuf),
    Voxels(Voxels<'py>),
    Structures(Vec<Outlined>),
}

/// [`Given`], with nothing left that needs the GIL.
enum Input {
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

#[derive(IntoPyObject)]
pub(crate) struct Labelled {
    values: Painted,
    shape: [usize; 3],
    affine: [[f64; 4]; 3],
    space: Option<&'static str>,
    unit: Option<f64>,
    segments: Vec<Described>,
    warnings: Vec<String>,
}

#[derive(IntoPyObject)]
struct Described {
    label: i64,
    name: String,
    colour: Option<(u8, u8, u8)>,
    overlap: u64,
    /// For each section, its first ring from 0, and its mean and its greatest distance from the fit.
    misfits: Vec<(usize, f64, f64)>,
}

/// `order` also has the attributes of [`Wishes`].
#[pyfunction]
pub(crate) fn mask(py: Python<'_>, source: Given<'_>, order: &Bound<'_, PyAny>) -> PyResult<Labelled> {
    let rules = order.extract::<Wishes>()?.rules()?;
    let order: Order = order.extract()?;
    let input = match source {
        Given::Path(path) => Input::Path(path),
        Given::Voxels(voxels) => Input::Labels(Box::new(voxels.file()?)),
        Given::Structures(structures) => Input::Structures(structures),
    };
    worker::run(py, order.threads, move |control| {
        let like = match &order.like {
            Some(Like::Path(path)) => Some(read_grid(path).map_err(bad_file)?),
            Some(Like::Grid(placed)) => Some(placed.file()?),
            None => None,
        };
        let Order { spacing, fill, axis, smooth: smoothing, .. } = order;
        let masking =
            Masking { like, spacing, fill, axis, smoothing, rules, spelling: Spelling::Keyword, control };
        match masking.draw(input.source(&masking, &order)?) {
            Ok(masked) => Labelled::new(masked),
            Err(StructureError::Stopped(error)) => Err(unbuilt(error)),
            Err(error) => Err(bad(error)),
        }
    })
}

impl Input {
    fn source(self, masking: &Masking, order: &Order) -> PyResult<Source> {
        match self {
            Self::Path(path) => {
                let mut selection = Selection::default();
                selection.name_column.clone_from(&order.name_column);
                masking.read(&path, &selection, &order.roi).map_err(bad_file)
            }
            Self::Labels(file) => masking.choose(*file, &order.roi, Path::new("the array")).map_err(bad),
            Self::Structures(structures) => {
                let subjects = structures.iter().map(Outlined::subject).collect::<PyResult<_>>()?;
                Ok(Source::Contours(Contents { subjects, ..Contents::default() }))
            }
        }
    }
}

impl Outlined {
    fn subject(&self) -> PyResult<Subject> {
        let mut subject =
            Subject::of_rings(&self.name, self.colour, &in_space(&self.rings)?, self.declared.of_file());
        subject.slices = self.declared.slices()?;
        Ok(subject)
    }
}

impl Labelled {
    /// A map that lacks a structure would pass for a whole one, so any error is raised.
    fn new(masked: Masked) -> PyResult<Self> {
        let Masked { mut map, frame, accounts, mut warnings, errors, .. } = masked;
        if let Some(error) = errors.first() {
            return Err(bad(error));
        }
        let lost = map.resolve_overlaps();
        let overlap: u64 = lost.iter().sum();
        if overlap > 0 {
            warnings.push(format!(
                "structures overlap, and gave up {overlap} voxels to smaller ones; draw one at a time to keep each whole"
            ));
        }
        let mut segments = Vec::new();
        for ((segment, account), overlap) in map.segments.iter().zip(accounts).zip(lost) {
            warnings.extend(account.warnings);
            segments.push(Described {
                label: segment.label,
                name: segment.name.clone(),
                colour: segment.colour.map(Into::into),
                overlap,
                misfits: account
                    .misfits
                    .iter()
                    .map(|(_, misfit)| (misfit.ring, misfit.mean, misfit.greatest))
                    .collect(),
            });
        }
        Ok(Self {
            values: Painted::of(&map)?,
            shape: map.grid.size(),
            affine: map.grid.affine(),
            space: frame.space.map(Space::name),
            unit: frame.unit,
            segments,
            warnings,
        })
    }
}
