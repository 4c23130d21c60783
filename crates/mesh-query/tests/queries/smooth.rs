//! Natural neighbours and the Clough-Tocher interpolant.

use cdt_hier::{Constrained, Layer};
use mesh_query::{Control, Locator, Query};
use test_kit::{Random, samples};

use crate::{grid, triangulated, turn};

type Point = [f64; 2];

/// The part of a convex `polygon` that is nearer to `near` than to `far`.
fn clip(polygon: &[Point], near: Point, far: Point) -> Vec<Point> {
    // Positive where `near` is the nearer, and linear in `p`.
    let lead = |p: Point| {
        (0..2)
            .map(|k| (p[k] - far[k]).powi(2) - (p[k] - near[k]).powi(2))
            .sum::<f64>()
    };
    let mut kept = Vec::new();
    for (&a, &b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        if lead(a) >= 0.0 {
            kept.push(a);
        }
        if (lead(a) >= 0.0) != (lead(b) >= 0.0) {
            kept.push([0, 1].map(|k| a[k] + (b[k] - a[k]) * lead(a) / (lead(a) - lead(b))));
        }
    }
    kept
}

fn twice_area(polygon: &[Point]) -> f64 {
    let sides = polygon.iter().zip(polygon.iter().cycle().skip(1));
    sides.map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum()
}

/// Sibson's interpolant by its definition: each value is weighted by the area that the Voronoi cell
/// of `p` would take from the cell of that value's point.
fn sibson(points: &[Point], values: &[f64], p: Point) -> f64 {
    let frame = vec![[-99.0, -99.0], [99.0, -99.0], [99.0, 99.0], [-99.0, 99.0]];
    // The part of `polygon` that is no farther from `site` than from any of the points.
    let voronoi_part = |mut polygon: Vec<Point>, site: Point| {
        for &other in points {
            polygon = clip(&polygon, site, other);
        }
        polygon
    };
    let own = voronoi_part(frame, p);

    let mut weighted_sum = 0.0;
    let mut total_weight = 0.0;
    for (&site, value) in points.iter().zip(values) {
        let weight = twice_area(&voronoi_part(own.clone(), site));
        weighted_sum += weight * value;
        total_weight += weight;
    }
    weighted_sum / total_weight
}

#[test]
fn natural_weights_are_the_areas_that_the_query_takes() {
    let random = &mut Random::new(1);
    let scattered = [grid::<2>(2, 1.0), samples::uniform(random, 40)].concat();
    for points in [scattered, grid::<2>(5, 0.25)] {
        let (locator, _) = triangulated::<2, 3>(&points);
        let values: Vec<f64> = points.iter().map(|_| random.unit()).collect();

        // Some queries are on edges and on circles.
        let regular = grid::<2>(7, 0.125)
            .into_iter()
            .map(|p| p.map(|x| x + 0.125));
        let anywhere = samples::uniform::<2>(random, 50)
            .into_iter()
            .map(|p| p.map(|x| 0.05 + 0.9 * x));
        let queries: Vec<_> = regular
            .chain(anywhere)
            .filter(|p| !points.contains(p))
            .collect();

        let found = locator.natural(&values, &queries, &Query::new()).unwrap();
        for (&p, found) in queries.iter().zip(found) {
            let expected = sibson(&points, &values, p);
            assert!((found - expected).abs() < 1e-9, "{p:?}: {found}");
        }
    }
}

#[test]
fn both_keep_the_data_and_planes_on_turned_grids_at_any_scale() {
    for (seed, scale) in (0..8).zip([1.0, 1e-200, 1e200, 1.0].into_iter().cycle()) {
        let turn = turn::<2>(seed, 3.0);
        let placed = |plain: &[Point]| {
            plain
                .iter()
                .map(|&p| turn(p).map(|x| x * scale))
                .collect::<Vec<_>>()
        };
        let plane = |plain: &[Point]| plain.iter().map(|&[x, y]| 3.0 * x - y).collect::<Vec<_>>();
        let coarse = grid::<2>(9, 1.0);
        let fine = grid::<2>(33, 0.25);
        let points = placed(&coarse);
        let (locator, _) = triangulated::<2, 3>(&points);
        let both = |values: &[f64], queries: &[Point]| {
            let gradients = locator
                .gradients(values, 1e-9, 100, &Control::new())
                .unwrap();
            assert!(gradients.has_converged);
            let cubic = locator.clough_tocher(values, &gradients.vectors, queries, &Query::new());
            let natural = locator.natural(values, queries, &Query::new());
            [cubic.unwrap(), natural.unwrap()]
        };

        let random = &mut Random::new(seed);
        let noise: Vec<f64> = points.iter().map(|_| random.unit()).collect();
        assert_eq!(both(&noise, &points), [noise.clone(), noise.clone()]);

        // Natural neighbours stay within the range of the data.
        let [_, natural] = both(&noise, &placed(&fine));
        assert!(natural.iter().all(|value| (0.0..1.0).contains(value)));

        for found in both(&plane(&coarse), &placed(&fine)) {
            for (found, expected) in found.iter().zip(plane(&fine)) {
                assert!((found - expected).abs() < 1e-9, "seed {seed}");
            }
        }
    }
}

#[test]
fn no_point_has_weight_beyond_a_wall() {
    // A level plain up to the line x = 0.5, and then a slope.
    let corners = grid::<2>(2, 1.0);
    let wall_ends = vec![[0.5, 0.0], [0.5, 1.0]];
    let scattered = samples::uniform(&mut Random::new(2), 60);
    let points = [corners, wall_ends, scattered].concat();
    let height = |[x, _]: Point| (x - 0.5).max(0.0);
    let heights: Vec<f64> = points.iter().copied().map(height).collect();
    let mesh = Constrained::new()
        .layer(&Layer::new(&points).line(4..6))
        .unwrap();

    let queries = grid::<2>(21, 0.05);
    let worst = |locator: Locator<'_, 2, 3>| {
        let found = locator.natural(&heights, &queries, &Query::new()).unwrap();
        let errors = found
            .iter()
            .zip(&queries)
            .map(|(found, &p)| (found - height(p)).abs());
        errors.max_by(f64::total_cmp).unwrap()
    };
    assert!(worst(mesh.locator(&points).with_walls(&[[5, 4]])) < 1e-12);
    assert!(worst(triangulated(&points).0) > 1e-3);
}

#[test]
fn cubics_keep_quadratics_and_have_no_creases() {
    let random = &mut Random::new(4);
    let points = [grid::<2>(2, 1.0), samples::uniform(random, 30)].concat();
    let (locator, cells) = triangulated::<2, 3>(&points);
    let quadratic = |[x, y]: Point| x * x - 3.0 * x * y + y;
    let values: Vec<f64> = points.iter().copied().map(quadratic).collect();
    let gradients: Vec<Point> = points
        .iter()
        .map(|&[x, y]| [2.0 * x - 3.0 * y, 1.0 - 3.0 * x])
        .collect();
    let cubic = |values: &[f64], queries: &[Point]| {
        locator
            .clough_tocher(values, &gradients, queries, &Query::new())
            .unwrap()
    };

    let queries = samples::uniform::<2>(random, 200);
    for (&p, found) in queries.iter().zip(cubic(&values, &queries)) {
        assert!((found - quadratic(p)).abs() < 1e-12, "{p:?}");
    }

    // Across each side, and each seam from a corner to the centroid, a crease would make the second
    // difference as large as the step. It shrinks with the step's square instead.
    let noise: Vec<f64> = points.iter().map(|_| random.unit()).collect();
    let on_sides = [[0.3, 0.0], [0.7, 0.3], [0.0, 0.4]];
    let on_seams = [[0.2, 0.2], [0.6, 0.2], [0.2, 0.6]];
    let mut tried = 0;
    for cell in cells {
        let [a, b, c] = cell.map(|corner| points[corner as usize]);
        for [u, v] in on_sides.into_iter().chain(on_seams) {
            let [x, y] = [0, 1].map(|k| a[k] + u * (b[k] - a[k]) + v * (c[k] - a[k]));
            let across = [-1e-9, 0.0, 1e-9].map(|step| [x + 0.6 * step, y + 0.8 * step]);
            let found = cubic(&noise, &across);
            let bend = found[0] - 2.0 * found[1] + found[2];
            // A step across the hull has no value.
            if !bend.is_nan() {
                assert!(bend.abs() < 1e-11, "{bend} at {x}, {y}");
                tried += 1;
            }
        }
    }
    assert!(tried > 300);
}
