//! Constrained triangulation of a map.

use std::ops::Range;
use std::path::PathBuf;

use delamina::constrained::{Algorithm, Constrained, Crossings, Layer};
use delamina_io::{Feature, Geometry, Selection};
use pyo3::prelude::*;

use crate::arrays::{Column, Rows, bad, bad_file, named, pairs};
use crate::worker;

/// The start and the end of a run of points.
type Run = (usize, usize);

/// The id and the properties of a feature, as JSON.
pub(crate) type Described = (Option<String>, Option<String>);

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Map {
    points: Rows<f64>,
    polygons: Vec<Vec<Run>>,
    lines: Vec<Run>,
    spots: Vec<Run>,
    /// The feature of each polygon.
    features: Vec<u32>,
    properties: Vec<Described>,
}

#[derive(IntoPyObject)]
pub(crate) struct Covered {
    points: Rows<f64>,
    cells: Rows<u32>,
    neighbours: Rows<u32>,
    regions: Column<u32>,
    depths: Column<u32>,
    edges: Rows<u32>,
    edge_sources: Rows<u32>,
    duplicates: Rows<u32>,
    empty: Vec<usize>,
    outside: Vec<u32>,
}

#[pyfunction]
pub(crate) fn constrained(
    py: Python<'_>,
    map: Map,
    algorithm: &str,
    crossings: &str,
    threads: usize,
) -> PyResult<Covered> {
    let options = Constrained::new()
        .algorithm(named("algorithm", algorithm, Algorithm::ALL, Algorithm::name)?)
        .crossings(named("crossings", crossings, Crossings::ALL, Crossings::name)?);
    worker::run(py, threads, move |_| {
        if map.points.width == 3 { map.cover::<3>(options) } else { map.cover::<2>(options) }
    })
}

impl Map {
    fn cover<const D: usize>(mut self, options: Constrained) -> PyResult<Covered> {
        let (mut layer, range) = (Layer::new(self.points.of::<D>()?), |&(start, end): &Run| start..end);
        layer = self.polygons.iter().fold(layer, |layer, rings| layer.polygon(rings.iter().map(range)));
        layer = self.lines.iter().map(range).fold(layer, Layer::line);
        layer = self.spots.iter().map(range).fold(layer, Layer::spots);
        let mesh = options.layer(&layer).map_err(bad)?;
        self.points.flat.extend(mesh.added.as_flattened());
        let (edges, sources): (Vec<_>, Vec<_>) =
            mesh.constraints.iter().map(|edge| (edge.ends, edge.source)).unzip();
        Ok(Covered {
            points: self.points,
            cells: mesh.cells.into(),
            neighbours: mesh.neighbours.into(),
            regions: Column(mesh.regions),
            depths: Column(mesh.depths),
            edges: edges.into(),
            edge_sources: sources.into(),
            duplicates: pairs(&mesh.duplicates),
            empty: mesh.empty,
            outside: mesh.outside,
        })
    }
}

#[pyfunction]
pub(crate) fn read_shapes(py: Python<'_>, path: PathBuf) -> PyResult<Map> {
    worker::run(py, 1, move |_| {
        let file = delamina_io::read_shapes(&path, &Selection::default()).map_err(bad_file)?;
        if file.graph.is_some_and(|graph| !graph.segments.is_empty()) {
            return Err(bad(format!("{}: a .poly graph is read only by the command line", path.display())));
        }
        let mut map = Map {
            points: Rows { flat: file.coordinates, width: file.dimension },
            polygons: Vec::new(),
            lines: Vec::new(),
            spots: Vec::new(),
            features: Vec::new(),
            properties: file.features.into_iter().map(Feature::into_parts).collect(),
        };
        let run = |range: Range<usize>| (range.start, range.end);
        for shape in file.shapes {
            match shape.geometry {
                Geometry::Polygon(rings) => {
                    map.polygons.push(rings.into_iter().map(run).collect());
                    map.features.push(shape.feature);
                }
                Geometry::Line(points) => map.lines.push(run(points)),
                Geometry::Points(points) => map.spots.push(run(points)),
            }
        }
        Ok(map)
    })
}
