//! Detection, labels and snapping, with coplanarity judged by the big-integer oracle.

use plane_sets::{Effort, InputError, PlaneSet, SnapError, snap, snap_to_grid};
use test_kit::samples::{self, EXPONENTS, scaled};
use test_kit::{Random, oracle};

#[track_caller]
fn check(points: &[[f64; 3]], set: &PlaneSet) {
    assert!(set.describes(points));

    let mut all = Vec::new();
    for (plane, members) in set.iter() {
        for &i in members {
            assert!(plane.side(points[i as usize]).is_zero());
        }
        for four in members.windows(4).take(20) {
            let corners = [0, 1, 2, 3].map(|i| points[four[i] as usize]);
            assert_eq!(oracle::orientation(&corners), 0, "{points:?}");
        }
        all.extend_from_slice(members);
    }

    // Each point is a member of exactly one plane.
    all.sort_unstable();
    assert!(all.into_iter().eq(0..points.len() as u32));

    // The planes of a stack are in order.
    if set.is_stack() {
        let planes: Vec<_> = set.iter().map(|(plane, _)| plane).collect();
        for pair in planes.windows(2) {
            assert!(pair[0].side(pair[1].anchor()).is_positive());
        }
    }
}

#[test]
fn two_planes_are_always_found() {
    for seed in 0..700 {
        let (points, _) = samples::on_planes(seed, 2, 40);
        let points = scaled(&points, EXPONENTS[seed as usize % 7]);
        let set = PlaneSet::detect(&points, Effort::Quick).unwrap().unwrap();
        assert!(set.len() <= 2, "{points:?}");
        check(&points, &set);
    }
}

#[test]
fn labels_are_verified_and_merged() {
    for seed in 0..300 {
        let (points, labels) = samples::on_planes(seed, 5, 12);
        let set = PlaneSet::from_labels(&points, &labels).unwrap();
        assert!(set.len() <= 5, "{points:?}");
        if seed % 4 == 0 {
            // These seeds give level planes, at three heights at most.
            assert!(set.len() <= 3, "{points:?}");
            assert!(set.is_stack(), "{points:?}");
        }
        check(&points, &set);
    }

    let mut points = samples::layers(&mut Random::new(1), 2, 40, 1.0);
    points[2][2] = 0.25;
    let labels: Vec<u32> = (0..40).map(|i| i % 2).collect();
    let Err(InputError::OffPlane { index: 2, distance }) = PlaneSet::from_labels(&points, &labels)
    else {
        panic!("point 2 is not named as off its plane")
    };
    assert!((distance - 0.25).abs() < 1e-12);
}

#[test]
fn stacks_and_crossing_planes_are_found_and_a_cloud_has_none() {
    let random = &mut Random::new(1);
    let xy = samples::lattice::<2>(random, 3000, 1 << 20);
    // Ten planes of 300 points. The height is a function of x, y and the plane's number.
    let on = |z: &dyn Fn(f64, f64, f64) -> f64| -> Vec<_> {
        xy.iter()
            .enumerate()
            .map(|(i, &[x, y])| [x, y, z(x, y, (i / 300) as f64)])
            .collect()
    };
    let level = on(&|_, _, k| k * k);
    let sideways: Vec<_> = level.iter().map(|&[x, y, z]| [x, z, y]).collect();
    let tilted = on(&|x, y, k| x / 2.0 - y + 5e4 * k);
    let fan = on(&|x, y, k| k * x / 8.0 + y);

    for (points, is_stack) in [
        (level, true),
        (sideways, true),
        (tilted, true),
        (fan, false),
    ] {
        let set = PlaneSet::detect(&points, Effort::Quick).unwrap().unwrap();
        assert_eq!(set.len(), 10);
        assert_eq!(set.is_stack(), is_stack);
        check(&points, &set);
    }

    let mut cloud = samples::uniform::<3>(random, 2000);
    let detected = PlaneSet::detect(&cloud, Effort::Thorough).unwrap();
    assert!(detected.is_none());
    let error = snap(&mut cloud, None, 1e-6).unwrap_err();
    assert_eq!(error, SnapError::NoPlanes);
}

#[test]
fn a_turned_stack_gets_all_its_planes_back() {
    for seed in 0..24 {
        let random = &mut Random::new(seed);
        let (plane_count, stack) = match seed % 4 {
            0 => (40, samples::contours(random, 40, 60)),
            1 => (100, samples::layers(random, 100, 3000, 0.003)),
            2 => (3, samples::layers(random, 3, 30, 0.5)),
            _ => {
                let grid_point = |i: i32| [i % 20, i / 20 % 20, i / 400 * 5].map(f64::from);
                (6, (0..2400).map(grid_point).collect())
            }
        };
        let mut given = samples::turned(random, &stack);
        if seed >= 8 {
            random.shuffle(&mut given);
        }

        let mut points = given.clone();
        let snapped = snap(&mut points, None, 1e-6).unwrap();
        assert_eq!(snapped.planes.len(), plane_count, "seed {seed}");
        assert!(snapped.planes.is_stack(), "seed {seed}");
        check(&points, &snapped.planes);

        for (after, before) in points.as_flattened().iter().zip(given.as_flattened()) {
            let moved = (after - before).abs();
            assert!(moved <= snapped.greatest_move, "seed {seed}");
        }
        assert!(snapped.greatest_move < 1e-8, "seed {seed}");
    }
}

#[test]
fn any_normal_snaps_at_any_scale() {
    for seed in 0..210 {
        let random = &mut Random::new(seed);
        let exponent = EXPONENTS[seed as usize % 7];
        let slopes = [0, 1].map(|_| random.whole(1) * 0.5f64.powf(50.0 * random.unit()));
        let plane = samples::uniform(random, 30)
            .into_iter()
            .map(|[x, y]| [x, y, 0.3 + slopes[0] * x + slopes[1] * y]);
        let mut points = scaled(&plane.collect::<Vec<_>>(), exponent);
        let snapped = snap(&mut points, Some(&[0; 30]), 1e-7 * 2f64.powi(exponent)).unwrap();
        check(&points, &snapped.planes);
    }
}

#[test]
fn snapping_moves_no_more_than_it_must_and_nothing_on_failure() {
    let mut points = samples::layers(&mut Random::new(1), 3, 60, 1.0);
    let exact = points.clone();
    let labels = (0..60).map(|i| i % 6).collect::<Vec<_>>();
    let snapped = snap(&mut points, Some(&labels), 0.01).unwrap();
    assert_eq!(snapped.planes.len(), 3);
    assert_eq!(snapped.greatest_move, 0.0);
    assert_eq!(points, exact);

    points[30][2] += 0.004;
    let nudged = points.clone();
    let error = snap(&mut points, Some(&labels), 1e-4).unwrap_err();
    assert!(matches!(
        error,
        SnapError::Input(InputError::OffPlane { .. })
    ));
    assert_eq!(points, nudged);

    // With enough tolerance it succeeds, and changes only heights.
    let snapped = snap(&mut points, Some(&labels), 0.01).unwrap();
    assert_eq!(snapped.planes.len(), 3);
    assert!(points.iter().zip(&exact).all(|(p, q)| p[..2] == q[..2]));
}

#[test]
fn of_several_stacks_the_one_that_the_file_lists_is_taken() {
    let random = &mut Random::new(1);
    let tower: Vec<_> = (0..3000)
        .map(|i| [i % 10, i / 10 % 10, i / 100].map(f64::from))
        .collect();
    let snapped = snap(&mut samples::turned(random, &tower), None, 1e-6).unwrap();
    assert_eq!(snapped.planes.len(), 30);
}

#[test]
fn a_few_points_on_two_planes_need_no_search() {
    let mut corners = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let snapped = snap(&mut corners, None, 0.01).unwrap();
    assert_eq!(snapped.planes.len(), 2);
    assert_eq!(snapped.greatest_move, 0.0);
}

#[test]
fn a_sorted_stack_of_many_small_planes_is_found() {
    let xy = samples::uniform::<2>(&mut Random::new(1), 40_000);
    let points: Vec<_> = xy
        .iter()
        .enumerate()
        .map(|(i, &[x, y])| [x, y, (i / 5) as f64])
        .collect();
    let set = PlaneSet::detect(&points, Effort::Quick).unwrap().unwrap();
    assert_eq!(set.len(), 8000);
}

#[test]
fn means_of_grid_points_are_exactly_on_their_plane() {
    for seed in 0..50 {
        let random = &mut Random::new(seed);
        let [a, b] = [(); 2].map(|()| if seed % 5 == 0 { 0.0 } else { random.unit() });
        let lift = |[x, y]: [f64; 2]| [x, y, 0.3 + a * x + b * y];
        let mut points: Vec<_> = samples::uniform(random, 20).into_iter().map(lift).collect();
        let spare_bits = 6;
        let grid = snap_to_grid(&mut points, &[0; 20], 1e-5, spare_bits, 0.0).unwrap();
        assert_eq!(grid.planes.len(), 1);
        assert!(grid.greatest_move <= 1e-5);

        for four in points.windows(4) {
            // Weights in 64ths use up the spare bits.
            let mean = [0, 1, 2].map(|k| four[0][k] * (13.0 / 64.0) + four[3][k] * (51.0 / 64.0));
            let corners = [four[0], four[1], four[2], mean];
            assert_eq!(oracle::orientation(&corners), 0, "{four:?}");
        }
    }
}
