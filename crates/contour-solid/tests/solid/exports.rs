//! Contours as they are exported, and the options for ends and gaps.

use contour_solid::{
    Caps, ContourError, Overlaps, Precision, Reconstruction, Slices, Warning, check_open,
    reconstruct,
};
use test_kit::phantoms::Ring;

use crate::{assert_near, build, rectangle, shape};

/// Squares of area 4.
fn column(heights: &[f64]) -> Vec<Ring> {
    heights
        .iter()
        .map(|&z| rectangle([0.0; 2], [2.0; 2], z))
        .collect()
}

#[track_caller]
fn check_volume(options: Reconstruction, rings: &[Ring], volume: f64) {
    assert_near(build(options, rings).volume, volume, 1e-9);
}

#[test]
fn caps() {
    let rings = column(&[0.0, 1.0, 3.0]);
    check_volume(Reconstruction::new(), &rings, 4.0 * 4.5);
    check_volume(Reconstruction::new().caps(Caps::Flat), &rings, 12.0);

    let open = Reconstruction::new()
        .caps(Caps::Open)
        .solid(&rings)
        .unwrap();
    assert_eq!(check_open(&open.points, &open.triangles), Ok(8));
    assert_eq!((open.volume, open.area), (12.0, 24.0));
}

#[test]
fn one_plane_needs_a_thickness() {
    let rings = column(&[5.0]);
    assert_eq!(reconstruct(&rings), Err(ContourError::NoThickness));

    let spaced = Reconstruction::new().spacing(2.0);
    check_volume(spaced.clone(), &rings, 8.0);
    check_volume(spaced.thickness(3.0), &rings, 12.0);
}

#[test]
fn a_gap_is_capped_unless_it_may_be_bridged() {
    let rings = column(&[0.0, 1.0, 2.0, 6.0, 7.0, 8.0]);
    let solid = build(Reconstruction::new(), &rings);
    assert_eq!(shape(&solid), [2, 0, 0]);
    assert_eq!(solid.volume, 24.0);
    assert_eq!(solid.gaps.len(), 1);
    assert_eq!(solid.gaps[0].map(|plane| plane.height), [2.0, 6.0]);

    check_volume(Reconstruction::new().max_gap(4.0), &rings, 36.0);
}

#[test]
fn planes_come_in_any_order_and_differ_by_rounding() {
    let mut rings = column(&[0.2, 0.0, 0.1 + 0.2, 0.1]);
    rings.push(rectangle([5.0; 2], [7.0; 2], 0.3));
    let solid = build(Reconstruction::new(), &rings);
    assert_eq!((solid.planes, solid.gaps.len()), (4, 0));
}

#[test]
fn a_keyhole_is_a_hole() {
    let keyhole = [
        [0, 0],
        [4, 0],
        [4, 4],
        [0, 4],
        [0, 0],
        [1, 1],
        [1, 3],
        [3, 3],
        [3, 1],
        [1, 1],
    ];
    let rings = [0.0, 1.0].map(|z| {
        keyhole
            .map(|[x, y]| [f64::from(x), f64::from(y), z])
            .to_vec()
    });

    let solid = build(Reconstruction::new(), &rings);
    assert_eq!(shape(&solid), [1, 1, 0]);
    assert_eq!(solid.volume, 24.0);
    assert_eq!(solid.repairs.retraced_edges, 4);
}

#[test]
fn repeats_and_specks_are_counted() {
    let mut rings = column(&[0.0, 1.0, 1.0, 1.0]);
    rings[2].reverse();
    rings[3].rotate_left(1);
    rings[0].insert(0, [0.0; 3]);
    rings.extend([vec![[9.0; 3]], vec![[9.0; 3], [8.0; 3]], vec![]]);

    let solid = build(Reconstruction::new(), &rings);
    assert_eq!(solid.repairs.repeated_rings, 2);
    assert_eq!(solid.repairs.repeated_points, 1);
    assert_eq!(solid.repairs.flat_rings, 3);
    assert_eq!(solid.volume, 8.0);
}

#[test]
fn rings_that_cross_are_even_odd() {
    let mut rings = column(&[0.0, 1.0]);
    rings.extend([0.0, 1.0].map(|z| rectangle([1.0; 2], [3.0; 2], z)));

    let solid = build(Reconstruction::new(), &rings);
    assert_eq!(solid.repairs.crossings, 4);
    assert_eq!(solid.repairs.parted_corners, 4);
    assert_near(solid.volume, 12.0, 1e-3);
}

#[test]
fn rings_that_partly_overlap_are_reported_or_united() {
    // The second pair overlaps along two sides, so that no edges cross.
    for ([x, y], even_odd, union) in [([1.0, 1.0], 6.0, 7.0), ([1.0, 0.0], 4.0, 6.0)] {
        let mut rings = column(&[0.0, 1.0]);
        rings.extend([0.0, 1.0].map(|z| rectangle([x, y], [x + 2.0, y + 2.0], z)));
        // A hole of area 0.25.
        rings.extend([0.0, 1.0].map(|z| rectangle([0.25; 2], [0.75; 2], z)));

        let solid = build(Reconstruction::new(), &rings);
        assert!(matches!(
            solid.warnings[..],
            [Warning::Overlaps { planes: 2, .. }]
        ));
        assert_near(solid.volume, 2.0 * (even_odd - 0.25), 1e-3);

        for (overlaps, area) in [(Overlaps::Union, union), (Overlaps::Xor, even_odd)] {
            let solid = build(Reconstruction::new().overlaps(overlaps), &rings);
            assert!(solid.warnings.is_empty());
            assert_near(solid.volume, 2.0 * (area - 0.25), 1e-3);
        }
    }
}

#[test]
fn rings_that_only_touch_do_not_overlap() {
    let mut rings = column(&[0.0, 1.0]);
    rings.extend([0.0, 1.0].map(|z| rectangle([2.0, 0.0], [4.0, 2.0], z)));
    rings.extend([0.0, 1.0].map(|z| rectangle([0.0, 0.5], [1.0, 1.5], z)));
    let solid = build(Reconstruction::new(), &rings);
    assert_eq!(solid.repairs.overlaps, 0);
    assert_eq!(solid.volume, 14.0);
}

#[test]
fn equal_rings_cancel_under_xor() {
    let mut rings = column(&[0.0, 1.0]);
    rings.extend([0.0, 0.0, 1.0, 1.0].map(|z| rectangle([5.0; 2], [6.0; 2], z)));
    check_volume(Reconstruction::new(), &rings, 10.0);
    check_volume(Reconstruction::new().overlaps(Overlaps::Xor), &rings, 8.0);
}

#[test]
fn holes_a_little_off_their_outlines_are_on_their_planes() {
    let mut rings = column(&[0.0, 3.0, 6.0]);
    rings.extend([0.05, 3.05, 6.05].map(|z| rectangle([0.5; 2], [1.5; 2], z)));
    let solid = build(Reconstruction::new(), &rings);
    assert_eq!(solid.planes, 3);
    assert_eq!(shape(&solid), [1, 1, 0]);
    assert_near(solid.volume, 27.0, 1e-9);

    // Thin slices between gaps are as near, and stay apart.
    let thin_slices = column(&[0.0, 0.05, 3.0, 3.05, 6.0, 6.05]);
    assert_eq!(build(Reconstruction::new(), &thin_slices).planes, 6);
}

/// The options for a file whose largest structure is on planes at `heights`.
fn beside(heights: impl Iterator<Item = f64>) -> Reconstruction {
    let heights: Vec<_> = heights.collect();
    let slices = Slices::new().structure(&column(&heights));
    Reconstruction::new().slices(slices)
}

#[test]
fn islands_are_not_joined_over_empty_slices() {
    let options = beside((0..21).map(|k| 3.0 * f64::from(k)));
    let solid = build(options, &column(&[0.0, 12.0, 27.0, 39.0, 42.0]));
    assert_eq!(shape(&solid), [4, 0, 0]);
    assert_eq!(solid.volume, 60.0);
    assert_eq!(solid.area_times_spacing, 60.0);
    assert!(matches!(
        solid.warnings[..],
        [Warning::Gaps { widest: 15.0, .. }]
    ));
}

#[test]
fn every_third_slice_is_joined_with_a_warning() {
    let rings = column(&[0.0, 3.0, 6.0, 9.0]);
    let declared = Reconstruction::new().slices(Slices::new().declared_spacing(1.0));
    for options in [beside((0..12).map(f64::from)), declared] {
        let solid = build(options, &rings);
        assert_eq!(shape(&solid), [1, 0, 0]);
        assert_eq!(solid.volume, 48.0);
        assert!(matches!(
            solid.warnings[..],
            [Warning::Bridged { slices: 6, .. }]
        ));
    }
}

#[test]
fn thicker_slices_and_other_images_make_no_gap() {
    let heights = [0.0, 1.0, 2.0, 3.0, 8.0, 13.0, 18.0, 23.0];
    let solid = build(beside(heights.into_iter()), &column(&heights[..5]));
    assert_eq!(solid.volume, 44.0);
    assert_eq!(solid.warnings.len(), 0);

    let other_image = beside((0..60).map(|k| 0.17 + 0.33 * f64::from(k)));
    let solid = build(other_image, &column(&[0.0, 1.0, 2.0, 4.0, 5.0]));
    assert_eq!(solid.volume, 24.0);
    assert_eq!(solid.warnings.len(), 0);
}

#[test]
fn a_volume_far_from_area_times_spacing_is_a_warning() {
    let solid = build(Reconstruction::new().caps(Caps::Flat), &column(&[0.0, 1.0]));
    assert_eq!(solid.area_times_spacing, 8.0);
    assert_eq!(solid.centroid.map(|x| x as f32), [1.0, 1.0, 0.5]);
    assert!(matches!(
        solid.warnings[..],
        [Warning::Volume { ratio: 0.5, .. }]
    ));
}

#[test]
fn single_precision_does_not_change_a_repair() {
    // Far enough out, the grid of f32s is coarser than the hair by which these corners are parted.
    for (height, is_rounded) in [(0.0, false), (-812.4, false), (-8000.5, true)] {
        let squares =
            |k: u32| [0.1, 0.6].map(|x| rectangle([x; 2], [x + 0.5; 2], height + f64::from(k)));
        let rings: Vec<_> = (0..3).flat_map(squares).collect();

        let options = Reconstruction::new().precision(Precision::Single);
        let solid = options.solid(&rings).unwrap();
        assert_eq!(solid.planes, 3);
        assert_eq!(shape(&solid), [2, 0, 0]);
        assert_eq!(solid.repairs.rounded, is_rounded);
        assert_eq!(solid.warnings.len(), usize::from(is_rounded));
        assert_near(solid.volume, 1.5, 1e-3);
    }
}

#[test]
fn bad_input_names_the_culprit() {
    let mut rings = column(&[0.0, 1.0, 2.0]);
    rings[1][2][0] = f64::INFINITY;
    assert!(matches!(
        reconstruct(&rings),
        Err(ContourError::OutOfRange {
            ring: 1,
            point: 2,
            ..
        })
    ));

    rings[1][2] = [2.0, 2.0, 1.6];
    assert!(matches!(
        reconstruct(&rings),
        Err(ContourError::OffPlane { ring: 1, .. })
    ));

    let segment = [[0.0; 3], [1.0; 3]];
    assert_eq!(reconstruct(&[segment]), Err(ContourError::NoArea));

    let error = Reconstruction::new()
        .thickness(-1.0)
        .solid(&rings)
        .unwrap_err();
    assert_eq!(error.to_string(), "the thickness cannot be -1");
}

#[test]
fn any_scale_and_place() {
    for (scale, shift) in [(1e-30, 0.0), (1e30, 0.0), (1.0, 1e9)] {
        let mut rings = column(&[0.0, 1.0, 2.0]);
        for p in rings.iter_mut().flatten() {
            *p = p.map(|x| x * scale + shift);
        }
        let solid = build(Reconstruction::new(), &rings);
        assert_near(solid.volume, 12.0 * scale.powi(3), 1e-4);
    }
}

#[test]
fn a_sharp_corner_needs_few_points() {
    let needle = |z| {
        vec![
            [0.0, 0.0, z],
            [100.0, 0.0, z],
            [100.0, -9.0, z],
            [200.0, 0.0, z],
            [70.0, 0.5, z],
        ]
    };
    let rings = [needle(0.0), needle(100.0)];
    let solid = build(Reconstruction::new().caps(Caps::Flat), &rings);
    assert!(solid.added <= 20, "{} points were added", solid.added);
}
