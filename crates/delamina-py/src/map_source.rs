//! Maps on their way in, from files or from Python's shapes, with their coordinate systems and the
//! properties of their features.

use std::path::PathBuf;

use delamina_io::{CommonCrs, Crs, Feature, Geometry, Graph, Selection, ShapeFile, Spelling};
use delamina_maps::{Map, MapError};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::arrays::Rows;
use crate::errors::{file_error, value_error};

/// The start and the end of a run of points.
type Run = (usize, usize);

/// The id and the properties of a feature, as JSON.
pub(crate) type FeatureJson = (Option<String>, Option<String>);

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
            Self::Files(paths, crs) => {
                Map::read(&paths, selection, crs.as_ref()).map_err(file_error)
            }
            Self::Shapes(shapes, crs) => shapes.into_map(crs),
        }
    }
}

/// Shapes from Python's objects.
#[derive(FromPyObject)]
pub(crate) struct Shapes {
    pub(crate) points: Rows<f64>,
    /// For each polygon, its feature and its rings.
    pub(crate) polygons: Vec<(u32, Vec<Run>)>,
    pub(crate) lines: Vec<Run>,
    pub(crate) spots: Vec<Run>,
    /// The feature of each of those lines, and of each run of spots.
    line_features: Vec<u32>,
    spot_features: Vec<u32>,
    properties: Vec<FeatureJson>,
    segments: Rows<u32>,
    holes: Rows<f64>,
    /// x, y, the attribute and the greatest area of each seed.
    regions: Rows<f64>,
}

impl Shapes {
    fn into_map(self, crs: Option<Crs>) -> PyResult<Map> {
        let mut shapes = Vec::new();
        for (feature, rings) in &self.polygons {
            let rings = rings.iter().map(|&(start, end)| start..end).collect();
            shapes.push((*feature, Geometry::Polygon(rings)));
        }
        for (&feature, &(start, end)) in self.line_features.iter().zip(&self.lines) {
            shapes.push((feature, Geometry::Line(start..end)));
        }
        for (&feature, &(start, end)) in self.spot_features.iter().zip(&self.spots) {
            shapes.push((feature, Geometry::Points(start..end)));
        }

        let mut graph = Graph::default();
        graph.segments = self.segments.of()?.to_vec();
        graph.holes = self.holes.of()?.to_vec();
        for &[x, y, attribute, area] in self.regions.of()? {
            graph.regions.push(([x, y], attribute));
            graph.areas.push(area);
        }

        let features = features(&self.properties)?;
        let mut file = ShapeFile::new(self.points.width, self.points.flat, shapes, features);
        file.graph = Some(graph);
        file.crs = crs;
        Ok(Map::new(file))
    }
}

/// The features that have these ids and properties.
pub(crate) fn features(described: &[FeatureJson]) -> PyResult<Vec<Feature>> {
    let mut features = Vec::with_capacity(described.len());
    for (id, properties) in described {
        let feature = Feature::new(id.as_deref(), properties.as_deref());
        features.push(feature.ok_or_else(|| value_error("a feature's properties are not JSON"))?);
    }
    Ok(features)
}

/// The reverse of [`features`].
pub(crate) fn features_as_json(features: Vec<Feature>) -> Vec<FeatureJson> {
    features.into_iter().map(Feature::into_parts).collect()
}

/// The text of `crs`, if a file or the user named it.
pub(crate) fn declared_crs(crs: Option<&Crs>) -> Option<String> {
    let crs = crs.filter(|crs| crs.is_declared())?;
    Some(crs.as_str().to_owned())
}

/// The exception for a job on `map` that has no result.
pub(crate) fn map_error(map: &Map, error: &MapError) -> PyErr {
    let message = map.explain(error, Spelling::Keyword);
    if error.is_out_of_memory() {
        PyMemoryError::new_err(message)
    } else {
        value_error(message)
    }
}

/// `text` in its usual spelling, if it names a coordinate system.
#[pyfunction]
pub(crate) fn checked_crs(text: &str) -> PyResult<String> {
    let crs = Crs::new(text).ok_or_else(|| {
        value_error(format!(
            "crs cannot be {text:?}; it is a code such as \"EPSG:25832\", or WKT"
        ))
    })?;
    Ok(crs.as_str().to_owned())
}

/// The coordinate system that all `sources` share, and what there is to warn of. Each source is a
/// name and its system.
#[pyfunction]
pub(crate) fn common_crs(
    sources: Vec<(String, Option<String>)>,
) -> PyResult<(Option<String>, Vec<String>)> {
    let mut common = CommonCrs::default();
    for (name, crs) in sources {
        let crs = crs.as_deref().and_then(Crs::verbatim);
        common.add(&name, crs.as_ref()).map_err(value_error)?;
    }
    let (crs, warnings) = common.finish();
    Ok((crs.map(|crs| crs.as_str().to_owned()), warnings))
}

/// The other files that are read with the one at `path`.
#[pyfunction]
pub(crate) fn read_with(path: PathBuf) -> Vec<PathBuf> {
    delamina_io::read_with(&path)
}
