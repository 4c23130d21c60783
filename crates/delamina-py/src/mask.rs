//! From contours or voxels to a label map.

use std::path::PathBuf;

use delamina_io::{Space, Spelling, read_grid};
use delamina_structures::{Masked, Masking};
use pyo3::prelude::*;

use crate::arrays::{bad, bad_file};
use crate::contours::Wishes;
use crate::labels::{Painted, Placed};
use crate::source::{Choice, Given, refusal};
use crate::worker;

#[derive(FromPyObject)]
pub(crate) struct Order {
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
    /// For each section, its first ring from 0, and its mean and its greatest distance from the
    /// fit.
    misfits: Vec<(usize, f64, f64)>,
}

/// `order` also has the attributes of [`Wishes`] and of [`Choice`].
#[pyfunction]
pub(crate) fn mask(
    py: Python<'_>,
    source: Given<'_>,
    order: &Bound<'_, PyAny>,
) -> PyResult<Labelled> {
    let rules = order.extract::<Wishes>()?.rules()?;
    let choice: Choice = order.extract()?;
    let order: Order = order.extract()?;
    let input = source.detached()?;
    worker::run(py, order.threads, move |control| {
        let like = match &order.like {
            Some(Like::Path(path)) => Some(read_grid(path).map_err(bad_file)?),
            Some(Like::Grid(placed)) => Some(placed.file()?),
            None => None,
        };
        let Order {
            spacing,
            fill,
            axis,
            smooth: smoothing,
            ..
        } = order;
        let masking = Masking {
            like,
            spacing,
            fill,
            axis,
            smoothing,
            rules,
            spelling: Spelling::Keyword,
            control,
        };
        let source = input.source(&choice, masking.voxels())?;
        Labelled::new(masking.draw(source).map_err(refusal)?)
    })
}

impl Labelled {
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
