//! Inputs on which refinement is apt not to end.

use cdt_refine::{Refinement, Splitting};
use test_kit::{Random, oracle, samples};

use crate::judge::{Case, Point, angles, area, coarse, least_angle, rectangle};

/// Bounds of every kind, for a shape of about this `extent`. The area comes with them.
fn bounds(random: &mut Random, extent: f64) -> (Refinement, f64) {
    let most = [
        f64::INFINITY,
        extent * extent / 30.0,
        extent * extent / 700.0,
    ][random.below(3)];
    let options = Refinement::new()
        .min_angle([0.0, 10.0, 20.0, 25.0, 28.0, 30.0][random.below(6)])
        .max_area(most)
        .splitting(
            [
                Splitting::AsNeeded,
                Splitting::AsNeeded,
                Splitting::Conforming,
            ][random.below(3)],
        )
        .smooth(random.below(4) / 3 * 2);
    (options, most)
}

#[track_caller]
fn check_bounds(case: &Case, most: f64, seed: u64) {
    assert!(
        case.fine.large.is_empty()
            && case
                .triangles()
                .all(|triangle| area(triangle) <= most * (1.0 + 1e-9)),
        "seed {seed}"
    );
    for &cell in &case.fine.poor {
        assert!(
            case.spans_small_angle(cell, 60.0),
            "seed {seed}: {:?}",
            case.triangle(cell)
        );
    }
}

#[test]
fn fans_of_tiny_angles_are_poor_only_between_their_rays() {
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let hub = [0.3 * random.unit(), 0.3 * random.unit()];
        let mut turn = 6.0 * random.unit();
        let mut ray = || {
            turn += 10f64.powf(-[1.0, 3.0, 12.0][seed as usize % 3] * random.unit());
            let reach = 0.2 + random.unit();
            [
                hub,
                [hub[0] + reach * turn.cos(), hub[1] + reach * turn.sin()],
            ]
        };
        let rays: Vec<_> = (0..2 + seed % 9).map(|_| ray()).collect();
        let (options, most) = bounds(random, 4.0);
        let case = Case::new(coarse(&[rectangle([-2.0, -2.0, 2.0, 2.0])], &rays), options);
        check_bounds(&case, most, seed);
        assert!(
            case.fine.mesh.cells.len() < 40_000,
            "seed {seed}: {}",
            case.fine.mesh.cells.len()
        );
    }
}

#[test]
fn edges_that_nearly_touch_cost_few_triangles() {
    for seed in 0..150 {
        let random = &mut Random::new(seed);
        let gap = 10f64.powf(-6.0 - 7.0 * random.unit());
        let angle = if seed % 3 == 0 {
            0.0
        } else {
            6.0 * random.unit()
        };
        let (sine, cosine) = angle.sin_cos();
        let turned = |[x, y]: Point| [cosine * x - sine * y, sine * x + cosine * y];
        let lines = [
            [[-1.0, 0.0], [1.0, 0.0]],
            [
                [-0.5 - random.unit(), gap],
                [0.5 + random.unit(), gap * (0.5 + random.unit())],
            ],
            [[random.unit() - 0.5, -gap], [0.0, -1.0]],
        ];
        let (options, most) = bounds(random, 4.0);
        let case = Case::new(
            coarse(
                &[rectangle([-2.0, -2.0, 2.0, 2.0])],
                &lines.map(|line| line.map(turned)),
            ),
            options,
        );
        check_bounds(&case, most, seed);
        assert!(
            case.fine.mesh.cells.len() < 20_000,
            "seed {seed}: {}",
            case.fine.mesh.cells.len()
        );
    }
}

#[test]
fn tangled_rings_on_a_lattice_are_poor_only_at_small_angles() {
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let offset = [0.0, 1e6, -3e9][seed as usize % 3];
        let mut ring = |count| {
            samples::lattice::<2>(random, count, 4)
                .iter()
                .map(|p| p.map(|x| x + offset))
                .collect()
        };
        let rings = [ring(3 + seed as usize % 8), ring(seed as usize % 5)];
        let (options, most) = bounds(random, 8.0);
        check_bounds(
            &Case::new(coarse(&rings, &[]), options),
            most * 1.0001,
            seed,
        );
    }
}

#[test]
fn lattices_whose_spacing_is_a_few_roundings_end_with_valid_meshes() {
    let mut poor = 0;
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let offset = 2f64.powi(42 + seed as i32 % 11);
        let mut points = |count| {
            samples::lattice::<2>(random, count, 9)
                .iter()
                .map(|p| p.map(|x| x + offset))
                .collect()
        };
        let ring: Vec<Point> = points(3 + seed as usize % 9);
        let lines = points(2 * (seed as usize % 4));
        let rings = if seed % 5 == 0 { vec![] } else { vec![ring] };
        let (options, most) = bounds(random, 8.0);
        let case = Case::new(coarse(&rings, lines.as_chunks().0), options);
        for (cell, triangle) in (0..).zip(case.triangles()) {
            assert!(
                area(triangle) <= most || case.fine.large.contains(&cell),
                "seed {seed}"
            );
        }
        poor += case.fine.poor.len();
    }
    assert!(poor > 0);
}

#[test]
fn scaling_by_a_power_of_two_keeps_the_triangles() {
    let ring = [
        [0.0, 0.0],
        [9.0, 0.1],
        [9.0, 1.0],
        [1.0, 1.3],
        [1.0, 5.0],
        [0.9, 5.0],
    ];
    let cells = |exponent| {
        Case::new(
            coarse(&[samples::scaled(&ring, exponent)], &[]),
            Refinement::new().min_angle(30.0),
        )
        .fine
        .mesh
        .cells
    };
    for exponent in [-900, -300, 300, 900] {
        assert_eq!(cells(exponent), cells(0));
    }
}

#[test]
fn a_conforming_mesh_has_empty_circles_also_across_its_holes() {
    for seed in 0..40 {
        let random = &mut Random::new(seed);
        let ring = samples::uniform::<2>(random, 4 + seed as usize % 5);
        let case = Case::new(
            coarse(&[ring], &[]),
            Refinement::new().splitting(Splitting::Conforming),
        );
        assert_eq!(case.fine.nonconforming, 0);
        for [a, b, c] in case.triangles() {
            assert!(
                case.points
                    .iter()
                    .all(|&p| oracle::in_sphere(&[a, b, c, p], false) <= 0),
                "seed {seed}"
            );
        }
        for (triangle, beyond) in case.triangles().zip(&case.fine.mesh.neighbours) {
            let faces_rim = angles(triangle)
                .into_iter()
                .zip(beyond)
                .filter(|(_, cell)| **cell == cdt_hier::RIM);
            assert!(
                faces_rim.into_iter().all(|(angle, _)| angle < 90.001),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_sharp_corner_costs_one_poor_triangle_and_a_fair_one_none() {
    for (degrees, poor) in [
        (1.0, 1),
        (12.0, 1),
        (29.0, 1),
        (30.5, 0),
        (40.0, 0),
        (55.0, 0),
    ] {
        let (sine, cosine) = f64::to_radians(degrees).sin_cos();
        let case = Case::new(
            coarse(&[vec![[0.0, 0.0], [1.0, 0.0], [cosine, sine]]], &[]),
            Refinement::new().min_angle(30.0),
        );
        assert_eq!(case.fine.poor.len(), poor, "{degrees}");
        assert!(
            case.triangles()
                .all(|triangle| least_angle(triangle) > degrees.min(30.0) - 1e-6)
        );
    }
}
