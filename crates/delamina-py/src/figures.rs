//! Medial axes, Voronoi cells within polygons, and alpha shapes.

use delamina::alpha::{Alpha, AlphaError, Outline, Surface};
use delamina::axis::MedialAxis;
use delamina::voronoi::Rect;
use pyo3::prelude::*;

use crate::arrays::{Column, Rows, duplicate_rows};
use crate::errors::{build_error, value_error};
use crate::keywords::rect;
use crate::map_source::{FeatureJson, Source, declared_crs, features_as_json, map_error};
use crate::worker;

/// The polygons of one Voronoi cell, each as its rings.
pub(crate) type CellPolygons = Vec<Vec<Rows<f64>>>;

#[derive(IntoPyObject)]
pub(crate) struct AxisArrays {
    points: Rows<f64>,
    radii: Column<f64>,
    lines: Vec<Column<u32>>,
    regions: Column<u32>,
    features: Column<u32>,
    properties: Vec<FeatureJson>,
    edges: Rows<f64>,
    crs: Option<String>,
    warnings: Vec<String>,
}

#[pyfunction]
pub(crate) fn axis(
    source: &Bound<'_, PyAny>,
    crs: Option<&str>,
    tolerance: f64,
    prune: Option<f64>,
    centre_line: bool,
    threads: usize,
) -> PyResult<AxisArrays> {
    let mut options = MedialAxis::new().tolerance(tolerance);
    if let Some(length) = prune {
        options = options.prune(length);
    }
    if centre_line {
        options = options.centre_line();
    }
    let map = Source::new(source, crs)?;
    worker::run(source.py(), threads, move |control| {
        let map = map.read()?;
        let traced = map
            .axis(options, &control)
            .map_err(|error| map_error(&map, &error))?;
        let axis = traced.axis;
        let regions = axis.lines.iter().map(|line| line.polygon).collect();
        let lines = axis.lines.into_iter().map(|line| Column(line.vertices));
        Ok(AxisArrays {
            points: axis.points.into(),
            radii: Column(axis.radii),
            regions: Column(regions),
            lines: lines.collect(),
            edges: edge_rows(traced.edges),
            crs: declared_crs(map.file.crs.as_ref()),
            features: Column(map.features),
            properties: features_as_json(map.file.features),
            warnings: traced.warnings,
        })
    })
}

#[derive(IntoPyObject)]
pub(crate) struct CellArrays {
    polygons: Vec<CellPolygons>,
    unseen: CellPolygons,
    duplicates: Rows<u32>,
    edges: Rows<f64>,
    crs: Option<String>,
    warnings: Vec<String>,
}

#[pyfunction]
pub(crate) fn cells(
    sites: Rows<f64>,
    source: &Bound<'_, PyAny>,
    crs: Option<&str>,
    walls: bool,
    frame: Option<[f64; 4]>,
    threads: usize,
) -> PyResult<CellArrays> {
    let frame = frame.map(rect).transpose()?;
    let map = Source::new(source, crs)?;
    worker::run(source.py(), threads, move |control| {
        let map = map.read()?;
        let sites = sites.of()?;
        let finite = sites
            .iter()
            .copied()
            .chain(map.places())
            .filter(|place| place.iter().all(|x| x.is_finite()));
        let frame = frame.unwrap_or_else(|| Rect::around(finite));
        let division = map
            .cells(sites, walls, [frame.low(), frame.high()], &control)
            .map_err(|error| map_error(&map, &error))?;
        let cells = division.cells;
        Ok(CellArrays {
            polygons: cells.of_sites.into_iter().map(polygon_rows).collect(),
            unseen: polygon_rows(cells.unseen),
            duplicates: duplicate_rows(&cells.duplicates),
            edges: edge_rows(division.edges),
            crs: declared_crs(map.file.crs.as_ref()),
            warnings: division.warnings,
        })
    })
}

fn polygon_rows(polygons: Vec<Vec<Vec<[f64; 2]>>>) -> CellPolygons {
    let ring_rows = |rings: Vec<Vec<[f64; 2]>>| rings.into_iter().map(Rows::from).collect();
    polygons.into_iter().map(ring_rows).collect()
}

/// Each edge as a row of x0, y0, x1 and y1.
fn edge_rows(edges: Vec<[[f64; 2]; 2]>) -> Rows<f64> {
    Rows::new(edges.into_flattened().into_flattened(), 4)
}

#[derive(IntoPyObject)]
pub(crate) struct AlphaArrays {
    radius: f64,
    polygons: Vec<Vec<Column<u32>>>,
    cells: Rows<u32>,
    triangles: Rows<u32>,
    pinches: usize,
    outside: Column<u32>,
}

#[pyfunction]
pub(crate) fn alpha_shape(
    py: Python<'_>,
    points: Rows<f64>,
    radius: Option<f64>,
    fill_holes: bool,
    threads: usize,
) -> PyResult<AlphaArrays> {
    worker::run(py, threads, move |control| {
        let mut options = Alpha::new().control(control);
        if let Some(radius) = radius {
            options = options.radius(radius);
        }
        if fill_holes {
            options = options.fill_holes();
        }
        if points.width == 2 {
            let outline = options.outline(points.of()?).map_err(alpha_error)?;
            Ok(AlphaArrays::new(outline, Surface::default()))
        } else {
            let surface = options.surface(points.of()?).map_err(alpha_error)?;
            Ok(AlphaArrays::new(Outline::default(), surface))
        }
    })
}

impl AlphaArrays {
    /// Python has one class for both dimensions, so one of `outline` and `surface` is empty.
    fn new(outline: Outline, surface: Surface) -> Self {
        let ring_columns = |rings: Vec<Vec<u32>>| rings.into_iter().map(Column).collect();
        Self {
            radius: outline.radius.max(surface.radius),
            polygons: outline.polygons.into_iter().map(ring_columns).collect(),
            cells: surface.cells.into(),
            triangles: surface.triangles.into(),
            pinches: surface.pinches,
            outside: Column([outline.outside, surface.outside].concat()),
        }
    }
}

fn alpha_error(error: AlphaError) -> PyErr {
    match error {
        AlphaError::Build(error) => build_error(error),
        other => value_error(other),
    }
}
