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

/// The first byte chooses the kind of input, and the second a lattice. Returns the number of cells.
pub(crate) fn build(bytes: &[u8]) -> usize {
    let [kind, lattice, ref bytes @ ..] = *bytes else {
        return 0;
    };
    let [origin, step] = LATTICES[usize::from(lattice) % LATTICES.len()];
    // At the ends of the range every test takes big numbers, so there the inputs are shorter.
    let bytes = &bytes[..bytes
        .len()
        .min(if (1e-9..1e9).contains(&step) { 72 } else { 24 })];
    // The low half of a byte is a place on the lattice. A high half of 14 or 15 moves it to the
    // next float.
    let coordinate = |&byte: &u8| match (byte >> 4, origin + step * (f64::from(byte & 15) - 8.0)) {
        (14, x) => x.next_down(),
        (15, x) => x.next_up(),
        (_, x) => x,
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
        3 => agree::<4, 5>(
            numbers[..numbers.len().min(36)].as_chunks().0,
            &[Algorithm::Linear],
        ),
        4 => region(&paths(bytes, coordinate)),
        5 => contours(&paths(bytes, coordinate), step),
        _ => any_cells(&numbers, bytes),
    }
}

/// Insertion gives a valid Delaunay mesh, and each of `others` gives the same.
fn agree<const D: usize, const N: usize>(points: &[[f64; D]], others: &[Algorithm]) -> usize {
    let build = |algorithm| {
        let mesh = Delaunay::new()
            .algorithm(algorithm)
            .mesh_rows(points.as_flattened(), D)
            .unwrap()
            .result;
        let cells = mesh.cells.as_chunks::<N>().0;
        let neighbours = mesh.neighbours.as_chunks().0;
        let verdict = check(points, cells, Some(neighbours), Cover::Hull);
        assert_eq!(
            verdict.map(|verdict| verdict.violation),
            Ok(None),
            "{algorithm} on {points:?}"
        );
        canonical(cells)
    };
    let expected = build(Algorithm::Incremental);
    for &algorithm in others.iter() {
        assert_eq!(build(algorithm), expected, "{algorithm} on {points:?}");
    }
    expected.len()
}

/// Each path is a byte, whose low bits give its length and whose high bits are its mark, and then
/// its points.
fn paths(mut bytes: &[u8], coordinate: impl Fn(&u8) -> f64) -> Vec<(u8, Vec<[f64; 2]>)> {
    let mut paths = Vec::new();
    while let Some(&head) = bytes.split_off_first() {
        let points = bytes
            .split_off(..bytes.len().min(2 * usize::from(head & 7)))
            .unwrap();
        paths.push((
            head >> 6,
            points
                .as_chunks()
                .0
                .iter()
                .map(|p| p.each_ref().map(&coordinate))
                .collect(),
        ));
    }
    paths
}

/// Both methods give the same valid triangles. The mark 0 makes a path a chain, and any other a
/// ring.
fn region(paths: &[(u8, Vec<[f64; 2]>)]) -> usize {
    let add = |region: Region, (mark, path): &(u8, Vec<_>)| {
        if *mark == 0 {
            region.line(path)
        } else {
            region.ring(path)
        }
    };
    let region = paths.iter().fold(Region::new(), add);
    let [first, second] = [
        constrained::Algorithm::Hierarchical,
        constrained::Algorithm::Insertion,
    ]
    .map(|algorithm| {
        let mesh = Constrained::new()
            .algorithm(algorithm)
            .crossings(Crossings::Split)
            .mesh(&region)
            .unwrap();
        let labels = vec![0; mesh.cells.len()];
        let edges = Vec::from_iter(mesh.constraints.iter().map(|edge| edge.ends));
        let verdict = check(
            &mesh.points,
            &mesh.cells,
            Some(&mesh.neighbours),
            Cover::Regions(&labels, &edges),
        );
        assert_eq!(
            verdict.map(|verdict| verdict.violation),
            Ok(None),
            "{algorithm:?} on {paths:?}"
        );
        canonical(&mesh.cells)
    });
    assert_eq!(first, second, "{paths:?}");
    first.len()
}

/// A solid, if there is one, has a closed surface that does not cross itself. The mark of a ring is
/// its level.
fn contours(paths: &[(u8, Vec<[f64; 2]>)], step: f64) -> usize {
    let ring = |(level, path): &(u8, Vec<[f64; 2]>)| {
        Vec::from_iter(path.iter().map(|&[x, y]| [x, y, step * f64::from(*level)]))
    };
    let rings: Vec<_> = paths.iter().take(5).map(ring).collect();
    let Ok(solid) = Reconstruction::new().spacing(step).solid(&rings) else {
        return 0;
    };
    assert_eq!(
        solid::check(&solid.points, &solid.triangles),
        Ok(solid.shape),
        "{rings:?}"
    );
    solid.triangles.len()
}

/// The validators survive any cells, as a file may hold. A mesh that passes has as many triangles
/// as any other.
fn any_cells(numbers: &[f64], bytes: &[u8]) -> usize {
    let points = numbers[..numbers.len().min(15)].as_chunks::<3>().0;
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
        _ = (
            check(points, triangles, None, cover),
            check(points, tetrahedra, Some(tetrahedra), cover),
        );
    }
    _ = (
        solid::check(points, triangles),
        check(points, tetrahedra, None, Cover::Hull),
    );
    let flat: Vec<_> = points.iter().map(|&[x, y, _]| [x, y]).collect();
    let count = delamina::triangulate(&flat).unwrap().cells.len();
    assert!(
        check(points, triangles, None, Cover::Hull).is_err() || triangles.len() == count,
        "{flat:?} {triangles:?}"
    );
    count
}
