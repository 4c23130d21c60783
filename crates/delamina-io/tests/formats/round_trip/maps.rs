//! Meshes and diagrams as maps, whose features must come back with their properties.

use serde_json::Value;

use super::sample::{Sample, cell_features, corners};
use crate::*;

/// The id and the properties of `feature`. Nulls are dropped, since FlatGeobuf does not tell a null
/// from a property that is left out.
fn described(feature: &Feature) -> (Value, Value) {
    let parsed = |text: Option<String>| text.map_or(Value::Null, |text| text.parse().unwrap());
    let (id, properties) = feature.clone().into_parts();
    let mut properties = parsed(properties);
    let members = properties.as_object_mut().unwrap();
    members.retain(|_, value| !value.is_null());
    (parsed(id), properties)
}

/// What triangle `at` should have: the properties of its feature, and those that the writer adds.
fn triangle_properties(sample: &Sample, at: usize) -> Value {
    let mesh = &sample.mesh;
    let owner = cell_features(mesh)[at];
    let (id, mut expected) = described(&sample.features[owner as usize]);

    // An added property gets a suffix if any feature already has one of that name.
    let has_depth = |feature: &Feature| described(feature).1.get("depth").is_some();
    let is_depth_taken = sample.features.iter().any(has_depth);
    let depth = if is_depth_taken { "depth_1" } else { "depth" };

    expected["feature_id"] = id;
    expected["triangle"] = at.into();
    expected["region"] = mesh.regions.as_ref().unwrap()[at].into();
    expected[depth] = mesh.depths.as_ref().unwrap()[at].into();
    expected["attribute"] = mesh.attributes.as_ref().unwrap()[at].into();
    expected
}

#[test]
fn each_triangle_of_a_map_comes_back_with_its_properties() {
    for seed in 0..100 {
        let sample = Sample::new(seed, 2 + seed as usize % 2, 3);
        let mesh = &sample.mesh;
        let mut parts = sample.parts();
        parts.per_triangle = true;

        for name in ["m.geojson", "m.fgb"] {
            let back = shapes(name, Folder::new().write(name, &parts)).unwrap();
            assert_eq!(back.coordinates, corners(mesh), "{name}, seed {seed}");
            assert_eq!(back.crs, mesh.crs, "{name}, seed {seed}");
            assert_eq!(back.features.len(), cell_features(mesh).len());
            for (at, feature) in back.features.iter().enumerate() {
                let (_, found) = described(feature);
                let expected = triangle_properties(&sample, at);
                assert_eq!(as_floats(found), as_floats(expected), "{name}, seed {seed}");
            }
        }
    }
}

/// `properties` with each integer that a float can hold as a float. A column that has both whole
/// numbers and fractions turns `1` into `1.0`.
fn as_floats(mut properties: Value) -> Value {
    for value in properties.as_object_mut().unwrap().values_mut() {
        if let Some(small) = value.as_i64().filter(|whole| whole.abs() < 1 << 53) {
            *value = (small as f64).into();
        }
    }
    properties
}

#[test]
fn each_feature_of_geojson_comes_back_with_its_triangles() {
    for seed in 0..100 {
        let sample = Sample::new(seed, 2 + seed as usize % 2, 3);
        let bytes = Folder::new().write("m.geojson", &sample.parts());
        let back = shapes("m.geojson", bytes).unwrap();

        // The triangles come back by feature, and in their old order within each.
        let width = 3 * sample.mesh.dimension;
        let all = corners(&sample.mesh);
        let owners = cell_features(&sample.mesh);
        let mut expected: Vec<_> = owners.into_iter().zip(all.chunks(width)).collect();
        expected.sort_by_key(|&(owner, _)| owner);

        assert_eq!(back.shapes.len(), expected.len());
        let triangles = back.shapes.iter().zip(back.coordinates.chunks(width));
        for ((shape, found), (owner, corners)) in triangles.zip(expected) {
            let feature = &back.features[shape.feature as usize];
            assert_eq!(
                described(feature),
                described(&sample.features[owner as usize])
            );
            assert_eq!(found, corners, "seed {seed}");
        }
        assert_eq!(back.crs, sample.mesh.crs);
    }
}

/// Three sites, whose polygons are runs of the points. The last has none.
impl DiagramSource for Sample {
    fn points(&self) -> &[[f64; 2]] {
        self.mesh.coordinates.as_chunks().0
    }

    fn arrays(&self) -> DiagramArrays<'_> {
        DiagramArrays::default()
    }

    fn crs(&self) -> Option<&Crs> {
        self.mesh.crs.as_ref()
    }

    fn feature(&self, site: usize) -> Option<&Feature> {
        self.features.get(site)
    }

    fn for_each_polygon(&self, visit: &mut dyn FnMut(u32, &[[f64; 2]])) {
        for (site, corners) in (0..).zip([0..3, 3..8, 0..0]) {
            visit(site, &self.points()[corners]);
        }
    }

    fn picture(&self) -> String {
        String::new()
    }
}

/// The id of `site`, and what its cell should have: its properties, its number and its place.
fn described_site(sample: &Sample, site: usize) -> (Value, Value) {
    let (id, mut expected) = described(&sample.features[site]);
    // The site's own "x" makes way for its coordinate.
    if let Some(own) = expected.as_object_mut().unwrap().remove("x") {
        expected["x_1"] = own;
    }

    let [x, y] = sample.points()[site];
    expected["site"] = site.into();
    expected["x"] = x.into();
    expected["y"] = y.into();
    (id, expected)
}

#[test]
fn each_cell_of_a_diagram_comes_back_with_its_site_s_properties() {
    for seed in 0..100 {
        let sample = Sample::new(seed, 2, 3);
        let folder = Folder::new();
        let round_trip = |name| {
            let output = DiagramOutput::with_format(&folder.path(name), None).unwrap();
            output.write(&sample).unwrap();
            read_shapes(&folder.path(name), &Selection::default()).unwrap()
        };

        let arrays = round_trip("d.npz");
        assert_eq!(arrays.coordinates, sample.mesh.coordinates);
        assert_eq!(arrays.crs, sample.mesh.crs);

        for name in ["d.geojson", "d.fgb"] {
            let back = round_trip(name);
            // The polygons have the first eight points.
            assert_eq!(back.coordinates, sample.mesh.coordinates[..16]);
            assert_eq!(back.crs, sample.mesh.crs);
            assert_eq!(back.features.len(), 3);
            for (site, feature) in back.features.iter().enumerate() {
                let (id, expected) = described_site(&sample, site);
                let (found_id, mut found) = described(feature);
                let id_property = found.as_object_mut().unwrap().remove("id");
                assert_eq!(id_property.unwrap_or(found_id), id);
                assert_eq!(as_floats(found), as_floats(expected), "{name}, seed {seed}");
            }
        }
    }
}
