//! Contours as they are exported, and the options for ends and gaps.

use contour_solid::{Caps, ContourError, Reconstruction, check_open, reconstruct};
use test_kit::phantoms::Ring;

use crate::{assert_near, build, rectangle, shape};

/// Squares of area 4.
fn column(heights: &[f64]) -> Vec<Ring> {
    heights.iter().map(|&z| rectangle([0.0; 2], [2.0; 2], z)).collect()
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
    let open = Reconstruction::new().caps(Caps::Open).solid(&rings).unwrap();
    assert_eq!(check_open(&open.points, &open.triangles), Ok(8));
    assert_eq!((open.volume, open.area), (12.0, 24.0));
}

#[test]
fn one_plane_needs_a_thickness() {
    let rings = column(&[5.0]);
    assert_eq!(reconstruct(&rings), Err(ContourError::NoThickness));
    check_volume(Reconstruction::new().spacing(2.0), &rings, 8.0);
    check_volume(Reconstruction::new().spacing(2.0).thickness(3.0), &rings, 12.0);
}

#[test]
fn a_gap_is_capped_unless_it_may_be_bridged() {
    let rings = column(&[0.0, 1.0, 2.0, 6.0, 7.0, 8.0]);
    let solid = build(Reconstruction::new(), &rings);
    assert_eq!((shape(&solid), solid.volume), ([2, 0, 0], 24.0));
    assert_eq!(solid.gaps.iter().map(|gap| gap.map(|plane| plane.height)).collect::<Vec<_>>(), [[2.0, 6.0]]);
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
    let keyhole = [[0, 0], [4, 0], [4, 4], [0, 4], [0, 0], [1, 1], [1, 3], [3, 3], [3, 1], [1, 1]];
    let rings = [0.0, 1.0].map(|z| keyhole.map(|[x, y]| [f64::from(x), f64::from(y), z]).to_vec());
    let solid = build(Reconstruction::new(), &rings);
    assert_eq!((shape(&solid), solid.volume, solid.repairs.retraced_edges), ([1, 1, 0], 24.0, 4));
}

#[test]
fn repeats_and_specks_are_counted() {
    let mut rings = column(&[0.0, 1.0, 1.0, 1.0]);
    rings[2].reverse();
    rings[3].rotate_left(1);
    rings[0].insert(0, [0.0; 3]);
    rings.extend([vec![[9.0; 3]], vec![[9.0; 3], [8.0; 3]], vec![]]);
    let solid = build(Reconstruction::new(), &rings);
    let repairs = solid.repairs;
    assert_eq!((repairs.repeated_rings, repairs.repeated_points, repairs.flat_rings), (2, 1, 3));
    assert_eq!(solid.volume, 8.0);
}

#[test]
fn rings_that_cross_are_even_odd() {
    let mut rings = column(&[0.0, 1.0]);
    rings.extend([0.0, 1.0].map(|z| rectangle([1.0; 2], [3.0; 2], z)));
    let solid = build(Reconstruction::new(), &rings);
    assert_eq!((solid.repairs.crossings, solid.repairs.parted_corners), (4, 4));
    assert_near(solid.volume, 12.0, 1e-3);
}

#[test]
fn bad_input_names_the_culprit() {
    let mut rings = column(&[0.0, 1.0, 2.0]);
    rings[1][2][0] = f64::INFINITY;
    assert!(matches!(reconstruct(&rings), Err(ContourError::OutOfRange { ring: 1, point: 2, .. })));
    rings[1][2] = [2.0, 2.0, 1.6];
    assert!(matches!(reconstruct(&rings), Err(ContourError::OffPlane { ring: 1, .. })));
    assert_eq!(reconstruct(&[[[0.0; 3], [1.0; 3]]]), Err(ContourError::NoArea));
    let error = Reconstruction::new().thickness(-1.0).solid(&rings).unwrap_err();
    assert_eq!(error.to_string(), "the thickness cannot be -1");
}

#[test]
fn any_scale_and_place() {
    for (scale, shift) in [(1e-30, 0.0), (1e30, 0.0), (1.0, 1e9)] {
        let mut rings = column(&[0.0, 1.0, 2.0]);
        rings.iter_mut().flatten().for_each(|p| *p = p.map(|x| x * scale + shift));
        assert_near(build(Reconstruction::new(), &rings).volume, 12.0 * scale.powi(3), 1e-4);
    }
}

#[test]
fn a_sharp_corner_needs_few_points() {
    let needle = |z| vec![[0.0, 0.0, z], [100.0, 0.0, z], [100.0, -9.0, z], [200.0, 0.0, z], [70.0, 0.5, z]];
    let solid = build(Reconstruction::new().caps(Caps::Flat), &[needle(0.0), needle(100.0)]);
    assert!(solid.added <= 20, "{} points were added", solid.added);
}
