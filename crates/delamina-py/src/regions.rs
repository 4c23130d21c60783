//! Constrained triangulation of a map.

use delamina::constrained::Control;
use delamina_io::Spelling;
use delamina_maps::{Map, Meshing};
use pyo3::prelude::*;

use crate::arrays::{Column, Rows, duplicate_rows};
use crate::keywords::constrained_options;
use crate::map_source::{FeatureJson, Source, declared_crs, features_as_json, map_error};
use crate::quality::{Bounds, FirstException};
use crate::worker;

#[derive(IntoPyObject)]
pub(crate) struct RegionArrays {
    points: Rows<f64>,
    cells: Rows<u32>,
    neighbours: Rows<u32>,
    regions: Column<u32>,
    depths: Column<u32>,
    features: Column<u32>,
    edges: Rows<u32>,
    edge_sources: Rows<u32>,
    duplicates: Rows<u32>,
    properties: Vec<FeatureJson>,
    crs: Option<String>,
    attributes: Option<Column<f64>>,
    point_markers: Option<Column<i32>>,
    point_attributes: Option<Rows<f64>>,
    edge_markers: Option<Column<i32>>,
    min_angle: Option<f64>,
    poor: Option<Column<u32>>,
    large: Option<Column<u32>>,
    warnings: Vec<String>,
}

#[pyfunction]
pub(crate) fn constrained(
    source: &Bound<'_, PyAny>,
    crs: Option<&str>,
    algorithm: &str,
    crossings: &str,
    mut bounds: Bounds,
    threads: usize,
) -> PyResult<RegionArrays> {
    let constrained = constrained_options(algorithm, crossings)?;
    let raised = FirstException::default();
    let refinement = bounds.refinement(&raised)?;
    let options = Meshing {
        constrained,
        is_welded: bounds.weld,
        refinement,
        area_property: bounds.area_property,
    };
    let map = Source::new(source, crs)?;
    let result = worker::run(source.py(), threads, move |control| {
        triangulate(map.read()?, &options, &control)
    });
    // If the size function raised, the build's own error is only the consequence.
    result.map_err(|error| raised.take().unwrap_or(error))
}

fn triangulate(map: Map, options: &Meshing, control: &Control) -> PyResult<RegionArrays> {
    let mesh = map
        .triangulate(options, control)
        .map_err(|error| map_error(&map, &error))?;
    let arrays = mesh.arrays();
    let data = arrays.point_data;
    let quality = mesh.quality.as_ref();
    Ok(RegionArrays {
        warnings: mesh.warnings(Spelling::Keyword),
        crs: declared_crs(map.file.crs.as_ref()),
        min_angle: quality.map(|quality| quality.angle),
        poor: quality.map(|quality| Column(quality.poor.clone())),
        large: quality.map(|quality| Column(quality.large.clone())),
        points: Rows::new(arrays.coordinates, map.file.dimension),
        cells: mesh.cells.into(),
        neighbours: mesh.neighbours.into(),
        regions: Column(mesh.regions),
        depths: Column(mesh.depths),
        duplicates: duplicate_rows(&mesh.duplicates),
        features: Column(map.features),
        edges: arrays.edges.into(),
        edge_sources: arrays.edge_sources.into(),
        properties: features_as_json(map.file.features),
        attributes: arrays.attributes.map(Column),
        point_markers: (!data.markers.is_empty()).then_some(Column(data.markers)),
        point_attributes: (data.width > 0).then_some(Rows::new(data.attributes, data.width)),
        edge_markers: arrays.edge_markers.map(Column),
    })
}
