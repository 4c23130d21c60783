//! Lemma 1 against a scan of all sites, and its cost against log n.

use std::collections::HashSet;

use circle_space::*;
use geom_predicates::{Flat, Point3, Sign};
use test_kit::{Random, samples};

type Polyhedron = EmptyCircles<dt2d::Triangulation>;

fn prepared(points: &[[f64; 2]]) -> Polyhedron {
    let empty = EmptyCircles::new(dt2d::triangulate(points).unwrap());
    empty.prepare();
    empty
}

/// The interval of t over which the circles (1 - t) `start` + t `end` are empty.
///
/// The power of a point is g - t h, so each point bounds t on one side. The inputs are small whole
/// numbers, whose quotients compare exactly.
fn scan(points: &[[f64; 2]], start: &Circle, end: &Circle) -> Option<(f64, f64)> {
    let mut low = f64::NEG_INFINITY;
    let mut high = f64::INFINITY;
    for &p in points {
        let g = start.power(p);
        let h = start.power(p) - end.power(p);
        match Sign::of(h) {
            Sign::Positive => high = high.min(g / h),
            Sign::Negative => low = low.max(g / h),
            Sign::Zero if g < 0.0 => return None,
            Sign::Zero => {}
        }
    }
    (low <= high).then_some((low, high))
}

#[test]
fn every_kind_of_pencil_finds_its_extremal_circles() {
    let mut outcomes = HashSet::new();
    for seed in 0..400 {
        let random = &mut Random::new(seed);
        let count = [0, 1, 3, 40, 1500][seed as usize % 5];
        let mut points = samples::lattice::<2>(random, count, 60);
        // Some inputs are flattened onto a line, and some keep only the points near a circle.
        if seed % 7 == 0 {
            for p in &mut points {
                p[1] = 0.0;
            }
        }
        if seed % 3 == 0 {
            points.retain(|p| (p[0].hypot(p[1]) - 50.0).abs() < 2.0);
        }
        let empty = prepared(&points);

        for _ in 0..100 {
            let centre = [random.whole(50), random.whole(50) * random.whole(1)];
            let start = Circle::new(centre, random.whole(4));
            let nearby = [centre[0] + random.whole(1), centre[1] + random.whole(2)];
            let end = Circle::new(nearby, random.whole(4));
            let Some(pencil) = Pencil::new(start, end) else {
                continue;
            };

            // The parameter of the circle that passes through a site.
            let t = |site| {
                let [x, y, _] = Triangulated::point(empty.triangulation(), site);
                start.power([x, y]) / (start.power([x, y]) - end.power([x, y]))
            };
            let found = empty.interval(&pencil).map(|span| {
                let low = span.first.map_or(f64::NEG_INFINITY, t);
                let high = span.last.map_or(f64::INFINITY, t);
                (low, high)
            });
            let expected = scan(&points, &start, &end);
            assert_eq!(found, expected, "{pencil:?} among {points:?}");

            let is_empty = points.iter().all(|&p| start.power(p) >= 0.0);
            assert_eq!(empty.contains(&start), is_empty);
            outcomes.insert((pencil.kind() as u8, found.is_some()));
        }
    }
    assert_eq!(
        outcomes.len(),
        5,
        "four kinds hit, and those with base points also miss: {outcomes:?}"
    );
}

#[test]
fn front_and_back_are_the_two_sides_of_the_radical_axis() {
    let empty = prepared(&[[0.0, 1.0], [3.0, 2.0], [5.0, 0.0], [1.0, -1.0]]);
    let circle = |psi| Circle {
        phi: 0.0,
        psi,
        chi: 1.0,
    };
    let upwards = Pencil::new(circle(0.0), circle(1.0)).unwrap();

    let y = |site| Triangulated::point(empty.triangulation(), site)[1];
    assert_eq!(empty.front(&upwards).map(y).sum::<f64>(), 3.0);
    assert_eq!(empty.back(&upwards).map(y).sum::<f64>(), -1.0);
}

/// Checks the exit of the spheres through a triangle against all sites, and returns the tests it
/// took.
#[track_caller]
fn check_spheres(empty: &Polyhedron, triangle: [Point3; 3]) -> u64 {
    let ray = SpherePencil(triangle);
    let sites = empty.triangulation();
    let all = 0..sites.site_count() as u32;
    let point = |site| Triangulated::point(sites, site);
    let encloses = |through, site| ray.encloses(point(through), point(site));

    let ahead = all
        .clone()
        .filter(|&site| ray.side(point(site)).is_positive());
    let first_met = ahead.reduce(|best, site| if encloses(best, site) { site } else { best });
    let expected = match first_met {
        None => Exit::Never,
        Some(best) if all.clone().any(|site| encloses(best, site)) => Exit::Missed,
        Some(best) => Exit::Site(best),
    };

    let ray = Counted::new(ray);
    assert_eq!(empty.exit(&ray, None), expected, "{triangle:?}");
    ray.tests()
}

/// The 108 whole points on the circle of radius 1105.
fn whole_points_of_a_circle() -> Vec<[f64; 2]> {
    const RADIUS: i32 = 1105;
    let mut ring = Vec::new();
    for x in -RADIUS..=RADIUS {
        for y in -RADIUS..=RADIUS {
            if x * x + y * y == RADIUS * RADIUS {
                ring.push([x, y].map(f64::from));
            }
        }
    }
    ring
}

#[test]
fn pencils_of_spheres_obey_the_tie_rule() {
    let ring = whole_points_of_a_circle();
    let random = &mut Random::new(1);
    // The circle alone, around a hub, and among other points.
    for extra in [
        vec![],
        vec![[0.0; 2]],
        vec![[1100.0, 0.0]],
        samples::lattice(random, 2000, 25),
    ] {
        let empty = prepared(&[ring.clone(), extra].concat());
        for round in 0..1200 {
            let mut corner = |z: f64| match round % 4 {
                0 => [ring[random.below(108)][0], ring[random.below(108)][1], z],
                1 => {
                    let [x, y] = ring[random.below(108)];
                    [x, y, 3.0]
                }
                2 => {
                    let [x, y] = ring[random.below(108)];
                    [x, y, z + 3.0]
                }
                _ => [random.whole(20), random.whole(20), z + random.whole(1)],
            };
            let triangle = [corner(1.0), corner(0.0), corner(1.0)];
            let span: Flat = triangle.into_iter().collect();
            if span.dimension() == 2 {
                check_spheres(&empty, triangle);
            }
        }
    }
}

#[test]
fn a_query_costs_log_n_tests_at_any_degree() {
    let scattered = |n| {
        samples::uniform::<2>(&mut Random::new(2), n)
            .iter()
            .map(|p| p.map(|x| 2.0 * x - 1.0))
            .collect()
    };
    let circle = |n| samples::circle(&mut Random::new(2), n);
    let wheel = |n| [circle(n), vec![[0.0; 2]]].concat();
    let shapes: [&dyn Fn(usize) -> Vec<[f64; 2]>; 3] = [&scattered, &circle, &wheel];
    for (i, shape) in shapes.iter().enumerate() {
        for n in [100, 1000, 10_000, 100_000] {
            let empty = prepared(&shape(n));
            let random = &mut Random::new(3);
            let query = |_| {
                let x = random.unit() * 1.4 - 0.7;
                let y = random.unit() * 1.4 - 0.7;
                let mut corner = |dx: f64, dy: f64| [x + dx, y + dy, 1.0 + 0.01 * random.unit()];
                let triangle = [corner(0.0, 0.0), corner(0.0, 0.1), corner(0.1, 0.0)];
                check_spheres(&empty, triangle)
            };
            let most = (0..30).map(query).max().unwrap() as f64;
            let bound = 64.0 + 30.0 * (n as f64).log2();
            assert!(most < bound, "shape {i}, {n} sites: {most} tests");
        }
    }
}
