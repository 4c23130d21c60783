//! The triangles of a mesh as features: in groups, or each by itself.

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::{Map, MapFeature, MapGeometry, is_id};
use crate::base::error::Result;
use crate::data::properties::{Object, free_name, members};
use crate::{Crs, Feature, MeshParts};

/// A mesh as a map whose features are groups of triangles: those of one feature of the input, or
/// else those of one attribute, in rising order. Without either, all triangles are one group.
pub(crate) struct Grouped<'a>(pub(crate) &'a MeshParts<'a>);

/// A mesh as a map with a feature for each triangle. Each has the properties of the input's
/// feature, and then its own.
pub(crate) struct Separate<'a>(pub(crate) &'a MeshParts<'a>);

impl Map for Grouped<'_> {
    fn crs(&self) -> Option<&Crs> {
        self.0.crs
    }

    fn has_heights(&self) -> bool {
        self.0.dimension == 3
    }

    fn for_each(&self, visit: &mut dyn FnMut(MapFeature<'_>) -> Result<()>) -> Result<()> {
        let mesh = self.0;
        let triangles = mesh.triangles()?;
        let features = mesh.cell_features();
        let keys: Vec<f64> = match (features.clone(), mesh.attributes) {
            (Some(features), _) => features.map(f64::from).collect(),
            (None, Some(attributes)) => attributes.to_vec(),
            (None, None) => vec![0.0; triangles.len()],
        };
        // Adding zero makes both zeros one key.
        let compare = |&a: &usize, &b: &usize| (keys[a] + 0.0).total_cmp(&(keys[b] + 0.0));
        let mut cells: Vec<_> = (0..keys.len()).collect();
        cells.sort_by(compare);

        for group in cells.chunk_by(|a, b| compare(a, b).is_eq()) {
            let key = keys[group[0]];
            let feature = match (&features, mesh.attributes) {
                (Some(_), _) => mesh
                    .properties
                    .map(|all| all[key as usize].clone())
                    .unwrap_or_default(),
                (None, Some(_)) => Feature {
                    id: None,
                    properties: Some(serde_json::json!({ "attribute": key }).to_string()),
                },
                (None, None) => Feature::default(),
            };

            let mut corners = group
                .iter()
                .map(|&cell| triangles[cell].map(|corner| mesh.point(corner)));
            let geometry = MapGeometry::Triangles(&mut corners);
            visit(MapFeature {
                id: feature.id.as_deref(),
                properties: feature.properties.as_deref(),
                geometry,
            })?;
        }
        Ok(())
    }
}

impl Map for Separate<'_> {
    fn crs(&self) -> Option<&Crs> {
        self.0.crs
    }

    fn has_heights(&self) -> bool {
        self.0.dimension == 3
    }

    fn for_each(&self, visit: &mut dyn FnMut(MapFeature<'_>) -> Result<()>) -> Result<()> {
        let mesh = self.0;
        let features = mesh.properties.unwrap_or_default();
        let taken: FxHashSet<String> = features
            .iter()
            .flat_map(|feature| members(feature.properties.as_deref()).into_keys())
            .collect();
        let [triangle, region, depth, attribute, feature_id] =
            ["triangle", "region", "depth", "attribute", "feature_id"]
                .map(|name| free_name(name, |name| taken.contains(name)));

        let inherit = |feature: &Feature| {
            let mut object = Object::default();
            for (name, value) in members(feature.properties.as_deref()) {
                object.add(&name, value);
            }
            if let Some(id) = feature.id.as_deref().filter(is_id) {
                object.add(&feature_id, id);
            }
            object
        };
        let inherited: Vec<Object> = features.iter().map(inherit).collect();

        let mut owners = mesh.cell_features();
        for (at, corners) in mesh.triangles()?.iter().enumerate() {
            let owner = owners.as_mut().and_then(Iterator::next);
            let mut object = owner
                .and_then(|owner| inherited.get(owner as usize))
                .cloned()
                .unwrap_or_default();
            object.add(&triangle, at);
            for (name, values) in [(&region, mesh.regions), (&depth, mesh.depths)] {
                if let Some(values) = values {
                    object.add(name, values[at]);
                }
            }

            if let Some(attributes) = mesh.attributes {
                object.add(&attribute, Value::from(attributes[at]));
            }
            let geometry = MapGeometry::Triangle(corners.map(|corner| mesh.point(corner)));
            visit(MapFeature {
                id: Some(&at.to_string()),
                properties: Some(&object.finish()),
                geometry,
            })?;
        }
        Ok(())
    }
}
