//! Insertion one by one, against the brute-force oracle.

use bowyer_watson::{GHOST, Stepwise};
use test_kit::{Random, canonical, oracle, samples};

#[test]
fn the_points_that_are_accepted_get_their_delaunay_cells() {
    let mut repeats = 0;
    for seed in 0..30 {
        let mut random = Random::new(seed);
        let mut engine = Stepwise::in_box([[-3.0; 3], [3.0; 3]]).unwrap();
        for point in samples::lattice::<3>(&mut random, 12, 1) {
            let is_repeat = engine.points().skip(1).any(|other| other == point);
            let is_wanted = random.below(4) > 0;
            let near = random.below(engine.complex().dead.len()) as u32;
            let made = engine.insert(point, near, |_| is_wanted).unwrap();
            assert_eq!(made.is_some(), is_wanted && !is_repeat, "seed {seed}");
            repeats += usize::from(is_repeat);
        }
        assert_eq!(engine.insert([3.0, 0.0, 0.0], 0, |_| true), Ok(None));
        assert_eq!(engine.insert([f64::NAN; 3], 0, |_| true), Ok(None));

        let points: Vec<_> = engine.points().skip(1).collect();
        let complex = engine.into_complex();
        let finite = complex
            .corners
            .iter()
            .zip(&complex.dead)
            .filter(|(cell, dead)| !**dead && !cell.contains(&GHOST));
        let cells: Vec<_> = finite
            .map(|(cell, _)| cell.map(|corner| corner - 1))
            .collect();
        assert_eq!(
            canonical(&cells),
            canonical(&oracle::delaunay::<3, 4>(&points)),
            "seed {seed}"
        );
    }
    assert!(repeats > 10);
}
