//! Empty slices, filled in.

use contour_solid::{Caps, Reconstruction};
use section_field::{Interpolation, LabelMap, Mask, Warning};
use test_kit::phantoms::{ball, ellipsoid};

use crate::{cube, dice, labelled, unit_grid, voxels};

/// `map` with only those slices across `axis` that are `drawn`.
fn sparse(map: &LabelMap, axis: usize, drawn: impl Fn(usize) -> bool) -> LabelMap {
    let slices = voxels(map.grid, |p| {
        let slice = map.grid.index(p)[axis].round() as usize;
        if drawn(slice) { 1.0 } else { 0.0 }
    });

    let mut map = map.clone();
    for segment in &mut map.segments {
        segment.mask = segment.mask.within(&slices);
    }
    map
}

fn cylinder(radius: f64) -> LabelMap {
    let label = |[x, y, _]: [f64; 3]| u8::from((x - 15.0).hypot(y - 15.0) < radius);
    labelled(unit_grid([30, 30, 60]), label)
}

#[test]
fn every_fifth_slice_along_any_axis_gives_the_solid() {
    let truth = labelled(cube([61; 3]), |p| {
        u8::from(ellipsoid([0.85, 0.86, 0.87])(p) > 0.0)
    });
    for axis in 0..3 {
        let given = sparse(&truth, axis, |k| k % 5 == 0);
        let filled = Interpolation::new().fill(&given, None).unwrap();
        assert_eq!(filled.axis, Some(axis));
        assert_eq!(filled.warnings[0], []);
        assert_eq!(sparse(&filled.map, axis, |k| k % 5 == 0), given);
        assert!(dice(&filled.map.segments[0].mask, &truth.segments[0].mask) > 0.99);
    }
}

#[test]
fn uneven_and_short_gaps_are_filled_and_a_long_one_is_reported() {
    let truth = cylinder(5.0);
    let drawn = [2, 3, 4, 5, 12, 13, 14, 19, 22, 50, 51];
    let given = sparse(&truth, 2, |k| drawn.contains(&k));

    let filled = Interpolation::new().fill(&given, None).unwrap();
    let expected = sparse(&truth, 2, |k| matches!(k, 2..=22 | 50..=51));
    assert_eq!(filled.map, expected);
    assert!(matches!(
        filled.warnings[0][..],
        [Warning::Sections(contour_solid::Warning::Gaps {
            widest: 28.0,
            ..
        })]
    ));

    let bridging = Reconstruction::new().caps(Caps::Flat).max_gap(28.0);
    let filled = Interpolation::new()
        .sections(bridging)
        .fill(&given, None)
        .unwrap();
    assert_eq!(filled.map, sparse(&truth, 2, |k| (2..=51).contains(&k)));
}

#[test]
fn half_caps_add_half_a_step() {
    let truth = cylinder(8.0);
    let given = sparse(&truth, 2, |k| [20, 25, 30].contains(&k));
    let filled = Interpolation::new()
        .sections(Reconstruction::new())
        .fill(&given, None)
        .unwrap();
    assert_eq!(filled.map, sparse(&truth, 2, |k| (18..=32).contains(&k)));
}

#[test]
fn a_wall_and_what_it_holds_leave_no_seam() {
    let inner = |[x, y, z]: [f64; 3]| ellipsoid([0.4, 0.3, 0.6])([x - 0.35 * z, y + 0.2 * z, z]);
    // The wall has the label 1, and the core, which lies wholly within the ball, has 2.
    let truth = labelled(cube([70, 70, 41]), |p| {
        if inner(p) > 0.0 {
            2
        } else if ball(0.95)(p) > 0.0 {
            1
        } else {
            0
        }
    });
    let given = sparse(&truth, 2, |k| k % 4 == 0);

    let filled = Interpolation::new().fill(&given, None).unwrap().map;
    let [wall, core] = [0, 1].map(|at| &filled.segments[at].mask);
    assert!(wall.within(core).is_empty());

    let middle = voxels(truth.grid, |p| ball(0.85)(p).min(0.58 - p[2].abs()));
    assert_eq!(middle.without(&Mask::union([wall, core])).count(), 0);
    assert!(dice(core, &truth.segments[1].mask) > 0.96);
}

#[test]
fn a_label_is_filled_around_the_given_voxels_of_another() {
    let mut map = sparse(&cylinder(10.0), 2, |k| k % 10 == 0);
    let mut thin = sparse(&cylinder(3.0), 2, |k| (12..18).contains(&k));
    let mut core = thin.segments.remove(0);
    core.label = 2;
    map.segments.push(core.clone());

    let filled = Interpolation::new().fill(&map, None).unwrap().map;
    assert_eq!(filled.segments[1], core);
    let whole = sparse(&cylinder(10.0), 2, |k| k <= 50);
    let around_core = whole.segments[0].mask.without(&core.mask);
    assert_eq!(filled.segments[0].mask, around_core);
}

#[test]
fn segments_that_overlap_are_each_filled_whole() {
    let mut truth = sparse(&cylinder(10.0), 2, |k| k <= 50);
    let core = sparse(&cylinder(3.0), 2, |k| k <= 50);
    truth.segments.extend(core.segments);
    truth.segments[1].label = 2;
    let given = sparse(&truth, 2, |k| k % 5 == 0);

    let filled = Interpolation::new().fill(&given, None).unwrap();
    assert_eq!(filled.map, truth);
}

#[test]
fn a_whole_map_is_left_alone() {
    let map = cylinder(4.0);
    let filled = Interpolation::new().fill(&map, None).unwrap();
    assert_eq!(filled.axis, None);
    assert_eq!(filled.map, map);
}

#[test]
fn labels_may_be_drawn_across_different_axes() {
    let boxes = |p: [f64; 3]| match p {
        [0.0..=12.0, 5.0..=25.0, 5.0..=25.0] => 1,
        [15.0..=25.0, 5.0..=25.0, 5.0..=25.0] => 2,
        _ => 0,
    };
    let truth = labelled(unit_grid([30; 3]), boxes);
    let mut given = sparse(&truth, 2, |k| k % 5 == 0);
    given.segments[1] = sparse(&truth, 0, |i| i % 5 == 0).segments.remove(1);

    let filled = Interpolation::new().fill(&given, None).unwrap();
    assert_eq!(filled.map, truth);

    let across_y = Interpolation::new().fill(&given, Some(1)).unwrap();
    assert_eq!(across_y.axis, None);
}
