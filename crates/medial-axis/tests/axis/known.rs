//! Shapes whose axis is known in closed form.

use std::f64::consts::TAU;

use medial_axis::{Axis, MedialAxis};

use crate::oracle::{Topology, along, check, distance_to, segments, topology_of};
use crate::shapes::{Point, circle, rectangle, trace};

/// Checks that `axis` and the `known` segments are each within `tolerance` of the other.
#[track_caller]
fn check_known(axis: &Axis, known: &[[Point; 2]], tolerance: f64) {
    let traced = segments(axis);
    assert_near(&traced, known, tolerance);
    assert_near(known, &traced, tolerance);
}

/// Checks nine points along each of `these` against the nearest of `those`.
#[track_caller]
fn assert_near(these: &[[Point; 2]], those: &[[Point; 2]], tolerance: f64) {
    for &segment in these {
        for step in 0..=8 {
            let p = along(segment, f64::from(step) / 8.0);
            assert!(distance_to(those, p) <= tolerance, "{p:?}");
        }
    }
}

/// Short chords of the curve `point`, whose parameter runs between `from` and `to`.
fn curve(from: f64, to: f64, point: impl Fn(f64) -> Point) -> Vec<[Point; 2]> {
    const CHORDS: i32 = 2000;
    let vertex = |i: i32| point(from + (to - from) * f64::from(i) / f64::from(CHORDS));
    (0..CHORDS).map(|i| [vertex(i), vertex(i + 1)]).collect()
}

#[test]
fn a_rectangle_has_a_spine_and_four_ribs_and_a_square_a_cross() {
    let axis = check(&vec![rectangle([0.0, 0.0, 6.0, 2.0])], 1e-3, 1e-12);
    let left = [1.0, 1.0];
    let right = [5.0, 1.0];
    let known = [
        [left, right],
        [left, [0.0, 0.0]],
        [left, [0.0, 2.0]],
        [right, [6.0, 0.0]],
        [right, [6.0, 2.0]],
    ];
    check_known(&axis, &known, 1e-12);
    assert_eq!(axis.points.len(), 6);
    assert_eq!(axis.lines.len(), 5);

    let cross = check(&vec![rectangle([0.0, 0.0, 2.0, 2.0])], 1e-3, 1e-12);
    assert_eq!(cross.points.len(), 5);
    assert_eq!(cross.lines.len(), 4);
}

#[test]
fn an_l_has_two_parabolas_about_its_inner_corner() {
    // The fork is on the diagonal, as far from the inner corner as from the outer edges.
    let fork = 2.0 * (2.0 - 2f64.sqrt());
    let mut half = vec![
        [[2.0, 1.0], [7.0, 1.0]],
        [[7.0, 1.0], [8.0, 0.0]],
        [[7.0, 1.0], [8.0, 2.0]],
        [[0.0; 2], [fork; 2]],
    ];
    half.extend(curve(fork, 2.0, |x| [x, 1.0 + (x - 2.0).powi(2) / 4.0]));
    let mirrored: Vec<_> = half
        .iter()
        .map(|segment| segment.map(|[x, y]| [y, x]))
        .collect();
    let known = [half, mirrored].concat();

    let ring = vec![
        [0.0, 0.0],
        [8.0, 0.0],
        [8.0, 2.0],
        [2.0, 2.0],
        [2.0, 8.0],
        [0.0, 8.0],
    ];
    for tolerance in [1e-2, 1e-5] {
        let axis = check(&vec![ring.clone()], tolerance, 1e-12);
        check_known(&axis, &known, tolerance + 1e-7);
        assert_eq!(axis.lines.len(), 7);
    }
}

#[test]
fn a_spike_over_an_edge_gives_an_arc_of_a_parabola_with_few_vertices() {
    let ring = vec![
        [-20.0, 0.0],
        [20.0, 0.0],
        [20.0, 30.0],
        [0.001, 30.0],
        [0.0, 2.0],
        [-0.001, 30.0],
        [-20.0, 30.0],
    ];
    for tolerance in [1e-2, 1e-4, 1e-6] {
        let axis = check(&vec![ring.clone()], tolerance, 1e-11);
        let near: Vec<_> = segments(&axis)
            .into_iter()
            .filter(|[a, b]| a[0].abs().max(b[0].abs()) <= 2.0)
            .collect();
        for [p, _] in curve(-1.5, 1.5, |x| [x, 1.0 + x * x / 4.0]) {
            assert!(distance_to(&near, p) <= tolerance, "{p:?}");
        }

        // A chord of length l is at most l² / 16 from this parabola.
        let count = near.len();
        assert!((count as f64) < 3.0 / tolerance.sqrt(), "{count}");
    }
}

#[test]
fn a_ring_has_its_middle_circle_for_a_loop() {
    let rings = vec![circle(3.0, 500), circle(1.0, 301)];
    let axis = check(&rings, 1e-4, 1e-11);
    assert_eq!(topology_of(&axis), Topology { parts: 1, loops: 1 });

    let pruned = trace(&rings, MedialAxis::new().tolerance(1e-4).prune(0.01));
    let middle = curve(0.0, TAU, |turn| [2.0 * turn.cos(), 2.0 * turn.sin()]);
    check_known(&pruned, &middle, 2e-4);
    assert_eq!(pruned.lines.len(), 1);
    for radius in &pruned.radii {
        assert!((radius - 1.0).abs() < 1e-4, "{radius}");
    }
}
