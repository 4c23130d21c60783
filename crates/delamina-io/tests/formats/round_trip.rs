//! Random meshes and diagrams, written in each format that is also read, and read back.

use serde_json::{Value, json};
use test_kit::Random;

use crate::*;

const SYSTEMS: [&str; 4] = [
    "EPSG:25832",
    "EPSG:4326",
    "ESRI:102003",
    "LOCAL_CS[\"Grube Süd\",UNIT[\"metre\",1]]",
];

/// A mesh with every array. It need not be a triangulation.
struct Sample {
    mesh: MeshFile,
    features: Vec<Feature>,
}

fn number(random: &mut Random) -> f64 {
    match random.below(4) {
        0 => random.whole(9),
        1 => random.unit() * 1e7,
        2 => -random.unit() * 1e-9,
        _ => random.unit(),
    }
}

fn indices(random: &mut Random, count: usize, bound: usize) -> Vec<u32> {
    (0..count).map(|_| random.below(bound) as u32).collect()
}

fn feature(random: &mut Random) -> Feature {
    let text = ["", "Münster", "a \"b\"\n\u{9b}", "1"][random.below(4)];
    let mixed = [
        json!(1),
        json!("1"),
        json!([1, {"a": null}]),
        json!(0.5),
        json!(u64::MAX),
    ][random.below(5)]
    .clone();
    let all = [
        ("name", json!(text)),
        ("long", json!(i64::MAX - random.below(9) as i64)),
        ("real", json!(number(random) + 0.5)),
        ("is", json!(random.below(2) == 0)),
        ("depth", mixed),
        ("x", json!(random.below(9))),
    ];
    let properties: Value = all.into_iter().filter(|_| random.below(4) > 0).collect();
    let id = json!(format!("lot {}", random.below(99))).to_string();
    Feature::new(Some(&id), Some(&properties.to_string())).unwrap()
}

impl Sample {
    fn new(seed: u64, dimension: usize, corners: usize) -> Self {
        let random = &mut Random::new(seed);
        let points = 8 + random.below(20);
        let cells = 1 + random.below(30);
        let edges = random.below(9);
        let mut mesh = MeshFile::default();
        mesh.dimension = dimension;
        mesh.corners = corners;
        mesh.coordinates = (0..points * dimension).map(|_| number(random)).collect();
        mesh.cells = indices(random, cells * corners, points);
        let neighbours = indices(random, cells * corners, cells + 1);
        mesh.neighbours = Some(
            neighbours
                .into_iter()
                .map(|cell| cell.wrapping_sub(1))
                .collect(),
        );
        mesh.regions = Some(indices(random, cells, 4));
        mesh.depths = Some(indices(random, cells, 3));
        mesh.features = Some(indices(random, 4, 3));
        mesh.attributes = Some((0..cells).map(|_| number(random)).collect());
        mesh.edges = Some(indices(random, 2 * edges, points));
        mesh.edge_sources = Some(indices(random, 2 * edges, points));
        mesh.edge_markers = Some((0..edges).map(|_| random.whole(99) as i32).collect());
        mesh.point_data.markers = (0..points).map(|_| random.whole(99) as i32).collect();
        mesh.point_data.width = if dimension == 3 { random.below(3) } else { 0 };
        mesh.point_data.attributes = (0..points * mesh.point_data.width)
            .map(|_| number(random))
            .collect();
        mesh.crs = Crs::new(SYSTEMS[random.below(4)]);
        mesh.space = [None, Some(Space::Lps), Some(Space::Ras)][random.below(3)];
        Self {
            mesh,
            features: (0..3).map(|_| feature(random)).collect(),
        }
    }

    fn parts(&self) -> MeshParts<'_> {
        let mut parts = self.mesh.with_cells(&self.mesh.cells);
        parts.neighbours = self.mesh.neighbours.as_deref();
        parts.properties = Some(&self.features);
        parts
    }

    fn back(&self, name: &str) -> MeshFile {
        let folder = Folder::new();
        folder.write(name, &self.parts());
        read_mesh(&folder.path(name)).unwrap()
    }
}

/// The coordinates of each corner of each cell, one after another.
fn corners(mesh: &MeshFile) -> Vec<f64> {
    let point =
        |&corner: &u32| &mesh.coordinates[corner as usize * mesh.dimension..][..mesh.dimension];
    mesh.cells.iter().flat_map(point).copied().collect()
}

fn cell_features(mesh: &MeshFile) -> Vec<u32> {
    let features = mesh.features.as_ref().unwrap();
    mesh.regions
        .iter()
        .flatten()
        .map(|&region| features[region as usize])
        .collect()
}

/// The id and the properties of `feature`. FlatGeobuf does not tell a null from a property that is
/// left out.
fn described(feature: &Feature) -> (Value, Value) {
    let (id, properties) = feature.clone().into_parts();
    let [id, mut properties] =
        [id, properties].map(|text| text.map_or(Value::Null, |text| text.parse().unwrap()));
    properties
        .as_object_mut()
        .unwrap()
        .retain(|_, value| !value.is_null());
    (id, properties)
}

#[test]
fn arrays_come_back_whole() {
    for seed in 0..60 {
        for (dimension, corners) in [(2, 3), (3, 3), (3, 4), (4, 5), (6, 7)] {
            let sample = Sample::new(seed, dimension, corners);
            assert_eq!(sample.back("m.npz"), sample.mesh, "seed {seed}");
        }
        for (name, corners) in [("m.vtu", 3), ("m.vtu", 4), ("m.vtp", 3)] {
            let sample = Sample::new(seed, 3, corners);
            // VTK has the feature of each cell, and so none of a region without cells.
            let mut back = sample.back(name);
            assert_eq!(
                cell_features(&back),
                cell_features(&sample.mesh),
                "{name}, seed {seed}"
            );
            back.features.clone_from(&sample.mesh.features);
            assert_eq!(back, sample.mesh, "{name}, seed {seed}");
        }
    }
}

#[test]
fn the_files_of_triangle_and_tetgen_come_back() {
    for seed in 0..60 {
        for (dimension, corners) in [(2, 3), (3, 3), (3, 4)] {
            let sample = Sample::new(seed, dimension, corners);
            let essence = |mesh: MeshFile| {
                (
                    mesh.coordinates,
                    mesh.cells,
                    mesh.neighbours,
                    mesh.attributes,
                    mesh.point_data,
                )
            };
            assert_eq!(
                essence(sample.back("m.ele")),
                essence(sample.mesh),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn surfaces_come_back_to_their_precision() {
    for seed in 0..60 {
        let sample = Sample::new(seed, 3, 3);
        for name in ["m.ply", "m.obj"] {
            let back = sample.back(name);
            assert_eq!(
                (&back.coordinates, &back.cells),
                (&sample.mesh.coordinates, &sample.mesh.cells),
                "seed {seed}"
            );
        }
        let rounded: Vec<_> = corners(&sample.mesh)
            .into_iter()
            .map(|x| f64::from(x as f32))
            .collect();
        assert_eq!(corners(&sample.back("m.stl")), rounded, "seed {seed}");
        assert_eq!(corners(&sample.back("m.glb")), rounded, "seed {seed}");
    }
}

#[test]
fn the_vertices_of_each_come_back_as_points() {
    for seed in 0..30 {
        let sample = Sample::new(seed, 3, 3);
        let folder = Folder::new();
        let mut selection = Selection::default();
        selection.keeps_order = true;
        for name in [
            "m.npz", "m.vtu", "m.vtp", "m.ply", "m.obj", "m.ele", "m.node",
        ] {
            folder.write(name, &sample.parts());
            let file = read_points(&folder.path(name), &selection).unwrap();
            assert_eq!(
                file.coordinates, sample.mesh.coordinates,
                "{name}, seed {seed}"
            );
        }
    }
}

#[test]
fn each_triangle_of_a_map_comes_back_with_its_properties() {
    for seed in 0..100 {
        let sample = Sample::new(seed, 2 + seed as usize % 2, 3);
        let mesh = &sample.mesh;
        let owners = cell_features(mesh);
        let is_depth_taken = sample
            .features
            .iter()
            .any(|feature| described(feature).1.get("depth").is_some());
        let mut parts = sample.parts();
        parts.per_triangle = true;
        for name in ["m.geojson", "m.fgb"] {
            let back = shapes(name, Folder::new().write(name, &parts)).unwrap();
            assert_eq!(
                (&back.coordinates, &back.crs),
                (&corners(mesh), &mesh.crs),
                "{name}, seed {seed}"
            );
            assert_eq!(back.features.len(), owners.len());
            for (at, feature) in back.features.iter().enumerate() {
                let (id, mut expected) = described(&sample.features[owners[at] as usize]);
                expected["feature_id"] = id;
                expected["triangle"] = at.into();
                expected["region"] = mesh.regions.as_ref().unwrap()[at].into();
                expected[if is_depth_taken { "depth_1" } else { "depth" }] =
                    mesh.depths.as_ref().unwrap()[at].into();
                expected["attribute"] = mesh.attributes.as_ref().unwrap()[at].into();
                assert_eq!(
                    as_floats(described(feature).1),
                    as_floats(expected),
                    "{name}, seed {seed}"
                );
            }
        }
    }
}

/// A column that has both whole numbers and fractions makes `1.0` of `1`.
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
        let back = shapes(
            "m.geojson",
            Folder::new().write("m.geojson", &sample.parts()),
        )
        .unwrap();
        let width = 3 * sample.mesh.dimension;
        let all = corners(&sample.mesh);
        let mut expected: Vec<_> = cell_features(&sample.mesh)
            .into_iter()
            .zip(all.chunks(width))
            .collect();
        expected.sort_by_key(|&(owner, _)| owner);
        assert_eq!(back.shapes.len(), expected.len());
        for ((shape, found), (owner, corners)) in back
            .shapes
            .iter()
            .zip(back.coordinates.chunks(width))
            .zip(expected)
        {
            assert_eq!(
                described(&back.features[shape.feature as usize]),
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

#[test]
fn each_cell_of_a_diagram_comes_back_with_its_site_s_properties() {
    for seed in 0..100 {
        let sample = Sample::new(seed, 2, 3);
        let folder = Folder::new();
        let write = |name| {
            DiagramOutput::with_format(&folder.path(name), None)
                .unwrap()
                .write(&sample)
                .unwrap();
            read_shapes(&folder.path(name), &Selection::default()).unwrap()
        };
        let arrays = write("d.npz");
        assert_eq!(
            (&arrays.coordinates, &arrays.crs),
            (&sample.mesh.coordinates, &sample.mesh.crs)
        );
        for name in ["d.geojson", "d.fgb"] {
            let back = write(name);
            assert_eq!(
                (&back.coordinates[..], &back.crs),
                (&sample.mesh.coordinates[..16], &sample.mesh.crs)
            );
            assert_eq!(back.features.len(), 3);
            for (site, feature) in back.features.iter().enumerate() {
                let (id, mut expected) = described(&sample.features[site]);
                let (found_id, mut found) = described(feature);
                if let Some(own) = expected.as_object_mut().unwrap().remove("x") {
                    expected["x_1"] = own;
                }
                expected["site"] = site.into();
                [expected["x"], expected["y"]] = sample.points()[site].map(Value::from);
                assert_eq!(
                    found
                        .as_object_mut()
                        .unwrap()
                        .remove("id")
                        .unwrap_or(found_id),
                    id
                );
                assert_eq!(as_floats(found), as_floats(expected), "{name}, seed {seed}");
            }
        }
    }
}

#[test]
fn a_missing_height_comes_back_or_is_warned_of() {
    let coordinates = [0.0, 0.0, 1.0, 4.0, 0.0, f64::NAN, 0.0, 4.0, 3.0];
    let parts = MeshParts::new(3, &coordinates, 3, Cells::Held(&[0, 1, 2]));
    let folder = Folder::new();
    for extension in [
        "npz", "node", "fgb", "geojson", "vtu", "vtp", "ply", "obj", "stl", "glb",
    ] {
        let name = format!("m.{extension}");
        folder.write(&name, &parts);
        let back = read_shapes(&folder.path(&name), &Selection::default()).unwrap();
        let is_same = format!("{:?}", back.coordinates) == format!("{coordinates:?}");
        let warnings = Output::new(&folder.path(&name)).unwrap().warnings(&parts);
        assert_eq!(is_same, warnings.is_empty(), "{name}: {warnings:?}");
    }
}
