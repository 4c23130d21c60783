//! The same four points as other programs write them: whole, cut short, and changed at random.

use std::path::Path;

use test_kit::Random;

use crate::*;

pub(crate) const POINTS: [f64; 12] = [
    1.0, 2.0, 3.0, 4.0, 5.5, 3.0, -7.0, 8.0, 3.0, 0.25, 1.0, -6.0,
];
const FACES: [u32; 12] = [0, 1, 2, 0, 3, 1, 1, 3, 2, 2, 3, 0];

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples");

pub(crate) fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(FOLDER).join(name)).unwrap()
}

/// Each sample's name, with its bytes. The folders have no extension.
fn all() -> impl Iterator<Item = (String, Vec<u8>)> {
    let names = std::fs::read_dir(FOLDER)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: Vec<_> = names
        .filter(|name| name.contains('.') && name != "gdal.dbf")
        .collect();
    assert!(names.len() > 25);
    names.into_iter().map(|name| (name.clone(), bytes(&name)))
}

fn is_one_of(name: &str, extensions: &str) -> bool {
    extensions
        .split(' ')
        .any(|extension| name.to_lowercase().ends_with(extension))
}

/// Whether the file holds the four points, and as a mesh their four faces.
fn is_right(name: &str, bytes: &[u8]) -> Result<bool, Error> {
    if is_one_of(name, "npz vtu ply stl obj glb") {
        mesh(name, bytes).map(|mesh| mesh.coordinates == POINTS && mesh.cells == FACES)
    } else {
        points(name, bytes).map(|file| file.coordinates == POINTS)
    }
}

#[test]
fn each_is_read_whatever_the_case_or_script_of_its_name() {
    for (name, bytes) in all() {
        for name in [name.clone(), format!("心 臓.v2 {}", name.to_uppercase())] {
            assert!(is_right(&name, &bytes).unwrap(), "{name}");
        }
    }
}

#[test]
fn most_are_known_without_an_extension() {
    let known = "npy dcm las laz shp fgb vtp vtu ply glb json geojsons wkt csv";
    for (name, bytes) in all().filter(|(name, _)| is_one_of(name, known)) {
        assert!(is_right("unnamed", &bytes).unwrap(), "{name}");
    }
}

#[test]
fn each_gives_the_same_points_from_memory_and_from_a_path() {
    for (name, bytes) in all() {
        let held = InMemory::new(&name, &bytes)
            .read_points(&Selection::default())
            .unwrap();
        assert_eq!(held.coordinates, POINTS, "{name}");
        assert_eq!(points(&name, &bytes).unwrap().coordinates, POINTS, "{name}");
    }
}

#[test]
fn text_is_read_in_any_encoding_and_with_any_line_ends() {
    for name in [
        "gdal.geojsons",
        "geos.wkt",
        "plot.node",
        "plot.poly",
        "vtk.obj",
        "vtk.stl",
        "meshio.ply",
        "meshio.vtu",
    ] {
        let original = String::from_utf8(bytes(name)).unwrap();
        for end in ["\r\n", "\r"] {
            let text = format!("\u{feff}{}", original.replace('\n', end));
            assert!(is_right(name, text.as_bytes()).unwrap(), "{name}");
            assert!(is_right(name, &utf16_le(&text)).unwrap(), "{name}");
        }
    }
}

#[test]
fn cut_short_at_any_length_each_is_refused_or_still_right() {
    for (name, bytes) in all() {
        // These have no count and no end mark, so a part of one can be a whole file.
        let may_end_anywhere = is_one_of(&name, "csv txt obj geojsons node");
        for length in 0..bytes.len() {
            if let Ok(is_whole) = is_right(&name, &bytes[..length]) {
                assert!(is_whole || may_end_anywhere, "{name} cut to {length}");
            }
        }
    }
}

/// `bytes` with a few runs changed, removed, or copied from elsewhere in them.
pub(crate) fn mutated(random: &mut Random, mut bytes: Vec<u8>) -> Vec<u8> {
    for _ in 0..=random.below(3) {
        let at = random.below(bytes.len());
        let from = random.below(bytes.len());
        let run = |start: usize, length: usize| start..bytes.len().min(start + length);
        let (old, new) = match random.below(4) {
            0 => (run(at, 1), vec![random.below(256) as u8]),
            1 => (run(at, 4), vec![0xff; 4]),
            2 => (run(at, random.below(9)), Vec::new()),
            _ => (run(at, 0), bytes[run(from, 20)].to_vec()),
        };
        bytes.splice(old, new);
    }
    bytes
}

#[test]
fn the_fuzz_targets_on_seeded_changes() {
    let mut tables = 0;
    let mut others = 0;
    for (name, bytes) in all().chain([("gdal.dbf".into(), bytes("gdal.dbf"))]) {
        let changed = |seed| mutated(&mut Random::new(seed), bytes.clone());
        if is_one_of(&name, "csv txt") {
            tables += (0..300)
                .filter(|&seed| harness::table(&changed(seed)))
                .count();
        } else {
            others += (0..60)
                .map(|seed| harness::formats(&changed(seed)))
                .sum::<usize>();
        }
    }
    assert!(tables > 100, "too few tables were still readable: {tables}");
    assert!(
        others > 100,
        "too few other files were still readable: {others}"
    );
}
