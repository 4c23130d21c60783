//! What holds on any input, however wild.

use std::ops::ControlFlow;

use contour_solid::{BuildError, ContourError, Control, Overlaps, Reconstruction};
use section_field::{FieldError, Grid, Interpolation, LabelMap, Mask};
use test_kit::phantoms::{Ring, ball, slices};
use test_kit::sweeps::{rotational, sections};
use test_kit::{Random, stacks};

use crate::{centres, cube, labelled, unit_grid, upright_grid, voxels};

/// Noise of up to four labels, with some empty slices, on voxels of any shape.
fn noisy_map(random: &mut Random) -> LabelMap {
    let size = [(); 3].map(|()| 1 + random.below(9) as u64);
    let spacing = [(); 3].map(|()| [0.5, -1.0, 1.0, 4.0][random.below(4)]);
    let grid = Grid::spaced(size, spacing).unwrap();
    let is_drawn: Vec<_> = (0..size[2]).map(|_| random.below(3) > 0).collect();
    let density = random.unit();

    labelled(grid, |p| {
        let is_set = is_drawn[grid.index(p)[2].round() as usize] && random.unit() < density;
        if is_set { 1 + random.below(4) as u8 } else { 0 }
    })
}

/// A stack of one of four kinds, which the seeds take in turn.
fn random_stack(seed: u64, random: &mut Random) -> Vec<Ring> {
    let kinds = [
        stacks::thin_plates,
        stacks::jittered_circles,
        stacks::random_walks,
        stacks::leaning_tubes,
    ];
    kinds[seed as usize % kinds.len()](random)
}

#[test]
fn on_its_own_plane_a_point_is_inside_exactly_when_the_rings_say_so() {
    let mut inside_count = 0;
    for seed in 0..24 {
        let random = &mut Random::new(seed);
        let rings = random_stack(seed, random);
        let options = Reconstruction::new().overlaps(Overlaps::Xor).thickness(1.0);
        let field = Interpolation::new()
            .sections(options)
            .field(&rings)
            .unwrap();

        for &[x, y, z] in rings.iter().flatten() {
            // Ever nearer to a corner, where a raster would be wrong.
            let reach = 10_f64.powi(-(random.below(7) as i32));
            let p = [
                x + reach * (random.unit() - 0.5),
                y + reach * (random.unit() - 0.5),
                z,
            ];

            let is_inside = field.value(p) < 0.0;
            let expected = stacks::encloses(&rings, p, 2);
            assert_eq!(is_inside, expected, "seed {seed}, {p:?}");
            if is_inside {
                inside_count += 1;
            }
        }
        assert!(field.seeds().iter().all(|&seed| field.value(seed) < 0.0));
    }
    assert!(inside_count > 1000);
}

#[test]
fn a_mask_has_the_signs_of_the_values() {
    for seed in 0..16 {
        let rings = random_stack(seed, &mut Random::new(seed));
        let field = Interpolation::new()
            .sections(Reconstruction::new().thickness(1.0))
            .field(&rings)
            .unwrap();

        // The grid reaches a tenth beyond the bounds on each side.
        let [low, high] = field.bounds().unwrap();
        let size = [150, 30, 17];
        let first_centre = [0, 1, 2].map(|k| 1.1 * low[k] - 0.1 * high[k]);
        let steps = [0, 1, 2].map(|k| 1.2 * (high[k] - low[k]) / size[k] as f64);
        let grid = upright_grid(size, first_centre, steps);

        let negative = voxels(grid, |p| -field.value(p));
        assert_eq!(field.mask(&grid), negative, "seed {seed}");
    }
}

#[test]
fn a_centre_on_an_edge_goes_to_one_of_two_neighbours() {
    let square = |x: f64| {
        [0.0, 1.0].map(|z| {
            vec![
                [x, 1.0, z],
                [x + 3.0, 1.0, z],
                [x + 3.0, 4.0, z],
                [x, 4.0, z],
            ]
        })
    };
    let grid = unit_grid([9, 6, 2]);

    let [left, right] =
        [1.0, 4.0].map(|x| Interpolation::new().field(&square(x)).unwrap().mask(&grid));
    assert_eq!(left.count(), 18);
    assert_eq!(right.count(), 18);
    assert_eq!(Mask::union([&left, &right]).count(), 36);
}

#[test]
fn unsmoothed_each_voxel_has_its_own_material() {
    for seed in 0..150 {
        let map = noisy_map(&mut Random::new(seed));
        let materials = Interpolation::new().materials(&map).unwrap();
        for (at, segment) in map.segments.iter().enumerate() {
            assert_eq!(materials.mask(at, &map.grid), segment.mask, "seed {seed}");

            let point_by_point = voxels(map.grid, |p| f64::from(materials.at(p) == Some(at)));
            assert_eq!(point_by_point, segment.mask, "seed {seed}");
        }
    }
}

#[test]
fn filling_changes_no_given_slice_and_makes_no_overlap() {
    let mut added = 0;
    for seed in 0..150 {
        let map = noisy_map(&mut Random::new(seed));
        let options = Interpolation::new().sections(Reconstruction::new());
        let filled = options.fill(&map, Some(2)).unwrap().map;

        for (before, after) in map.segments.iter().zip(&filled.segments) {
            let is_kept =
                |k| before.mask.slice(k).is_empty() || before.mask.slice(k) == after.mask.slice(k);
            assert!((0..map.grid.size()[2]).all(is_kept), "seed {seed}");
            added += after.mask.count() - before.mask.count();
        }
        assert!(!filled.has_overlaps(), "seed {seed}");
    }
    assert!(added > 500);
}

#[test]
fn smoothed_noise_keeps_or_reports_each_label() {
    for seed in 0..60 {
        let map = noisy_map(&mut Random::new(seed));
        let materials = Interpolation::new().smoothing(1.0).materials(&map).unwrap();
        for field in materials.fields() {
            let is_kept = !field.seeds().is_empty();
            let is_reported = !field.warnings().is_empty();
            assert!(is_kept || is_reported, "seed {seed}");
            assert!(centres(&map.grid).all(|p| field.value(p).is_finite()));
        }
    }
}

#[test]
fn triangles_on_random_planes_give_a_finite_field() {
    for seed in 0..2 {
        let random = &mut Random::new(seed);
        let count = 2 + random.below(5);
        let rings: Vec<Ring> = (0..count)
            .map(|_| test_kit::samples::lattice(random, 3, 3))
            .collect();
        let field = Interpolation::new()
            .sections(Reconstruction::new().thickness(1.0))
            .field(&rings)
            .unwrap();

        for p in centres(&cube([9; 3])) {
            assert!(field.value(p.map(|x| 4.0 * x)).is_finite(), "{rings:?}");
        }
        for misfit in field.misfits() {
            assert!(misfit.mean.is_finite(), "{rings:?}");
        }
    }
}

/// Samples of the smoothed field of `rings`, which is built at `scale` and then scaled back.
fn sampled_field(rings: &[Ring], threads: usize, scale: f64) -> Vec<f64> {
    let scaled = |p: [f64; 3]| p.map(|x| x * scale);
    let mut rings = rings.to_vec();
    for p in rings.iter_mut().flatten() {
        *p = scaled(*p);
    }

    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap();
    let options = Interpolation::new().smoothing(0.1 * scale);
    let field = pool.install(|| options.field(&rings).unwrap());

    let sample = |p| field.value(scaled(p)) / scale;
    centres(&cube([20; 3])).map(sample).collect()
}

#[test]
fn neither_threads_nor_the_unit_change_the_result() {
    let crossing = sections(&mut Random::new(1), ball(0.7), &rotational(4), 0.02);
    for rings in [slices(ball(0.8), 8, 32), crossing] {
        let usual = sampled_field(&rings, 1, 1.0);
        assert_eq!(sampled_field(&rings, 3, 1.0), usual);

        for scale in [2_f64.powi(-30), 2_f64.powi(30)] {
            let rescaled = sampled_field(&rings, 1, scale);
            for (found, expected) in rescaled.iter().zip(&usual) {
                assert!((found - expected).abs() < 1e-3, "{scale}");
            }
        }
    }
}

#[test]
fn the_work_can_be_stopped() {
    let options = Interpolation::new().control(Control::new().progress(|_| ControlFlow::Break(())));
    let stopped = Some(FieldError::Contours(ContourError::Build(
        BuildError::Stopped,
    )));
    let crossing = sections(&mut Random::new(1), ball(0.7), &rotational(4), 0.0);
    let map = labelled(cube([8; 3]), |_| 1);

    assert_eq!(options.field(&slices(ball(0.8), 8, 32)).err(), stopped);
    assert_eq!(options.field(&crossing).err(), stopped);
    assert_eq!(options.materials(&map).err(), stopped);
    assert_eq!(options.fill(&map, Some(2)).err(), stopped);
}
