//! Contours, from files and to solids.

use std::path::PathBuf;

use delamina::solid::{Caps, ContourError, Precision, Reconstruction, Solid};
use delamina_io::{PointFile, Selection};
use pyo3::prelude::*;

use crate::arrays::{Rows, bad, bad_file, named, unbuilt};
use crate::worker;

#[derive(FromPyObject)]
pub(crate) struct Recipe {
    rings: Vec<Rows<f64>>,
    caps: String,
    max_gap: Option<f64>,
    thickness: Option<f64>,
    spacing: Option<f64>,
    snap: Option<f64>,
    cells: bool,
    threads: usize,
}

#[derive(IntoPyObject)]
pub(crate) struct Rebuilt {
    points: Rows<f64>,
    triangles: Rows<u32>,
    inner_points: Rows<f64>,
    cells: Rows<u32>,
    volume: f64,
    area: f64,
    /// Parts, holes and cavities.
    shape: (usize, usize, usize),
    added: usize,
    gaps: Vec<(f64, f64)>,
    counts: Vec<(&'static str, usize)>,
    moves: Vec<(&'static str, f64)>,
    rounded: bool,
}

#[pyfunction]
pub(crate) fn reconstruct(py: Python<'_>, recipe: Recipe, single: bool) -> PyResult<Rebuilt> {
    let mut options = Reconstruction::new().caps(named("caps", &recipe.caps, Caps::ALL, Caps::name)?);
    options = options.precision(if single { Precision::Single } else { Precision::Double });
    options = recipe.max_gap.into_iter().fold(options, Reconstruction::max_gap);
    options = recipe.thickness.into_iter().fold(options, Reconstruction::thickness);
    options = recipe.spacing.into_iter().fold(options, Reconstruction::spacing);
    options = recipe.snap.into_iter().fold(options, Reconstruction::snap);
    options = if recipe.cells { options.with_cells() } else { options };
    worker::run(py, recipe.threads, move |control| {
        options.control(control).solid(&in_space(&recipe.rings)?).map(Rebuilt::from).map_err(|error| {
            match error {
                ContourError::Build(error) => unbuilt(error),
                ContourError::NoThickness => bad(format!("{error}; give it with thickness=")),
                ContourError::OffPlane { .. } => bad(format!("{error}; snap= lets it move farther")),
                _ => bad(error),
            }
        })
    })
}

impl From<Solid> for Rebuilt {
    fn from(solid: Solid) -> Self {
        let (shape, repairs) = (solid.shape, solid.repairs);
        Self {
            points: solid.points.into(),
            triangles: solid.triangles.into(),
            inner_points: solid.inner_points.into(),
            cells: solid.cells.into(),
            volume: solid.volume,
            area: solid.area,
            shape: (shape.parts, shape.holes, shape.cavities),
            added: solid.added,
            gaps: solid.gaps.iter().map(|[before, after]| (before.height, after.height)).collect(),
            counts: repairs.counts().collect(),
            moves: vec![("greatest_move", repairs.greatest_move), ("greatest_nudge", repairs.greatest_nudge)],
            rounded: repairs.rounded,
        }
    }
}

#[pyfunction]
pub(crate) fn spacing(rings: Vec<Rows<f64>>) -> PyResult<Option<f64>> {
    Ok(delamina::solid::spacing(&in_space(&rings)?))
}

fn in_space(rings: &[Rows<f64>]) -> PyResult<Vec<&[[f64; 3]]>> {
    rings.iter().map(Rows::of).collect()
}

#[derive(IntoPyObject)]
pub(crate) struct Drawn {
    name: String,
    colour: Option<(u8, u8, u8)>,
    points: Rows<f64>,
    sizes: Vec<usize>,
    closed: Vec<bool>,
}

/// The structures, and the errors of those that are malformed.
#[pyfunction]
pub(crate) fn read_structures(
    py: Python<'_>,
    path: PathBuf,
    roi: Option<String>,
) -> PyResult<(Vec<Drawn>, Vec<String>)> {
    worker::run(py, 1, move |_| {
        let (mut selection, mut structures, mut errors) = (Selection::default(), Vec::new(), Vec::new());
        selection.structure = roi;
        for file in delamina_io::read_structures(&path, &selection).map_err(bad_file)? {
            file.map_or_else(|error| errors.push(error.to_string()), |file| structures.push(drawn(file)));
        }
        Ok((structures, errors))
    })
}

fn drawn(mut file: PointFile) -> Drawn {
    let structure = file.structures.pop().unwrap_or_default();
    Drawn {
        name: structure.name,
        colour: structure.colour.map(Into::into),
        points: Rows { flat: file.coordinates, width: file.dimension },
        sizes: structure.contours,
        closed: structure.closed,
    }
}

#[pyfunction]
pub(crate) fn read_points(py: Python<'_>, path: PathBuf) -> PyResult<Rows<f64>> {
    worker::run(py, 1, move |_| {
        let file = delamina_io::read_points(&path, &Selection::default()).map_err(bad_file)?;
        Ok(Rows { flat: file.coordinates, width: file.dimension })
    })
}
