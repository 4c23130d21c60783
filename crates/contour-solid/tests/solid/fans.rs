//! Planes that turn about a line.

use contour_solid::{Caps, Precision, Reconstruction};
use test_kit::phantoms::Ring;
use test_kit::stacks::{area, ellipse};
use test_kit::{Random, samples};

use crate::{assert_near, build, shape};

/// `ring`, of the plane z = 0, turned about the y axis by each of `degrees`.
fn fan(ring: &Ring, degrees: impl Iterator<Item = u32>) -> Vec<Ring> {
    let turned = |(sin, cos): (f64, f64)| {
        ring.iter()
            .map(|&[x, y, _]| [x * cos, y, x * sin])
            .collect()
    };
    degrees
        .map(|angle| turned(f64::from(angle).to_radians().sin_cos()))
        .collect()
}

#[test]
fn any_angle_in_any_order() {
    let ring = ellipse([30.0, 0.0, 0.0], [10.0; 2], 24);
    let wedge = area(&ring) * 30.0 * 15f64.to_radians().sin();
    for (seed, planes) in (0..).zip([3, 12, 13, 14, 19, 22, 23, 24]) {
        let random = &mut Random::new(seed);
        let mut rings = fan(&ring, (0..planes).map(|k| 15 * k));
        // One missing plane is bridged, as anywhere else.
        let is_closed = planes >= 23;
        for _ in 0..2 {
            let solid = build(Reconstruction::new().caps(Caps::Flat), &rings);
            assert_eq!(
                (shape(&solid), solid.planes),
                ([1, usize::from(is_closed), 0], planes as usize)
            );
            assert!(solid.gaps.is_empty());
            assert_near(
                solid.volume,
                wedge * f64::from(if is_closed { 24 } else { planes - 1 }),
                0.004,
            );

            random.shuffle(&mut rings);
            rings = rings
                .iter()
                .map(|ring| samples::turned(&mut Random::new(seed), ring))
                .collect();
        }
    }
}

#[test]
fn a_full_turn_has_no_caps_and_keeps_its_hollow() {
    let walls = [10.0, 6.0].map(|radius| {
        fan(
            &ellipse([30.0, 0.0, 0.0], [radius; 2], 24),
            (0..360).step_by(10),
        )
    });
    for caps in [Caps::Half, Caps::Open, Caps::Round] {
        assert_eq!(
            shape(&build(Reconstruction::new().caps(caps), &walls.concat())),
            [1, 2, 1]
        );
    }
    let single = Reconstruction::new()
        .precision(Precision::Single)
        .solid(&walls.concat())
        .unwrap();
    assert_eq!(
        contour_solid::check(&single.points, &single.triangles),
        Ok(single.shape)
    );
}

#[test]
fn a_gap_in_a_fan_is_capped() {
    let angles = (0..100).step_by(10).chain((150..300).step_by(10));
    let solid = build(
        Reconstruction::new(),
        &fan(&ellipse([30.0, 0.0, 0.0], [5.0; 2], 16), angles),
    );
    assert_eq!((shape(&solid), solid.gaps.len()), ([2, 0, 0], 1));
    assert!(
        solid.warnings[0].to_string().ends_with("9 to 10"),
        "{}",
        solid.warnings[0]
    );
}

#[test]
fn the_caps_of_a_narrow_wedge_stay_apart_near_the_hinge() {
    let rings = fan(
        &ellipse([10.0, 0.0, 0.0], [8.0; 2], 24),
        (0..90).step_by(10),
    );
    for caps in [Caps::Half, Caps::Round] {
        assert_eq!(
            shape(&build(
                Reconstruction::new().max_gap(1.0).caps(caps),
                &rings
            )),
            [9, 0, 0]
        );
    }
}

#[test]
fn the_ring_at_360_degrees_repeats_that_at_0() {
    let rings = fan(
        &ellipse([30.0, 0.0, 0.0], [10.0; 2], 24),
        (0..=360).step_by(45),
    );
    assert_ne!(rings[0], rings[8]);
    let solid = build(Reconstruction::new(), &rings);
    assert_eq!(
        (shape(&solid), solid.planes, solid.repairs.repeated_rings),
        ([1, 1, 0], 8, 1)
    );
    assert_near(
        solid.volume,
        build(Reconstruction::new(), &rings[..8]).volume,
        1e-9,
    );
}

#[test]
fn area_times_spacing_does_not_depend_on_where_the_points_are_dense() {
    let mut ring = vec![[5.0, 2.0, 0.0], [5.0, -2.0, 0.0]];
    ring.extend((0..=32).map(|k| [15.0, f64::from(k) / 8.0 - 2.0, 0.0]));
    let solid = build(Reconstruction::new(), &fan(&ring, (0..360).step_by(10)));
    // By Pappus: the area is 40, and its centroid is 10 from the hinge.
    assert_near(
        solid.area_times_spacing,
        36.0 * 40.0 * 10.0 * 10f64.to_radians().sin(),
        1e-6,
    );
}

#[test]
fn small_rings_of_one_plane_stay_on_it() {
    let sizes = [
        (40.0, 0.0, 0.3, 40),
        (41.5, 1.0, 0.15, 12),
        (39.0, 1.5, 0.2, 17),
    ];
    let tubes = sizes.map(|(x, y, radius, count)| {
        fan(
            &ellipse([x, y, 0.0], [radius; 2], count),
            (4..24).step_by(4),
        )
    });
    let solid = build(Reconstruction::new(), &tubes.concat());
    assert_eq!((solid.planes, shape(&solid)), (5, [3, 0, 0]));
    // No plane is turned to lie parallel to another.
    assert!(
        solid.repairs.greatest_move < 1e-6,
        "{}",
        solid.repairs.greatest_move
    );
}
