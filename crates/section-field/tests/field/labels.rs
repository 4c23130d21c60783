//! The materials of label maps, and of several structures.

use section_field::{Grid, Interpolation, Mask, Materials};
use test_kit::phantoms::{ball, slices};

use crate::{assert_near, centres, cube, dice, labelled, unit_grid, upright_grid, volume, voxels};

/// A ball of three sectors, whose walls lean.
fn sectors([x, y, z]: [f64; 3]) -> u8 {
    let turn = (y - 0.3 * z).atan2(x + 0.5 * z);
    if ball(0.9)([x, y, z]) > 0.0 {
        match turn {
            ..=-1.0 => 1,
            ..=1.0 => 2,
            _ => 3,
        }
    } else {
        0
    }
}

#[test]
fn no_crack_opens_between_labels() {
    let cases = [
        ([24; 3], 0.0),
        ([24; 3], 0.1),
        ([48, 48, 10], 0.0),
        ([48, 10, 48], 0.06),
    ];
    for (size, length) in cases {
        let materials = Interpolation::new()
            .smoothing(length)
            .materials(&labelled(cube(size), sectors))
            .unwrap();
        let grid = cube([61; 3]);
        let masks = [0, 1, 2].map(|at| materials.mask(at, &grid));

        let cracks = voxels(grid, ball(0.72)).without(&Mask::union(&masks));
        assert_eq!(cracks, Mask::default(), "{size:?}, {length}");

        for (mask, truth) in masks.iter().zip(labelled(grid, sectors).segments) {
            // One wall runs along the thick slices of the last grid, and is known only to within
            // a slice.
            assert!(dice(mask, &truth.mask) > 0.93, "{size:?}, {length}");
        }
    }
}

#[test]
fn a_vessel_on_thick_slices_stays_round() {
    let vessel = |[x, y, z]: [f64; 3]| (0.12 - ((x - 0.8 * z) * 0.78).hypot(y)).min(0.8 - z.abs());
    let map = labelled(cube([100, 100, 10]), |p| u8::from(vessel(p) > 0.0));
    let grid = cube([100, 100, 70]);
    let inner = voxels(grid, |[_, _, z]| 0.7 - z.abs());

    let found = Interpolation::new().materials(&map).unwrap().mask(0, &grid);
    let truth = voxels(grid, vessel);
    assert!(dice(&found.within(&inner), &truth.within(&inner)) > 0.95);
}

#[test]
fn voxels_of_twice_the_size_keep_the_volume() {
    let in_box = |p: [f64; 3]| u8::from(p.iter().all(|x| (3.0..11.0).contains(x)));
    let map = labelled(unit_grid([16; 3]), in_box);
    let coarse = upright_grid([8; 3], [0.5; 3], [2.0; 3]);

    let materials = Interpolation::new().materials(&map).unwrap();
    let count = materials.mask(0, &coarse).count();
    assert!((54..=64).contains(&count), "{count}");
}

#[test]
fn of_structures_that_overlap_the_smaller_wins() {
    let small = |[x, y, z]: [f64; 3]| ball(0.4)([x - 0.5, y, z]);
    let stacks = [slices(ball(0.7), 16, 64), slices(small, 16, 64)];
    let fields = stacks.map(|rings| Interpolation::new().field(&rings).unwrap());
    let materials = Materials::new(fields.into());

    for p in centres(&cube([25; 3])) {
        let is_in = |at: &usize| materials.fields()[*at].value(p) < 0.0;
        let smaller_first = [1, 0];
        assert_eq!(materials.at(p), smaller_first.into_iter().find(is_in));
    }

    let along_x = [-0.3, 0.3, 0.8, 0.95].map(|x| materials.at([x, 0.0, 0.0]));
    assert_eq!(along_x, [Some(0), Some(1), Some(1), None]);
}

#[test]
fn nothing_is_nowhere() {
    let mut map = labelled(cube([4, 4, 1]), |_| 1);
    map.segments[0].mask = Mask::default();
    for length in [0.0, 1.0] {
        let materials = Interpolation::new()
            .smoothing(length)
            .materials(&map)
            .unwrap();
        assert_eq!(materials.bounds(), None);
        assert_eq!(materials.at([0.0; 3]), None);
        assert!(materials.fields()[0].seeds().is_empty());
        assert!(materials.mask(0, &map.grid).is_empty());
    }
}

#[test]
fn a_narrow_gap_between_labels_stays_open() {
    let cord_in_a_canal = |[x, y, _]: [f64; 3]| match (x - 15.0).hypot(y - 15.0) {
        ..3.5 => 1,
        4.5..10.0 => 2,
        _ => 0,
    };
    let map = labelled(unit_grid([31, 31, 24]), cord_in_a_canal);
    let materials = Interpolation::new().smoothing(2.0).materials(&map).unwrap();

    let fine = upright_grid([100, 100, 90], [-1.0; 3], [0.31, 0.31, 0.29]);
    for (at, segment) in map.segments.iter().enumerate() {
        let found = materials.mask(at, &fine).count() as f64 * fine.voxel_volume();
        assert_near(found, segment.mask.count() as f64, 0.04);
    }
}

#[test]
fn thin_labels_keep_their_volume_unsmoothed() {
    let wire = |[x, y, _]: [f64; 3]| u8::from(x == 4.0 && y == 4.0);
    // On each thick slice there is a blob, far from those on the next.
    let blobs = |[x, y, z]: [f64; 3]| u8::from((x - 4.0 - 4.0 * (z % 10.0)).hypot(y - 4.0) < 2.0);
    let thick_slices = Grid::spaced([30, 9, 9], [1.0, 1.0, 5.0]).unwrap();
    let maps = [
        labelled(unit_grid([9; 3]), wire),
        labelled(thick_slices, blobs),
    ];

    for map in maps {
        let materials = Interpolation::new().materials(&map).unwrap();
        let expected = map.segments[0].mask.count() as f64 * map.grid.voxel_volume();
        assert_near(volume(&materials.fields()[0], 150), expected, 0.02);
    }
}
