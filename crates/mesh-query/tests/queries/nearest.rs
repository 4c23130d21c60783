//! The nearest point, against a search of all.

use mesh_query::{Nearest, Query, RIM};
use test_kit::{Random, samples};

fn check<const D: usize>() {
    for (seed, exponent) in (0..12).zip(samples::EXPONENTS.into_iter().cycle()) {
        // Small whole numbers are full of ties, and their distances are exact.
        let random = &mut Random::new(seed);
        let points = samples::lattice::<D>(random, 150, 5);
        let queries = samples::lattice::<D>(random, 300, 8);
        let nearest = Nearest::new(&samples::scaled(&points, exponent)).unwrap();
        let found = nearest
            .find_all(&samples::scaled(&queries, exponent), &Query::new())
            .unwrap();

        for (p, found) in queries.iter().zip(found) {
            let square_distance = |&at: &usize| {
                let squares = (0..D).map(|k| (points[at][k] - p[k]).powi(2));
                squares.sum::<f64>() as u64
            };
            let expected = (0..points.len()).min_by_key(square_distance);
            assert_eq!(Some(found as usize), expected, "seed {seed}, {p:?}");
        }
    }
}

#[test]
fn the_first_of_the_nearest_is_found_at_every_scale() {
    check::<2>();
    check::<3>();
    check::<6>();
}

#[test]
fn a_difference_that_rounding_hides_is_seen() {
    let nearest = Nearest::new(&[[1.0, 1e-20], [-1.0, 0.0]]).unwrap();
    assert_eq!(nearest.nearest([0.0, 0.0]), Some(1));
    assert_eq!(nearest.nearest([f64::NAN, 0.0]), None);

    let empty = Nearest::<2>::new(&[]).unwrap();
    assert_eq!(empty.find_all(&[[0.0; 2]], &Query::new()).unwrap(), [RIM]);
}
