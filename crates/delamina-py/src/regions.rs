//! Constrained triangulation of a map.

use std::path::PathBuf;

use delamina::constrained::{Algorithm, Constrained, Control, Crossings, RegionError};
use delamina_io::{CommonCrs, Crs, Feature, Geometry, Graph, Selection, ShapeFile, Spelling};
use delamina_maps::{Map, MapError, Meshing};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::arrays::{Column, Rows, bad, bad_file, named, pairs};
use crate::quality::{Bounds, Raised};
use crate::worker;

/// The start and the end of a run of points.
type Run = (usize, usize);

/// The id and the properties of a feature, as JSON.
pub(crate) type Described = (Option<String>, Option<String>);

/// Shapes from Python's objects.
#[derive(FromPyObject)]
pub(crate) struct Shapes {
    pub(crate) points: Rows<f64>,
    /// The rings of each polygon, after its feature.
    pub(crate) polygons: Vec<(u32, Vec<Run>)>,
    pub(crate) lines: Vec<Run>,
    pub(crate) spots: Vec<Run>,
    /// The feature of each of those lines, and of each run of spots.
    line_features: Vec<u32>,
    spot_features: Vec<u32>,
    properties: Vec<Described>,
    segments: Rows<u32>,
    holes: Rows<f64>,
    /// x, y, the attribute and the greatest area of each seed.
    regions: Rows<f64>,
}

#[derive(IntoPyObject)]
pub(crate) struct Covered {
    points: Rows<f64>,
    cells: Rows<u32>,
    neighbours: Rows<u32>,
    regions: Column<u32>,
    depths: Column<u32>,
    features: Column<u32>,
    edges: Rows<u32>,
    edge_sources: Rows<u32>,
    duplicates: Rows<u32>,
    properties: Vec<Described>,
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
) -> PyResult<Covered> {
    let constrained = Constrained::new()
        .algorithm(named(
            "algorithm",
            algorithm,
            Algorithm::ALL,
            Algorithm::name,
        )?)
        .crossings(named(
            "crossings",
            crossings,
            Crossings::ALL,
            Crossings::name,
        )?);
    let raised = Raised::default();
    let refinement = bounds.refinement(&raised)?;
    let options = Meshing {
        constrained,
        is_welded: bounds.weld,
        refinement,
        area_property: bounds.area_property,
    };
    let map = Source::new(source, crs)?;
    let covered = worker::run(source.py(), threads, move |control| {
        cover(map.read()?, &options, &control)
    });
    covered.map_err(|error| raised.take().unwrap_or(error))
}

/// A map that is still to be read.
pub(crate) enum Source {
    Files(Vec<PathBuf>, Option<Crs>),
    Shapes(Box<Shapes>, Option<Crs>),
}

impl Source {
    /// `source` is a list of paths, or [`Shapes`].
    pub(crate) fn new(source: &Bound<'_, PyAny>, crs: Option<&str>) -> PyResult<Self> {
        let crs = crs.and_then(Crs::verbatim);
        match source.extract() {
            Ok(paths) => Ok(Self::Files(paths, crs)),
            Err(_) => Ok(Self::Shapes(Box::new(source.extract()?), crs)),
        }
    }

    pub(crate) fn read(self) -> PyResult<Map> {
        self.read_part(&Selection::default())
    }

    /// The map, with what `selection` chooses of its files.
    pub(crate) fn read_part(self, selection: &Selection) -> PyResult<Map> {
        match self {
            Self::Files(paths, crs) => Map::read(&paths, selection, crs.as_ref()).map_err(bad_file),
            Self::Shapes(shapes, crs) => shapes.into_map(crs),
        }
    }
}

/// The coordinate system of `map`, if a file or the user named it.
pub(crate) fn declared(map: &Map) -> Option<String> {
    map.file
        .crs
        .as_ref()
        .filter(|crs| crs.is_declared())
        .map(|crs| crs.as_str().to_owned())
}

/// The exception for a job on `map` that has no result.
pub(crate) fn failed(map: &Map, error: &MapError) -> PyErr {
    let message = map.explain(error, Spelling::Keyword);
    if error.is_out_of_memory() {
        PyMemoryError::new_err(message)
    } else {
        bad(message)
    }
}

impl Shapes {
    fn into_map(self, crs: Option<Crs>) -> PyResult<Map> {
        let range = |(start, end): Run| start..end;
        let polygon = |(feature, rings): (u32, Vec<Run>)| {
            (
                feature,
                Geometry::Polygon(rings.into_iter().map(range).collect()),
            )
        };
        let mut shapes: Vec<_> = self.polygons.into_iter().map(polygon).collect();
        shapes.extend(
            self.line_features
                .into_iter()
                .zip(self.lines.into_iter().map(range).map(Geometry::Line)),
        );
        shapes.extend(
            self.spot_features
                .into_iter()
                .zip(self.spots.into_iter().map(range).map(Geometry::Points)),
        );

        let mut graph = Graph::default();
        graph.segments = self.segments.of()?.to_vec();
        graph.holes = self.holes.of()?.to_vec();
        let seeds = self
            .regions
            .of()?
            .iter()
            .map(|&[x, y, attribute, area]| (([x, y], attribute), area));
        (graph.regions, graph.areas) = seeds.unzip();

        let mut file = ShapeFile::new(
            self.points.width,
            self.points.flat,
            shapes,
            features(&self.properties)?,
        );
        file.graph = Some(graph);
        file.crs = crs;
        Ok(Map::new(file))
    }
}

/// The exception for a region that has no triangles.
pub(crate) fn uncovered(error: &RegionError, message: String) -> PyErr {
    if *error == RegionError::OutOfMemory {
        PyMemoryError::new_err(message)
    } else {
        bad(message)
    }
}

fn cover(map: Map, options: &Meshing, control: &Control) -> PyResult<Covered> {
    let mesh = map
        .triangulate(options, control)
        .map_err(|error| failed(&map, &error))?;
    let arrays = mesh.arrays();
    let data = arrays.point_data;
    Ok(Covered {
        warnings: mesh.warnings(Spelling::Keyword),
        crs: declared(&map),
        min_angle: mesh.quality.as_ref().map(|quality| quality.angle),
        poor: mesh
            .quality
            .as_ref()
            .map(|quality| Column(quality.poor.clone())),
        large: mesh
            .quality
            .as_ref()
            .map(|quality| Column(quality.large.clone())),
        points: Rows {
            flat: arrays.coordinates,
            width: map.file.dimension,
        },
        cells: mesh.cells.into(),
        neighbours: mesh.neighbours.into(),
        regions: Column(mesh.regions),
        depths: Column(mesh.depths),
        duplicates: pairs(&mesh.duplicates),
        features: Column(map.features),
        edges: arrays.edges.into(),
        edge_sources: arrays.edge_sources.into(),
        properties: map
            .file
            .features
            .into_iter()
            .map(Feature::into_parts)
            .collect(),
        attributes: arrays.attributes.map(Column),
        point_markers: (!data.markers.is_empty()).then_some(Column(data.markers)),
        point_attributes: (data.width > 0).then_some(Rows {
            flat: data.attributes,
            width: data.width,
        }),
        edge_markers: arrays.edge_markers.map(Column),
    })
}

pub(crate) fn features(all: &[Described]) -> PyResult<Vec<Feature>> {
    let describe =
        |(id, properties): &Described| Feature::new(id.as_deref(), properties.as_deref());
    all.iter()
        .map(describe)
        .collect::<Option<_>>()
        .ok_or_else(|| bad("a feature's properties are not JSON"))
}

/// `text` in its usual spelling, if it names a coordinate system.
#[pyfunction]
pub(crate) fn checked_crs(text: &str) -> PyResult<String> {
    let crs = Crs::new(text).ok_or_else(|| {
        bad(format!(
            "crs cannot be {text:?}; it is a code such as \"EPSG:25832\", or WKT"
        ))
    })?;
    Ok(crs.as_str().to_owned())
}

/// The one coordinate system of several `sources`, each after its name, and what there is to warn
/// of.
#[pyfunction]
pub(crate) fn common_crs(
    sources: Vec<(String, Option<String>)>,
) -> PyResult<(Option<String>, Vec<String>)> {
    let mut common = CommonCrs::default();
    for (name, crs) in sources {
        common
            .add(&name, crs.and_then(|text| Crs::verbatim(&text)).as_ref())
            .map_err(bad)?;
    }
    let (crs, warnings) = common.finish();
    Ok((crs.map(|crs| crs.as_str().to_owned()), warnings))
}

/// The other files that are read with the one at `path`.
#[pyfunction]
pub(crate) fn read_with(path: PathBuf) -> Vec<PathBuf> {
    delamina_io::read_with(&path)
}
