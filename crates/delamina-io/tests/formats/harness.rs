//! What must hold of any bytes at all. The fuzz targets and the seeded tests share it.

use std::fs;

use delamina_io::*;

const POINTS: [&str; 8] = ["npy", "dcm", "las", "tif", "node", "vtp", "mod", "roi"];
const SHAPES: [&str; 5] = ["json", "wkt", "shp", "fgb", "poly"];
const MESHES: [&str; 11] = [
    "npz", "vtu", "vtp", "stl", "ply", "obj", "glb", "ele", "msh", "inp", "3mf",
];
const STRUCTURES: [&str; 6] = ["dcm", "vtp", "mod", "roi", "json", "wkt"];
/// The first byte of a table of dBase III.
const DBF_VERSION: u8 = 3;

const SHP: &[u8] = include_bytes!("../samples/gdal.shp");
const DBF: &[u8] = include_bytes!("../samples/gdal.dbf");
const NODE: &[u8] = include_bytes!("../samples/plot.node");

thread_local! {
    static FOLDER: tempfile::TempDir = tempfile::tempdir_in("/dev/shm")
        .or_else(|_| tempfile::tempdir())
        .unwrap();
}

/// Reads `bytes` as a table, and as whatever they look like. Says whether they are a table.
///
/// The encoding and the line ends of a text must change nothing.
pub(crate) fn table(bytes: &[u8]) -> bool {
    let read = |bytes: &[u8]| {
        let file = points(&InMemory::new("table", bytes), Some("csv"))?;
        Some((file.coordinates, file.planes))
    };
    let plain = read(bytes);
    points(&InMemory::new("table", bytes), None);
    shapes(&InMemory::new("table", bytes), "csv");

    let is_odd = |c: char| (c.is_control() && c != '\n' && c != '\t') || c == '\u{feff}';
    if let Ok(text) = str::from_utf8(bytes)
        && !text.contains(is_odd)
    {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf16 = Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes));
        assert_eq!(plain, read(&utf16), "{text:?}");
    }
    plain.is_some()
}

/// Reads `bytes` in each other format, and as each part of a Shapefile. Says how many of those they
/// are in.
pub(crate) fn formats(bytes: &[u8]) -> usize {
    let file = InMemory::new("file", bytes);
    let mut readable = Vec::new();
    readable.extend(POINTS.map(|format| points(&file, Some(format)).is_some()));
    readable.extend(SHAPES.map(|format| shapes(&file, format)));
    readable.extend(MESHES.map(|format| mesh(bytes, format)));
    for format in STRUCTURES {
        check_structures(&file, format);
    }
    readable.push(labels(bytes));
    readable.push(sibling_of_shapefile(bytes));
    readable.into_iter().filter(|&is_read| is_read).count()
}

fn check_structures(input: &InMemory<'_>, format: &str) {
    let structures = accepted(input.read_structures(&selection(Some(format))));
    for structure in structures.unwrap_or_default() {
        if let Some(file) = accepted(structure) {
            check_points(&file);
        }
    }
}

/// Reads a sound Shapefile with `bytes` as the sibling that they look like. Says whether they were
/// read as its table or its index.
fn sibling_of_shapefile(bytes: &[u8]) -> bool {
    let map = InMemory::new("map", SHP);
    if bytes.starts_with(&[DBF_VERSION]) {
        return shapes(&map.beside("dbf", bytes), "shp");
    }
    // An index starts with the same mark as its Shapefile.
    if bytes.starts_with(&SHP[..4]) {
        return shapes(&map.beside("shx", bytes), "shp");
    }

    if bytes.len() < 16 {
        shapes(&map.beside("dbf", DBF).beside("cpg", bytes), "shp");
    } else if let Some(crs) = str::from_utf8(bytes).ok().and_then(Crs::new) {
        shapes(&map.beside("prj", bytes), "shp");
        check_system(&crs);
    }
    false
}

/// A system agrees with itself, and can be compared with any other.
fn check_system(crs: &Crs) {
    let mut common = CommonCrs::default();
    assert!(common.add("one", Some(crs)).is_ok());
    assert!(common.add("the same", Some(crs)).is_ok());
    accepted(common.add("another", Crs::new("EPSG:25832+7837").as_ref()));
}

/// Reads `bytes` as the label map that they look like, and says whether they are one.
pub(crate) fn labels(bytes: &[u8]) -> bool {
    let input = InMemory::new("labels", bytes).beside("raw", NODE);
    let Some(file) = accepted(input.read_labels(&selection(None))) else {
        return false;
    };

    let segments = &file.map.segments;
    assert!(segments.is_sorted_by(|a, b| a.label < b.label));
    for segment in segments {
        assert_ne!(segment.label, 0);
        assert!(!segment.name.is_empty());
        let bounds = segment.mask.bounds().unwrap_or_default();
        for (range, side) in bounds.iter().zip(file.map.grid.size()) {
            assert!(range.end <= side);
        }
    }
    true
}

fn points(file: &InMemory<'_>, format: Option<&str>) -> Option<PointFile> {
    accepted(file.read_points(&selection(format))).inspect(check_points)
}

fn check_points(file: &PointFile) {
    let count = file.count();
    assert_eq!(file.coordinates.len(), count * file.dimension);
    assert!(file.coordinates.iter().all(|x| x.is_finite()));
    if let Some(planes) = &file.planes {
        assert_eq!(planes.len(), count);
    }
    if !file.structures.is_empty() {
        let sizes = file
            .structures
            .iter()
            .flat_map(|structure| &structure.contours);
        assert_eq!(sizes.sum::<usize>(), count);
    }
    if count > 0 {
        assert!(!file.place(count - 1).is_empty());
    }
}

fn shapes(input: &InMemory<'_>, format: &str) -> bool {
    let Some(file) = accepted(input.read_shapes(&selection(Some(format)))) else {
        return false;
    };
    check_indices(&file);
    points(input, Some(format));
    if matches!(format, "json" | "shp" | "fgb" | "csv") {
        check_properties(&file);
    }
    true
}

/// Shapes and segments refer only to features and points that exist.
fn check_indices(file: &ShapeFile) {
    let count = file.coordinates.len() / file.dimension;
    for shape in &file.shapes {
        assert!((shape.feature as usize) < file.features.len());
        let ranges = match &shape.geometry {
            Geometry::Polygon(rings) => &rings[..],
            Geometry::Line(range) | Geometry::Points(range) => std::slice::from_ref(range),
        };
        for range in ranges {
            assert!(range.start <= range.end && range.end <= count);
        }
    }
    if let Some(graph) = &file.graph {
        let ends = graph.segments.as_flattened();
        assert!(ends.iter().all(|&end| (end as usize) < count));
    }
}

/// Writes the features again, each on one triangle. None is lost, and their GeoJSON has a line for
/// each, which is safe to print on a terminal.
fn check_properties(file: &ShapeFile) {
    let count = file.features.len();
    let numbers = Vec::from_iter(0..count as u32);
    let cells = [0, 1, 2].repeat(count);
    let mut parts = MeshParts::new(2, &[0.0, 0.0, 1.0, 0.0, 0.0, 1.0], 3, Cells::Held(&cells));
    parts.regions = Some(&numbers);
    parts.features = Some(&numbers);
    parts.properties = Some(&file.features);
    parts.crs = file.crs.as_ref();

    for (name, per_triangle) in [("out.json", false), ("out.json", true), ("out.fgb", true)] {
        parts.per_triangle = per_triangle;
        let path = FOLDER.with(|folder| folder.path().join(name));
        Output::new(&path).unwrap().write(&parts).unwrap();
        let back = read_shapes(&path, &selection(None)).unwrap();
        assert_eq!(back.features.len(), count);
        if name == "out.json" {
            let text = fs::read_to_string(&path).unwrap();
            assert_eq!(text.lines().count(), count + 2);
            assert!(text.lines().all(|line| printable(line) == line));
        }
    }
}

fn mesh(bytes: &[u8], format: &str) -> bool {
    let file = InMemory::new(format!("mesh.{format}"), bytes).beside("node", NODE);
    points(&file, None);
    let Some(mut mesh) = accepted(file.read_mesh()) else {
        return false;
    };
    assert!(mesh.coordinates.len().is_multiple_of(mesh.dimension));
    assert!(mesh.cells.len().is_multiple_of(mesh.corners));
    assert!(mesh.merge_equal_points() <= mesh.cells.len());
    true
}

/// An error is one short line that is safe to print.
fn accepted<T>(result: Result<T, Error>) -> Option<T> {
    if let Err(error) = &result {
        let message = error.to_string();
        assert!(message.len() < 30_000, "{message:?}");
        assert!(!message.contains(char::is_control), "{message:?}");
    }
    result.ok()
}

fn selection(format: Option<&str>) -> Selection {
    let mut selection = Selection::default();
    selection.format = format.map(String::from);
    selection
}
