//! The shelling and Lemma 2 against the oracle, and the shape and cost of the order.

use std::collections::HashSet;
use std::ops::ControlFlow;

use dt3_planes::*;
use simplex_mesh::Cover;
use test_kit::samples::{self, EXPONENTS, scaled};
use test_kit::{Random, canonical, oracle};

#[track_caller]
fn check(points: &[[f64; 3]], planes: Option<&PlaneSet>) -> Mesh {
    let mesh = PartialMesh::new(Shelling::new(points, planes).unwrap(), &Control::default())
        .finish()
        .unwrap();
    let verdict = simplex_mesh::check(points, &mesh.cells, Some(&mesh.neighbours), Cover::Hull);
    assert_eq!(
        verdict.map(|verdict| verdict.violation),
        Ok(None),
        "{points:?}"
    );
    assert!(every_prefix_is_a_ball(&mesh.cells), "{points:?}");
    mesh
}

/// Whether each cell meets those before it in one, two or three facets and nothing else.
///
/// That makes it a shelling. The faces that a cell shares must be exactly those that lie in a
/// shared facet.
fn every_prefix_is_a_ball(cells: &[[u32; 4]]) -> bool {
    let mut seen: HashSet<Vec<u32>> = HashSet::new();
    canonical_each(cells).enumerate().all(|(number, cell)| {
        let face = |mask: usize| {
            (0..4)
                .filter(|i| mask >> i & 1 == 1)
                .map(|i| cell[i])
                .collect::<Vec<_>>()
        };
        let shared: Vec<usize> = (1..16).filter(|&mask| !seen.insert(face(mask))).collect();
        let facets: Vec<usize> = shared
            .iter()
            .copied()
            .filter(|mask| mask.count_ones() == 3)
            .collect();
        let in_facets = shared
            .iter()
            .all(|mask| facets.iter().any(|facet| mask & !facet == 0));
        in_facets && (number == 0 || (1..=3).contains(&facets.len()))
    })
}

fn canonical_each(cells: &[[u32; 4]]) -> impl Iterator<Item = [u32; 4]> {
    cells.iter().map(|cell| canonical(&[*cell])[0])
}

#[test]
fn the_test_for_balls_sees_a_pinch() {
    assert!(every_prefix_is_a_ball(&[
        [0, 1, 2, 3],
        [1, 2, 3, 4],
        [2, 3, 4, 5]
    ]));
    assert!(!every_prefix_is_a_ball(&[
        [0, 1, 2, 3],
        [1, 2, 3, 4],
        [2, 3, 4, 5],
        [3, 4, 5, 6],
        [4, 5, 6, 0]
    ]));
}

#[test]
fn small_lattices_at_every_scale() {
    for seed in 0..700 {
        let (points, labels) = samples::on_planes(seed, 2 + seed as u32 % 3, 6);
        let points = scaled(&points, EXPONENTS[seed as usize % 7]);
        let planes = PlaneSet::from_labels(&points, &labels).unwrap();
        assert_eq!(
            canonical(&check(&points, Some(&planes)).cells),
            oracle::delaunay::<3, 4>(&points),
            "{points:?}"
        );
    }
}

#[test]
fn larger_inputs_with_and_without_planes() {
    let random = &mut Random::new(1);
    let decimal = samples::lattice(random, 900, 5)
        .iter()
        .map(|p| p.map(|x| 0.1 * x + 0.7))
        .collect();
    let stack = samples::layers(random, 9, 900, 0.1);
    for points in [
        decimal,
        samples::turned(random, &stack),
        samples::contours(random, 12, 90),
        samples::wedge(random, 900),
    ] {
        check(
            &points,
            PlaneSet::detect(&points, Effort::Quick).unwrap().as_ref(),
        );
    }
    for seed in 0..100 {
        drop(check(&samples::on_planes(seed, 6, 60).0, None));
    }
}

#[test]
fn lemma_2_answers_for_every_triangle() {
    let mut facets = 0;
    for seed in 0..120 {
        let (points, labels) = samples::on_planes(seed, 3, 5);
        let sections =
            Sections::new(&points, &PlaneSet::from_labels(&points, &labels).unwrap()).unwrap();
        let cells = oracle::delaunay::<3, 4>(&points);
        let n = points.len() as u32;
        let is_first = |&i: &u32| !points[..i as usize].contains(&points[i as usize]);
        for triangle in (0..n * n * n)
            .map(|i| [i % n, i / n % n, i / n / n])
            .filter(|t| t[0] < t[1] && t[0] < t[2] && t[1] != t[2] && t.iter().all(is_first))
        {
            let at = cells
                .iter()
                .filter(|cell| triangle.iter().all(|corner| cell.contains(corner)));
            let on = |side: i32| {
                let mut others = at.clone().flatten().copied();
                others.find(|&apex| {
                    oracle::orientation(
                        &[triangle[0], triangle[1], triangle[2], apex].map(|i| points[i as usize]),
                    ) == side
                })
            };
            let expected = at.clone().next().map(|_| [on(1), on(-1)]);
            let found = sections
                .apexes(triangle)
                .map(|apexes| [apexes.ahead, apexes.behind]);
            assert_eq!(found, expected, "{triangle:?} of {points:?}");
            facets += usize::from(expected.is_some());
        }
    }
    assert!(facets > 2000, "{facets}");
}

fn stream(points: &[[f64; 3]]) -> Streamed {
    let planes = PlaneSet::detect(points, Effort::Quick).unwrap();
    Shelling::new(points, planes.as_ref())
        .unwrap()
        .stream(&Control::default(), |_| ControlFlow::Continue(()))
        .unwrap()
}

#[test]
fn the_queue_stays_linear_while_the_output_is_quadratic() {
    for n in [100, 600] {
        let streamed = stream(&samples::skew_lines(&mut Random::new(1), n));
        assert_eq!(streamed.cells as usize, (n - 1) * (n - 1));
        assert!(streamed.peak_front < 20 * n + 64, "{}", streamed.peak_front);
    }
}

#[test]
fn work_follows_the_output_where_insertion_is_quadratic() {
    for (n, slope) in [(500, 0.0), (8000, 0.0), (500, 1.0), (8000, 1.0)] {
        let mut points = samples::skew_lines(&mut Random::new(1), n);
        for p in points.iter_mut() {
            *p = [p[0] + slope * p[1], p[1] - slope * p[0], p[2]];
        }
        points.push([0.001, 0.002, 0.003]);
        let streamed = stream(&points);
        assert!(streamed.cells < 5 * n as u64);
        assert!(
            streamed.work < 120 * streamed.cells * u64::from(n.ilog2()),
            "{n} points: {}",
            streamed.work
        );
    }
}

#[test]
fn cells_come_in_the_order_of_the_observers_power_for_their_spheres() {
    let points = samples::layers(&mut Random::new(1), 6, 600, 0.2);
    let planes = PlaneSet::detect(&points, Effort::Quick).unwrap();
    let place = [0.3, 0.8, 0.5];
    // The power is the quotient of two determinants, which are well conditioned enough here.
    let power = |cell: [u32; 4]| {
        let rows = cell.map(|corner| [0, 1, 2].map(|k| points[corner as usize][k] - place[k]));
        let volume = |[a, b, c]: [[f64; 3]; 3]| {
            (0..3)
                .map(|k| a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]))
                .sum::<f64>()
        };
        let weights = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]]
            .map(|facet| volume(facet.map(|i| rows[i])));
        let lifted: f64 = (0..4)
            .map(|i| weights[i] * rows[i].iter().map(|x| x * x).sum::<f64>())
            .sum();
        -lifted / weights.iter().sum::<f64>()
    };
    for &queries in Queries::ALL {
        let mut options = Options::default();
        options.queries = queries;
        options.observer = Some(place);
        let cells: Vec<_> = Shelling::with_options(&points, planes.as_ref(), options)
            .unwrap()
            .collect();
        assert_eq!(canonical(&cells), canonical(&check(&points, None).cells));
        assert!(every_prefix_is_a_ball(&cells));
        let powers: Vec<f64> = cells.into_iter().map(power).collect();
        assert!(powers[0] < 0.0 && powers.is_sorted_by(|a, b| *a <= b + 1e-6 * b.abs()));
    }
}

#[test]
fn an_observer_may_be_anywhere_on_or_off_a_lattice() {
    for seed in 0..400 {
        let random = &mut Random::new(seed);
        let points = samples::degenerate::<3>(seed, 14);
        let mut options = Options::default();
        options.observer = Some(samples::lattice::<3>(random, 1, 6)[0].map(|x| x / 2.0));
        let cells: Vec<_> = Shelling::with_options(&points, None, options)
            .unwrap()
            .collect();
        assert_eq!(
            canonical(&cells),
            oracle::delaunay::<3, 4>(&points),
            "{options:?} for {points:?}"
        );
        assert!(every_prefix_is_a_ball(&cells), "{options:?} for {points:?}");
    }
}
