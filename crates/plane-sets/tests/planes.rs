//! Detection, labels and snapping, with coplanarity judged by the big-integer oracle.

use plane_sets::{Effort, InputError, PlaneSet, SnapError, snap, snap_to_grid};
use test_kit::samples::{self, EXPONENTS, scaled};
use test_kit::{Random, oracle};

#[track_caller]
fn check(points: &[[f64; 3]], set: &PlaneSet) {
    assert!(set.describes(points));
    assert!(set.iter().all(|(plane, members)| {
        members
            .iter()
            .all(|&i| plane.side(points[i as usize]).is_zero())
    }));
    let mut all: Vec<u32> = set
        .iter()
        .flat_map(|(_, members)| members)
        .copied()
        .collect();
    all.sort_unstable();
    assert!(all.into_iter().eq(0..points.len() as u32));
    for four in set
        .iter()
        .flat_map(|(_, members)| members.windows(4).take(20))
    {
        assert_eq!(
            oracle::orientation(&[0, 1, 2, 3].map(|i| points[four[i] as usize])),
            0,
            "{points:?}"
        );
    }
    let planes: Vec<_> = set.iter().map(|(plane, _)| plane).collect();
    assert!(
        !set.is_stack()
            || planes
                .windows(2)
                .all(|pair| pair[0].side(pair[1].anchor()).is_positive())
    );
}

#[test]
fn two_planes_are_always_found() {
    for seed in 0..700 {
        let points = scaled(
            &samples::on_planes(seed, 2, 40).0,
            EXPONENTS[seed as usize % 7],
        );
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
        assert!(
            set.len() <= if seed % 4 == 0 { 3 } else { 5 } && (seed % 4 != 0 || set.is_stack()),
            "{points:?}"
        );
        check(&points, &set);
    }
    let mut points = samples::layers(&mut Random::new(1), 2, 40, 1.0);
    points[2][2] = 0.25;
    let labels: Vec<u32> = (0..40).map(|i| i % 2).collect();
    let Err(InputError::OffPlane { index: 2, distance }) = PlaneSet::from_labels(&points, &labels)
    else {
        panic!()
    };
    assert!((distance - 0.25).abs() < 1e-12);
}

#[test]
fn stacks_and_crossing_planes_are_found_and_a_cloud_has_none() {
    let random = &mut Random::new(1);
    let xy = samples::lattice::<2>(random, 3000, 1 << 20);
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
        assert_eq!((set.len(), set.is_stack()), (10, is_stack));
        check(&points, &set);
    }
    let mut cloud = samples::uniform::<3>(random, 2000);
    assert!(
        PlaneSet::detect(&cloud, Effort::Thorough)
            .unwrap()
            .is_none()
    );
    assert_eq!(
        snap(&mut cloud, None, 1e-6).unwrap_err(),
        SnapError::NoPlanes
    );
}

#[test]
fn a_turned_stack_gets_all_its_planes_back() {
    for seed in 0..24 {
        let random = &mut Random::new(seed);
        let (k, stack) = match seed % 4 {
            0 => (40, samples::contours(random, 40, 60)),
            1 => (100, samples::layers(random, 100, 3000, 0.003)),
            2 => (3, samples::layers(random, 3, 30, 0.5)),
            _ => (
                6,
                (0..2400)
                    .map(|i| [i % 20, i / 20 % 20, i / 400 * 5].map(f64::from))
                    .collect(),
            ),
        };
        let mut given = samples::turned(random, &stack);
        if seed >= 8 {
            random.shuffle(&mut given);
        }
        let mut points = given.clone();
        let snapped = snap(&mut points, None, 1e-6).unwrap();
        assert_eq!(
            (snapped.planes.len(), snapped.planes.is_stack()),
            (k, true),
            "seed {seed}"
        );
        check(&points, &snapped.planes);
        let moves = points
            .as_flattened()
            .iter()
            .zip(given.as_flattened())
            .map(|(a, b)| (a - b).abs());
        assert!(
            moves.fold(0.0, f64::max) <= snapped.greatest_move && snapped.greatest_move < 1e-8,
            "seed {seed}"
        );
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
    assert_eq!(
        (snapped.planes.len(), snapped.greatest_move, &points),
        (3, 0.0, &exact)
    );
    points[30][2] += 0.004;
    let nudged = points.clone();
    assert!(matches!(
        snap(&mut points, Some(&labels), 1e-4),
        Err(SnapError::Input(InputError::OffPlane { .. }))
    ));
    assert_eq!(points, nudged);
    assert_eq!(
        snap(&mut points, Some(&labels), 0.01).unwrap().planes.len(),
        3
    );
    assert!(points.iter().zip(&exact).all(|(p, q)| p[..2] == q[..2]));
}

#[test]
fn of_several_stacks_the_one_that_the_file_lists_is_taken() {
    let random = &mut Random::new(1);
    let tower: Vec<_> = (0..3000)
        .map(|i| [i % 10, i / 10 % 10, i / 100].map(f64::from))
        .collect();
    assert_eq!(
        snap(&mut samples::turned(random, &tower), None, 1e-6)
            .unwrap()
            .planes
            .len(),
        30
    );
}

#[test]
fn a_few_points_on_two_planes_need_no_search() {
    let mut corners = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    assert_eq!(
        snap(&mut corners, None, 0.01).map(|snapped| (snapped.planes.len(), snapped.greatest_move)),
        Ok((2, 0.0))
    );
}

#[test]
fn a_sorted_stack_of_many_small_planes_is_found() {
    let xy = samples::uniform::<2>(&mut Random::new(1), 40_000);
    let points: Vec<_> = xy
        .iter()
        .enumerate()
        .map(|(i, &[x, y])| [x, y, (i / 5) as f64])
        .collect();
    assert_eq!(
        PlaneSet::detect(&points, Effort::Quick)
            .unwrap()
            .map(|set| set.len()),
        Some(8000)
    );
}

#[test]
fn means_of_grid_points_are_exactly_on_their_plane() {
    for seed in 0..50 {
        let random = &mut Random::new(seed);
        let [a, b] = [(); 2].map(|()| if seed % 5 == 0 { 0.0 } else { random.unit() });
        let lift = |[x, y]: [f64; 2]| [x, y, 0.3 + a * x + b * y];
        let mut points: Vec<_> = samples::uniform(random, 20).into_iter().map(lift).collect();
        let grid = snap_to_grid(&mut points, &[0; 20], 1e-5, 6, 0.0).unwrap();
        assert!(grid.planes.len() == 1 && grid.greatest_move <= 1e-5);
        for four in points.windows(4) {
            let mean = [0, 1, 2].map(|k| four[0][k] * (13.0 / 64.0) + four[3][k] * (51.0 / 64.0));
            assert_eq!(
                oracle::orientation(&[four[0], four[1], four[2], mean]),
                0,
                "{four:?}"
            );
        }
    }
}
