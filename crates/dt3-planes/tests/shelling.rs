//! The shelling and Lemma 2 against the oracle, and the shape and cost of the order.

use std::collections::HashSet;
use std::ops::ControlFlow;

use dt3_planes::*;
use simplex_mesh::Cover;
use test_kit::samples::{self, EXPONENTS, scaled};
use test_kit::vector::determinant;
use test_kit::{Random, canonical, oracle};

#[track_caller]
fn check(points: &[[f64; 3]], planes: Option<&PlaneSet>) -> Mesh {
    let shelling = Shelling::new(points, planes).unwrap();
    let mesh = PartialMesh::new(shelling, &Control::default())
        .finish()
        .unwrap();
    let verdict = simplex_mesh::check(points, &mesh.cells, Some(&mesh.neighbours), Cover::Hull);
    let violation = verdict.map(|verdict| verdict.violation);
    assert_eq!(violation, Ok(None), "{points:?}");
    assert!(every_prefix_is_a_ball(&mesh.cells), "{points:?}");
    mesh
}

/// Whether each cell meets those before it in one, two or three facets and nothing else.
///
/// That makes it a shelling. The faces that a cell shares must be exactly those that lie in a
/// shared facet.
fn every_prefix_is_a_ball(cells: &[[u32; 4]]) -> bool {
    let mut seen: HashSet<Vec<u32>> = HashSet::new();
    for (number, mut cell) in cells.iter().copied().enumerate() {
        cell.sort_unstable();

        // A face is a mask with a bit for each of its corners.
        let mut shared = Vec::new();
        for mask in 1..16_usize {
            let corners = (0..4).filter(|i| mask >> i & 1 == 1).map(|i| cell[i]);
            let is_new = seen.insert(corners.collect());
            if !is_new {
                shared.push(mask);
            }
        }

        let facets: Vec<_> = shared
            .iter()
            .filter(|mask| mask.count_ones() == 3)
            .collect();
        let is_in_a_facet = |mask: &usize| facets.iter().any(|&facet| mask & !facet == 0);
        let is_attached = number == 0 || (1..=3).contains(&facets.len());
        if !is_attached || !shared.iter().all(is_in_a_facet) {
            return false;
        }
    }
    true
}

#[test]
fn the_test_for_balls_sees_a_pinch() {
    let chain = [
        [0, 1, 2, 3],
        [1, 2, 3, 4],
        [2, 3, 4, 5],
        [3, 4, 5, 6],
        [4, 5, 6, 0],
    ];
    assert!(every_prefix_is_a_ball(&chain[..3]));
    // The last cell touches the first at corner 0 alone.
    assert!(!every_prefix_is_a_ball(&chain));
}

#[test]
fn small_lattices_at_every_scale() {
    for seed in 0..700 {
        let (points, labels) = samples::on_planes(seed, 2 + seed as u32 % 3, 6);
        let points = scaled(&points, EXPONENTS[seed as usize % 7]);
        let planes = PlaneSet::from_labels(&points, &labels).unwrap();
        let mesh = check(&points, Some(&planes));
        let expected = oracle::delaunay::<3, 4>(&points);
        assert_eq!(canonical(&mesh.cells), expected, "{points:?}");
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
        let planes = PlaneSet::detect(&points, Effort::Quick).unwrap();
        check(&points, planes.as_ref());
    }

    for seed in 0..100 {
        let (points, _) = samples::on_planes(seed, 6, 60);
        check(&points, None);
    }
}

/// Every triangle of points that are not duplicates, in both orientations, least corner first.
fn all_triangles(points: &[[f64; 3]]) -> Vec<[u32; 3]> {
    let is_first = |&i: &u32| !points[..i as usize].contains(&points[i as usize]);
    let sites: Vec<u32> = (0..points.len() as u32).filter(is_first).collect();
    let mut triangles = Vec::new();
    for &c in &sites {
        for &b in &sites {
            for &a in &sites {
                if a < b && a < c && b != c {
                    triangles.push([a, b, c]);
                }
            }
        }
    }
    triangles
}

/// The apexes ahead of `triangle` and behind it, if it is a facet of one of `cells`.
fn apexes_among(
    points: &[[f64; 3]],
    cells: &[[u32; 4]],
    triangle: [u32; 3],
) -> Option<[Option<u32>; 2]> {
    let has_triangle = |cell: &&[u32; 4]| triangle.iter().all(|corner| cell.contains(corner));
    let corners: Vec<u32> = cells
        .iter()
        .filter(has_triangle)
        .flatten()
        .copied()
        .collect();
    if corners.is_empty() {
        return None;
    }

    let [a, b, c] = triangle;
    let side_of = |apex: u32| oracle::orientation(&[a, b, c, apex].map(|i| points[i as usize]));
    let apex_on = |side: i32| corners.iter().copied().find(|&apex| side_of(apex) == side);
    Some([apex_on(1), apex_on(-1)])
}

#[test]
fn lemma_2_answers_for_every_triangle() {
    let mut facets = 0;
    for seed in 0..120 {
        let (points, labels) = samples::on_planes(seed, 3, 5);
        let planes = PlaneSet::from_labels(&points, &labels).unwrap();
        let sections = Sections::new(&points, &planes).unwrap();
        let cells = oracle::delaunay::<3, 4>(&points);

        for triangle in all_triangles(&points) {
            let expected = apexes_among(&points, &cells, triangle);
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
        let work = streamed.work;
        let bound = 120 * streamed.cells * u64::from(n.ilog2());
        assert!(work < bound, "{n} points: {work}");
    }
}

/// The power of `place` for the sphere through `corners`, in floats.
///
/// It is the quotient of two determinants, which are well conditioned enough here.
fn power(place: [f64; 3], corners: [[f64; 3]; 4]) -> f64 {
    let rows = corners.map(|corner| [0, 1, 2].map(|k| corner[k] - place[k]));
    let facets = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]];
    let weights = facets.map(|facet| determinant(facet.map(|i| rows[i])));
    let lifts = rows.map(|row| row.iter().map(|x| x * x).sum::<f64>());
    let lifted: f64 = (0..4).map(|i| weights[i] * lifts[i]).sum();
    -lifted / weights.iter().sum::<f64>()
}

#[test]
fn cells_come_in_the_order_of_the_observers_power_for_their_spheres() {
    let points = samples::layers(&mut Random::new(1), 6, 600, 0.2);
    let planes = PlaneSet::detect(&points, Effort::Quick).unwrap();
    let place = [0.3, 0.8, 0.5];
    let power_for = |cell: [u32; 4]| power(place, cell.map(|corner| points[corner as usize]));

    for &queries in Queries::ALL {
        let mut options = Options::default();
        options.queries = queries;
        options.observer = Some(place);
        let cells: Vec<_> = Shelling::with_options(&points, planes.as_ref(), options)
            .unwrap()
            .collect();
        assert_eq!(canonical(&cells), canonical(&check(&points, None).cells));
        assert!(every_prefix_is_a_ball(&cells));

        let powers: Vec<f64> = cells.into_iter().map(power_for).collect();
        assert!(powers[0] < 0.0);
        assert!(powers.is_sorted_by(|a, b| *a <= b + 1e-6 * b.abs()));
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

        let expected = oracle::delaunay::<3, 4>(&points);
        assert_eq!(canonical(&cells), expected, "{options:?} for {points:?}");
        assert!(every_prefix_is_a_ball(&cells), "{options:?} for {points:?}");
    }
}
