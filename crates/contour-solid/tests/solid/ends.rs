//! Caps that follow the taper, and parts that are too small to keep.

use std::f64::consts::PI;

use contour_solid::{Caps, ContourError, Precision, Reconstruction, Solid};
use test_kit::phantoms::{Ring, ball, slices};
use test_kit::vector::{length, minus};
use test_kit::{Random, stacks};

use crate::{assert_near, build, circle, rectangle, shape, tilted, winding};

fn round() -> Reconstruction {
    Reconstruction::new().caps(Caps::Round)
}

/// The height of the highest point for which `is_part` holds.
fn top(solid: &Solid, is_part: impl Fn(&[f64; 3]) -> bool) -> f64 {
    let part = solid.points.iter().filter(|p| is_part(p));
    part.map(|p| p[2]).fold(f64::MIN, f64::max)
}

#[test]
fn a_round_cap_completes_a_sphere() {
    let rings: Vec<_> = (-4..=4)
        .map(|k| 2.1 * f64::from(k))
        .map(|z| circle([0.0, 0.0, z], (100.0 - z * z).sqrt(), 60))
        .collect();

    for precision in [Precision::Double, Precision::Single] {
        let solid = build(round().precision(precision), &rings);
        assert_eq!(shape(&solid), [1, 0, 0]);
        assert_near(top(&solid, |_| true), 10.0, 0.015);
        for &p in &solid.points {
            assert!((length(p) - 10.0).abs() < 0.15, "{p:?}");
        }
    }
}

#[test]
fn a_round_cap_on_a_tube_is_a_hemisphere() {
    let solid = build(round(), &[0.0, 5.0].map(|z| circle([0.0, 0.0, z], 2.0, 60)));
    assert_near(top(&solid, |_| true), 7.0, 0.02);
    assert_near(solid.volume, 4.0 * PI * 5.0 + 32.0 / 3.0 * PI, 0.02);
}

#[test]
fn round_caps_close_any_section() {
    for seed in 0..8 {
        let mut rings = stacks::random_walks(&mut Random::new(seed));
        if seed % 2 == 1 {
            rings = tilted(&rings, seed);
        }

        let with_round_caps = build(round(), &rings);
        let with_flat_caps = build(Reconstruction::new().caps(Caps::Flat), &rings);
        assert!(with_round_caps.volume > with_flat_caps.volume);
    }
}

#[test]
fn no_cap_leaves_a_needle_or_a_blade() {
    let cone =
        [(0.0, 6.0), (3.0, 3.0), (6.0, 0.05)].map(|(z, radius)| circle([0.0, 0.0, z], radius, 40));
    let ridge = [(0.0, 6.0), (3.0, 3.0), (6.0, 0.05)]
        .map(|(z, half)| rectangle([20.0, -half], [50.0, half], z));
    // This one ends within the stack, where no cap closes it.
    let short_cone =
        [(0.0, 3.0), (3.0, 0.05)].map(|(z, radius)| circle([-20.0, 0.0, z], radius, 40));
    // A wire does not taper, and goes on as it was.
    let wire = [0.0, 3.0, 6.0].map(|z| circle([0.0, 20.0, z], 0.05, 12));
    let rings = [&cone[..], &ridge, &short_cone, &wire].concat();

    for caps in [Caps::Half, Caps::Round] {
        let solid = build(Reconstruction::new().caps(caps), &rings);
        assert!(top(&solid, |p| p[1] < 10.0) < 6.15);
        assert!(top(&solid, |p| p[0] < -10.0) < 3.3);
        if caps == Caps::Half {
            assert_near(top(&solid, |p| p[1] > 10.0), 7.5, 1e-9);
        }
    }
}

/// A ball with a large cavity and a small one. The large one holds a speck, and there is another
/// outside.
fn specks() -> Vec<Ring> {
    let phantom = |p: [f64; 3]| {
        let ball_at = |centre: [f64; 3], radius: f64| ball(radius)(minus(p, centre));
        let large_cavity = ball_at([0.3, 0.0, 0.0], 0.35);
        let small_cavity = ball_at([-0.45, 0.0, 0.0], 0.15);
        let inner_speck = ball_at([0.3, 0.0, 0.0], 0.12);
        let outer_speck = ball_at([0.8, 0.8, 0.0], 0.12);

        let hollow = ball(0.8)(p).min(-large_cavity).min(-small_cavity);
        hollow.max(inner_speck).max(outer_speck)
    };
    slices(phantom, 30, 60)
}

#[test]
fn small_parts_are_dropped_and_small_cavities_filled() {
    let rings = specks();
    assert_eq!(shape(&build(Reconstruction::new(), &rings)), [3, 0, 2]);

    let probes = [
        [0.3, 0.0, 0.01],   // The inner speck.
        [0.55, 0.0, 0.01],  // The large cavity.
        [-0.45, 0.0, 0.01], // The small cavity.
        [0.8, 0.8, 0.01],   // The outer speck.
    ];
    for (least, cavities, inside) in [(0.05, 1, [0, 0, 1, 0]), (0.5, 0, [1, 1, 1, 0])] {
        let solid = build(Reconstruction::new().min_volume(least), &rings);
        assert_eq!(shape(&solid), [1, 0, cavities]);
        assert_eq!(solid.repairs.dropped_parts, 2);
        assert_eq!(solid.repairs.filled_cavities, 2 - cavities);
        assert_eq!(probes.map(|probe| winding(&solid, probe)), inside);
    }

    let error = Reconstruction::new()
        .min_volume(9.0)
        .solid(&rings)
        .unwrap_err();
    assert!(matches!(error, ContourError::AllDropped { least: 9.0, .. }));
}
