//! Triangulations against the brute-force oracle, and their cost against n log n.

use std::collections::HashMap;
use std::mem::discriminant;

use dt2d::{
    Axis, BuildError, Control, InputError, Location, Triangulation, triangulate, triangulate_tilted,
};
use test_kit::samples::{self, EXPONENTS, scaled};
use test_kit::{Random, canonical, oracle};

#[track_caller]
fn check<const D: usize>(points: &[[f64; D]], result: &Triangulation<D>) {
    let triangles = result.triangles();
    assert_eq!(result.map().validate(), Ok(()), "{points:?}");
    let expected = oracle::delaunay::<D, 3>(points);
    assert_eq!(canonical(&triangles), expected, "{points:?}");
    let site_count = result.map().vertex_count();
    assert_eq!(site_count + result.duplicates().len(), points.len());

    for (triangle, beyond) in triangles.iter().zip(&result.neighbours()) {
        let corners = triangle.map(|i| points[i as usize]);
        assert_eq!(oracle::orientation(&corners), 1, "{points:?}");
        assert_eq!(*beyond, neighbours_by_search(&triangles, triangle));
    }

    // An inner edge is a side of two triangles, and an edge of the hull a side of one.
    let on_hull = if triangles.is_empty() {
        site_count
    } else {
        2 * result.map().edge_count() - 3 * triangles.len()
    };
    assert_eq!(result.hull().len(), on_hull);
}

/// The triangle across from each corner of `triangle`, or `u32::MAX` if there is none.
fn neighbours_by_search(triangles: &[[u32; 3]], triangle: &[u32; 3]) -> [u32; 3] {
    [0, 1, 2].map(|i| {
        let a = triangle[(i + 1) % 3];
        let b = triangle[(i + 2) % 3];
        let shares =
            |other: &[u32; 3]| other != triangle && other.contains(&a) && other.contains(&b);
        let found = triangles.iter().position(shares);
        found.map_or(u32::MAX, |at| at as u32)
    })
}

#[test]
fn small_lattices_at_every_scale() {
    let mut dimensions = [0; 3];
    for seed in 0..700 {
        let exponent = EXPONENTS[seed as usize % 7];
        let points = scaled(&samples::degenerate::<2>(seed, 16), exponent);
        let result = triangulate(&points).unwrap();
        check(&points, &result);
        dimensions[result.dimension()] += 1;
    }
    assert!(dimensions.iter().all(|&count| count > 20), "{dimensions:?}");
}

#[test]
fn tilted_lattices() {
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let a = random.whole(2);
        let b = random.whole(2);
        let points: Vec<_> = samples::lattice(random, 12, 2)
            .iter()
            .map(|&[x, y]| [x, y, a * x + b * y])
            .collect();
        let result = triangulate_tilted(&points, (0..12).collect(), Axis::Z);
        check(&points, &result);
    }
}

#[test]
fn tilted_points_that_are_unfit_are_named() {
    let mut points: Vec<_> = (0..40)
        .map(|i| [i % 7, i / 7, i % 7 + 2].map(f64::from))
        .collect();
    let build = |points: &[[f64; 3]], count, axis| {
        dt2d::triangulate_tilted_with(points, (0..count).collect(), axis, &Control::new()).err()
    };
    assert_eq!(build(&points, 40, Axis::X), None);
    let missing = InputError::NoSuchPoint { index: 40 };
    assert_eq!(build(&points, 41, Axis::Z), Some(missing.into()));
    let edge_on = BuildError::NotOn("a plane that the axis crosses");
    assert_eq!(build(&points, 40, Axis::Y), Some(edge_on));

    for off in [[0.5, 0.5, 3.5], [1.0, 1.0, 4.0]] {
        points[30] = off;
        let Some(BuildError::Input(InputError::OffPlane { index, distance })) =
            build(&points, 40, Axis::Z)
        else {
            panic!("{off:?} is taken");
        };
        assert_eq!(index, 30);
        assert!((distance - 0.5f64.sqrt()).abs() < 1e-12);
    }

    points[30][2] = f64::INFINITY;
    let not_finite = InputError::NotFinite {
        index: 30,
        value: f64::INFINITY,
    };
    assert_eq!(build(&points, 40, Axis::Z), Some(not_finite.into()));
    let unchecked = || triangulate_tilted(&points, (0..40).collect(), Axis::Z);
    assert!(std::panic::catch_unwind(unchecked).is_err());
}

#[test]
fn work_grows_as_n_log_n_on_curves() {
    let contour = |n| {
        samples::contours(&mut Random::new(1), 1, n)
            .iter()
            .map(|p| [p[0], p[1]])
            .collect()
    };
    let parabola = |n| (0..n).map(|i| [i as f64, (i * i) as f64]).collect();
    let circle = |n| samples::circle(&mut Random::new(1), n);
    let wheel = |n| [circle(n), vec![[0.0; 2]]].concat();
    let rails = |n| (0..n).map(|i| [i as f64, (i % 2 * n) as f64]).collect();
    let rounded_line = |n| {
        (0..n)
            .map(|i| [0.1, 0.3].map(|x| x * (i as f64 / (n - 1) as f64)))
            .collect()
    };
    let shapes: [&dyn Fn(usize) -> Vec<[f64; 2]>; 6] =
        [&contour, &parabola, &circle, &wheel, &rails, &rounded_line];

    for (i, shape) in shapes.iter().enumerate() {
        for n in [1000, 100_000] {
            let work = triangulate(&shape(n)).unwrap().work() as f64;
            let bound = 1.1 * n as f64 * (n as f64).log2();
            assert!(work < bound, "shape {i}, {n} points: {work}");
        }
    }
}

#[test]
fn queries_agree_with_brute_force() {
    let mut seen = HashMap::new();
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let points = scaled(&samples::lattice::<2>(random, seed as usize % 12, 2), 1);
        let result = triangulate(&points).unwrap();
        let map = result.map();
        let at = |vertex| result.point(vertex);
        for p in samples::lattice::<2>(random, 30, 5) {
            let distance = |q: [f64; 2]| ((q[0] - p[0]).powi(2) + (q[1] - p[1]).powi(2)) as u32;
            let nearest = result.nearest(p).unwrap().map(at);
            let least = points.iter().copied().map(distance).min();
            assert_eq!(nearest.map(distance), least);

            let side = |edge| oracle::orientation(&[at(map.origin(edge)), at(map.head(edge)), p]);
            // Along a line, points compare in the order in which they lie.
            let within =
                |edge| side(edge) == 0 && (at(map.origin(edge)) < p) != (at(map.head(edge)) < p);
            let location = result.locate(p).unwrap();
            let is_right = match location {
                Location::Vertex(vertex) => at(vertex) == p,
                Location::Edge(edge) => within(edge) && !points.contains(&p),
                Location::Face(face) => result.sides(face).map(side) == [1; 3],
                Location::BeyondHull(edge) => {
                    side(edge) == 1 && result.faces().left_of(edge).is_none()
                }
                Location::Outside => {
                    !points.contains(&p) && map.edges().all(|edge| side(edge) == 0 && !within(edge))
                }
            };
            assert!(is_right, "{p:?} among {points:?}");
            *seen.entry(discriminant(&location)).or_insert(0) += 1;
        }
    }
    assert_eq!(seen.len(), 5, "every kind of location occurs: {seen:?}");
    assert!(seen.values().all(|&count| count > 20), "{seen:?}");
}
