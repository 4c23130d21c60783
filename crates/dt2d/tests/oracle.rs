//! Triangulations against the brute-force oracle, and their cost against n log n.

use dt2d::{
    Axis, BuildError, Control, InputError, Location, Triangulation, triangulate, triangulate_tilted,
};
use test_kit::samples::{self, EXPONENTS, scaled};
use test_kit::{Random, canonical, oracle};

#[track_caller]
fn check<const D: usize>(points: &[[f64; D]], result: &Triangulation<D>) {
    let triangles = result.triangles();
    let neighbours = result.neighbours();
    assert_eq!(result.map().validate(), Ok(()), "{points:?}");
    assert_eq!(
        canonical(&triangles),
        oracle::delaunay::<D, 3>(points),
        "{points:?}"
    );
    assert_eq!(
        result.map().vertex_count() + result.duplicates().len(),
        points.len()
    );
    for (triangle, beyond) in triangles.iter().zip(&neighbours) {
        assert_eq!(
            oracle::orientation(&triangle.map(|i| points[i as usize])),
            1,
            "{points:?}"
        );
        for i in 0..3 {
            let shares = |other: &[u32; 3]| {
                other != triangle && (1..3).all(|k| other.contains(&triangle[(i + k) % 3]))
            };
            assert_eq!(
                triangles
                    .iter()
                    .position(shares)
                    .map_or(u32::MAX, |at| at as u32),
                beyond[i]
            );
        }
    }
    let on_hull = if triangles.is_empty() {
        result.map().vertex_count()
    } else {
        2 * result.map().edge_count() - 3 * triangles.len()
    };
    assert_eq!(result.hull().len(), on_hull);
}

#[test]
fn small_lattices_at_every_scale() {
    let mut dimensions = [0; 3];
    for seed in 0..700 {
        let points = scaled(
            &samples::degenerate::<2>(seed, 16),
            EXPONENTS[seed as usize % 7],
        );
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
        check(
            &points,
            &triangulate_tilted(&points, (0..12).collect(), Axis::Z),
        );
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
    assert_eq!(
        build(&points, 41, Axis::Z),
        Some(InputError::NoSuchPoint { index: 40 }.into())
    );
    assert_eq!(
        build(&points, 40, Axis::Y),
        Some(BuildError::NotOn("a plane that the axis crosses"))
    );
    for off in [[0.5, 0.5, 3.5], [1.0, 1.0, 4.0]] {
        points[30] = off;
        let Some(BuildError::Input(InputError::OffPlane { index, distance })) =
            build(&points, 40, Axis::Z)
        else {
            panic!("{off:?} is taken");
        };
        assert!(index == 30 && (distance - 0.5f64.sqrt()).abs() < 1e-12);
    }
    points[30][2] = f64::INFINITY;
    assert_eq!(
        build(&points, 40, Axis::Z),
        Some(
            InputError::NotFinite {
                index: 30,
                value: f64::INFINITY
            }
            .into()
        )
    );
    assert!(
        std::panic::catch_unwind(|| triangulate_tilted(&points, (0..40).collect(), Axis::Z))
            .is_err()
    );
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
            assert!(
                work < 1.1 * n as f64 * (n as f64).log2(),
                "shape {i}, {n} points: {work}"
            );
        }
    }
}

#[test]
fn queries_agree_with_brute_force() {
    let mut seen = [0; 5];
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let points = scaled(&samples::lattice::<2>(random, seed as usize % 12, 2), 1);
        let result = triangulate(&points).unwrap();
        let map = result.map();
        let at = |vertex| result.point(vertex);
        for p in samples::lattice::<2>(random, 30, 5) {
            let distance = |q: [f64; 2]| ((q[0] - p[0]).powi(2) + (q[1] - p[1]).powi(2)) as u32;
            assert_eq!(
                result.nearest(p).unwrap().map(at).map(distance),
                points.iter().copied().map(distance).min()
            );
            let side = |edge| oracle::orientation(&[at(map.origin(edge)), at(map.head(edge)), p]);
            let within =
                |edge| side(edge) == 0 && (at(map.origin(edge)) < p) != (at(map.head(edge)) < p);
            let (kind, right) = match result.locate(p).unwrap() {
                Location::Vertex(vertex) => (0, at(vertex) == p),
                Location::Edge(edge) => (1, within(edge) && !points.contains(&p)),
                Location::Face(face) => (2, result.sides(face).map(side) == [1; 3]),
                Location::BeyondHull(edge) => {
                    (3, side(edge) == 1 && result.faces().left_of(edge).is_none())
                }
                Location::Outside => (
                    4,
                    !points.contains(&p)
                        && map.edges().all(|edge| side(edge) == 0 && !within(edge)),
                ),
            };
            assert!(right, "{p:?} among {points:?}");
            seen[kind] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count > 20), "{seen:?}");
}
