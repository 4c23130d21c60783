//! Counted work as the input grows, and depth that must not reach the stack.

use cdt_hier::{Algorithm, Constrained, Crossings, Hierarchy, Layer, Region};
use test_kit::{Random, outlines, samples};

fn region(rings: &[Vec<[f64; 2]>]) -> Region {
    let mut region = Region::new();
    for ring in rings {
        region = region.ring(ring);
    }
    region
}

/// Asserts that the work is at most `factor` N log N, for N of a thousand and of a hundred
/// thousand.
#[track_caller]
fn is_linearithmic(algorithm: Algorithm, factor: f64, shape: impl Fn(usize) -> Region) {
    for n in [1000, 100_000] {
        let mesh = Constrained::new()
            .algorithm(algorithm)
            .crossings(Crossings::Split)
            .mesh(&shape(n))
            .unwrap();
        let size = mesh.points.len() as f64;
        let work = mesh.work as f64;
        assert!(mesh.cells.len() > n / 2);
        assert!(work > size);
        let bound = factor * size * size.log2();
        assert!(work <= bound, "{work} steps for {size} points");
    }
}

#[test]
fn divide_and_conquer_takes_n_log_n_steps() {
    for shape in [outlines::comb, outlines::spiral, outlines::sieve] {
        for turned in [false, true] {
            is_linearithmic(Algorithm::Hierarchical, 4.0, |n| {
                let mut rings = shape(&mut Random::new(1), n);
                if turned {
                    for point in rings.iter_mut().flatten() {
                        point.swap(0, 1);
                    }
                }
                region(&rings)
            });
        }
    }
}

#[test]
fn insertion_takes_n_log_n_steps_where_edges_cross_a_row_of_points() {
    let crowded = |n| {
        let random = &mut Random::new(1);
        let comb = outlines::comb(random, n / 20);
        let scattered = samples::uniform::<2>(random, n);
        let row: Vec<_> = scattered.iter().map(|p| [p[0], 0.02]).collect();
        Region::new().line(&comb[0]).points(&row)
    };
    is_linearithmic(Algorithm::Auto, 4.0, crowded);
    is_linearithmic(Algorithm::Insertion, 4.0, crowded);
}

#[test]
fn auto_gives_up_insertion_where_the_edges_cost_too_much() {
    // Each line that goes in crosses all the triangles between a row of points and the nearest line
    // so far.
    let random = &mut Random::new(1);
    let rows: Vec<_> = (0..100_000)
        .map(|i| [random.unit(), f64::from(i % 2) + 1e-9 * random.unit()])
        .collect();
    let heights = (1..5000).map(|i| f64::from(i) / 5000.0);
    let mut stripes = Region::new().points(&rows);
    for y in heights {
        stripes = stripes.line(&[[-1.0, y], [2.0, y]]);
    }
    let build = |algorithm| {
        Constrained::new()
            .algorithm(algorithm)
            .mesh(&stripes)
            .unwrap()
    };

    let auto = build(Algorithm::Auto);
    assert_eq!(auto.algorithm, Algorithm::Hierarchical);
    assert!(auto.work < build(Algorithm::Insertion).work);

    let without_lines = cdt_hier::triangulate(&Region::new().points(&rows)).unwrap();
    assert_eq!(without_lines.algorithm, Algorithm::Insertion);
}

#[test]
fn few_crossings_among_many_long_edges_are_found_in_n_log_n_steps() {
    let crossed =
        |n| region(&outlines::comb(&mut Random::new(1), n)).line(&[[0.5, -1.0], [0.6, 2.0]]);
    is_linearithmic(Algorithm::Hierarchical, 10.0, crossed);
}

#[test]
fn a_hundred_thousand_nested_rings() {
    const COUNT: usize = 100_000;
    let rings: Vec<_> = (0..COUNT)
        .map(|i| (COUNT - i) as f64)
        .map(|r| vec![[-r, -r], [r, -r], [r, r], [-r, r]])
        .collect();

    // As the rings of one region.
    for &algorithm in Algorithm::ALL {
        let mesh = Constrained::new()
            .algorithm(algorithm)
            .mesh(&region(&rings))
            .unwrap();
        assert_eq!(mesh.cells.len(), 4 * COUNT);
        assert_eq!(mesh.depths.iter().max(), Some(&(COUNT as u32 / 2 - 1)));
    }

    // As a hierarchy, each within the last.
    let mut map = Hierarchy::new();
    let top = map.insert(region(&rings[..1]));
    let mut last = top;
    for ring in rings[1..].chunks(1) {
        last = map.insert_within(last, region(ring));
    }
    assert_eq!(map.triangulate(&Constrained::new()).unwrap().len(), COUNT);
    assert_eq!(map.depth(last), Some(COUNT - 1));
    assert!(map.remove(top).is_some());
    assert!(map.keys().next().is_none());

    // As a layer, in which each polygon fills the hole of the last.
    let points = rings.concat();
    let mut layer = Layer::new(&points);
    for i in 0..COUNT - 1 {
        layer = layer.polygon([4 * i..4 * i + 4, 4 * i + 4..4 * i + 8]);
    }
    let mesh = Constrained::new().layer(&layer).unwrap();
    assert!(mesh.depths == mesh.regions);
    assert_eq!(mesh.cells.len(), 8 * (COUNT - 1));
}

#[test]
fn lines_through_nearly_one_point_take_a_few_steps_for_each_crossing() {
    let count = 200;
    let mut star = Region::new();
    for [x, y] in samples::circle(&mut Random::new(1), count) {
        star = star.line(&[[0.3 + x, 0.7 + y], [0.3 - x, 0.7 - y]]);
    }
    let mesh = Constrained::new()
        .crossings(Crossings::Split)
        .mesh(&star)
        .unwrap();
    let crossings = (count * count / 2) as u64;
    assert!(mesh.added > 1);
    assert!(mesh.work < 20 * crossings, "{} steps", mesh.work);
}
