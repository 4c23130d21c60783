//! Which cell holds a point, and the linear values there.

use std::ops::ControlFlow;

use cdt_hier::{Constrained, Crossings, Layer};
use mesh_query::{BuildError, Control, Locator, Query, QueryError, RIM};
use test_kit::{Random, oracle, outlines, samples};

use crate::{grid, triangulated, turn};

/// Whether `p` is in the closed cell: put in the place of any corner, it does not invert the cell.
fn holds<const D: usize, const N: usize>(points: &[[f64; D]], cell: [u32; N], p: [f64; D]) -> bool {
    (0..N).all(|facet| {
        let mut corners = cell.map(|corner| points[corner as usize]);
        corners[facet] = p;
        oracle::orientation(&corners) >= 0
    })
}

/// Checks that with no tolerance each query gets a cell that holds it, unless there is none.
/// Returns how many got one.
#[track_caller]
fn check_exact<const D: usize, const N: usize>(
    locator: &Locator<'_, D, N>,
    points: &[[f64; D]],
    cells: &[[u32; N]],
    queries: &[[f64; D]],
) -> usize {
    let exact = Query::new().tolerance(0.0);
    let found = locator.find_cells(queries, &exact).unwrap();
    for (&p, &cell) in queries.iter().zip(&found) {
        let holds_query = |cell: &[u32; N]| holds(points, *cell, p);
        match cells.get(cell as usize) {
            Some(cell) => assert!(holds_query(cell), "{p:?} in {points:?}"),
            None => assert!(!cells.iter().any(holds_query), "{p:?} in {points:?}"),
        }
    }

    let locations = locator.locate_all(queries, &exact).unwrap();
    assert_eq!(locations.len(), queries.len());
    for ((&p, &cell), location) in queries.iter().zip(&found).zip(locations) {
        let located = location.map_or(RIM, |location| location.cell);
        assert_eq!(located, cell, "{p:?} in {points:?}");
        if let Some(location) = location {
            let weights = location.weights;
            assert!(weights.iter().all(|&weight| weight >= 0.0), "{location:?}");
            let total: f64 = weights.iter().sum();
            assert!((total - 1.0).abs() < 1e-12, "{location:?}");
        }
    }
    found.iter().filter(|&&cell| cell != RIM).count()
}

fn check_degenerate<const D: usize, const N: usize>(seeds: u64, most: usize) {
    let mut inside = 0;
    for seed in 0..seeds {
        let exponent =
            samples::EXPONENTS[seed as usize / 4 % samples::EXPONENTS.len()].clamp(-980, 980);
        let points = samples::scaled(&samples::degenerate::<D>(seed, most), exponent);
        let others = samples::scaled(&samples::degenerate::<D>(seed + 4000, 12), exponent);
        let middles = points
            .array_windows()
            .map(|[a, b]| std::array::from_fn(|k| a[k].midpoint(b[k])));
        let queries: Vec<_> = others.into_iter().chain(middles).collect();

        let (locator, cells) = triangulated::<D, N>(&points);
        inside += check_exact(&locator, &points, &cells, &queries);
        let unlinked = Locator::of_region(&points, &cells, Vec::new()).unwrap();
        check_exact(&unlinked, &points, &cells, &queries);
    }
    assert!(inside > seeds as usize, "{inside}");
}

#[test]
fn location_is_exact_on_degenerate_points_at_every_scale() {
    check_degenerate::<2, 3>(200, 20);
    check_degenerate::<3, 4>(60, 14);
    check_degenerate::<4, 5>(16, 11);
    check_degenerate::<6, 7>(12, 12);
}

#[test]
fn holes_and_bays_are_outside() {
    let outlines = [outlines::comb, outlines::spiral, outlines::sieve];
    for (seed, outline) in (0..12).zip(outlines.iter().cycle()) {
        let random = &mut Random::new(seed);
        let rings = outline(random, 60);
        let points = rings.concat();
        let ranges = outlines::ranges(&rings, 0);
        let mesh = Constrained::new()
            .crossings(Crossings::Split)
            .layer(&Layer::new(&points).polygon(ranges))
            .unwrap();

        let mut pick = || points[random.below(points.len())];
        let queries: Vec<_> = (0..100)
            .map(|_| [pick()[0].midpoint(pick()[0]), pick()[1].midpoint(pick()[1])])
            .collect();
        let points = [&points[..], &mesh.added].concat();
        let locator = Locator::of_region(&points, &mesh.cells, &mesh.neighbours).unwrap();
        assert!(check_exact(&locator, &points, &mesh.cells, &queries) > 0);
    }
}

/// On a turned grid, a point gets its own value, and the middle of an edge of the grid gets the
/// mean of its ends'.
fn check_turned<const D: usize, const N: usize>(side: usize) {
    let mut thin = 0;
    for (seed, shift) in (0..8).zip([0.0, 0.0, -3.0, 5e6].into_iter().cycle()) {
        let turn = turn::<D>(seed, shift);
        let plain = grid::<D>(side, 1.0);
        let points: Vec<_> = plain.iter().copied().map(&turn).collect();
        let (locator, cells) = triangulated::<D, N>(&points);
        thin += (0..cells.len() as u32)
            .filter(|&cell| locator.is_thin(cell))
            .count();

        let random = &mut Random::new(seed);
        let values: Vec<f64> = points.iter().map(|_| random.unit()).collect();
        let at_points = locator.linear(&values, &points, &Query::new()).unwrap();
        assert_eq!(at_points, values, "seed {seed}");
        for cell in locator.find_cells(&points, &Query::new()).unwrap() {
            assert!(!locator.is_thin(cell), "seed {seed}");
        }

        let tolerance = 1e-13 * (10.0 + shift.abs());
        for (at, mut p) in plain.into_iter().enumerate() {
            // The first point of a row has no edge before it.
            if at % side == 0 {
                continue;
            }
            p[0] -= 0.5;
            let found = locator.linear(&values, &[turn(p)], &Query::new()).unwrap()[0];
            let expected = values[at].midpoint(values[at - 1]);
            let error = (found - expected).abs();
            assert!(error < tolerance, "seed {seed}, {p:?}: {found}");

            // This is just outside the grid.
            p[0] = -1e-4;
            assert_eq!(locator.locate(turn(p)), None, "seed {seed}, {p:?}");
        }
    }
    assert!(thin > 0);
}

#[test]
fn slivers_of_turned_grids_are_passed_over() {
    check_turned::<2, 3>(25);
    check_turned::<3, 4>(7);
    check_turned::<4, 5>(3);
}

#[test]
fn axes_of_any_unit_and_far_points_do_not_make_cells_thin() {
    let unit = samples::uniform::<2>(&mut Random::new(1), 300);
    let stretched = |scale: [f64; 2], shift: f64| {
        unit.iter()
            .map(|p| [p[0] * scale[0], p[1] * scale[1] + shift])
            .collect()
    };
    let with_outlier = [&unit[..], &[[1e30, 1e30]]].concat();
    let outlier = unit.len() as u32;
    let cases = [
        stretched([1e-9, 1e9], 0.0),
        stretched([1e6, 1e6], 1.7e18),
        with_outlier,
    ];

    for points in cases {
        let (locator, cells) = triangulated::<2, 3>(&points);
        let values: Vec<f64> = (0..points.len()).map(|at| (at % 7) as f64).collect();
        let mut compared = 0;
        for cell in cells.into_iter().filter(|cell| !cell.contains(&outlier)) {
            let [a, b, c] = cell.map(|corner| points[corner as usize]);
            let p = [0, 1].map(|k| a[k] + (b[k] - a[k]) / 4.0 + (c[k] - a[k]) / 4.0);
            let [loose, exact] = [Query::new(), Query::new().tolerance(0.0)]
                .map(|query| locator.linear(&values, &[p], &query).unwrap()[0]);
            if !exact.is_nan() {
                assert!((loose - exact).abs() < 1e-3, "{p:?}: {loose}, {exact}");
                compared += 1;
            }
        }
        assert!(compared > points.len(), "{compared}");
    }
}

#[test]
fn weights_are_accurate_in_a_lone_sliver() {
    let height = 2f64.powi(-51);
    let points = [[0.0, 0.0], [2.0, 2.0], [1.0, 1.0 + 2.0 * height]];
    let locator = Locator::of_hull(&points, &[[0, 1, 2]], &[[RIM; 3]]).unwrap();
    assert!(locator.is_thin(0));

    let location = locator.locate([1.0, 1.0 + height]).unwrap();
    assert_eq!(location.weights, [0.25, 0.25, 0.5]);
    assert_eq!(locator.locate([3.0, 3.0]), None);
}

#[test]
fn a_tolerance_is_one_on_the_weights() {
    let points = grid::<2>(9, 2.0);
    let (locator, _) = triangulated::<2, 3>(&points);
    let is_found = |p, tolerance| {
        let query = Query::new().tolerance(tolerance);
        locator.find_cells(&[p], &query).unwrap() != [RIM]
    };

    // The grid's step is 2, so the least weights here are -0.1 and -3.
    assert!(is_found([-0.2, 5.0], 0.11));
    assert!(!is_found([-0.2, 5.0], 0.09));
    assert!(is_found([-6.0, 5.0], 3.5));

    let just_outside = [16f64.next_up(), 5.0];
    assert!(!is_found(just_outside, 0.0));
    assert!(locator.locate(just_outside).is_some());
}

#[test]
fn neither_the_order_nor_the_threads_change_the_values() {
    let random = &mut Random::new(3);
    let points = samples::uniform::<3>(random, 2000);
    let (locator, _) = triangulated::<3, 4>(&points);
    // Two components: a linear function, and a constant.
    let values: Vec<f64> = points
        .iter()
        .flat_map(|&[x, y, z]| [x + 2.0 * y - z, 0.1])
        .collect();
    let mut queries = grid::<3>(28, 1.0 / 27.0);
    queries.extend([[f64::NAN; 3], [0.5, f64::INFINITY, 0.5], [0.5; 3], [0.5; 3]]);

    let query = Query::new().fill(-9.0);
    for _ in 0..2 {
        let [one, many] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            pool.install(|| locator.linear(&values, &queries, &query).unwrap())
        });
        assert_eq!(one, many);

        for (&p @ [x, y, z], &[linear, constant]) in queries.iter().zip(one.as_chunks().0) {
            if locator.locate(p).is_some() {
                assert!((linear - (x + 2.0 * y - z)).abs() < 1e-12, "{p:?}");
                assert_eq!(constant, 0.1, "{p:?}");
            } else {
                assert_eq!([linear, constant], [-9.0; 2]);
            }
        }
        random.shuffle(&mut queries);
    }
}

#[test]
fn an_unknown_value_stays_in_its_own_cells() {
    let points = grid::<2>(3, 1.0);
    let (locator, _) = triangulated::<2, 3>(&points);
    let values = [1.0, 2.0, 3.0, 4.0, f64::NAN, 6.0, 7.0, 8.0, 9.0];
    let queries = [[1.0, 0.0], [1.5, 0.0], [1.0, 0.5]];
    let found = locator.linear(&values, &queries, &Query::new()).unwrap();
    assert_eq!(format!("{found:?}"), "[2.0, 2.5, NaN]");
}

#[test]
fn bad_input_is_named() {
    let points = grid::<2>(2, 1.0);
    let new = |cells: Vec<[u32; 3]>, neighbours: Vec<[u32; 3]>| {
        Locator::of_hull(&points, cells, neighbours)
    };
    let error = new(vec![[0, 1, 2], [1, 4, 2]], vec![]).unwrap_err();
    assert_eq!(error, QueryError::NoSuchCorner { cell: 1 });
    let error = new(vec![[0, 1, 2]], vec![[RIM, 1, RIM]]).unwrap_err();
    assert_eq!(error, QueryError::NoSuchNeighbour { cell: 0 });

    let (locator, _) = triangulated::<2, 3>(&points);
    let ask = |values: &[f64], query| locator.linear(values, &points, &query).unwrap_err();
    let expected = QueryError::Values {
        values: 5,
        points: 4,
    };
    assert_eq!(ask(&[0.0; 5], Query::new()), expected);

    let error = ask(&[0.0; 4], Query::new().tolerance(-1.0));
    assert_eq!(error.to_string(), "the tolerance cannot be -1");

    let stop = Control::new().progress(|_| ControlFlow::Break(()));
    let error = ask(&[0.0; 4], Query::new().control(stop));
    assert_eq!(error, BuildError::Stopped.into());
}
