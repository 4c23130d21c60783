//! The triangles of a map.

use cdt_hier::{Algorithm, Constrained, Constraint, Control, Duplicate, LayerError, LayerMesh};
use delamina_io::{Cells, MeshParts};

use crate::heights::{Draping, drape};
use crate::{Arrays, Map};

/// A [`LayerMesh`] of either dimension, with all its points. Its fields are those of that, or else described here.
#[expect(missing_docs, reason = "`LayerMesh` describes them")]
pub struct MapMesh<'a> {
    pub(crate) map: &'a Map,
    /// The coordinates of the added points.
    added: Vec<f64>,
    /// The height of each point, given or added, if any was missing.
    pub(crate) heights: Option<Vec<f64>>,
    /// What became of the missing heights.
    pub draping: Draping,
    pub cells: Vec<[u32; 3]>,
    pub neighbours: Vec<[u32; 3]>,
    pub regions: Vec<u32>,
    pub depths: Vec<u32>,
    pub(crate) zones: Vec<u32>,
    pub(crate) seeds_on_walls: Vec<usize>,
    pub constraints: Vec<Constraint>,
    pub duplicates: Vec<Duplicate>,
    pub empty: Vec<usize>,
    pub outside: Vec<u32>,
    pub algorithm: Algorithm,
}

impl Map {
    /// Triangulates the map, and drapes its points that have no height.
    ///
    /// # Errors
    /// Those of [`Constrained::layer`], which [`explain`](Self::explain) words.
    pub fn triangulate(&self, options: &Constrained, control: &Control) -> Result<MapMesh<'_>, LayerError> {
        if self.file.dimension != 3 {
            return Ok(MapMesh::new(self, options.layer_with(&self.layer::<2>(), control)?));
        }
        let layer = self.layer::<3>();
        let mesh = options.layer_with(&layer, control)?;
        let draped = drape(&layer, self.file.coordinates.as_chunks().0, &mesh)?;
        let (heights, draping) = draped.unzip();
        Ok(MapMesh { heights, draping: draping.unwrap_or_default(), ..MapMesh::new(self, mesh) })
    }
}

impl<'a> MapMesh<'a> {
    fn new<const D: usize>(map: &'a Map, mesh: LayerMesh<D>) -> Self {
        Self {
            map,
            added: mesh.added.into_flattened(),
            heights: None,
            draping: Draping::default(),
            cells: mesh.cells,
            neighbours: mesh.neighbours,
            regions: mesh.regions,
            depths: mesh.depths,
            zones: mesh.zones,
            seeds_on_walls: mesh.seeds_on_walls,
            constraints: mesh.constraints,
            duplicates: mesh.duplicates,
            empty: mesh.empty,
            outside: mesh.outside,
            algorithm: mesh.algorithm,
        }
    }

    /// How many points the map has.
    pub fn given(&self) -> usize {
        self.map.file.coordinates.len() / self.map.file.dimension
    }

    /// How many points were added at crossings.
    pub fn added(&self) -> usize {
        self.added.len() / self.map.file.dimension
    }

    /// The coordinates of a given or added point, as they were before any draping.
    pub(crate) fn point(&self, index: usize) -> &[f64] {
        let dimension = self.map.file.dimension;
        match index.checked_sub(self.given()) {
            None => &self.map.file.coordinates[index * dimension..][..dimension],
            Some(added) => &self.added[added * dimension..][..dimension],
        }
    }

    /// The coordinates of all points, with the heights that they have now.
    pub(crate) fn coordinates(&self) -> Vec<f64> {
        let mut coordinates = [&self.map.file.coordinates[..], &self.added].concat();
        for (point, &height) in
            coordinates.as_chunks_mut::<3>().0.iter_mut().zip(self.heights.iter().flatten())
        {
            point[2] = height;
        }
        coordinates
    }

    /// The mesh as it is written, without neighbours. `arrays` are its own.
    pub fn parts<'b>(&'b self, arrays: &'b Arrays) -> MeshParts<'b> {
        let Map { file, features, .. } = self.map;
        let mut parts =
            MeshParts::new(file.dimension, &arrays.coordinates, 3, Cells::Held(self.cells.as_flattened()));
        parts.regions = Some(&self.regions);
        parts.depths = Some(&self.depths);
        parts.attributes = arrays.attributes.as_deref();
        parts.edges = Some(arrays.edges.as_flattened());
        parts.edge_sources = Some(arrays.edge_sources.as_flattened());
        parts.edge_markers = arrays.edge_markers.as_deref();
        parts.point_data = Some(&arrays.point_data);
        parts.crs = file.crs.as_ref();
        if !features.is_empty() {
            parts.features = Some(features);
            parts.properties = Some(&file.features);
        }
        parts
    }
}
