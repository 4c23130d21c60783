//! The work for each point stays level as the points grow.

use test_kit::{Random, samples};

fn check<const D: usize, const N: usize>(most: usize) {
    for sample in [samples::uniform::<D>, samples::clusters] {
        let work = |n: usize| {
            let mesh = dt_linear::triangulate::<D, N>(&sample(&mut Random::new(1), n), &Default::default());
            mesh.unwrap().work as f64 / n as f64
        };
        let (small, large) = (work(most / 16), work(most));
        assert!(large < 1.1 * small, "{D} dimensions: {small} and then {large}");
    }
}

#[test]
fn sixteen_times_the_points_cost_under_a_tenth_more_each() {
    check::<2, 3>(160_000);
    check::<3, 4>(80_000);
}
