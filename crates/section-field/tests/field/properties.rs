//! What holds on any input, however wild.

use std::ops::ControlFlow;

use contour_solid::{BuildError, ContourError, Control, Overlaps, Reconstruction};
use section_field::{FieldError, Grid, Interpolation, LabelMap, Mask};
use test_kit::phantoms::{Ring, ball, slices};
use test_kit::sweeps::{rotational, sections};
use test_kit::{Random, stacks};

use crate::{centres, cube, labelled, voxels};

/// Noise of up to four labels, with some empty slices, on voxels of any shape.
fn noisy_map(random: &mut Random) -> LabelMap {
    let size = [(); 3].map(|()| 1 + random.below(9) as u64);
    let grid = Grid::spaced(
        size,
        [(); 3].map(|()| [0.5, -1.0, 1.0, 4.0][random.below(4)]),
    )
    .unwrap();
    let is_drawn: Vec<_> = (0..size[2]).map(|_| random.below(3) > 0).collect();
    let density = random.unit();
    labelled(grid, |p| {
        let is_set = is_drawn[grid.index(p)[2].round() as usize] && random.unit() < density;
        if is_set { 1 + random.below(4) as u8 } else { 0 }
    })
}

#[test]
fn on_its_own_plane_a_point_is_inside_exactly_when_the_rings_say_so() {
    let kinds = [
        stacks::thin_plates,
        stacks::jittered_circles,
        stacks::random_walks,
        stacks::leaning_tubes,
    ];
    let mut inside_count = 0;
    for seed in 0..24 {
        let random = &mut Random::new(seed);
        let rings = kinds[seed as usize % kinds.len()](random);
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
            assert_eq!(
                field.value(p) < 0.0,
                stacks::encloses(&rings, p, 2),
                "seed {seed}, {p:?}"
            );
            inside_count += usize::from(field.value(p) < 0.0);
        }
        assert!(field.seeds().iter().all(|&seed| field.value(seed) < 0.0));
    }
    assert!(inside_count > 1000);
}

#[test]
fn a_mask_has_the_signs_of_the_values() {
    let kinds = [
        stacks::thin_plates,
        stacks::jittered_circles,
        stacks::random_walks,
        stacks::leaning_tubes,
    ];
    for seed in 0..16 {
        let rings = kinds[seed as usize % kinds.len()](&mut Random::new(seed));
        let field = Interpolation::new()
            .sections(Reconstruction::new().thickness(1.0))
            .field(&rings)
            .unwrap();
        let [low, high] = field.bounds().unwrap();
        let size = [150, 30, 17];
        let steps = [0, 1, 2].map(|axis| {
            [0, 1, 2].map(|k| f64::from(k == axis) * 1.2 * (high[k] - low[k]) / size[k] as f64)
        });
        let grid = Grid::new(size, [0, 1, 2].map(|k| 1.1 * low[k] - 0.1 * high[k]), steps).unwrap();
        assert_eq!(
            field.mask(&grid),
            voxels(grid, |p| -field.value(p)),
            "seed {seed}"
        );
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
    let grid = Grid::spaced([9, 6, 2], [1.0; 3]).unwrap();
    let [left, right] =
        [1.0, 4.0].map(|x| Interpolation::new().field(&square(x)).unwrap().mask(&grid));
    assert_eq!(
        (
            left.count(),
            right.count(),
            Mask::union([&left, &right]).count()
        ),
        (18, 18, 36)
    );
}

#[test]
fn unsmoothed_each_voxel_has_its_own_material() {
    for seed in 0..150 {
        let map = noisy_map(&mut Random::new(seed));
        let materials = Interpolation::new().materials(&map).unwrap();
        for (at, segment) in map.segments.iter().enumerate() {
            assert_eq!(materials.mask(at, &map.grid), segment.mask, "seed {seed}");
            assert_eq!(
                voxels(map.grid, |p| f64::from(materials.at(p) == Some(at))),
                segment.mask,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn filling_changes_no_given_slice_and_makes_no_overlap() {
    let mut added = 0;
    for seed in 0..150 {
        let map = noisy_map(&mut Random::new(seed));
        let filled = Interpolation::new()
            .sections(Reconstruction::new())
            .fill(&map, Some(2))
            .unwrap()
            .map;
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
            assert!(
                !field.seeds().is_empty() || !field.warnings().is_empty(),
                "seed {seed}"
            );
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
        assert!(
            centres(&cube([9; 3])).all(|p| field.value(p.map(|x| 4.0 * x)).is_finite()),
            "{rings:?}"
        );
        assert!(
            field.misfits().iter().all(|misfit| misfit.mean.is_finite()),
            "{rings:?}"
        );
    }
}

#[test]
fn neither_threads_nor_the_unit_change_the_result() {
    let crossing = sections(&mut Random::new(1), ball(0.7), &rotational(4), 0.02);
    for rings in [slices(ball(0.8), 8, 32), crossing] {
        let values = |threads: usize, scale: f64| {
            let rings: Vec<Ring> = rings
                .iter()
                .map(|ring| ring.iter().map(|p| p.map(|x| x * scale)).collect())
                .collect();
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            let field = pool.install(|| {
                Interpolation::new()
                    .smoothing(0.1 * scale)
                    .field(&rings)
                    .unwrap()
            });
            centres(&cube([20; 3]))
                .map(|p| field.value(p.map(|x| x * scale)) / scale)
                .collect::<Vec<_>>()
        };
        let usual = values(1, 1.0);
        assert_eq!(values(3, 1.0), usual);
        for scale in [2_f64.powi(-30), 2_f64.powi(30)] {
            assert!(
                values(1, scale)
                    .iter()
                    .zip(&usual)
                    .all(|(a, b)| (a - b).abs() < 1e-3),
                "{scale}"
            );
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
