//! The shapes of one or more files, and the layer that they make.

use std::path::PathBuf;

use cdt_hier::Layer;
use delamina_io::{Crs, Error, Geometry, Graph, Selection, ShapeFile, declare_crs};

/// Shapes that are to be triangulated together.
pub struct Map {
    /// The shapes of all inputs.
    pub file: ShapeFile,
    /// The feature of each polygon.
    pub features: Vec<u32>,
    /// The seed of each region of a `.poly` file.
    zones: Vec<[f64; 2]>,
}

impl Map {
    /// The map of these shapes.
    pub fn new(file: ShapeFile) -> Self {
        let polygons = file
            .shapes
            .iter()
            .filter(|shape| matches!(shape.geometry, Geometry::Polygon(_)));
        let features = polygons.map(|shape| shape.feature).collect();
        let zones = file
            .graph
            .iter()
            .flat_map(|graph| &graph.regions)
            .map(|&(seed, _)| seed)
            .collect();
        Self {
            file,
            features,
            zones,
        }
    }

    /// Reads all of `paths`. `crs` takes the place of the coordinate systems that they name.
    ///
    /// # Errors
    /// A file cannot be read, or the coordinate systems differ.
    pub fn read(
        paths: &[PathBuf],
        selection: &Selection,
        crs: Option<&Crs>,
    ) -> Result<Self, Error> {
        let mut selection = selection.clone();
        selection.is_for_several = paths.len() > 1;
        let mut files = Vec::new();
        for path in paths {
            let name = path.display().to_string();
            let mut file = delamina_io::read_shapes(path, &selection)?;
            if let Some(crs) = crs
                && let Some(warning) = declare_crs(&mut file.crs, crs)
            {
                file.warnings.push(format!("{name}: {warning}"));
            }
            files.push((name, file));
        }
        ShapeFile::join(files).map(Self::new)
    }

    /// The layer over `points`, which start with those of the file.
    pub(crate) fn layer_over<'a, const D: usize>(&'a self, points: &'a [[f64; D]]) -> Layer<'a, D> {
        let mut layer = Layer::new(points);
        for shape in &self.file.shapes {
            layer = match &shape.geometry {
                Geometry::Polygon(rings) => layer.polygon(rings.iter().cloned()),
                Geometry::Line(points) => layer.line(points.clone()),
                Geometry::Points(points) => layer.spots(points.clone()),
            };
        }
        // Seeds are used only with segments. Without any, every triangle would be open to the
        // outside and be removed.
        match self.graph_with_segments() {
            Some(graph) => layer
                .edges(&graph.segments)
                .seeds(&graph.holes, &self.zones),
            None => layer,
        }
    }

    /// The graph of a `.poly` file, if it has segments.
    pub(crate) fn graph_with_segments(&self) -> Option<&Graph> {
        self.file
            .graph
            .as_ref()
            .filter(|graph| !graph.segments.is_empty())
    }
}
