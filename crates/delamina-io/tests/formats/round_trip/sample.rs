//! A random mesh, with random features.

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
pub(super) struct Sample {
    pub(super) mesh: MeshFile,
    pub(super) features: Vec<Feature>,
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
    let of_any_type = [
        json!(1),
        json!("1"),
        json!([1, {"a": null}]),
        json!(0.5),
        json!(u64::MAX),
    ];
    let mixed = of_any_type[random.below(5)].clone();
    let all = [
        ("name", json!(text)),
        ("long", json!(i64::MAX - random.below(9) as i64)),
        ("real", json!(number(random) + 0.5)),
        ("is", json!(random.below(2) == 0)),
        ("depth", mixed),
        ("x", json!(random.below(9))),
    ];

    // Each property is left out one time in four.
    let properties: Value = all.into_iter().filter(|_| random.below(4) > 0).collect();
    let id = json!(format!("lot {}", random.below(99))).to_string();
    Feature::new(Some(&id), Some(&properties.to_string())).unwrap()
}

impl Sample {
    pub(super) fn new(seed: u64, dimension: usize, corners: usize) -> Self {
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
        // Less one, a 0 becomes `u32::MAX`, which stands for no neighbour.
        mesh.neighbours = Some(neighbours.iter().map(|cell| cell.wrapping_sub(1)).collect());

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

    pub(super) fn parts(&self) -> MeshParts<'_> {
        let mut parts = self.mesh.with_cells(&self.mesh.cells);
        parts.neighbours = self.mesh.neighbours.as_deref();
        parts.properties = Some(&self.features);
        parts
    }

    /// The mesh after it is written in the format of `name` and read back.
    pub(super) fn back(&self, name: &str) -> MeshFile {
        let folder = Folder::new();
        folder.write(name, &self.parts());
        read_mesh(&folder.path(name)).unwrap()
    }
}

/// The coordinates of each corner of each cell, one after another.
pub(super) fn corners(mesh: &MeshFile) -> Vec<f64> {
    let point =
        |&corner: &u32| &mesh.coordinates[corner as usize * mesh.dimension..][..mesh.dimension];
    mesh.cells.iter().flat_map(point).copied().collect()
}

/// The feature of each cell, which is that of its region.
pub(super) fn cell_features(mesh: &MeshFile) -> Vec<u32> {
    let features = mesh.features.as_ref().unwrap();
    let regions = mesh.regions.iter().flatten();
    regions.map(|&region| features[region as usize]).collect()
}
