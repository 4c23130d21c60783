//! Inputs on which refinement is apt not to end.

use cdt_hier::RIM;
use cdt_refine::{Refinement, Splitting};
use test_kit::{Random, oracle, samples};

use crate::judge::{Case, Point, angles, area, coarse, least_angle, rectangle};

/// Random bounds of every kind for a shape of about this `extent`, and their bound on the area.
fn bounds(random: &mut Random, extent: f64) -> (Refinement, f64) {
    let square = extent * extent;
    let max_area = pick(random, &[f64::INFINITY, square / 30.0, square / 700.0]);
    let min_angle = pick(random, &[0.0, 10.0, 20.0, 25.0, 28.0, 30.0]);
    let splitting = pick(
        random,
        &[
            Splitting::AsNeeded,
            Splitting::AsNeeded,
            Splitting::Conforming,
        ],
    );
    let smoothing = pick(random, &[0, 0, 0, 2]);
    let options = Refinement::new()
        .min_angle(min_angle)
        .max_area(max_area)
        .splitting(splitting)
        .smooth(smoothing);
    (options, max_area)
}

fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    choices[random.below(choices.len())]
}

/// Random points of a lattice whose centre is at `offset` on both axes.
fn lattice_at(offset: f64, random: &mut Random, count: usize, reach: usize) -> Vec<Point> {
    let points = samples::lattice::<2>(random, count, reach);
    points.iter().map(|p| p.map(|x| x + offset)).collect()
}

/// No triangle is too large, and a triangle is poor only where the input has a small angle.
#[track_caller]
fn check_bounds(case: &Case, most: f64, seed: u64) {
    assert!(case.fine.large.is_empty(), "seed {seed}");
    assert!(case.areas_are_at_most(most * (1.0 + 1e-9)), "seed {seed}");
    for &cell in &case.fine.poor {
        let triangle = case.triangle(cell);
        assert!(
            case.spans_small_angle(cell, 60.0),
            "seed {seed}: {triangle:?}"
        );
    }
}

#[test]
fn fans_of_tiny_angles_are_poor_only_between_their_rays() {
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let hub = [0.3 * random.unit(), 0.3 * random.unit()];
        let mut turn = 6.0 * random.unit();
        let decades = [1.0, 3.0, 12.0][seed as usize % 3];
        let mut rays = Vec::new();
        for _ in 0..2 + seed % 9 {
            turn += 10f64.powf(-decades * random.unit());
            let reach = 0.2 + random.unit();
            let tip = [hub[0] + reach * turn.cos(), hub[1] + reach * turn.sin()];
            rays.push([hub, tip]);
        }

        let (options, most) = bounds(random, 4.0);
        let case = Case::new(coarse(&[rectangle([-2.0, -2.0, 2.0, 2.0])], &rays), options);
        check_bounds(&case, most, seed);
        let count = case.cell_count();
        assert!(count < 40_000, "seed {seed}: {count}");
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

        let base = [[-1.0, 0.0], [1.0, 0.0]];
        let just_above = [
            [-0.5 - random.unit(), gap],
            [0.5 + random.unit(), gap * (0.5 + random.unit())],
        ];
        let from_below = [[random.unit() - 0.5, -gap], [0.0, -1.0]];
        let lines = [base, just_above, from_below].map(|line| line.map(turned));

        let (options, most) = bounds(random, 4.0);
        let frame = rectangle([-2.0, -2.0, 2.0, 2.0]);
        let case = Case::new(coarse(&[frame], &lines), options);
        check_bounds(&case, most, seed);
        let count = case.cell_count();
        assert!(count < 20_000, "seed {seed}: {count}");
    }
}

#[test]
fn tangled_rings_on_a_lattice_are_poor_only_at_small_angles() {
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let offset = [0.0, 1e6, -3e9][seed as usize % 3];
        let mut ring = |count| lattice_at(offset, random, count, 4);
        let rings = [ring(3 + seed as usize % 8), ring(seed as usize % 5)];

        let (options, most) = bounds(random, 8.0);
        let case = Case::new(coarse(&rings, &[]), options);
        check_bounds(&case, most * 1.0001, seed);
    }
}

#[test]
fn lattices_whose_spacing_is_a_few_roundings_end_with_valid_meshes() {
    let mut poor = 0;
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let offset = 2f64.powi(42 + seed as i32 % 11);
        let ring = lattice_at(offset, random, 3 + seed as usize % 9, 9);
        let lines = lattice_at(offset, random, 2 * (seed as usize % 4), 9);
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
        let scaled = coarse(&[samples::scaled(&ring, exponent)], &[]);
        let case = Case::new(scaled, Refinement::new().min_angle(30.0));
        case.fine.mesh.cells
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
        let options = Refinement::new().splitting(Splitting::Conforming);
        let case = Case::new(coarse(&[ring], &[]), options);
        assert_eq!(case.fine.nonconforming, 0);

        for [a, b, c] in case.triangles() {
            for &p in &case.points {
                assert!(oracle::in_sphere(&[a, b, c, p], false) <= 0, "seed {seed}");
            }
        }

        // No angle opposite the rim is obtuse.
        for (triangle, neighbours) in case.triangles().zip(&case.fine.mesh.neighbours) {
            for (angle, &neighbour) in angles(triangle).into_iter().zip(neighbours) {
                if neighbour == RIM {
                    assert!(angle < 90.001, "seed {seed}");
                }
            }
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
        let corner = vec![[0.0, 0.0], [1.0, 0.0], [cosine, sine]];
        let case = Case::new(coarse(&[corner], &[]), Refinement::new().min_angle(30.0));
        assert_eq!(case.fine.poor.len(), poor, "{degrees}");
        for triangle in case.triangles() {
            assert!(least_angle(triangle) > degrees.min(30.0) - 1e-6);
        }
    }
}
