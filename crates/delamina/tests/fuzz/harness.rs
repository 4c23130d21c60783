//! Any bytes as the input of a builder, whose result must pass its validator. The fuzz target
//! shares it.

use delamina::constrained::{self, Constrained, Crossings, Region};
use delamina::solid::{self, Reconstruction};
use delamina::{Algorithm, Cover, Delaunay, check};
use test_kit::canonical;

/// How many kinds of input there are.
pub(crate) const KINDS: u8 = 7;
/// The origin and the step of each lattice: exact, inexact, tiny, huge, and as fine as the floats
/// themselves.
const LATTICES: [[f64; 2]; 6] = [
    [0.0, 1.0],
    [0.7, 0.1],
    [0.0, 5e-324],
    [0.0, 1e300],
    [4.5e15, 0.5],
    [-1e-9, 1e6],
];

/// A ring or a line.
#[derive(Debug)]
struct Path {
    /// From 0 to 3. Each kind of input gives it a meaning.
    mark: u8,
    points: Vec<[f64; 2]>,
}

/// The first byte chooses the kind of input, and the second a lattice. Returns the number of cells.
pub(crate) fn build(bytes: &[u8]) -> usize {
    let [kind, lattice, ref bytes @ ..] = *bytes else {
        return 0;
    };
    let [origin, step] = LATTICES[usize::from(lattice) % LATTICES.len()];

    // At the ends of the range every test takes big numbers, so there the inputs are shorter.
    let longest = if (1e-9..1e9).contains(&step) { 72 } else { 24 };
    let bytes = at_most(bytes, longest);

    // The low half of a byte is a place on the lattice. A high half of 14 or 15 moves it to the
    // next float.
    let coordinate = |&byte: &u8| {
        let x = origin + step * (f64::from(byte & 15) - 8.0);
        match byte >> 4 {
            14 => x.next_down(),
            15 => x.next_up(),
            _ => x,
        }
    };
    let numbers: Vec<_> = bytes.iter().map(coordinate).collect();
    let stack = |levels: u8| -> Vec<_> {
        let point = |[x, y, z]: &[u8; 3]| [x, y, &(z % levels)].map(coordinate);
        bytes.as_chunks().0.iter().map(point).collect()
    };

    match kind % KINDS {
        0 => agree::<2, 3>(numbers.as_chunks().0, &[Algorithm::Linear]),
        1 => agree::<3, 4>(
            numbers.as_chunks().0,
            &[Algorithm::Shelling, Algorithm::Linear],
        ),
        2 => agree::<3, 4>(&stack(2), &[Algorithm::TwoPlanes, Algorithm::Shelling]),
        3 => agree::<4, 5>(at_most(&numbers, 36).as_chunks().0, &[Algorithm::Linear]),
        4 => region(&paths(bytes, coordinate)),
        5 => contours(&paths(bytes, coordinate), step),
        _ => any_cells(&numbers, bytes),
    }
}

/// The first `count` of `items`, or all if there are fewer.
fn at_most<T>(items: &[T], count: usize) -> &[T] {
    &items[..items.len().min(count)]
}

/// Insertion gives a valid Delaunay mesh, and each of `others` gives the same.
fn agree<const D: usize, const N: usize>(points: &[[f64; D]], others: &[Algorithm]) -> usize {
    let build = |algorithm| {
        let options = Delaunay::new().algorithm(algorithm);
        let mesh = options.mesh_rows(points.as_flattened(), D).unwrap().result;
        let cells = mesh.cells.as_chunks::<N>().0;
        let neighbours = mesh.neighbours.as_chunks().0;
        let verdict = check(points, cells, Some(neighbours), Cover::Hull);
        let violation = verdict.map(|verdict| verdict.violation);
        assert_eq!(violation, Ok(None), "{algorithm} on {points:?}");
        canonical(cells)
    };

    let expected = build(Algorithm::Incremental);
    for &algorithm in others {
        assert_eq!(build(algorithm), expected, "{algorithm} on {points:?}");
    }
    expected.len()
}

/// Each path is a byte, whose low bits give its length and whose high bits are its mark, and then
/// its points.
fn paths(mut bytes: &[u8], coordinate: impl Fn(&u8) -> f64) -> Vec<Path> {
    let mut paths = Vec::new();
    while let Some(&head) = bytes.split_off_first() {
        let mark = head >> 6;
        let body = at_most(bytes, 2 * usize::from(head & 7));
        bytes = &bytes[body.len()..];

        let numbers: Vec<_> = body.iter().map(&coordinate).collect();
        let points = numbers.as_chunks().0.to_vec();
        paths.push(Path { mark, points });
    }
    paths
}

/// Both algorithms give the same valid triangles. The mark 0 makes a path a line, and any other a
/// ring.
fn region(paths: &[Path]) -> usize {
    let mut region = Region::new();
    for path in paths {
        region = match path.mark {
            0 => region.line(&path.points),
            _ => region.ring(&path.points),
        };
    }

    let build = |algorithm| {
        let options = Constrained::new()
            .algorithm(algorithm)
            .crossings(Crossings::Split);
        let mesh = options.mesh(&region).unwrap();
        let labels = vec![0; mesh.cells.len()];
        let edges = Vec::from_iter(mesh.constraints.iter().map(|edge| edge.ends));
        let cover = Cover::Regions(&labels, &edges);
        let verdict = check(&mesh.points, &mesh.cells, Some(&mesh.neighbours), cover);
        let violation = verdict.map(|verdict| verdict.violation);
        assert_eq!(violation, Ok(None), "{algorithm:?} on {paths:?}");
        canonical(&mesh.cells)
    };
    let hierarchical = build(constrained::Algorithm::Hierarchical);
    let inserted = build(constrained::Algorithm::Insertion);
    assert_eq!(hierarchical, inserted, "{paths:?}");
    hierarchical.len()
}

/// A solid, if there is one, has a closed surface that does not cross itself. The mark of a ring is
/// its level.
fn contours(paths: &[Path], step: f64) -> usize {
    let ring = |path: &Path| {
        let z = step * f64::from(path.mark);
        Vec::from_iter(path.points.iter().map(|&[x, y]| [x, y, z]))
    };
    let rings: Vec<_> = paths.iter().take(5).map(ring).collect();
    let Ok(solid) = Reconstruction::new().spacing(step).solid(&rings) else {
        return 0;
    };

    let shape = solid::check(&solid.points, &solid.triangles);
    assert_eq!(shape, Ok(solid.shape), "{rings:?}");
    solid.triangles.len()
}

/// The validators survive any cells, as a file may hold. A mesh that passes has as many triangles
/// as any other.
fn any_cells(numbers: &[f64], bytes: &[u8]) -> usize {
    // Up to five points come first. Corners run to 5, so some are out of range.
    let points = at_most(numbers, 15).as_chunks::<3>().0;
    let corners: Vec<_> = bytes
        .iter()
        .skip(15)
        .map(|&byte| u32::from(byte % 6))
        .collect();
    let triangles = corners.as_chunks::<3>().0;
    let tetrahedra = corners.as_chunks::<4>().0;
    let labels = &corners[..triangles.len()];

    for cover in [
        Cover::Any,
        Cover::Parts(labels),
        Cover::Regions(labels, corners.as_chunks().0),
    ] {
        _ = check(points, triangles, None, cover);
        _ = check(points, tetrahedra, Some(tetrahedra), cover);
    }
    _ = solid::check(points, triangles);
    _ = check(points, tetrahedra, None, Cover::Hull);

    let flat: Vec<_> = points.iter().map(|&[x, y, _]| [x, y]).collect();
    let count = delamina::triangulate(&flat).unwrap().cells.len();
    if check(points, triangles, None, Cover::Hull).is_ok() {
        assert_eq!(triangles.len(), count, "{flat:?} {triangles:?}");
    }
    count
}
