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
        assert!(mesh.cells.len() > n / 2 && mesh.work as f64 > size);
        assert!(
            mesh.work as f64 <= factor * size * size.log2(),
            "{} steps for {size} points",
            mesh.work
        );
    }
}

#[test]
fn divide_and_conquer_takes_n_log_n_steps() {
    for shape in [outlines::comb, outlines::spiral, outlines::sieve] {
        for turned in [false, true] {
            let turn = |ring: Vec<[f64; 2]>| {
                ring.into_iter()
                    .map(|[x, y]| if turned { [y, x] } else { [x, y] })
                    .collect()
            };
            let rings = |n| {
                shape(&mut Random::new(1), n)
                    .into_iter()
                    .map(turn)
                    .collect::<Vec<_>>()
            };
            is_linearithmic(Algorithm::Hierarchical, 4.0, |n| region(&rings(n)));
        }
    }
}

#[test]
fn insertion_takes_n_log_n_steps_where_edges_cross_a_row_of_points() {
    let crowded = |n| {
        let random = &mut Random::new(1);
        Region::new()
            .line(&outlines::comb(random, n / 20)[0])
            .points(
                &samples::uniform::<2>(random, n)
                    .iter()
                    .map(|p| [p[0], 0.02])
                    .collect::<Vec<_>>(),
            )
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
    assert!(
        auto.algorithm == Algorithm::Hierarchical && auto.work < build(Algorithm::Insertion).work
    );
    assert_eq!(
        cdt_hier::triangulate(&Region::new().points(&rows))
            .unwrap()
            .algorithm,
        Algorithm::Insertion
    );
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
    for &algorithm in Algorithm::ALL {
        let mesh = Constrained::new()
            .algorithm(algorithm)
            .mesh(&region(&rings))
            .unwrap();
        assert_eq!(
            (mesh.cells.len(), mesh.depths.iter().max()),
            (4 * COUNT, Some(&(COUNT as u32 / 2 - 1)))
        );
    }
    let mut map = Hierarchy::new();
    let top = map.insert(region(&rings[..1]));
    let mut last = top;
    for ring in rings[1..].chunks(1) {
        last = map.insert_within(last, region(ring));
    }
    assert_eq!(
        (
            map.triangulate(&Constrained::new()).unwrap().len(),
            map.depth(last)
        ),
        (COUNT, Some(COUNT - 1))
    );
    assert!(map.remove(top).is_some() && map.keys().next().is_none());

    let points = rings.concat();
    let mut layer = Layer::new(&points);
    for i in 0..COUNT - 1 {
        layer = layer.polygon([4 * i..4 * i + 4, 4 * i + 4..4 * i + 8]);
    }
    let mesh = Constrained::new().layer(&layer).unwrap();
    assert!(mesh.depths == mesh.regions && mesh.cells.len() == 8 * (COUNT - 1));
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
    assert!(
        mesh.added > 1 && mesh.work < 20 * crossings,
        "{} steps",
        mesh.work
    );
}
