//! Terrain, its rasters and its isolines.

use std::path::PathBuf;

use delamina::terrain::{Interpolation, Terrain, TerrainError, Tin};
use delamina_io::{Crs, Dem, DemOutput, Selection, ShapeFile, Spelling};
use delamina_maps::{Map, Survey, sensible_raster};
use pyo3::prelude::*;

use crate::arrays::Rows;
use crate::errors::{build_error, file_error, value_error};
use crate::keywords::named;
use crate::map_source::{Source, declared_crs, map_error};
use crate::worker;

#[derive(IntoPyObject)]
pub(crate) struct TerrainArrays {
    points: Rows<f64>,
    cells: Rows<u32>,
    neighbours: Rows<u32>,
    edges: Rows<u32>,
    error: f64,
    classes: Vec<(u8, usize)>,
    crs: Option<String>,
    warnings: Vec<String>,
}

/// Each of `sources` is a name, a map as `constrained` takes it, and its coordinate system.
#[pyfunction]
pub(crate) fn terrain(
    py: Python<'_>,
    sources: Vec<(String, Bound<'_, PyAny>, Option<String>)>,
    classes: Vec<u8>,
    height_property: Option<String>,
    max_edge: Option<f64>,
    tolerance: Option<f64>,
    threads: usize,
) -> PyResult<TerrainArrays> {
    let mut options = Terrain::new();
    if let Some(length) = max_edge {
        options = options.max_edge(length);
    }
    if let Some(height) = tolerance {
        options = options.tolerance(height);
    }
    let mut unread = Vec::new();
    for (name, source, crs) in sources {
        unread.push((name, Source::new(&source, crs.as_deref())?));
    }
    worker::run(py, threads, move |control| {
        let mut selection = Selection::default();
        selection.classes = classes;
        let mut files = Vec::new();
        for (name, source) in unread {
            files.push((name, source.read_part(&selection)?.file));
        }
        let mut map = Map::new(ShapeFile::join(files).map_err(file_error)?);
        if let Some(name) = &height_property {
            map.take_heights_from(name).map_err(value_error)?;
        }
        let survey =
            Survey::new(map, &selection.classes, Spelling::Keyword).map_err(value_error)?;
        let built = survey
            .terrain(options, &control, Spelling::Keyword)
            .map_err(|error| map_error(&survey.map, &error))?;
        Ok(TerrainArrays {
            points: built.tin.points.into(),
            cells: built.tin.cells.into(),
            neighbours: built.tin.neighbours.into(),
            edges: built.tin.breaklines.into(),
            error: built.tin.error,
            crs: declared_crs(survey.map.file.crs.as_ref()),
            classes: survey.classes.into_iter().collect(),
            warnings: built.warnings,
        })
    })
}

/// The points, cells, neighbours and breaklines of a terrain.
#[derive(FromPyObject)]
pub(crate) struct TinArrays(Rows<f64>, Rows<u32>, Rows<u32>, Rows<u32>);

impl TinArrays {
    fn into_tin(self) -> PyResult<Tin> {
        let Self(points, cells, neighbours, breaklines) = self;
        let mut tin = Tin::default();
        tin.points = points.into_rows()?;
        tin.cells = cells.into_rows()?;
        tin.neighbours = neighbours.into_rows()?;
        tin.breaklines = breaklines.into_rows()?;
        Ok(tin)
    }
}

/// The heights, and the north-west corner.
#[pyfunction]
pub(crate) fn rasterize(
    py: Python<'_>,
    ground: TinArrays,
    cell: f64,
    interpolation: &str,
    max_pixels: Option<u64>,
    threads: usize,
) -> PyResult<(Rows<f32>, (f64, f64))> {
    let interpolation = named(
        "interpolation",
        interpolation,
        Interpolation::ALL,
        Interpolation::name,
    )?;
    worker::run(py, threads, move |control| {
        let tin = ground.into_tin()?;
        let raster = sensible_raster(tin.bounds(), cell, tin.points.len(), max_pixels)
            .map_err(terrain_error)?;
        let heights = tin
            .rasterize(&raster, interpolation, &control)
            .map_err(terrain_error)?;
        Ok((Rows::new(heights, raster.columns), raster.origin().into()))
    })
}

/// The height and the points of each isoline.
#[pyfunction]
pub(crate) fn isolines(
    py: Python<'_>,
    ground: TinArrays,
    interval: f64,
) -> PyResult<Vec<(f64, Rows<f64>)>> {
    worker::run(py, 1, move |control| {
        let lines = ground
            .into_tin()?
            .isolines(interval, &control)
            .map_err(terrain_error)?;
        Ok(lines
            .into_iter()
            .map(|line| (line.height, line.points.into()))
            .collect())
    })
}

/// Returns the warnings.
#[pyfunction]
pub(crate) fn save_dem(
    py: Python<'_>,
    heights: Rows<f32>,
    origin: [f64; 2],
    cell: f64,
    crs: Option<&str>,
    path: PathBuf,
) -> PyResult<Vec<String>> {
    if heights.flat.is_empty() {
        return Err(value_error("the raster has no pixels"));
    }
    let crs = crs.and_then(Crs::verbatim);
    let dem = Dem {
        origin,
        cell,
        columns: heights.width,
        heights: &heights.flat,
        crs: crs.as_ref(),
    };
    py.detach(|| DemOutput::new(&path)?.write(&dem))
        .map_err(file_error)
}

fn terrain_error(error: TerrainError) -> PyErr {
    match error {
        TerrainError::Ended(ending) => build_error(ending),
        other => value_error(other),
    }
}
