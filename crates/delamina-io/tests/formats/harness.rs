//! What must hold of any bytes at all. The fuzz targets and the seeded tests share it.

use std::fs;
use std::path::{Path, PathBuf};

use delamina_io::*;

const POINTS: [&str; 5] = ["npy", "dcm", "las", "node", "vtp"];
const SHAPES: [&str; 4] = ["json", "wkt", "shp", "poly"];
const MESHES: [&str; 7] = ["npz", "vtu", "vtp", "stl", "ply", "obj", "glb"];

thread_local! {
    static FOLDER: tempfile::TempDir = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
}

/// Reads `bytes` as a table, and as whatever they look like. Says whether they are a table.
///
/// The encoding and the line ends of a text must change nothing.
pub(crate) fn table(bytes: &[u8]) -> bool {
    let read =
        |bytes: &[u8]| points(&put("table", bytes), Some("csv")).map(|file| (file.coordinates, file.planes));
    let (plain, _) = (read(bytes), points(&put("table", bytes), None));
    let is_odd = |c: char| (c.is_control() && c != '\n' && c != '\t') || c == '\u{feff}';
    if let Some(text) = str::from_utf8(bytes).ok().filter(|text| !text.contains(is_odd)) {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        assert_eq!(
            plain,
            read(&Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes))),
            "{text:?}"
        );
    }
    plain.is_some()
}

/// Reads `bytes` in each other format, and as the properties of a Shapefile. Says how many of those they are in.
pub(crate) fn formats(bytes: &[u8]) -> usize {
    let path = put("file", bytes);
    let mut count = POINTS.iter().filter(|&&format| points(&path, Some(format)).is_some()).count();
    count += SHAPES.iter().filter(|&&format| shapes(&path, format)).count();
    count += MESHES.iter().filter(|&&format| mesh(&path, format)).count();
    accepted(read_structures(&path, &selection(Some("dcm")))).into_iter().flatten().for_each(|file| {
        accepted(file).inspect(check_points);
    });
    if bytes.starts_with(&[3]) {
        put("map.dbf", bytes);
        count += usize::from(shapes(&put("map.shp", include_bytes!("../samples/gdal.shp")), "shp"));
    }
    count
}

fn points(path: &Path, format: Option<&str>) -> Option<PointFile> {
    accepted(read_points(path, &selection(format))).inspect(check_points)
}

fn check_points(file: &PointFile) {
    let count = file.count();
    assert!(
        file.coordinates.len() == count * file.dimension && file.coordinates.iter().all(|x| x.is_finite())
    );
    assert!(file.planes.as_ref().is_none_or(|planes| planes.len() == count));
    let contours = file.structures.iter().flat_map(|structure| &structure.contours);
    assert!(file.structures.is_empty() || contours.sum::<usize>() == count);
    assert!(count == 0 || !file.place(count - 1).is_empty());
}

fn shapes(path: &Path, format: &str) -> bool {
    let Some(file) = accepted(read_shapes(path, &selection(Some(format)))) else { return false };
    let count = file.coordinates.len() / file.dimension;
    for shape in &file.shapes {
        let ranges = match &shape.geometry {
            Geometry::Polygon(rings) => &rings[..],
            Geometry::Line(range) | Geometry::Points(range) => std::slice::from_ref(range),
        };
        assert!((shape.feature as usize) < file.features.len());
        assert!(ranges.iter().all(|range| range.start <= range.end && range.end <= count));
    }
    assert!(
        file.graph.iter().flat_map(|graph| graph.segments.as_flattened()).all(|&end| (end as usize) < count)
    );
    points(path, Some(format));
    if matches!(format, "json" | "shp") {
        check_properties(&file.features);
    }
    true
}

/// Written again, the features are as many, and can steer no terminal.
fn check_properties(features: &[Feature]) {
    let (numbers, cells) = (Vec::from_iter(0..features.len() as u32), [0, 1, 2].repeat(features.len()));
    let mut parts = MeshParts::new(2, &[0.0, 0.0, 1.0, 0.0, 0.0, 1.0], 3, Cells::Held(&cells));
    (parts.regions, parts.features, parts.properties) =
        (Some(&numbers[..]), Some(&numbers[..]), Some(features));
    let path = put("out.json", b"");
    Output::new(&path).unwrap().write(&parts).unwrap();
    assert_eq!(read_shapes(&path, &selection(None)).unwrap().features.len(), features.len());
    let text = fs::read_to_string(&path).unwrap();
    assert!(text.lines().count() == features.len() + 2 && text.lines().all(|line| printable(line) == line));
}

fn mesh(path: &Path, format: &str) -> bool {
    let is_whole = |mesh: &MeshFile| {
        assert!(mesh.coordinates.len().is_multiple_of(mesh.dimension));
        assert!(mesh.cells.len().is_multiple_of(mesh.corners));
    };
    accepted(read_mesh_as(path, Some(format))).inspect(is_whole).is_some()
}

/// An error is one short line that is safe to print.
fn accepted<T>(result: Result<T, Error>) -> Option<T> {
    let check = |error: Error| {
        let message = error.to_string();
        assert!(message.len() < 30_000 && !message.contains(char::is_control), "{message:?}");
    };
    result.map_err(check).ok()
}

fn selection(format: Option<&str>) -> Selection {
    let mut selection = Selection::default();
    selection.format = format.map(String::from);
    selection
}

fn put(name: &str, bytes: &[u8]) -> PathBuf {
    let path = FOLDER.with(|folder| folder.path().join(name));
    fs::write(&path, bytes).unwrap();
    path
}
