//! The arrays that a file has of a mesh beside its cells, with the markers and attributes of a
//! `.poly` file.

use delamina_io::PointData;
use rustc_hash::FxHashMap;

use crate::MapMesh;

/// What is made only for a mesh that is passed on.
pub struct Arrays {
    /// The given points, and then the added ones.
    pub coordinates: Vec<f64>,
    /// The ends of each constrained edge.
    pub edges: Vec<[u32; 2]>,
    /// Those of the input edge that it is a part of.
    pub edge_sources: Vec<[u32; 2]>,
    /// The marker of that input edge.
    pub edge_markers: Option<Vec<i32>>,
    /// The region attribute of each triangle, or 0 where no seed reaches.
    pub attributes: Option<Vec<f64>>,
    /// The markers and attributes of all points.
    pub point_data: PointData,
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

    fn attributes(&self) -> Option<Vec<f64>> {
        let seeds = &self.map.file.graph.as_ref()?.regions;
        let attribute = |cell: usize| Some(seeds.get(*self.zones.get(cell)? as usize)?.1);
        (!seeds.is_empty()).then(|| {
            (0..self.cells.len())
                .map(|cell| attribute(cell).unwrap_or(0.0))
                .collect()
        })
    }

    fn edge_markers(&self) -> Option<Vec<i32>> {
        let graph = self
            .map
            .file
            .graph
            .as_ref()
            .filter(|graph| !graph.markers.is_empty())?;
        // Of segments with the same ends, the first is the source.
        let markers: FxHashMap<_, _> = graph.segments.iter().zip(&graph.markers).rev().collect();
        Some(
            self.constraints
                .iter()
                .map(|edge| markers.get(&edge.source).map_or(0, |&&marker| marker))
                .collect(),
        )
    }

    /// An added point has the first marker of the edges that meet there. At a crossing it has the
    /// mean of their attributes, and otherwise those of the coarse mesh at its place.
    fn point_data(&self, edge_markers: &[i32]) -> PointData {
        let given = &self.map.file.point_data;
        let mut data = given.clone();
        if given.is_empty() {
            return data;
        }
        // For each added point, the input edges through it, each with its marker.
        let mut sources = vec![Vec::new(); self.added()];
        for (at, edge) in self.constraints.iter().enumerate() {
            for added in edge
                .ends
                .into_iter()
                .filter_map(|end| (end as usize).checked_sub(self.given()))
            {
                sources[added].push((edge.source, edge_markers.get(at).copied().unwrap_or(0)));
            }
        }
        let blends = self
            .quality
            .as_ref()
            .map_or(&[][..], |quality| &quality.blends);
        let first_blended = self.given() + self.added() - blends.len();
        for (point, mut sources) in (self.given()..).zip(sources) {
            sources.sort_unstable();
            sources.dedup();
            if !given.markers.is_empty() {
                data.markers.push(
                    sources
                        .iter()
                        .map(|&(_, marker)| marker)
                        .find(|&marker| marker != 0)
                        .unwrap_or(0),
                );
            }
            for k in 0..given.width {
                if let Some(new) = point.checked_sub(first_blended) {
                    data.attributes
                        .push(blends[new].of(|coarse| data.attributes_of(coarse)[k]));
                    continue;
                }
                let along = |&(ends, _): &([u32; 2], i32)| {
                    let [a, b] = ends.map(|end| given.attributes_of(end as usize)[k]);
                    a + self.share_along(ends, point) * (b - a)
                };
                // A side of the hull may stand for itself, and end at a crossing.
                let inputs = sources
                    .iter()
                    .filter(|(ends, _)| ends.iter().all(|&end| (end as usize) < self.given()));
                let known: Vec<f64> = inputs.map(along).filter(|value| !value.is_nan()).collect();
                data.attributes
                    .push(known.iter().sum::<f64>() / known.len() as f64);
            }
        }
        data
    }

    /// How far `point` is on the way between `ends`, by the axis along which they differ most.
    fn share_along(&self, ends: [u32; 2], point: usize) -> f64 {
        let [a, b] = ends.map(|end| self.point(end as usize));
        let k = usize::from((b[1] - a[1]).abs() > (b[0] - a[0]).abs());
        (self.point(point)[k] - a[k]) / (b[k] - a[k])
    }
}
