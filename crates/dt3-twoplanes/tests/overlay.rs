//! The mesh and the stream against the oracle, each other and the validator, and their cost against
//! n log n + t.

use std::ops::ControlFlow;

use dt3_twoplanes::*;
use simplex_mesh::Cover;
use test_kit::samples::{self, EXPONENTS, scaled};
use test_kit::{Random, canonical, oracle};

fn collect(cells: &mut Vec<[u32; 4]>) -> impl Sink {
    |cell| {
        cells.push(cell);
        ControlFlow::Continue(())
    }
}

#[track_caller]
fn assert_delaunay(points: &[[f64; 3]], cells: &[[u32; 4]], neighbours: Option<&[[u32; 4]]>) {
    let verdict = simplex_mesh::check(points, cells, neighbours, Cover::Hull);
    let violation = verdict.map(|verdict| verdict.violation);
    assert_eq!(violation, Ok(None), "{points:?}");
}

/// The overlay's mesh and stream, which must be Delaunay and agree with each other and with the
/// hyperbolic algorithm.
#[track_caller]
fn check(points: &[[f64; 3]], planes: &PlaneSet) -> (Mesh, Streamed) {
    let control = Control::default();
    let mesh = triangulate(points, planes, &control).unwrap();
    assert_delaunay(points, &mesh.cells, Some(&mesh.neighbours));

    let mut cells = Vec::new();
    let streamed = stream(points, planes, &control, collect(&mut cells)).unwrap();
    assert_delaunay(points, &cells, None);
    assert!(canonical(&cells) == canonical(&mesh.cells), "{points:?}");
    assert_eq!(streamed.cells, cells.len() as u64);
    assert_eq!(streamed.duplicates, mesh.duplicates);

    // The hyperbolic algorithm asks the same questions in other coordinates, so even the order of
    // a stream is the same.
    let mut again = Vec::new();
    hyperbolic::stream(points, planes, &control, collect(&mut again)).unwrap();
    assert!(again == cells, "{points:?}");

    let second = hyperbolic::triangulate(points, planes, &control).unwrap();
    assert!(canonical(&second.cells) == canonical(&cells), "{points:?}");
    assert_delaunay(points, &second.cells, Some(&second.neighbours));
    (mesh, streamed)
}

fn detected(points: &[[f64; 3]]) -> PlaneSet {
    PlaneSet::detect(points, Effort::Quick).unwrap().unwrap()
}

#[test]
fn prepared_planes_give_the_cells_of_their_moved_points() {
    for seed in 0..200 {
        let random = &mut Random::new(seed);
        // Some planes lean equally toward two axes. Every other pair is a wedge, which cannot be
        // sheared.
        let slope = random.whole(1);
        let wedge = (seed % 2) as f64;
        let shift = if wedge == 0.0 {
            [1.5, -2.0, 1.5 * slope]
        } else {
            [0.0; 3]
        };
        let planes = [(slope, 0.0), (slope + wedge, 8.0)].map(|(slope, height)| {
            let mut places = samples::lattice::<2>(random, 6, 2);
            places.extend([[-2.0, -2.0], [2.0, -1.0], [0.0, 2.0]]);
            places.sort_by(|p, q| p.partial_cmp(q).unwrap());
            places.dedup();
            places
                .iter()
                .map(|&[x, y]| [x, y, slope * x + height])
                .collect::<Vec<_>>()
        });
        let [first, second] = planes.each_ref().map(|plane| {
            dt2d::triangulate_tilted(plane, (0..plane.len() as u32).collect(), dt2d::Axis::Z)
        });
        let mesh = prepared_slab([&first, &second], shift, &Control::default()).unwrap();

        let mut points = planes[0].clone();
        points.extend(planes[1].iter().map(|p| [0, 1, 2].map(|k| p[k] + shift[k])));
        let expected = oracle::delaunay::<3, 4>(&points);
        assert_eq!(canonical(&mesh.cells), expected, "{points:?}");
        let verdict =
            simplex_mesh::check(&points, &mesh.cells, Some(&mesh.neighbours), Cover::Hull);
        assert!(verdict.is_ok());
    }
}

#[test]
fn small_lattices_at_every_scale() {
    let mut solid = 0;
    for seed in 0..1400 {
        let (points, labels) = samples::on_planes(seed, 2, 9);
        let points = scaled(&points, EXPONENTS[seed as usize % 7]);
        let expected = oracle::delaunay::<3, 4>(&points);
        let labelled = PlaneSet::from_labels(&points, &labels).unwrap();
        for planes in [labelled, detected(&points)] {
            let (mesh, _) = check(&points, &planes);
            assert_eq!(canonical(&mesh.cells), expected, "{points:?}");
        }
        solid += usize::from(!expected.is_empty());
    }
    assert!(solid > 700, "{solid}");
}

#[test]
fn larger_lattices() {
    for seed in 0..1500 {
        let (points, labels) = samples::on_planes(seed, 2, 30 + seed as usize % 150);
        check(&points, &PlaneSet::from_labels(&points, &labels).unwrap());
    }
}

/// Wheels, or lines with a hub beside them, on planes of any slope: faces of high degree on both.
fn hubs(seed: u64, n: usize) -> Vec<[f64; 3]> {
    let random = &mut Random::new(seed);
    let mut plane = |lift: f64| -> Vec<_> {
        let shift = samples::lattice::<2>(random, 1, 2)[0];
        let slope = samples::lattice::<2>(random, 1, 1)[0];
        let mut rim = samples::circle(random, n);
        let is_line = random.below(3) == 0;
        if is_line {
            for p in &mut rim {
                p[1] = 1.0;
            }
        }
        let hub = [0.0; 2];

        // Whole coordinates keep the points exactly on their plane.
        let onto_plane = |p: [f64; 2]| {
            let [x, y] = [0, 1].map(|k| ((p[k] + shift[k] / 4.0) * 1e9).round());
            [x, y, slope[0] * x + slope[1] * y + lift]
        };
        rim.into_iter().chain([hub]).map(onto_plane).collect()
    };
    [plane(0.0), plane(3e8)].concat()
}

#[test]
fn faces_of_high_degree() {
    for seed in 0..300 {
        let points = hubs(seed, 60);
        check(&points, &detected(&points));
    }
}

/// Two circles of one sphere, on planes that cross, with no coordinate rounded.
fn cospherical_circles(primes: usize) -> Vec<[f64; 3]> {
    // Each pair is a Gaussian integer a + bi whose norm is a prime. Multiplying the whole points of
    // a circle by it and by its conjugate gives twice as many on a larger circle.
    let factors = [
        [1, 2],
        [2, 3],
        [1, 4],
        [2, 5],
        [1, 6],
        [4, 5],
        [2, 7],
        [5, 6],
        [3, 8],
        [5, 8],
    ];
    let mut circle: Vec<[i32; 2]> = vec![[1, 0], [0, 1], [-1, 0], [0, -1]];
    for [a, b] in &factors[..primes] {
        circle = circle
            .iter()
            .flat_map(|[x, y]| [1, -1].map(|s| [x * a - s * y * b, y * a + s * x * b]))
            .collect();
    }
    circle
        .iter()
        .flat_map(|&[x, y]| [[x, y, 0], [x, 0, y]])
        .map(|p| p.map(f64::from))
        .collect()
}

#[test]
fn the_queries_of_lemma_1_count_against_the_allowance() {
    let relative_work = |primes: usize| {
        let points = cospherical_circles(primes);
        let (mesh, _) = check(&points, &detected(&points));
        let size = (points.len() + mesh.cells.len()) as f64;
        mesh.work as f64 / size / (points.len() as f64).log2()
    };
    let [few, many] = [6, 10].map(relative_work);
    assert!(many < 1.5 * few, "{few} and then {many}");
}

#[test]
fn tests_grow_as_n_log_n_plus_t_and_the_front_as_n() {
    let random = || Random::new(1);
    let shapes: [&dyn Fn(usize) -> Vec<[f64; 3]>; 7] = [
        &|n| samples::layers(&mut random(), 2, 8 * n, 0.1),
        &|n| samples::wedge(&mut random(), 8 * n),
        &|n| samples::skew_lines(&mut random(), n / 8),
        &|n| samples::contours(&mut random(), 4, n)[..2 * n].to_vec(),
        &|n| hubs(1, n / 4),
        &|n| hubs(2, n / 4),
        &|n| hubs(5, n / 4),
    ];
    for (i, shape) in shapes.iter().enumerate() {
        for points in [shape(400), shape(4000)] {
            let (mesh, streamed) = check(&points, &detected(&points));
            let n = points.len() as f64;
            let bound = n * n.log2() + mesh.cells.len() as f64;
            for work in [mesh.work as f64, streamed.work as f64] {
                assert!(work < 16.0 * bound, "shape {i}: {work} tests for {bound}");
            }
            let front = streamed.peak_front;
            assert!(front < 4 * points.len(), "shape {i}: a front of {front}");
        }
    }
}

/// The oracle's cells for the points at `indices`, numbered as in `points`.
fn delaunay_of_subset(points: &[[f64; 3]], mut indices: Vec<u32>) -> Vec<[u32; 4]> {
    indices.sort_unstable();
    let subset: Vec<_> = indices.iter().map(|&i| points[i as usize]).collect();
    let cells = oracle::delaunay::<3, 4>(&subset);
    cells
        .iter()
        .map(|cell| cell.map(|i| indices[i as usize]))
        .collect()
}

#[test]
fn slabs_are_the_pairs_of_a_stack_joined() {
    let mut stacks = 0;
    // These are the seeds that give parallel planes.
    for seed in (0..400).filter(|seed| seed % 4 < 2) {
        let (points, labels) = samples::on_planes(seed, 6, 8);
        let planes = PlaneSet::from_labels(&points, &labels).unwrap();
        let Ok(Slabs { mesh, starts, .. }) = slabs(&points, &planes, &Control::default()) else {
            assert!(!planes.is_stack());
            continue;
        };
        stacks += 1;

        let members: Vec<_> = planes.iter().map(|(_, members)| members).collect();
        for (pair, range) in members.windows(2).zip(starts.windows(2)) {
            let slab = &mesh.cells[range[0]..range[1]];
            let expected = delaunay_of_subset(&points, pair.concat());
            assert_eq!(canonical(slab), expected, "{points:?}");
        }
        let verdict = simplex_mesh::check(&points, &mesh.cells, Some(&mesh.neighbours), Cover::Any);
        assert!(verdict.is_ok(), "{points:?}");

        let mut cells = Vec::new();
        let streamed = stream_slabs(&points, &planes, &Control::default(), collect(&mut cells));
        assert_eq!(streamed.unwrap().starts, starts);
        assert_eq!(canonical(&cells), canonical(&mesh.cells));
    }
    assert!(stacks > 50, "{stacks}");
}

#[test]
fn limits_and_wrong_planes_are_errors() {
    let points = samples::skew_lines(&mut Random::new(1), 11);
    let planes = detected(&points);
    let limit = |cells| Control::default().max_cells(cells);
    let mesh = triangulate(&points, &planes, &limit(100)).unwrap();
    assert_eq!(mesh.cells.len(), 100);

    let built = triangulate(&points, &planes, &limit(99));
    assert_eq!(built, Err(BuildError::TooManyCells { limit: 99 }));
    let streamed = stream(&points, &planes, &limit(99), collect(&mut Vec::new()));
    assert_eq!(streamed, Err(BuildError::TooManyCells { limit: 99 }));

    let stopped = stream(&points, &planes, &limit(100), |_| ControlFlow::Break(()));
    assert_eq!(stopped, Err(BuildError::Stopped));

    let moved = triangulate(&scaled(&points, 1), &planes, &limit(100));
    assert_eq!(moved, Err(BuildError::NotOn("the planes given")));
}
