//! Insertion one by one, against the brute-force oracle.

use bowyer_watson::{GHOST, Stepwise};
use test_kit::{Random, canonical, oracle, samples};

/// The living cells that do not touch the ghost. Corners are renumbered to leave the ghost out.
fn finite_cells(engine: Stepwise) -> Vec<[u32; 4]> {
    let complex = engine.into_complex();
    let mut cells = Vec::new();
    for (cell, &is_dead) in complex.corners.iter().zip(&complex.dead) {
        if !is_dead && !cell.contains(&GHOST) {
            cells.push(cell.map(|corner| corner - 1));
        }
    }
    cells
}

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

        // A point on the box is refused, and so is one that is not a number.
        assert_eq!(engine.insert([3.0, 0.0, 0.0], 0, |_| true), Ok(None));
        assert_eq!(engine.insert([f64::NAN; 3], 0, |_| true), Ok(None));

        let points: Vec<_> = engine.points().skip(1).collect();
        let expected = canonical(&oracle::delaunay::<3, 4>(&points));
        assert_eq!(canonical(&finite_cells(engine)), expected, "seed {seed}");
    }
    assert!(repeats > 10);
}
