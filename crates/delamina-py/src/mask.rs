//! From contours or voxels to a label map.

use std::path::PathBuf;

use delamina_io::{Space, Spelling, read_grid};
use delamina_structures::{Masked, Masking};
use pyo3::prelude::*;

use crate::contours::ContourKeywords;
use crate::errors::{file_error, value_error};
use crate::labels::{LabelValues, PlacedGrid};
use crate::structure_source::{Choice, SourceArgument, structure_error};
use crate::worker;

/// The keywords of `mask`.
#[derive(FromPyObject)]
pub(crate) struct MaskKeywords {
    like: Option<Like>,
    spacing: Option<[f64; 3]>,
    fill: bool,
    axis: Option<usize>,
    smooth: f64,
    threads: usize,
}

/// The grid of `like=`: that of a file, or one that is given.
#[derive(FromPyObject)]
enum Like {
    Path(PathBuf),
    Grid(PlacedGrid),
}

#[derive(IntoPyObject)]
pub(crate) struct LabelArrays {
    values: LabelValues,
    shape: [usize; 3],
    affine: [[f64; 4]; 3],
    space: Option<&'static str>,
    unit: Option<f64>,
    segments: Vec<SegmentFacts>,
    warnings: Vec<String>,
}

#[derive(IntoPyObject)]
struct SegmentFacts {
    label: i64,
    name: String,
    colour: Option<(u8, u8, u8)>,
    overlap: u64,
    /// For each section, its first ring from 0, and its mean and its greatest distance from the
    /// fit.
    misfits: Vec<(usize, f64, f64)>,
}

/// `keywords` also has the attributes of [`ContourKeywords`] and of [`Choice`].
#[pyfunction]
pub(crate) fn mask(
    py: Python<'_>,
    source: SourceArgument<'_>,
    keywords: &Bound<'_, PyAny>,
) -> PyResult<LabelArrays> {
    let rules = keywords.extract::<ContourKeywords>()?.rules()?;
    let choice: Choice = keywords.extract()?;
    let keywords: MaskKeywords = keywords.extract()?;
    let input = source.detached()?;
    worker::run(py, keywords.threads, move |control| {
        let like = match &keywords.like {
            Some(Like::Path(path)) => Some(read_grid(path).map_err(file_error)?),
            Some(Like::Grid(placed)) => Some(placed.file()?),
            None => None,
        };
        let masking = Masking {
            like,
            spacing: keywords.spacing,
            fill: keywords.fill,
            axis: keywords.axis,
            smoothing: keywords.smooth,
            rules,
            spelling: Spelling::Keyword,
            control,
        };
        let source = input.source(&choice, masking.voxels())?;
        LabelArrays::new(masking.draw(source).map_err(structure_error)?)
    })
}

impl LabelArrays {
    /// A map that lacks a structure would pass for a whole one, so any error is raised.
    fn new(masked: Masked) -> PyResult<Self> {
        let Masked {
            mut map,
            frame,
            accounts,
            mut warnings,
            errors,
            ..
        } = masked;
        if let Some(error) = errors.first() {
            return Err(value_error(error));
        }

        let lost = map.resolve_overlaps();
        let overlap: u64 = lost.iter().sum();
        if overlap > 0 {
            warnings.push(format!(
                "structures overlap, and gave up {overlap} voxels to smaller ones; draw one at a \
                 time to keep each whole"
            ));
        }

        let mut segments = Vec::new();
        for ((segment, account), overlap) in map.segments.iter().zip(accounts).zip(lost) {
            warnings.extend(account.warnings);
            let mut misfits = Vec::new();
            for (_, misfit) in &account.misfits {
                misfits.push((misfit.ring, misfit.mean, misfit.greatest));
            }
            segments.push(SegmentFacts {
                label: segment.label,
                name: segment.name.clone(),
                colour: segment.colour.map(Into::into),
                overlap,
                misfits,
            });
        }
        Ok(Self {
            values: LabelValues::of(&map)?,
            shape: map.grid.size(),
            affine: map.grid.affine(),
            space: frame.space.map(Space::name),
            unit: frame.unit,
            segments,
            warnings,
        })
    }
}
