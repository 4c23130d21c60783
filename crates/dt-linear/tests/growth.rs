//! The work for each point stays level as the points grow.

use test_kit::{Random, samples};

fn work_per_point<const D: usize, const N: usize>(points: &[[f64; D]], n: usize) -> f64 {
    let mesh = dt_linear::triangulate::<D, N>(points, &Default::default()).unwrap();
    mesh.work as f64 / n as f64
}

/// Checks that the work for each point grows by less than the factor `most` between two `sizes`.
#[expect(clippy::print_stdout, reason = "the manual quotes these figures")]
fn check<const D: usize, const N: usize>(sizes: [usize; 2], most: f64) {
    let samplers = [samples::uniform::<D>, samples::clusters];
    for (name, sample) in ["uniform", "clusters"].into_iter().zip(samplers) {
        let [small, large] =
            sizes.map(|n| work_per_point::<D, N>(&sample(&mut Random::new(1), n), n));
        println!("{name}, {D} dimensions: {small:.1} and then {large:.1}");
        assert!(large < most * small);
    }
}

#[test]
fn sixteen_times_the_points_cost_under_a_tenth_more_each() {
    check::<2, 3>([10_000, 160_000], 1.1);
    check::<3, 4>([5_000, 80_000], 1.1);
}

#[test]
#[ignore = "takes a minute and 2 GB"]
fn a_hundred_times_the_points_cost_under_15_percent_more_each() {
    check::<2, 3>([10_000, 1_000_000], 1.15);
    check::<3, 4>([10_000, 1_000_000], 1.15);
}

/// Each of the eight is joined to an eighth of the circle, so one insertion makes many cells.
#[test]
fn a_circle_with_eight_points_around_it_is_linear_too() {
    let [small, large] = [5_000, 80_000].map(|n| {
        let mut points = samples::circle(&mut Random::new(1), n);
        for i in 0..8 {
            let angle = f64::from(i) * 0.785;
            points.push([3.0 * angle.cos(), 2.9 * angle.sin()]);
        }
        work_per_point::<2, 3>(&points, n)
    });
    assert!(large < 1.5 * small, "{small} and then {large}");
}
