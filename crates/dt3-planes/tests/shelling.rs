//! The shelling and Lemma 2 against the oracle, and the shape and cost of the order.

use std::collections::HashSet;
use std::ops::ControlFlow;

use dt3_planes::*;
use simplex_mesh::Cover;
use test_kit::samples::{self, EXPONENTS, scaled};
use test_kit::{Random, canonical, oracle};

#[track_caller]
fn check(points: &[[f64; 3]], planes: Option<&PlaneSet>) -> Mesh {
    let mesh =
        PartialMesh::new(Shelling::new(points, planes).unwrap(), &Control::default()).finish().unwrap();
    let verdict = simplex_mesh::check(points, &mesh.cells, Some(&mesh.neighbours), Cover::Hull);
    assert_eq!(verdict.map(|verdict| verdict.violation), Ok(None), "{points:?}");
    assert!(every_prefix_is_a_ball(&mesh.cells), "{points:?}");
    mesh
}

/// Whether each cell meets those before it in one, two or three facets and nothing else.
///
/// That makes it a shelling. The faces that a cell shares must be exactly those that lie in a shared facet.
fn every_prefix_is_a_ball(cells: &[[u32; 4]]) -> bool {
    let mut seen: HashSet<Vec<u32>> = HashSet::new();
    canonical_each(cells).enumerate().all(|(number, cell)| {
        let face = |mask: usize| (0..4).filter(|i| mask >> i & 1 == 1).map(|i| cell[i]).collect::<Vec<_>>();
        let shared: Vec<usize> = (1..16).filter(|&mask| !seen.insert(face(mask))).collect();
        let facets: Vec<usize> = shared.iter().copied().filter(|mask| mask.count_ones() == 3).collect();
        let in_facets = shared.iter().all(|mask| facets.iter().any(|facet| mask & !facet == 0));
        in_facets && (number == 0 || (1..=3).contains(&facets.len()))
    })
}

fn canonical_each(cells: &[[u32; 4]]) -> impl Iterator<Item = [u32; 4]> {
    cells.iter().map(|cell| canonical(&[*cell])[0])
}

#[test]
fn the_test_for_balls_sees_a_pinch() {
    assert!(every_prefix_is_a_ball(&[[0, 1, 2, 3], [1, 2, 3, 4], [2, 3, 4, 5]]));
    assert!(!every_prefix_is_a_ball(&[[0, 1, 2, 3], [1, 2, 3, 4], [2, 3, 4, 5], [3, 4, 5, 6], [4, 5, 6, 0]]));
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
    let decimal = samples::lattice(random, 900, 5).iter().map(|p| p.map(|x| 0.1 * x + 0.7)).collect();
    let stack = samples::layers(random, 9, 900, 0.1);
    for points in [
        decimal,
        samples::turned(random, &stack),
        samples::contours(random, 12, 90),
        samples::wedge(random, 900),
    ] {
        check(&points, PlaneSet::detect(&points, Effort::Quick).unwrap().as_ref());
    }
    (0..100).for_each(|seed| drop(check(&samples::on_planes(seed, 6, 60).0, None)));
}

#[test]
fn lemma_2_answers_for_every_triangle() {
    let mut facets = 0;
    for seed in 0..120 {
        let (points, labels) = samples::on_planes(seed, 3, 5);
        let sections = Sections::new(&points, &PlaneSet::from_labels(&points, &labels).unwrap()).unwrap();
        let (cells, n) = (oracle::delaunay::<3, 4>(&points), points.len() as u32);
        let is_first = |&i: &u32| !points[..i as usize].contains(&points[i as usize]);
        for triangle in (0..n * n * n)
            .map(|i| [i % n, i / n % n, i / n / n])
            .filter(|t| t[0] < t[1] && t[0] < t[2] && t[1] != t[2] && t.iter().all(is_first))
        {
            let at = cells.iter().filter(|cell| triangle.iter().all(|corner| cell.contains(corner)));
            let on = |side: i32| {
                let mut others = at.clone().flatten().copied();
                others.find(|&apex| {
                    oracle::orientation(
                        &[triangle[0], triangle[1], triangle[2], apex].map(|i| points[i as usize]),
                    ) == side
                })
            };
            let expected = at.clone().next().map(|_| [on(1), on(-1)]);
            let found = sections.apexes(triangle).map(|apexes| [apexes.ahead, apexes.behind]);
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
        points.iter_mut().for_each(|p| *p = [p[0] + slope * p[1], p[1] - slope * p[0], p[2]]);
        points.push([0.001, 0.002, 0.003]);
        let streamed = stream(&points);
        assert!(streamed.cells < 5 * n as u64);
        assert!(streamed.work < 120 * streamed.cells * u64::from(n.ilog2()), "{n} points: {}", streamed.work);
    }
}
