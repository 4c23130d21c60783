//! Hulls and lifted triangulations, against brute force in big integers.

use convex_hull::{Control, Hull, HullError, Lifted, Side};
use test_kit::{Random, canonical, oracle, samples};

/// Checks the hull of `points`, and says whether they have one.
#[track_caller]
fn check<const D: usize>(points: &[[f64; D]]) -> bool {
    let hull = match Hull::new(points.as_flattened(), D, &Control::new()) {
        Ok(hull) => hull,
        Err(error) => {
            assert!(matches!(error, HullError::Flat { .. }), "{error}");
            return false;
        }
    };
    let facets = hull.facets.as_chunks::<D>().0;
    let side = |facet: &[u32; D], p: [f64; D]| {
        oracle::orientation(
            &[p].into_iter()
                .chain(facet.map(|corner| points[corner as usize]))
                .collect::<Vec<_>>(),
        )
    };
    for (at, (facet, neighbours)) in
        (0..).zip(facets.iter().zip(hull.neighbours.as_chunks::<D>().0))
    {
        assert!(points.iter().all(|&p| side(facet, p) >= 0), "{points:?}");
        assert!(points.iter().any(|&p| side(facet, p) > 0), "{points:?}");
        for (opposite, &far) in facet.iter().zip(neighbours) {
            assert!(
                facet
                    .iter()
                    .all(|corner| (corner != opposite) == facets[far as usize].contains(corner))
            );
            assert!(hull.neighbours[far as usize * D..][..D].contains(&at));
        }
    }
    // No other place is on the planes of all facets at a true corner.
    for &vertex in &hull.vertices {
        let own = || facets.iter().filter(|facet| facet.contains(&vertex));
        let shares_all =
            |&p: &[f64; D]| p != points[vertex as usize] && own().all(|facet| side(facet, p) == 0);
        assert!(!points.iter().any(shares_all), "{vertex} of {points:?}");
    }
    assert!(
        hull.facets
            .iter()
            .all(|corner| hull.vertices.contains(corner))
    );
    true
}

fn check_degenerate<const D: usize>(seeds: u64, most: usize) {
    let at_scale = |seed: u64| {
        samples::scaled(
            &samples::degenerate::<D>(seed, most),
            [0, -900, 900][seed as usize % 3],
        )
    };
    assert!((0..seeds).filter(|&seed| check(&at_scale(seed))).count() > seeds as usize / 4);
}

#[test]
fn hulls_of_degenerate_points_have_only_true_corners() {
    check_degenerate::<2>(200, 30);
    check_degenerate::<3>(100, 40);
    check_degenerate::<4>(24, 30);
    check_degenerate::<7>(12, 12);
}

#[test]
fn boxes_have_their_measures() {
    for dimension in 2..=5 {
        let count = 3usize.pow(dimension);
        let grid: Vec<f64> = (0..count)
            .flat_map(|at| (0..dimension).map(move |k| (at / 3usize.pow(k) % 3) as f64 + 1e9))
            .collect();
        let hull = Hull::new(&grid, dimension as usize, &Control::new()).unwrap();
        let volume = f64::from(1 << dimension);
        assert_eq!(hull.vertices.len(), 1 << dimension);
        assert!(
            (hull.volume - volume).abs() < 1e-11
                && (hull.area - volume * f64::from(dimension)).abs() < 1e-11
        );
        for equation in hull.equations.chunks(dimension as usize + 1) {
            let (offset, normal) = equation.split_last().unwrap();
            assert_eq!(normal.iter().sum::<f64>() * (1e9 + 1.0) + offset, -1.0);
        }
    }
}

fn cells<const D: usize, const N: usize>(points: &[[f64; D]], side: Side) -> Vec<[u32; N]> {
    let cells = Lifted::new(points.as_flattened(), D, side, &Control::new())
        .map(|mesh| mesh.cells)
        .unwrap_or_default();
    let cells = cells.as_chunks::<N>().0;
    assert!(
        cells
            .iter()
            .all(|cell| oracle::orientation(&cell.map(|corner| points[corner as usize])) > 0)
    );
    canonical(cells)
}

fn check_lower<const D: usize, const N: usize>(seeds: u64, most: usize) {
    for seed in 0..seeds {
        let points = samples::degenerate::<D>(seed, most);
        let inserted = dt_linear::insert::<D, N>(&points, &Control::new()).unwrap();
        assert_eq!(
            cells::<D, N>(&points, Side::Lower),
            canonical(&inserted.cells),
            "{points:?}"
        );
    }
}

#[test]
fn the_lower_side_is_the_delaunay_triangulation_with_its_ties() {
    check_lower::<2, 3>(200, 40);
    check_lower::<3, 4>(100, 40);
    check_lower::<5, 6>(20, 20);
    for seed in 0..6 {
        let points = samples::lattice::<7>(&mut Random::new(seed), 10, 1);
        assert_eq!(
            cells::<7, 8>(&points, Side::Lower),
            oracle::delaunay::<7, 8>(&points),
            "{points:?}"
        );
    }
}

#[test]
fn the_spheres_of_the_upper_side_hold_every_point_and_its_cells_fill_the_hull() {
    let mut count = 0;
    for seed in (2..400).step_by(4) {
        let points = samples::degenerate::<3>(seed, 30);
        let mut volume = 0.0;
        for cell in cells::<3, 4>(&points, Side::Upper) {
            let corners = cell.map(|corner| points[corner as usize]);
            let holds = |&p: &[f64; 3]| {
                oracle::in_sphere(&[&corners[..], &[p]].concat(), false)
                    * oracle::orientation(&corners)
                    >= 0
            };
            assert!(points.iter().all(holds), "{points:?}");
            volume += Hull::new(corners.as_flattened(), 3, &Control::new())
                .unwrap()
                .volume;
            count += 1;
        }
        let whole =
            Hull::new(points.as_flattened(), 3, &Control::new()).map_or(0.0, |hull| hull.volume);
        assert!((volume - whole).abs() < 1e-9, "{points:?}");
    }
    assert!(count > 500);
}

#[test]
fn bad_input_is_named() {
    let error = |coordinates: &[f64], dimension| {
        Hull::new(coordinates, dimension, &Control::new())
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        error(&[0.0, 0.0, 1.0, 1.0, 3.0, 3.0], 2),
        "the points span only 1 of 2 dimensions"
    );
    assert_eq!(error(&[], 3), "the points span only 0 of 3 dimensions");
    assert!(error(&[0.0; 11], 11).contains("11 dimensions"));
    assert!(error(&[0.0, 0.0, 1.0, f64::NAN], 2).contains("point 1"));
}
