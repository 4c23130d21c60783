//! Planes that turn about a line.

use contour_solid::{Caps, Precision, Reconstruction};
use test_kit::Random;
use test_kit::phantoms::Ring;
use test_kit::stacks::{area, ellipse};

use crate::{assert_near, build, shape, tilted};

/// `ring`, of the plane z = 0, turned about the y axis by each of `degrees`.
fn fan(ring: &Ring, degrees: impl Iterator<Item = u32>) -> Vec<Ring> {
    let turned = |angle: u32| {
        let (sin, cos) = f64::from(angle).to_radians().sin_cos();
        ring.iter()
            .map(|&[x, y, _]| [x * cos, y, x * sin])
            .collect()
    };
    degrees.map(turned).collect()
}

/// A circle of the plane z = 0, whose centre is `distance` from the y axis.
fn circle_at(distance: f64, radius: f64, count: usize) -> Ring {
    ellipse([distance, 0.0, 0.0], [radius; 2], count)
}

#[test]
fn any_angle_in_any_order() {
    let ring = circle_at(30.0, 10.0, 24);
    let slab_volume = area(&ring) * 30.0 * 15f64.to_radians().sin();

    for (seed, planes) in (0..).zip([3, 12, 13, 14, 19, 22, 23, 24]) {
        let random = &mut Random::new(seed);
        let mut rings = fan(&ring, (0..planes).map(|k| 15 * k));

        // A full turn has 24 planes. One missing plane is bridged, as anywhere else.
        let is_closed = planes >= 23;
        let holes = if is_closed { 1 } else { 0 };
        let slabs = if is_closed { 24 } else { planes - 1 };

        // First as drawn, then shuffled and tilted.
        for _ in 0..2 {
            let solid = build(Reconstruction::new().caps(Caps::Flat), &rings);
            assert_eq!(shape(&solid), [1, holes, 0]);
            assert_eq!(solid.planes, planes as usize);
            assert!(solid.gaps.is_empty());
            assert_near(solid.volume, slab_volume * f64::from(slabs), 0.004);

            random.shuffle(&mut rings);
            rings = tilted(&rings, seed);
        }
    }
}

#[test]
fn a_full_turn_has_no_caps_and_keeps_its_hollow() {
    let wall = |radius| fan(&circle_at(30.0, radius, 24), (0..360).step_by(10));
    let rings = [wall(10.0), wall(6.0)].concat();
    for caps in [Caps::Half, Caps::Open, Caps::Round] {
        let solid = build(Reconstruction::new().caps(caps), &rings);
        assert_eq!(shape(&solid), [1, 2, 1]);
    }

    let options = Reconstruction::new().precision(Precision::Single);
    let single = options.solid(&rings).unwrap();
    let checked_shape = contour_solid::check(&single.points, &single.triangles);
    assert_eq!(checked_shape, Ok(single.shape));
}

#[test]
fn a_gap_in_a_fan_is_capped() {
    let angles = (0..100).step_by(10).chain((150..300).step_by(10));
    let rings = fan(&circle_at(30.0, 5.0, 16), angles);

    let solid = build(Reconstruction::new(), &rings);
    assert_eq!(shape(&solid), [2, 0, 0]);
    assert_eq!(solid.gaps.len(), 1);
    let warning = solid.warnings[0].to_string();
    assert!(warning.ends_with("9 to 10"), "{warning}");
}

#[test]
fn the_caps_of_a_narrow_wedge_stay_apart_near_the_hinge() {
    let rings = fan(&circle_at(10.0, 8.0, 24), (0..90).step_by(10));
    for caps in [Caps::Half, Caps::Round] {
        let solid = build(Reconstruction::new().max_gap(1.0).caps(caps), &rings);
        assert_eq!(shape(&solid), [9, 0, 0]);
    }
}

#[test]
fn the_ring_at_360_degrees_repeats_that_at_0() {
    let rings = fan(&circle_at(30.0, 10.0, 24), (0..=360).step_by(45));
    // The two differ by rounding.
    assert_ne!(rings[0], rings[8]);

    let solid = build(Reconstruction::new(), &rings);
    assert_eq!(shape(&solid), [1, 1, 0]);
    assert_eq!(solid.planes, 8);
    assert_eq!(solid.repairs.repeated_rings, 1);

    let without_repeat = build(Reconstruction::new(), &rings[..8]);
    assert_near(solid.volume, without_repeat.volume, 1e-9);
}

#[test]
fn area_times_spacing_does_not_depend_on_where_the_points_are_dense() {
    let mut ring = vec![[5.0, 2.0, 0.0], [5.0, -2.0, 0.0]];
    ring.extend((0..=32).map(|k| [15.0, f64::from(k) / 8.0 - 2.0, 0.0]));
    let solid = build(Reconstruction::new(), &fan(&ring, (0..360).step_by(10)));

    // By Pappus: the area is 40, and its centroid is 10 from the hinge.
    let volume = 36.0 * 40.0 * 10.0 * 10f64.to_radians().sin();
    assert_near(solid.area_times_spacing, volume, 1e-6);
}

#[test]
fn small_rings_of_one_plane_stay_on_it() {
    let circles = [
        ellipse([40.0, 0.0, 0.0], [0.3; 2], 40),
        ellipse([41.5, 1.0, 0.0], [0.15; 2], 12),
        ellipse([39.0, 1.5, 0.0], [0.2; 2], 17),
    ];
    let tubes = circles.map(|circle| fan(&circle, (4..24).step_by(4)));

    let solid = build(Reconstruction::new(), &tubes.concat());
    assert_eq!(solid.planes, 5);
    assert_eq!(shape(&solid), [3, 0, 0]);

    // No plane is turned to lie parallel to another.
    let greatest_move = solid.repairs.greatest_move;
    assert!(greatest_move < 1e-6, "{greatest_move}");
}
