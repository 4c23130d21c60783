//! What must hold of any bytes at all. The fuzz targets and the seeded tests share it.

use std::fs;

use delamina_io::*;

const POINTS: [&str; 8] = ["npy", "dcm", "las", "tif", "node", "vtp", "mod", "roi"];
const SHAPES: [&str; 5] = ["json", "wkt", "shp", "fgb", "poly"];
const MESHES: [&str; 11] = [
    "npz", "vtu", "vtp", "stl", "ply", "obj", "glb", "ele", "msh", "inp", "3mf",
];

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
        points(&InMemory::new("table", bytes), Some("csv"))
            .map(|file| (file.coordinates, file.planes))
    };
    let plain = read(bytes);
    points(&InMemory::new("table", bytes), None);
    shapes(&InMemory::new("table", bytes), "csv");
    let is_odd = |c: char| (c.is_control() && c != '\n' && c != '\t') || c == '\u{feff}';
    if let Some(text) = str::from_utf8(bytes)
        .ok()
        .filter(|text| !text.contains(is_odd))
    {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        assert_eq!(
            plain,
            read(&Vec::from_iter(
                windows.encode_utf16().flat_map(u16::to_le_bytes)
            )),
            "{text:?}"
        );
    }
    plain.is_some()
}

/// Reads `bytes` in each other format, and as each part of a Shapefile. Says how many of those they
/// are in.
pub(crate) fn formats(bytes: &[u8]) -> usize {
    let file = InMemory::new("file", bytes);
    let mut count = POINTS
        .iter()
        .filter(|&&format| points(&file, Some(format)).is_some())
        .count();
    count += SHAPES
        .iter()
        .filter(|&&format| shapes(&file, format))
        .count();
    count += MESHES.iter().filter(|&&format| mesh(bytes, format)).count();
    for format in ["dcm", "vtp", "mod", "roi", "json", "wkt"] {
        for structure in accepted(file.read_structures(&selection(Some(format))))
            .into_iter()
            .flatten()
        {
            accepted(structure).inspect(check_points);
        }
    }

    count += usize::from(labels(bytes));

    let map = InMemory::new("map", SHP);
    if bytes.starts_with(&[3]) {
        count += usize::from(shapes(&map.beside("dbf", bytes), "shp"));
    } else if bytes.starts_with(&SHP[..4]) {
        count += usize::from(shapes(&map.beside("shx", bytes), "shp"));
    } else if bytes.len() < 16 {
        shapes(&map.beside("dbf", DBF).beside("cpg", bytes), "shp");
    } else if let Some(crs) = str::from_utf8(bytes).ok().and_then(Crs::new) {
        shapes(&map.beside("prj", bytes), "shp");
        // A system agrees with itself, and can be compared with any other.
        let mut common = CommonCrs::default();
        assert!(
            common.add("one", Some(&crs)).is_ok() && common.add("the same", Some(&crs)).is_ok()
        );
        accepted(common.add("another", Crs::new("EPSG:25832+7837").as_ref()));
    }
    count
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
        let bounds = segment.mask.bounds().unwrap_or_default();
        assert!(segment.label != 0 && !segment.name.is_empty());
        assert!(
            bounds
                .iter()
                .zip(file.map.grid.size())
                .all(|(range, side)| range.end <= side)
        );
    }
    true
}

fn points(file: &InMemory<'_>, format: Option<&str>) -> Option<PointFile> {
    accepted(file.read_points(&selection(format))).inspect(check_points)
}

fn check_points(file: &PointFile) {
    let count = file.count();
    assert!(
        file.coordinates.len() == count * file.dimension
            && file.coordinates.iter().all(|x| x.is_finite())
    );
    assert!(
        file.planes
            .as_ref()
            .is_none_or(|planes| planes.len() == count)
    );
    let contours = file
        .structures
        .iter()
        .flat_map(|structure| &structure.contours);
    assert!(file.structures.is_empty() || contours.sum::<usize>() == count);
    assert!(count == 0 || !file.place(count - 1).is_empty());
}

fn shapes(input: &InMemory<'_>, format: &str) -> bool {
    let Some(file) = accepted(input.read_shapes(&selection(Some(format)))) else {
        return false;
    };
    let count = file.coordinates.len() / file.dimension;
    for shape in &file.shapes {
        let ranges = match &shape.geometry {
            Geometry::Polygon(rings) => &rings[..],
            Geometry::Line(range) | Geometry::Points(range) => std::slice::from_ref(range),
        };
        assert!((shape.feature as usize) < file.features.len());
        assert!(
            ranges
                .iter()
                .all(|range| range.start <= range.end && range.end <= count)
        );
    }
    assert!(
        file.graph
            .iter()
            .flat_map(|graph| graph.segments.as_flattened())
            .all(|&end| (end as usize) < count)
    );
    points(input, Some(format));
    if matches!(format, "json" | "shp" | "fgb" | "csv") {
        check_properties(&file);
    }
    true
}

/// Written again, the features are as many, and can steer no terminal.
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
        assert_eq!(
            read_shapes(&path, &selection(None)).unwrap().features.len(),
            count
        );
        if name == "out.json" {
            let text = fs::read_to_string(&path).unwrap();
            assert!(
                text.lines().count() == count + 2
                    && text.lines().all(|line| printable(line) == line)
            );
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
    let check = |error: Error| {
        let message = error.to_string();
        assert!(
            message.len() < 30_000 && !message.contains(char::is_control),
            "{message:?}"
        );
    };
    result.map_err(check).ok()
}

fn selection(format: Option<&str>) -> Selection {
    let mut selection = Selection::default();
    selection.format = format.map(String::from);
    selection
}
