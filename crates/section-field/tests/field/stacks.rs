//! Contours on parallel planes.

use std::f64::consts::PI;

use contour_solid::{Caps, Overlaps, Reconstruction};
use section_field::{Field, Interpolation, Warning};
use test_kit::phantoms::{Ring, ball, fork, slices, torus};
use test_kit::stacks::ellipse;

use crate::{assert_near, likeness, volume};

fn field(rings: &[Ring], options: Reconstruction) -> Field {
    Interpolation::new().sections(options).field(rings).unwrap()
}

fn disks(heights: &[f64], x: f64, radius: f64) -> Vec<Ring> {
    heights
        .iter()
        .map(|&z| ellipse([x, 0.0, z], [radius; 2], 96))
        .collect()
}

#[test]
fn phantoms_are_rebuilt_from_few_planes() {
    let round = || Reconstruction::new().caps(Caps::Round);
    let sphere = field(&slices(ball(0.9), 10, 128), round());
    assert!(likeness(&sphere, ball(0.9)) > 0.99);

    let branches = field(&slices(fork(0.25), 12, 128), Reconstruction::new());
    assert!(likeness(&branches, fork(0.25)) > 0.985);

    let upright = |[x, y, z]: [f64; 3]| torus(0.6, 0.2)([x, z, y]);
    let ring = field(&slices(upright, 20, 128), round());
    assert!(likeness(&ring, upright) > 0.975);
    assert_eq!(ring.seeds().len(), 1);
}

#[test]
fn a_sphere_bulges_between_its_planes() {
    // Sections of the unit sphere.
    let outer = disks(&[-0.6, 0.6], 0.0, 0.8);
    let inner = disks(&[-0.2, 0.2], 0.0, 0.96_f64.sqrt());

    let sphere = field(&[outer, inner].concat(), Reconstruction::new());
    assert!(sphere.value([0.995, 0.0, 0.0]) < 0.0);
    assert!(sphere.value([1.005, 0.0, 0.0]) > 0.0);
}

#[test]
fn nothing_overshoots_a_step() {
    let narrow = disks(&[0.0, 1.0, 2.0], 0.0, 1.0);
    let wide = disks(&[3.0, 4.0, 5.0], 0.0, 3.0);

    let stepped = field(&[narrow, wide].concat(), Reconstruction::new());
    assert!(stepped.value([0.99, 0.0, 1.5]) < 0.0);
    assert!(stepped.value([3.01, 0.0, 3.5]) > 0.0);
}

#[test]
fn leaning_vessels_stay_whole_and_round() {
    // Two lean opposite ways, so that no one shear serves. At 65 degrees the rings do not overlap.
    for degrees in [30.0_f64, 45.0, 65.0] {
        let slope = degrees.to_radians().tan();
        let long = 1.2 / degrees.to_radians().cos();
        let centre = |z: f64, way: f64| [way * slope * z, 8.0 * way, z];
        let mut rings = Vec::new();
        for k in 0..8 {
            for way in [-1.0, 1.0] {
                rings.push(ellipse(centre(3.0 * f64::from(k), way), [long, 1.2], 48));
            }
        }

        let vessels = field(&rings, Reconstruction::new());
        for (z, way) in [(7.5, 1.0), (9.8, -1.0), (13.5, -1.0)] {
            let section =
                |scale: f64| ellipse(centre(z, way), [long * scale, 1.2 * scale], 24).into_iter();
            assert!(section(0.93).all(|p| vessels.value(p) < 0.0), "{degrees}");
            assert!(section(1.07).all(|p| vessels.value(p) > 0.0), "{degrees}");
        }
        assert_eq!(vessels.seeds().len(), 2);
    }
}

#[test]
fn ends_are_those_of_a_reconstruction() {
    let cone: Vec<_> = (0..4)
        .flat_map(|k| disks(&[f64::from(k)], 0.0, 3.0 - 0.5 * f64::from(k)))
        .collect();
    for &caps in Caps::ALL {
        let options = Reconstruction::new().caps(caps);
        let found = volume(&field(&cone, options.clone()), 120);
        assert_near(found, options.solid(&cone).unwrap().volume, 0.015);
    }

    let disk = disks(&[5.0], 0.0, 2.0);
    let lone = field(&disk, Reconstruction::new().thickness(3.0));
    assert_near(volume(&lone, 100), 12.0 * PI, 0.01);
}

#[test]
fn gaps_are_those_of_a_reconstruction() {
    let rings = disks(&[0.0, 1.0, 2.0, 8.0, 9.0], 0.0, 2.0);
    let parted = field(&rings, Reconstruction::new());
    let solid = contour_solid::reconstruct(&rings).unwrap();
    let warnings: Vec<_> = solid.warnings.into_iter().map(Warning::Sections).collect();
    assert_eq!(parted.warnings(), warnings);
    assert_eq!(warnings.len(), 1);
    assert_eq!(parted.seeds().len(), 2);
    let is_inside = [2.4, 2.6, 7.4, 7.6].map(|z| parted.value([0.0, 0.0, z]) < 0.0);
    assert_eq!(is_inside, [true, false, false, true]);

    let bridged = field(&rings, Reconstruction::new().max_gap(6.0));
    assert!(bridged.value([1.9, 0.0, 5.0]) < 0.0);
    assert!(bridged.warnings().is_empty());
}

#[test]
fn what_has_no_counterpart_closes_about_halfway() {
    let body = disks(&[0.0, 2.0, 4.0], 0.0, 20.0);
    let island = disks(&[2.0], 40.0, 2.0);
    let hole = disks(&[2.0], 0.0, 2.0);

    let solid = field(&[body, island, hole].concat(), Reconstruction::new());
    let is_inside = |x: f64| [0.8, 1.2, 2.8, 3.2].map(|z| solid.value([x, 0.0, z]) < 0.0);
    assert_eq!(is_inside(40.0), [false, true, true, false]);
    assert_eq!(is_inside(0.0), [true, false, false, true]);
    assert_eq!(solid.seeds().len(), 2);
}

#[test]
fn overlapping_rings_follow_the_option() {
    let rings = [disks(&[0.0, 1.0], 0.0, 2.0), disks(&[0.0, 1.0], 2.0, 2.0)].concat();
    for (overlaps, is_inside) in [(Overlaps::EvenOdd, false), (Overlaps::Union, true)] {
        let solid = field(&rings, Reconstruction::new().overlaps(overlaps));
        let found = [0.0, 0.5].map(|z| solid.value([1.0, 0.0, z]) < 0.0);
        assert_eq!(found, [is_inside; 2]);
    }
}

#[test]
fn a_tilted_stack_far_from_the_origin_is_the_level_one_moved() {
    let moved = |[x, y, z]: [f64; 3]| [1e5 + 0.8 * x + 0.6 * z, y - 3e4, 0.8 * z - 0.6 * x];
    let level = slices(fork(0.25), 12, 64);
    let tilted: Vec<Ring> = level
        .iter()
        .map(|ring| ring.iter().copied().map(moved).collect())
        .collect();

    let tilted = field(&tilted, Reconstruction::new());
    assert!(tilted.misfits().is_empty());

    let level = field(&level, Reconstruction::new());
    let moved_back = |p| -tilted.value(moved(p));
    assert!(likeness(&level, moved_back) > 0.997);
}
