//! What is joined to what, and at what cost in cells.

use std::f64::consts::PI;

use contour_solid::{Caps, Control, Reconstruction};
use test_kit::phantoms::{Ring, slices};
use test_kit::stacks::{area, ellipse, resampled};

use crate::{assert_near, build, circle, rectangle, shape, sharpest_turn, shortest_edge, winding};

fn flat() -> Reconstruction {
    Reconstruction::new().caps(Caps::Flat)
}

#[test]
fn a_roof_is_the_same_however_it_is_sampled() {
    for step in [100.0, 1.0, 0.2] {
        let rings = [
            rectangle([-8.0, -12.0], [8.0, 12.0], 0.0),
            rectangle([-0.5, -12.0], [0.5, 12.0], 3.0),
        ];
        let solid = build(flat(), &rings.map(|ring| resampled(&ring, step)));
        assert_near(solid.volume, 8.5 * 24.0 * 3.0, 1e-9);
        assert_eq!(solid.added, 0);
    }
}

#[test]
fn bars_that_cross_get_their_hull_however_they_are_sampled() {
    for step in [1000.0, 7.0, 1.0] {
        let bars = [
            rectangle([-50.0, -1.0], [50.0, 1.0], 0.0),
            rectangle([9.0, -30.0], [11.0, 70.0], 5.0),
        ];
        let solid = build(flat(), &bars.map(|ring| resampled(&ring, step)));

        // The prismatoid formula. The middle section is a square whose side is the mean of 100
        // and 2.
        let volume = 5.0 / 6.0 * (200.0 + 4.0 * 51.0 * 51.0 + 200.0);
        assert_near(solid.volume, volume, 1e-9);
    }
}

#[test]
fn a_pipe_that_leans_by_more_than_its_wall_keeps_it() {
    let section = |z: u32| {
        [3.0, 2.5].map(|radius| circle([2.0 * f64::from(z), 0.0, f64::from(z)], radius, 48))
    };
    let rings: Vec<_> = (0..5).flat_map(section).collect();
    let solid = build(flat(), &rings);

    assert_eq!(shape(&solid), [1, 1, 0]);
    assert_eq!(solid.added, 0);
    let wall_area = area(&rings[0]) - area(&rings[1]);
    assert_near(solid.volume, 4.0 * wall_area, 1e-9);
}

#[test]
fn rings_beside_each_other_are_joined_and_far_ones_are_not() {
    let pair = |apart: f64| {
        let lower = circle([0.0; 3], 0.5, 20);
        let upper = circle([1.0 + apart, 0.0, 1.0], 0.5, 20);
        build(flat(), &[lower, upper])
    };

    assert_eq!([0.2, 1.2].map(|apart| shape(&pair(apart))), [[1, 0, 0]; 2]);
    assert_eq!([2.0, 30.0].map(|apart| shape(&pair(apart))), [[2, 0, 0]; 2]);
    assert!(pair(30.0).points.iter().all(|p| p[0] < 0.6 || p[0] > 30.4));
}

#[test]
fn a_lobe_without_a_counterpart_closes_about_halfway() {
    let corners = [
        [0, 0],
        [10, 0],
        [10, 4],
        [40, 4],
        [40, 6],
        [10, 6],
        [10, 10],
        [0, 10],
    ];
    let lobed = corners.map(|[x, y]| [f64::from(x), f64::from(y), 0.0]);

    for step in [100.0, 0.5] {
        let rings = [resampled(&lobed, step), rectangle([0.0; 2], [10.0; 2], 1.0)];
        let solid = build(flat(), &rings);
        for x in [20.0, 30.0, 38.0] {
            let windings = [0.35, 0.65].map(|z| winding(&solid, [x, 5.0, z]));
            assert_eq!(windings, [1, 0], "{step} {x}");
        }
    }
}

/// Pixel outlines whose coordinates were written to three decimals are full of edges that are
/// nearly parallel.
#[test]
fn rounded_pixel_outlines_have_no_fins_or_vanishing_edges() {
    for seed in 0..4 {
        let phase = f64::from(seed);
        let blob = |[x, y, z]: [f64; 3]| {
            let wobble = 0.08 * (3.0 * y.atan2(x) + 4.0 * z + phase).sin();
            let depth = 0.85 + wobble - (x - 0.1 * z).hypot(y).hypot(z);
            if depth > 0.0 { 0.5 } else { -0.5 }
        };
        let mut rings = slices(blob, 14, 120);
        for p in rings.iter_mut().flatten() {
            let placed = [64.453 * p[0] + 41.3, 64.453 * p[1] - 119.2, 21.0 * p[2]];
            *p = placed.map(|x| (1e3 * x).round() / 1e3);
        }

        let solid = build(Reconstruction::new(), &rings);
        assert_eq!(shape(&solid), [1, 0, 0]);
        assert!(sharpest_turn(&solid) < 179.0, "seed {seed}");
        assert!(shortest_edge(&solid) > 3e-4, "seed {seed}");
    }
}

/// Rebuilds `rings`, failing if their slabs have more than 40 cells for each point.
#[track_caller]
fn check_linear(rings: &[Ring], volume: f64) {
    let limit = 40 * rings.iter().map(Vec::len).sum::<usize>() as u64;
    let options = flat().control(Control::new().max_cells(limit));
    let solid = options.solid(rings).unwrap();
    assert_near(solid.volume, volume, 0.005);
}

#[test]
fn dense_rings_take_a_linear_number_of_cells() {
    let count = 8000;
    let leaning = [0.0, 1.0].map(|z| ellipse([z, 0.0, z], [50.0; 2], count));
    check_linear(&leaning, PI * 2500.0);

    // No shear puts these over each other.
    let squeezed = [
        ellipse([0.0; 3], [50.0; 2], count),
        ellipse([0.0, 0.0, 1.0], [51.0, 49.0], count),
    ];
    check_linear(&squeezed, PI * 2500.0);

    let parting = [0.0, 1.0]
        .map(|z| [-1.0, 1.0].map(|way| ellipse([way * (60.0 + z), 0.0, z], [50.0; 2], count / 2)));
    check_linear(parting.as_flattened(), PI * 5000.0);
}

#[test]
fn deeply_nested_rings_stay_apart() {
    let mut rings = Vec::new();
    for z in [0.0, 1.0] {
        for k in 1..=300 {
            let half = f64::from(k) + 0.3 * z;
            rings.push(rectangle([-half; 2], [half; 2], z));
        }
    }

    let solid = build(flat(), &rings);
    assert_eq!(shape(&solid), [150, 150, 0]);
    assert_eq!(solid.added, 0);
}
