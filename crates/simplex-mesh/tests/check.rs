//! The validator accepts the oracle's meshes, and rejects every single change to one.

use simplex_mesh::{Cover, Fault, RIM, check};
use test_kit::{Random, oracle, samples};

/// Checks that each cell, if removed, inverted or doubled, gives a fault. Returns the number of
/// cells.
fn damage<const D: usize, const N: usize>(points: &[[f64; D]]) -> usize {
    let cells = delaunay::<D, N>(points);
    let verdict = |cells: &[[u32; N]]| {
        check(points, cells, None, Cover::Hull).map(|verdict| verdict.violation)
    };
    assert_eq!(verdict(&cells), Ok(None), "{points:?}");

    for at in 0..cells.len() {
        let mut removed = cells.clone();
        removed.remove(at);
        let is_noticed = matches!(verdict(&removed), Err(Fault::Gap(_) | Fault::Unused(_)));
        assert!(is_noticed, "{points:?} without {at}");
        assert!(check(points, &removed, None, Cover::Any).is_ok());

        let mut inverted = cells.clone();
        inverted[at].swap(1, 2);
        assert_eq!(verdict(&inverted), Err(Fault::Inverted(at)));

        let mut doubled = cells.clone();
        doubled.push(cells[at]);
        assert_eq!(verdict(&doubled), Err(Fault::Overlap(at, cells.len())));
    }

    let no_neighbours = vec![[RIM; N]; cells.len()];
    let unlinked = check(points, &cells, Some(&no_neighbours), Cover::Hull);
    assert_eq!(unlinked.is_ok(), cells.len() < 2);
    cells.len()
}

/// Damages the meshes of `seeds` degenerate inputs, and returns their number of cells.
fn damage_degenerate<const D: usize, const N: usize>(seeds: u64) -> usize {
    (0..seeds)
        .map(|seed| damage::<D, N>(&samples::degenerate(seed, 10)))
        .sum()
}

#[test]
fn a_cell_removed_inverted_or_doubled_is_a_fault() {
    assert!(damage_degenerate::<3, 4>(100) > 300);
    assert!(damage_degenerate::<4, 5>(40) > 100);
    assert!(damage_degenerate::<6, 7>(30) > 50);

    let mut triangles = 0;
    for seed in 0..100 {
        let planar = samples::degenerate::<2>(seed, 12);
        let in_space: Vec<_> = planar.iter().map(|&[x, y]| [x, y, 0.0]).collect();
        triangles += damage::<3, 3>(&in_space);
    }
    assert!(triangles > 300);
}

#[test]
fn a_fan_that_winds_twice_is_a_fault() {
    let star = (0..5)
        .map(|i| (f64::from(i) * 0.8 * std::f64::consts::PI).sin_cos())
        .map(|(y, x)| [x, y, 0.0]);
    let points: Vec<_> = star.chain([[0.0; 3]]).collect();
    let cells: Vec<_> = (0..5).map(|i| [5, i, (i + 1) % 5]).collect();
    let wound = check(&points, &cells, None, Cover::Hull);
    assert!(matches!(wound, Err(Fault::Overlap(..))));

    let out_of_range = check(&points, &[[0, 1, 6]], None, Cover::Any);
    assert_eq!(out_of_range, Err(Fault::NoSuchPoint(0)));
}

/// The oracle's cells, positively oriented.
fn delaunay<const D: usize, const N: usize>(points: &[[f64; D]]) -> Vec<[u32; N]> {
    let mut cells = oracle::delaunay::<D, N>(points);
    for cell in &mut cells {
        if oracle::orientation(&cell.map(|i| points[i as usize])) < 0 {
            cell.swap(0, 1);
        }
    }
    cells
}

/// Checks the Delaunay cells of stretched points, which are valid for the points themselves but
/// seldom Delaunay. Says whether a point is inside a sphere.
fn stretched<const D: usize, const N: usize>(seed: u64) -> bool {
    let points = samples::lattice::<D>(&mut Random::new(seed), D + 4, 4);
    let stretch = |p: &[f64; D]| std::array::from_fn(|k| if k == 0 { 2.0 * p[k] } else { p[k] });
    let cells = delaunay::<D, N>(&points.iter().map(stretch).collect::<Vec<[f64; D]>>());
    let is_inside = |cell: usize, point: usize| {
        let corners = cells[cell].map(|corner| points[corner as usize]);
        oracle::in_sphere(&[&corners[..], &[points[point]]].concat(), false) > 0
    };
    let expected =
        (0..cells.len()).any(|cell| (0..points.len()).any(|point| is_inside(cell, point)));

    let labels = vec![0; cells.len()];
    for cover in [
        Cover::Hull,
        Cover::Any,
        Cover::Parts(&labels),
        Cover::Regions(&labels, &[]),
    ] {
        let violation = check(&points, &cells, None, cover).unwrap().violation;
        assert_eq!(violation.is_some(), expected, "{points:?}");
        if let Some((cell, point)) = violation {
            assert!(is_inside(cell, point), "{points:?}");
        }
    }
    expected
}

#[test]
fn a_point_inside_a_sphere_is_found_in_every_dimension() {
    let checks = [
        stretched::<2, 3>,
        stretched::<3, 4>,
        stretched::<4, 5>,
        stretched::<5, 6>,
        stretched::<6, 7>,
    ];
    for (dimension, check) in (2..).zip(checks) {
        let violated = (0..20).filter(|&seed| check(seed)).count();
        assert!(violated >= 3, "{violated} in {dimension} dimensions");
    }
}

#[test]
fn a_circle_need_not_be_empty_across_an_edge_or_between_regions() {
    let points = [[0.0, 0.0], [9.0, 0.0], [5.0, 1.0], [5.0, -1.0]];
    let cells = [[0, 1, 2], [1, 0, 3]];
    let violation = |cover| check(&points, &cells, None, cover).unwrap().violation;
    let edges = [[0, 3], [3, 1], [1, 2], [2, 0], [0, 1]];
    let outline = &edges[..4];
    assert_eq!(violation(Cover::Outlined(&[0, 0], outline)), Some((0, 3)));
    assert_eq!(violation(Cover::Outlined(&[0, 0], &edges)), None);
    assert_eq!(violation(Cover::Regions(&[0, 1], &[])), None);
}

#[test]
fn orienting_mends_the_order_of_corners_and_no_fold() {
    let mut points = [[0.0, 0.0], [9.0, 0.0], [5.0, 1.0], [5.0, -1.0]];
    let mut cells = [[3, 0, 2], [1, 2, 3]];
    let mut neighbours = [[RIM, 1, RIM], [0, RIM, RIM]];
    let turned = simplex_mesh::orient(&points, &mut cells, &mut neighbours);
    assert_eq!(turned, 1);
    assert!(check(&points, &cells, Some(&neighbours), Cover::Hull).is_ok());

    // This folds the first triangle over the second.
    points[0] = [7.0, 0.0];
    assert_eq!(simplex_mesh::orient(&points, &mut cells, &mut []), 1);
    let folded = check(&points, &cells, None, Cover::Any);
    assert_eq!(folded, Err(Fault::Overlap(0, 1)));
}
