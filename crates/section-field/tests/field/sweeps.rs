//! Sections that cut each other.

use contour_solid::{Caps, Reconstruction};
use section_field::{Field, Interpolation, Warning};
use test_kit::Random;
use test_kit::phantoms::{Ring, ellipsoid, fork, torus};
use test_kit::sweeps::{Plane, freehand, rotational, sections};

use crate::likeness;

const EGG: [f64; 3] = [0.6, 0.45, 0.8];

fn fitted(rings: &[Ring]) -> Field {
    Interpolation::new().field(rings).unwrap()
}

fn fitted_with(options: Reconstruction, rings: &[Ring]) -> Field {
    Interpolation::new().sections(options).field(rings).unwrap()
}

fn short_and_long_axes(random: &mut Random) -> Vec<Plane> {
    [freehand(random, 6, 0.6, 0.0), rotational(3)].concat()
}

#[test]
fn each_kind_of_scan_gives_the_solid() {
    for seed in 0..2 {
        let random = &mut Random::new(seed);
        let scans = [
            (rotational(8), 0.98),
            (short_and_long_axes(random), 0.98),
            (freehand(random, 60, 0.8, 0.03), 0.99),
        ];
        for (planes, least) in scans {
            let field = fitted(&sections(random, ellipsoid(EGG), &planes, 0.01));
            let dice = likeness(&field, ellipsoid(EGG));
            assert!(dice > least, "{} planes: {dice}", planes.len());
            assert_eq!(field.seeds().len(), 1);
            assert_eq!(field.warnings(), []);
            for misfit in field.misfits() {
                assert!(misfit.mean <= misfit.greatest, "{misfit:?}");
                assert!(misfit.greatest < 0.03, "{misfit:?}");
            }
        }
    }
}

#[test]
fn sections_that_were_displaced_leave_no_ribs() {
    for seed in 0..4 {
        let random = &mut Random::new(seed);
        let rings = sections(random, ellipsoid(EGG), &rotational(7), 0.025);
        let dice = likeness(&fitted(&rings), ellipsoid(EGG));
        assert!(dice > 0.975, "seed {seed}: {dice}");
    }
}

#[test]
fn two_planes_give_the_solid_of_revolution() {
    let egg = || ellipsoid([0.5, 0.5, 0.85]);
    let field = fitted(&sections(&mut Random::new(0), egg(), &rotational(2), 0.0));
    let dice = likeness(&field, egg());
    assert!(dice > 0.98, "{dice}");
}

#[test]
fn a_frame_that_is_out_of_place_is_named_and_measured() {
    let random = &mut Random::new(1);
    let scans = [
        (short_and_long_axes(random), 2),
        (freehand(random, 15, 0.55, 0.08), 7),
        (freehand(random, 60, 0.7, 0.03), 31),
    ];
    for (planes, stray) in scans {
        let mut rings = sections(random, ellipsoid([0.6; 3]), &planes, 0.005);
        let stray = stray.min(rings.len() - 1);
        for p in &mut rings[stray] {
            p[0] += 0.2;
        }

        let field = fitted(&rings);
        let [Warning::Outlier(misfit)] = field.warnings() else {
            panic!("{:?}", field.warnings())
        };
        assert_eq!(misfit.ring, stray);

        let off_sphere = |&[x, y, z]: &[f64; 3]| (x.hypot(y).hypot(z) - 0.6).abs();
        let greatest = rings[stray].iter().map(off_sphere).fold(0.0, f64::max);
        let error = (misfit.greatest - greatest).abs();
        assert!(error < 0.03, "{misfit:?}, {greatest}");
        assert!(likeness(&field, ellipsoid([0.6; 3])) > 0.985);
    }
}

#[test]
fn a_branching_vessel_ends_where_its_sweep_does() {
    let random = &mut Random::new(2);
    let planes = freehand(random, 46, 0.9, 0.02);
    let rings = sections(random, fork(0.2), &planes, 0.003);
    let field = fitted(&rings);
    let swept_part = |p: [f64; 3]| fork(0.2)(p).min(0.92 - p[2].abs());
    assert!(likeness(&field, swept_part) > 0.975);
    assert_eq!(field.seeds().len(), 1);
    assert_eq!(field.warnings(), []);

    let flat = fitted_with(Reconstruction::new().caps(Caps::Flat), &rings);
    let is_inside =
        |field: &Field| [-0.89, -0.912, -0.94].map(|z| field.value([0.0, 0.0, z]) < 0.0);
    assert_eq!(is_inside(&flat), [true, false, false]);
    assert_eq!(is_inside(&field), [true, true, false]);
}

#[test]
fn a_long_gap_in_a_sweep_is_not_bridged_unless_asked() {
    let random = &mut Random::new(3);
    let mut planes = freehand(random, 30, 0.9, 0.03);
    planes.retain(|[origin, ..]| origin[2].abs() > 0.4);
    let rings = sections(random, |[x, y, _]| 0.25 - x.hypot(y), &planes, 0.0);

    let parted = fitted(&rings);
    assert!(matches!(parted.warnings(), [Warning::Apart { rings, .. }] if rings == &[0, 9]));
    let is_inside = [0.3, 0.5].map(|z| parted.value([0.0, 0.0, z]) < 0.0);
    assert_eq!(is_inside, [false, true]);

    let joined = fitted_with(Reconstruction::new().max_gap(1.0), &rings);
    assert!(joined.value([0.15, 0.0, 0.0]) < 0.0);
    assert!(joined.warnings().is_empty());
}

#[test]
fn a_fan_that_comes_round_closes_on_itself() {
    let rings = sections(&mut Random::new(4), torus(0.6, 0.22), &rotational(8), 0.0);
    let field = fitted(&rings);
    assert!(likeness(&field, torus(0.6, 0.22)) > 0.98);
    assert_eq!(field.seeds().len(), 1);
    assert_eq!(field.misfits().len(), 8);
}

#[test]
fn a_wall_keeps_its_hollow() {
    let wall = |p| ellipsoid([0.85; 3])(p).min(-ellipsoid([0.5, 0.55, 0.5])(p));
    let random = &mut Random::new(5);
    let planes = short_and_long_axes(random);
    let field = fitted(&sections(random, wall, &planes, 0.005));
    assert!(likeness(&field, wall) > 0.975);
}

#[test]
fn rings_that_were_rounded_off_their_planes_are_fitted() {
    let mut rings = sections(&mut Random::new(6), ellipsoid(EGG), &rotational(6), 0.0);
    for p in rings.iter_mut().flatten() {
        *p = p.map(|x| (x * 1e3).round() / 1e3);
    }
    assert!(likeness(&fitted(&rings), ellipsoid(EGG)) > 0.99);
}
