//! The nearest-neighbour graph against all pairs, in big integers.

use dt_linear::NeighbourGraph;
use test_kit::samples::{self, EXPONENTS, scaled};
use test_kit::{Random, oracle};

#[track_caller]
fn check<const D: usize>(points: &[[f64; D]]) {
    let whole = oracle::integers(points);
    let nearest = |i: usize| {
        let squared_distance = |k: &usize| {
            (0..D)
                .map(|axis| (&whole[i][axis] - &whole[*k][axis]).pow(2))
                .reduce(|a, b| a + b)
        };
        (0..points.len())
            .filter(|&k| k != i)
            .min_by_key(squared_distance)
            .map(|k| k as u32)
    };
    let expected: Vec<_> = (0..points.len()).filter_map(nearest).collect();

    let graph = NeighbourGraph::new(points).unwrap();
    assert_eq!(graph.nearest, expected, "{points:?}");
}

fn check_all<const D: usize>() {
    for seed in 0..14 {
        let random = &mut Random::new(seed);
        let exponent = EXPONENTS[seed as usize % 7];
        check(&scaled(&samples::degenerate::<D>(seed, 150), exponent));

        // A lattice among the subnormal numbers, or just short of overflow. It takes two steps,
        // because the lesser factor is itself subnormal.
        let [first, second] = [[-1022, -51], [1021, 0]][seed as usize % 2];
        let lattice = samples::lattice::<D>(random, 4 * seed as usize, 7);
        check(&scaled(&scaled(&lattice, first), second));
    }

    let random = &mut Random::new(1);
    check(&samples::clusters::<D>(random, 300));

    // Each point has a scale of its own.
    let mut scattered = samples::lattice::<D>(random, 100, 9);
    for p in scattered.iter_mut() {
        *p = scaled(&[*p], 250 * random.whole(4) as i32)[0];
    }
    check(&scattered);
}

#[test]
fn ties_duplicates_and_extreme_scales() {
    check_all::<2>();
    check_all::<3>();
    check_all::<6>();
    check(&[[1.0, 2.0]]);
    check(&[[1.0, 2.0]; 3]);
}

#[test]
fn neither_a_far_point_nor_an_empty_circle_costs_much() {
    let random = &mut Random::new(1);
    let far = [samples::uniform(random, 20_000), vec![[1e250, 0.0]]].concat();
    let wheel = [samples::circle(random, 20_000), vec![[0.0; 2]]].concat();
    for points in [far, wheel] {
        let work = NeighbourGraph::new(&points).unwrap().work;
        assert!(work < 60 * 20_000, "{work}");
    }
}
