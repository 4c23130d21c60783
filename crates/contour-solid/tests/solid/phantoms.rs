//! Smooth solids, whose genus and volume have formulas.

use std::f64::consts::PI;

use contour_solid::{Caps, ContourError, Precision, Reconstruction};
use test_kit::phantoms::{Ring, ball, fork, section, slices, torus};
use test_kit::{Random, samples};

use crate::{assert_near, build, circle, fits_single_precision, shape, winding};

#[track_caller]
fn check(rings: &[Ring], expected: [usize; 3], volume: f64) {
    let solid = build(Reconstruction::new(), rings);
    assert_eq!(shape(&solid), expected);
    assert_near(solid.volume, volume, 0.015);
}

fn ball_volume(radius: f64) -> f64 {
    4.0 / 3.0 * PI * radius.powi(3)
}

#[test]
fn sphere() {
    let rings = slices(ball(0.9), 40, 50);
    check(&rings, [1, 0, 0], ball_volume(0.9));

    let solid = build(Reconstruction::new(), &rings);
    assert_near(solid.area, 4.0 * PI * 0.81, 0.02);
}

#[test]
fn torus_lying_and_upright() {
    let volume = 2.0 * PI * PI * 0.6 * 0.09;
    let lying = torus(0.6, 0.3);
    let upright = |[x, y, z]: [f64; 3]| torus(0.6, 0.3)([x, z, y]);
    check(&slices(lying, 60, 60), [1, 1, 0], volume);
    check(&slices(upright, 40, 60), [1, 1, 0], volume);
}

#[test]
fn branching_tube() {
    // Two disks at distance d overlap in a lens, whose area integrates over d to 8r³/3.
    let r: f64 = 0.3;
    let volume = 3.0 * PI * r * r - 8.0 * r.powi(3) / 3.0;
    check(&slices(fork(r), 30, 80), [1, 0, 0], volume);
}

#[test]
fn nested_shells() {
    let shells = |p| ball(0.9)(p).min(-ball(0.7)(p)).max(ball(0.4)(p));
    let volume = ball_volume(0.9) - ball_volume(0.7) + ball_volume(0.4);
    check(&slices(shells, 40, 60), [2, 0, 1], volume);
}

fn ellipsoid([x, y, z]: [f64; 3]) -> f64 {
    ball(1.0)([x / 0.7, y / 0.5, z / 0.6])
}

/// That of the unit ball, times the product of the three semi-axes.
fn ellipsoid_volume() -> f64 {
    0.21 * ball_volume(1.0)
}

/// The sections of the ellipsoid by planes through the line x = `hinge`, z = 0.
fn fan(hinge: f64, angles: impl Iterator<Item = f64>) -> Vec<Ring> {
    let mut rings = Vec::new();
    for angle in angles {
        let (sin, cos) = angle.sin_cos();
        let plane = move |[u, y]: [f64; 2]| [hinge + (u - hinge) * cos, y, (u - hinge) * sin];
        rings.extend(section(ellipsoid, plane, 60));
    }
    rings
}

#[test]
fn fan_through_an_ellipsoid_in_any_order() {
    let mut rings = fan(-1.5, (-20..20).map(|k| (f64::from(k) + 0.5) * 0.025));
    check(&rings, [1, 0, 0], ellipsoid_volume());

    Random::new(1).shuffle(&mut rings);
    check(&rings, [1, 0, 0], ellipsoid_volume());
}

#[test]
fn freehand_sweep() {
    let mut random = Random::new(2);
    let mut rings = Vec::new();
    for k in 0..24 {
        let height = f64::from(k) * 0.05 - 0.575;
        let [tilt_x, tilt_y, lift] = [(); 3].map(|()| 0.02 * (random.unit() - 0.5));
        let plane = move |[x, y]: [f64; 2]| [x, y, height + tilt_x * x + tilt_y * y + lift];
        rings.extend(section(ellipsoid, plane, 50));
    }
    check(&rings, [1, 0, 0], ellipsoid_volume());
}

#[test]
fn sections_that_cut_each_other_are_named() {
    let rings = fan(0.1, [0.0, 0.3].into_iter());
    let error = Reconstruction::new().solid(&rings).unwrap_err();
    let ContourError::SectionsCut(a, b) = error else {
        panic!("{error}")
    };
    assert_eq!([a.ring.min(b.ring), a.ring.max(b.ring)], [0, 1]);
}

#[test]
fn tilted_stacks_keep_their_volume() {
    let rings = slices(torus(0.6, 0.3), 20, 30);
    let level = build(Reconstruction::new(), &rings);

    for seed in 0..4 {
        let mut points = samples::turned(&mut Random::new(seed), &rings.concat()).into_iter();
        let turned: Vec<Ring> = rings
            .iter()
            .map(|ring| points.by_ref().take(ring.len()).collect())
            .collect();

        let solid = build(Reconstruction::new(), &turned);
        assert_eq!(shape(&solid), [1, 1, 0]);
        assert_eq!(solid.planes, level.planes);
        assert_near(solid.volume, level.volume, 0.01);
    }
}

#[test]
fn single_precision_is_valid_as_stored() {
    let options = Reconstruction::new().precision(Precision::Single);
    let solid = build(options, &slices(fork(0.3), 12, 40));
    assert!(fits_single_precision(&solid));
    assert!(!solid.repairs.rounded);
}

#[test]
fn a_part_without_a_counterpart_closes_about_halfway() {
    let mut rings: Vec<_> = (0..4)
        .map(|z| circle([0.0, 0.0, f64::from(z)], 5.0, 40))
        .collect();
    rings.extend([0.0, 1.0].map(|z| circle([30.0, 0.0, z], 3.0, 30)));

    let solid = build(Reconstruction::new(), &rings);
    assert_eq!(shape(&solid), [2, 0, 0]);
    let windings = [1.35, 1.65].map(|z| winding(&solid, [30.0, 0.0, z]));
    assert_eq!(windings, [1, 0]);
    assert!(solid.points.iter().all(|p| p[0] < 5.5 || p[0] > 26.5));
}

#[test]
fn a_hole_without_a_counterpart_closes_about_halfway() {
    let mut rings: Vec<_> = (0..4)
        .map(|z| circle([0.0, 0.0, f64::from(z)], 20.0, 80))
        .collect();
    rings.extend([1.0, 2.0].map(|z| circle([3.0, 0.0, z], 3.0, 30)));

    let solid = build(Reconstruction::new(), &rings);
    assert_eq!(shape(&solid), [1, 0, 1]);
    let windings = [0.35, 0.65, 2.35, 2.65].map(|z| winding(&solid, [3.0, 0.0, z]));
    assert_eq!(windings, [1, 0, 0, 1]);
}

#[test]
fn a_ring_opens_into_a_horseshoe() {
    let horseshoe = |[x, y, z]: [f64; 3]| {
        let pipe = torus(0.6, 0.2)([x, y, 0.0]);
        let outside_slit = (y.abs() - 0.2).max(-x).max(-z);
        pipe.min(outside_slit)
    };
    let rings = slices(horseshoe, 20, 60);

    let solid = build(Reconstruction::new().caps(Caps::Flat), &rings);
    assert_eq!(shape(&solid), [1, 1, 0]);
    let windings = [-0.05001, 0.04].map(|z| winding(&solid, [0.6, 0.0, z]));
    assert_eq!(windings, [1, 0]);
}

#[test]
fn any_number_of_threads_gives_the_same_solid() {
    let rings = slices(|[x, y, z]| torus(0.6, 0.3)([x, z, y]), 30, 40);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| Reconstruction::new().with_cells().solid(&rings).unwrap())
    });
    assert!(one == three);
}
