//! Degenerate input, extreme scales and bad options.

use std::f64::consts::FRAC_PI_4;
use std::ops::ControlFlow;

use medial_axis::{AxisError, MedialAxis};
use simplex_mesh::{BuildError, Control};
use test_kit::vector::distance;
use test_kit::{Random, outlines, samples};

use crate::oracle::{Topology, along, check, topology_of, topology_of_area};
use crate::shapes::{Point, Rings, circle, mesh, rectangle, river, trace};

#[test]
fn tangled_rings_on_a_lattice_have_the_parts_and_loops_of_their_area() {
    for seed in 0..1500 {
        let random = &mut Random::new(seed);
        let (offset, slack) = if seed % 4 == 0 {
            (1e6, 1e-7)
        } else {
            (0.0, 1e-11)
        };
        let mut ring = |count| {
            samples::lattice::<2>(random, count, 2 + seed as usize % 5)
                .iter()
                .map(|p| p.map(|x| x + offset))
                .collect()
        };
        let rings = vec![ring(3 + seed as usize % 9), ring(seed as usize % 7)];

        let axis = check(&rings, 1e-3, slack);
        let expected = topology_of_area(&rings);
        assert_eq!(topology_of(&axis), expected, "seed {seed}: {rings:?}");
    }
}

/// The square from -3 to 3, with a point at each whole step along its sides.
fn subdivided_square() -> Vec<Point> {
    let point = |i: i32| {
        let on_each_side = [[i, 0], [6, i - 6], [18 - i, 6], [0, 24 - i]];
        on_each_side[i as usize / 6].map(|x| f64::from(x) - 3.0)
    };
    (0..24).map(point).collect()
}

/// Rings on a small lattice that is turned, and for some seeds also rounded, moved or jittered.
fn turned_lattice(seed: u64) -> Rings {
    let random = &mut Random::new(seed);
    let angle = if seed.is_multiple_of(2) {
        FRAC_PI_4
    } else {
        6.0 * random.unit()
    };
    let (sine, cosine) = angle.sin_cos();

    let mut rings = vec![samples::lattice::<2>(random, 4 + seed as usize % 9, 4)];
    if seed.is_multiple_of(3) {
        rings[0] = subdivided_square();
        for [x, y] in samples::lattice::<2>(random, 3, 2) {
            rings.push(rectangle([x, y, x + 1.0, y + 1.0]));
        }
    }

    for p in rings.iter_mut().flatten() {
        let turned = [cosine * p[0] - sine * p[1], sine * p[0] + cosine * p[1]];
        *p = turned.map(|x| match seed % 5 {
            0 => f64::from(x as f32),
            1 => x + 10f64.powi(seed as i32 % 7),
            2 => x + random.unit() / 10f64.powi(8 + seed as i32 % 7),
            _ => x,
        });
    }
    rings
}

/// Whether two distinct points, given or added at crossings, are all but equal.
fn has_points_that_nearly_coincide(rings: &Rings) -> bool {
    let (given, mesh) = mesh(rings);
    let all = [given, mesh.added].concat();
    let has_near_neighbour = |&p: &Point| all.iter().any(|&q| p != q && distance(p, q) < 1e-11);
    all.iter().any(has_near_neighbour)
}

#[test]
fn turned_lattices_are_in_line_and_on_circles_only_up_to_rounding() {
    // These have a notch, a crack, or corners one rounding apart, where a disk could escape.
    let hard_seeds = [1699, 1886, 2037, 2043, 2894, 7097, 10152, 16532, 22412];
    for seed in (0..1000).chain(hard_seeds) {
        let rings = turned_lattice(seed);
        let axis = topology_of(&check(&rings, 1e-3, 1e-7));
        let area = topology_of_area(&rings);
        assert_eq!(axis.parts, area.parts, "seed {seed}");

        // Where three edges all but meet, they may enclose a hole that is no more than a point.
        if has_points_that_nearly_coincide(&rings) {
            assert!(axis.loops <= area.loops, "seed {seed}");
        } else {
            assert_eq!(axis.loops, area.loops, "seed {seed}");
        }
    }
}

#[test]
fn a_hole_that_touches_the_shell_has_its_loop_whatever_the_corners_there() {
    let hole = vec![[4.0, 4.0], [5.0, 6.0], [3.0, 6.0]];
    for tip in [4.0, 4.0f64.next_down()] {
        let notched = vec![
            [0.0, 0.0],
            [3.5, 0.0],
            [4.0, tip],
            [8.0, 8.0],
            [8.0, 9.0],
            [0.0, 9.0],
        ];
        let flat = rectangle([0.0, tip, 8.0, 9.0]);
        let spiked = vec![
            [0.0, 0.0],
            [9.0, 0.0],
            [9.0, 3.0],
            [4.0, tip],
            [9.0, 5.0],
            [9.0, 9.0],
            [0.0, 9.0],
        ];
        for shell in [notched, flat, spiked] {
            let axis = check(&vec![shell, hole.clone()], 1e-3, 1e-11);
            assert_eq!(topology_of(&axis), Topology { parts: 1, loops: 1 });
        }
    }
}

#[test]
fn a_parabola_is_kept_beside_corners_that_single_precision_has_bent() {
    let ring = vec![
        [0.7240772247314453, 5.068541526794434],
        [1.4481544494628906, 5.792618751525879],
        [1.4481544494628906, 7.2407732009887695],
        [2.8963088989257812, 5.792618751525879],
        [3.620387077331543, 5.068541526794434],
        [0.7240772247314453, 2.172231674194336],
    ];
    check(&vec![ring], 1e-4, 1e-9);
}

#[test]
fn combs_spirals_sieves_and_circles_are_traced() {
    for seed in 0..8 {
        let random = &mut Random::new(seed);
        let count = 40 + 60 * seed as usize;
        let jittered = circle(1.0, count)
            .iter()
            .map(|p| p.map(|x| x * (1.0 + 1e-7 * random.unit())))
            .collect();
        let shapes = [
            outlines::comb(random, count),
            outlines::spiral(random, count),
            outlines::sieve(random, count),
            vec![circle(1.0, count)],
            vec![jittered],
        ];

        for rings in shapes {
            let axis = check(&rings, 1e-4, 1e-9);
            let loops = rings.len() - 1;
            assert_eq!(
                topology_of(&axis),
                Topology { parts: 1, loops },
                "seed {seed}"
            );
        }
    }
}

#[test]
fn edges_with_many_points_that_are_nearly_in_line_are_traced() {
    for seed in 0..100 {
        let random = &mut Random::new(seed);
        let corners = samples::uniform::<2>(random, 3 + seed as usize % 3);
        let mut ring = Vec::new();
        for (i, &corner) in corners.iter().enumerate() {
            let side = [corner, corners[(i + 1) % corners.len()]];
            ring.extend((0..7).map(|step| along(side, f64::from(step) / 7.0)));
        }
        check(&vec![ring], 1e-4, 1e-8);
    }
}

#[test]
fn scaling_by_a_power_of_two_scales_the_axis() {
    let axis = trace(&river(), MedialAxis::new());
    for exponent in [-900, 900, 1017] {
        let rings = river()
            .iter()
            .map(|ring| samples::scaled(ring, exponent))
            .collect();
        let scaled = trace(&rings, MedialAxis::new());
        assert_eq!(scaled.points, samples::scaled(&axis.points, exponent));
    }
}

#[test]
fn bad_lengths_and_limits_are_errors() {
    let (points, mesh) = mesh(&river());
    let error = |options: MedialAxis| options.trace(&points, &mesh).unwrap_err();

    let no_tolerance = MedialAxis::new().tolerance(0.0);
    assert_eq!(error(no_tolerance), AxisError::Tolerance(0.0));
    assert_eq!(error(MedialAxis::new().prune(-1.0)), AxisError::Prune(-1.0));

    let limited = MedialAxis::new().control(Control::new().max_cells(9));
    assert_eq!(error(limited), BuildError::TooManyCells { limit: 9 }.into());

    let stopped = MedialAxis::new().control(Control::new().progress(|_| ControlFlow::Break(())));
    assert_eq!(error(stopped), BuildError::Stopped.into());

    let too_few_points = MedialAxis::new().trace(&points[..3], &mesh);
    assert_eq!(too_few_points, Err(AxisError::Mismatch));
}
