//! The arrays that a file has of a mesh beside its cells, with the markers and attributes of a
//! `.poly` file.

use delamina_io::{Cells, MeshParts, PointData};
use rustc_hash::FxHashMap;

use crate::{Map, MapMesh};

/// The arrays that are made only when a mesh is written or returned.
pub struct Arrays {
    /// The given points, and then the added ones.
    pub coordinates: Vec<f64>,
    /// The ends of each constrained edge.
    pub edges: Vec<[u32; 2]>,
    /// For each of those edges, the ends of the input edge that it is a part of.
    pub edge_sources: Vec<[u32; 2]>,
    /// The marker of that input edge.
    pub edge_markers: Option<Vec<i32>>,
    /// The region attribute of each triangle, or 0 where no seed reaches.
    pub attributes: Option<Vec<f64>>,
    /// The markers and attributes of all points.
    pub point_data: PointData,
}

/// An edge of the input.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SourceEdge {
    ends: [u32; 2],
    marker: i32,
}

impl MapMesh<'_> {
    /// Makes the arrays.
    pub fn arrays(&self) -> Arrays {
        let edge_markers = self.edge_markers();
        Arrays {
            coordinates: self.coordinates(),
            edges: self.constraints.iter().map(|edge| edge.ends).collect(),
            edge_sources: self.constraints.iter().map(|edge| edge.source).collect(),
            attributes: self.attributes(),
            point_data: self.point_data(edge_markers.as_deref().unwrap_or_default()),
            edge_markers,
        }
    }

    /// The mesh as it is written, without neighbours. `arrays` are its own.
    pub fn parts<'b>(&'b self, arrays: &'b Arrays) -> MeshParts<'b> {
        let Map { file, features, .. } = self.map;
        let cells = Cells::Held(self.cells.as_flattened());
        let mut parts = MeshParts::new(file.dimension, &arrays.coordinates, 3, cells);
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

    /// The region attribute of each triangle, if the file has regions.
    fn attributes(&self) -> Option<Vec<f64>> {
        let seeds = &self.map.file.graph.as_ref()?.regions;
        if seeds.is_empty() {
            return None;
        }
        let mut attributes = vec![0.0; self.cells.len()];
        for (attribute, &zone) in attributes.iter_mut().zip(&self.zones) {
            if let Some(&(_, value)) = seeds.get(zone as usize) {
                *attribute = value;
            }
        }
        Some(attributes)
    }

    /// The marker of each constrained edge, if the file has markers.
    fn edge_markers(&self) -> Option<Vec<i32>> {
        let graph = self.map.file.graph.as_ref()?;
        if graph.markers.is_empty() {
            return None;
        }

        // Of segments with the same ends, the first is the source.
        let mut by_ends = FxHashMap::default();
        for (&ends, &marker) in graph.segments.iter().zip(&graph.markers) {
            by_ends.entry(ends).or_insert(marker);
        }
        let marker_of = |ends| by_ends.get(&ends).copied().unwrap_or(0);
        Some(
            self.constraints
                .iter()
                .map(|edge| marker_of(edge.source))
                .collect(),
        )
    }

    /// The markers and attributes of the given points, and then of the added ones.
    ///
    /// An added point has the first marker of the edges that meet there. At a crossing it has the
    /// mean of their attributes, and otherwise those of the coarse mesh at its place.
    fn point_data(&self, edge_markers: &[i32]) -> PointData {
        let given = &self.map.file.point_data;
        let mut data = given.clone();
        if given.is_empty() {
            return data;
        }

        // The points of refinement come last, and each has a blend of points of the coarse mesh.
        let blends = match &self.quality {
            Some(quality) => &quality.blends[..],
            None => &[],
        };
        let first_blended = self.given() + self.added() - blends.len();

        for (point, sources) in (self.given()..).zip(self.edges_through_added(edge_markers)) {
            if !given.markers.is_empty() {
                let marked = sources.iter().find(|source| source.marker != 0);
                data.markers.push(marked.map_or(0, |source| source.marker));
            }
            for k in 0..given.width {
                let value = match point.checked_sub(first_blended) {
                    Some(new) => blends[new].of(|coarse| data.attributes_of(coarse)[k]),
                    None => self.attribute_at_crossing(point, &sources, k),
                };
                data.attributes.push(value);
            }
        }
        data
    }

    /// For each added point, the distinct input edges through it, in ascending order.
    fn edges_through_added(&self, edge_markers: &[i32]) -> Vec<Vec<SourceEdge>> {
        let mut sources = vec![Vec::new(); self.added()];
        for (at, edge) in self.constraints.iter().enumerate() {
            let source = SourceEdge {
                ends: edge.source,
                marker: edge_markers.get(at).copied().unwrap_or(0),
            };
            for end in edge.ends {
                if let Some(added) = (end as usize).checked_sub(self.given()) {
                    sources[added].push(source);
                }
            }
        }
        for edges in &mut sources {
            edges.sort_unstable();
            edges.dedup();
        }
        sources
    }

    /// The mean of the values that the edges `sources` give to attribute `k` at their crossing
    /// `point`. It is NaN if none gives any.
    fn attribute_at_crossing(&self, point: usize, sources: &[SourceEdge], k: usize) -> f64 {
        let given = &self.map.file.point_data;
        let mut known = Vec::new();
        for &SourceEdge { ends, .. } in sources {
            // A side of the hull may be its own source and end at a crossing, which has no given
            // attributes.
            if ends.iter().any(|&end| end as usize >= self.given()) {
                continue;
            }
            let [a, b] = ends.map(|end| given.attributes_of(end as usize)[k]);
            let value = a + self.share_along(ends, point) * (b - a);
            if !value.is_nan() {
                known.push(value);
            }
        }
        known.iter().sum::<f64>() / known.len() as f64
    }

    /// How far `point` is on the way between `ends`, by the axis along which they differ most.
    fn share_along(&self, ends: [u32; 2], point: usize) -> f64 {
        let [a, b] = ends.map(|end| self.point(end as usize));
        let is_steep = (b[1] - a[1]).abs() > (b[0] - a[0]).abs();
        let k = if is_steep { 1 } else { 0 };
        (self.point(point)[k] - a[k]) / (b[k] - a[k])
    }
}
