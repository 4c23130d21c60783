//! The validator accepts the oracle's meshes, and rejects every single change to one.

use simplex_mesh::{Cover, Fault, RIM, check};
use test_kit::{oracle, samples};

fn damage<const D: usize, const N: usize>(points: &[[f64; D]]) -> usize {
    let mut cells = oracle::delaunay::<D, N>(points);
    for cell in &mut cells {
        if oracle::orientation(&cell.map(|i| points[i as usize])) < 0 {
            cell.swap(0, 1);
        }
    }
    let verdict =
        |cells: &[[u32; N]]| check(points, cells, None, Cover::Hull).map(|verdict| verdict.violation);
    assert_eq!(verdict(&cells), Ok(None), "{points:?}");
    for at in 0..cells.len() {
        let (mut removed, mut inverted) = (cells.clone(), cells.clone());
        removed.remove(at);
        inverted[at].swap(1, 2);
        assert!(
            matches!(verdict(&removed), Err(Fault::Gap(_) | Fault::Unused(_))),
            "{points:?} without {at}"
        );
        assert!(check(points, &removed, None, Cover::Any).is_ok());
        assert_eq!(verdict(&inverted), Err(Fault::Inverted(at)));
        assert_eq!(verdict(&[&cells[..], &[cells[at]]].concat()), Err(Fault::Overlap(at, cells.len())));
    }
    let alone = check(points, &cells, Some(&vec![[RIM; N]; cells.len()]), Cover::Hull);
    assert_eq!(alone.is_ok(), cells.len() < 2);
    cells.len()
}

#[test]
fn a_cell_removed_inverted_or_doubled_is_a_fault() {
    let flat =
        |seed| samples::degenerate::<2>(seed, 12).iter().map(|&[x, y]| [x, y, 0.0]).collect::<Vec<_>>();
    assert!((0..100).map(|seed| damage::<3, 4>(&samples::degenerate(seed, 10))).sum::<usize>() > 300);
    assert!((0..100).map(|seed| damage::<3, 3>(&flat(seed))).sum::<usize>() > 300);
    assert!((0..40).map(|seed| damage::<4, 5>(&samples::degenerate(seed, 10))).sum::<usize>() > 100);
    assert!((0..30).map(|seed| damage::<6, 7>(&samples::degenerate(seed, 10))).sum::<usize>() > 50);
}

#[test]
fn a_fan_that_winds_twice_is_a_fault() {
    let star =
        (0..5).map(|i| (f64::from(i) * 0.8 * std::f64::consts::PI).sin_cos()).map(|(y, x)| [x, y, 0.0]);
    let points: Vec<_> = star.chain([[0.0; 3]]).collect();
    let cells: Vec<_> = (0..5).map(|i| [5, i, (i + 1) % 5]).collect();
    assert!(matches!(check(&points, &cells, None, Cover::Hull), Err(Fault::Overlap(..))));
    assert_eq!(check(&points, &[[0, 1, 6]], None, Cover::Any), Err(Fault::NoSuchPoint(0)));
}
