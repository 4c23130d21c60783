//! Empty slices, filled in.

use contour_solid::{Caps, Reconstruction};
use section_field::{Grid, Interpolation, LabelMap, Mask, Warning};
use test_kit::phantoms::{ball, ellipsoid};

use crate::{cube, dice, labelled, voxels};

/// `map` with only those slices across `axis` that are `drawn`.
fn sparse(map: &LabelMap, axis: usize, drawn: impl Fn(usize) -> bool) -> LabelMap {
    let slices = voxels(map.grid, |p| {
        f64::from(drawn(map.grid.index(p)[axis].round() as usize))
    });
    let mut map = map.clone();
    for segment in &mut map.segments {
        segment.mask = segment.mask.within(&slices);
    }
    map
}

fn cylinder(radius: f64) -> LabelMap {
    labelled(
        Grid::spaced([30, 30, 60], [1.0; 3]).unwrap(),
        |[x, y, _]| ((x - 15.0).hypot(y - 15.0) < radius).into(),
    )
}

#[test]
fn every_fifth_slice_along_any_axis_gives_the_solid() {
    let truth = labelled(cube([61; 3]), |p| {
        u8::from(ellipsoid([0.85, 0.86, 0.87])(p) > 0.0)
    });
    for axis in 0..3 {
        let given = sparse(&truth, axis, |k| k % 5 == 0);
        let filled = Interpolation::new().fill(&given, None).unwrap();
        assert_eq!(
            (filled.axis, &filled.warnings[0][..]),
            (Some(axis), &[][..])
        );
        assert_eq!(sparse(&filled.map, axis, |k| k % 5 == 0), given);
        assert!(dice(&filled.map.segments[0].mask, &truth.segments[0].mask) > 0.99);
    }
}

#[test]
fn uneven_and_short_gaps_are_filled_and_a_long_one_is_reported() {
    let truth = cylinder(5.0);
    let given = sparse(&truth, 2, |k| {
        [2, 3, 4, 5, 12, 13, 14, 19, 22, 50, 51].contains(&k)
    });
    let filled = Interpolation::new().fill(&given, None).unwrap();
    assert_eq!(
        filled.map,
        sparse(&truth, 2, |k| (2..=22).contains(&k)
            || (50..=51).contains(&k))
    );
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
    let truth = labelled(cube([70, 70, 41]), |p| {
        u8::from(ball(0.95)(p) > 0.0) + u8::from(inner(p) > 0.0)
    });
    let filled = Interpolation::new()
        .fill(&sparse(&truth, 2, |k| k % 4 == 0), None)
        .unwrap()
        .map;
    let [wall, core] = [0, 1].map(|at| &filled.segments[at].mask);
    assert!(wall.within(core).is_empty());
    let middle = voxels(truth.grid, |p| ball(0.85)(p).min(0.58 - p[2].abs()));
    assert_eq!(middle.without(&Mask::union([wall, core])).count(), 0);
    assert!(dice(core, &truth.segments[1].mask) > 0.96);
}

#[test]
fn a_label_is_filled_around_the_given_voxels_of_another() {
    let mut map = sparse(&cylinder(10.0), 2, |k| k % 10 == 0);
    let mut core = sparse(&cylinder(3.0), 2, |k| (12..18).contains(&k))
        .segments
        .remove(0);
    core.label = 2;
    map.segments.push(core.clone());
    let filled = Interpolation::new().fill(&map, None).unwrap().map;
    assert_eq!(filled.segments[1], core);
    assert_eq!(
        filled.segments[0].mask,
        sparse(&cylinder(10.0), 2, |k| k <= 50).segments[0]
            .mask
            .without(&core.mask)
    );
}

#[test]
fn segments_that_overlap_are_each_filled_whole() {
    let mut truth = sparse(&cylinder(10.0), 2, |k| k <= 50);
    truth
        .segments
        .extend(sparse(&cylinder(3.0), 2, |k| k <= 50).segments);
    truth.segments[1].label = 2;
    assert_eq!(
        Interpolation::new()
            .fill(&sparse(&truth, 2, |k| k % 5 == 0), None)
            .unwrap()
            .map,
        truth
    );
}

#[test]
fn a_whole_map_is_left_alone() {
    let map = cylinder(4.0);
    let filled = Interpolation::new().fill(&map, None).unwrap();
    assert_eq!((filled.axis, filled.map), (None, map));
}

#[test]
fn labels_may_be_drawn_across_different_axes() {
    let boxes = |[x, y, z]: [f64; 3]| match (5.0..=25.0).contains(&y) && (5.0..=25.0).contains(&z) {
        true => u8::from((0.0..=12.0).contains(&x)) + 2 * u8::from((15.0..=25.0).contains(&x)),
        false => 0,
    };
    let truth = labelled(Grid::spaced([30; 3], [1.0; 3]).unwrap(), boxes);
    let mut given = sparse(&truth, 2, |k| k % 5 == 0);
    given.segments[1] = sparse(&truth, 0, |i| i % 5 == 0).segments.remove(1);
    assert_eq!(Interpolation::new().fill(&given, None).unwrap().map, truth);
    assert_eq!(
        Interpolation::new().fill(&given, Some(1)).unwrap().axis,
        None
    );
}
