//! What smoothing removes, and what it keeps.

use contour_solid::ContourError;
use section_field::{Field, FieldError, Interpolation, LabelMap, Materials, Warning};
use test_kit::phantoms::ball;
use test_kit::stacks::ellipse;

use crate::{assert_near, cube, labelled, unit_grid, upright_grid, volume, voxels};

fn smoothed(map: &LabelMap, length: f64) -> Materials {
    Interpolation::new()
        .smoothing(length)
        .materials(map)
        .unwrap()
}

/// A map of unit voxels that has the label 1 where `is_inside`.
fn unit_map(side: u64, is_inside: impl Fn([f64; 3]) -> bool) -> LabelMap {
    labelled(unit_grid([side; 3]), |p| is_inside(p).into())
}

/// The mean angle between the surface's normals and those of the sphere of radius 0.8 about the
/// origin.
fn unevenness(field: &Field) -> f64 {
    let mut total = 0.0;
    for k in 0..500 {
        // A spiral that turns by the golden angle, 2.4 radians, spreads the samples evenly.
        let height = (f64::from(k) + 0.5) / 500.0 * 1.8 - 0.9;
        let radius = (1.0 - height * height).sqrt();
        let (sin, cos) = (2.4 * f64::from(k)).sin_cos();
        let normal = [cos * radius, sin * radius, height];

        let [x, y, z] = differences(field, normal.map(|x| 0.8 * x));
        let cosine = (x * normal[0] + y * normal[1] + z * normal[2]) / x.hypot(y).hypot(z);
        total += cosine.min(1.0).acos();
    }
    total / 500.0
}

/// The central differences of `field` at `p`, which point along its gradient.
fn differences(field: &Field, p: [f64; 3]) -> [f64; 3] {
    let value_aside = |axis: usize, by: f64| {
        let mut moved = p;
        moved[axis] += by;
        field.value(moved)
    };
    [0, 1, 2].map(|axis| value_aside(axis, 0.03) - value_aside(axis, -0.03))
}

#[test]
fn the_steps_of_voxels_go() {
    let map = labelled(cube([32; 3]), |p| u8::from(ball(0.8)(p) > 0.0));
    let [rough, smooth] = [0.0, 0.1].map(|length| unevenness(&smoothed(&map, length).fields()[0]));
    assert!(smooth < 0.4 * rough, "{smooth} against {rough}");
}

#[test]
fn the_steps_of_contours_go_and_their_volume_stays() {
    let grid = cube([32, 32, 24]);
    let rings = voxels(grid, ball(0.8)).contours(&grid, 2);
    let [rough, smooth] = [0.0, 0.1].map(|length| {
        Interpolation::new()
            .smoothing(length)
            .field(&rings)
            .unwrap()
    });

    let [before, after] = [&rough, &smooth].map(unevenness);
    assert!(after < 0.4 * before, "{after} against {before}");
    assert_near(volume(&smooth, 100), volume(&rough, 100), 0.003);
}

#[test]
fn each_shape_keeps_its_volume_and_stays_one() {
    type Shape = fn([f64; 3]) -> bool;
    let shapes: [(&str, Shape); 6] = [
        ("a box", |p| p.iter().all(|x| (8.0..24.0).contains(x))),
        ("a small ball", |[x, y, z]| {
            (x - 16.0).hypot(y - 16.0).hypot(z - 16.0) < 2.5
        }),
        ("a plate", |[x, y, z]| z == 16.0 && x.min(y) > 3.0),
        ("a wire", |[x, y, _]| x == 16.0 && y == 16.0),
        ("a slanting rod", |[x, y, z]| {
            (x - 0.6 * z - 6.0).hypot(y - 16.0) < 1.6
        }),
        ("a thin shell", |[x, y, z]| {
            ((x - 16.0).hypot(y - 16.0).hypot(z - 16.0) - 11.0).abs() < 1.0
        }),
    ];

    for (name, shape) in shapes {
        let map = unit_map(32, shape);
        for length in [0.7, 2.0] {
            let materials = smoothed(&map, length);
            let field = &materials.fields()[0];
            let ratio = volume(field, 150) / map.segments[0].mask.count() as f64;
            assert!((ratio - 1.0).abs() < 0.02, "{name} at {length}: {ratio}");
            assert_eq!(field.seeds().len(), 1, "{name} at {length}");
            assert_eq!(field.warnings(), [], "{name} at {length}");
        }
    }
}

#[test]
fn thin_things_on_a_large_body_are_spared() {
    let is_body = |[x, y, z]: [f64; 3]| (x - 14.0).hypot(y - 24.0).hypot(z - 24.0) < 13.0;
    let is_twig = |[x, y, z]: [f64; 3]| x > 20.0 && (y - 24.5).hypot(z - 24.5) < 1.0;
    let is_hollow = |[x, y, z]: [f64; 3]| (x - 14.0).hypot(y - 24.0).hypot(z - 24.0) < 2.0;
    let map = unit_map(48, |p| (is_body(p) || is_twig(p)) && !is_hollow(p));

    let materials = smoothed(&map, 2.0);
    assert!((20..47).all(|x| materials.at([x.into(), 24.5, 24.5]).is_some()));
    assert_eq!(materials.at([14.0, 24.0, 24.0]), None);
    assert_eq!(materials.fields()[0].warnings(), []);
}

#[test]
fn a_speck_that_vanishes_is_reported() {
    let cavity = [20.0; 3];
    let speck = [60.0; 3];
    let is_inside = |p: [f64; 3]| (p.iter().all(|&x| x < 40.0) && p != cavity) || p == speck;

    let materials = smoothed(&unit_map(64, is_inside), 6.0);
    assert!(matches!(
        materials.fields()[0].warnings(),
        [Warning::Vanished {
            parts: 1,
            cavities: 1,
            volume: 1.0,
            ..
        }]
    ));
    assert_eq!(materials.at(speck), None);
    assert_eq!(materials.at(cavity), Some(0));
}

#[test]
fn a_ring_that_slips_between_the_nodes_is_kept_or_reported() {
    let mut rings: Vec<_> = (0..12)
        .map(|z| ellipse([0.0, 0.0, z.into()], [20.0; 2], 64))
        .collect();
    rings.push(ellipse([30.0, 0.0, 5.0], [0.01; 2], 8));

    let field = Interpolation::new().smoothing(2.0).field(&rings).unwrap();
    let is_reported = matches!(field.warnings(), [Warning::Vanished { parts: 1, .. }]);
    let parts = if is_reported { 1 } else { 2 };
    assert_eq!(field.seeds().len(), parts);
}

#[test]
fn smoothing_must_be_a_length() {
    for length in [-1.0, f64::NAN, f64::INFINITY] {
        let outcome = Interpolation::new()
            .smoothing(length)
            .materials(&unit_map(2, |_| true));
        assert!(matches!(
            outcome,
            Err(FieldError::Contours(ContourError::NotALength {
                option: "smoothing",
                ..
            }))
        ));
    }

    // Any finite length will do.
    let materials = smoothed(&unit_map(16, |_| true), 1e300);
    assert_near(volume(&materials.fields()[0], 60), 4096.0, 0.02);
}

#[test]
fn a_wide_slab_keeps_its_volume_wherever_the_nodes_fall_among_its_planes() {
    let rings = [0.0, 10.0, 20.0].map(|z| {
        [
            [0.0, 0.0, z],
            [400.0, 0.0, z],
            [400.0, 300.0, z],
            [0.0, 300.0, z],
        ]
    });
    // One column of thin voxels through the middle measures the thickness.
    let step = 0.01;
    let column = upright_grid([1, 1, 5000], [200.0, 150.0, -15.0], [1.0, 1.0, step]);

    for length in [5.0, 6.0, 7.0, 7.5, 8.0, 8.5, 9.0, 10.0] {
        let field = Interpolation::new()
            .smoothing(length)
            .field(&rings)
            .unwrap();
        let thickness = field.mask(&column).count() as f64 * step;
        assert!((thickness - 30.0).abs() < 0.7, "{length}: {thickness}");
    }
}
