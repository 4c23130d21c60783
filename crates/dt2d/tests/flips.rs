//! Flips and the lifting map, against the oracle and the lecture's analysis.

use std::collections::HashSet;

use dt2d::flips::{Fault, Flips};
use num_bigint::BigInt;
use simplex_mesh::{Cover, check};
use test_kit::samples::{self, EXPONENTS, scaled};
use test_kit::{Random, canonical, oracle};

type Point = [f64; 2];

fn sorted([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

/// The three directed sides of each triangle in turn.
fn sides(triangles: &[[u32; 3]]) -> impl Iterator<Item = [u32; 2]> {
    triangles
        .iter()
        .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
}

/// A sweep, after random flips.
fn scrambled<'a>(points: &'a [Point], random: &mut Random) -> Flips<'a> {
    let mut mesh = Flips::sweep(points).unwrap();
    let edges: Vec<_> = mesh.edges().collect();
    for _ in 0..3 * edges.len() {
        mesh.flip(edges[random.below(edges.len())]);
    }
    mesh
}

/// Six times the volume under the lifted triangles.
fn volume(rows: &[Vec<BigInt>], triangles: &[[u32; 3]]) -> BigInt {
    let prism = |[a, b, c]: [&Vec<BigInt>; 3]| {
        let heights: BigInt = [a, b, c].iter().map(|p| p[0].pow(2) + p[1].pow(2)).sum();
        ((&b[0] - &a[0]) * (&c[1] - &a[1]) - (&b[1] - &a[1]) * (&c[0] - &a[0])) * heights
    };
    triangles
        .iter()
        .map(|cell| prism(cell.map(|i| &rows[i as usize])))
        .sum()
}

#[test]
fn any_start_ends_at_the_oracles_triangles() {
    for seed in 0..280 {
        let exponent = EXPONENTS[seed as usize % 7];
        let points = scaled(&samples::degenerate::<2>(seed, 11), exponent);
        let expected = oracle::delaunay::<2, 3>(&points);
        let inserted = dt2d::mesh(&points).unwrap();

        let swept = Flips::sweep(&points).unwrap();
        for mut flips in [swept, scrambled(&points, &mut Random::new(seed))] {
            flips.run().for_each(drop);
            let mesh = flips.into_mesh();
            assert_eq!(canonical(&mesh.cells), expected, "{points:?}");
            assert_eq!(mesh.duplicates, inserted.duplicates);
            assert_eq!(mesh.dimension, inserted.dimension);
            check(&points, &mesh.cells, Some(&mesh.neighbours), Cover::Hull).unwrap();
        }
    }
}

#[test]
fn each_flip_lowers_the_lifted_surface_and_no_edge_returns() {
    let mut lowered = 0;
    let mut level = 0;
    for seed in 0..30 {
        let random = &mut Random::new(seed);
        let points = if seed % 2 == 0 {
            samples::uniform(random, 30)
        } else {
            samples::lattice(random, 30, 3)
        };
        let start = scrambled(&points, random);
        let rows = oracle::integers(&points);
        let mut before = volume(&rows, &start.triangles());
        let mut gone = HashSet::new();
        for (done, flip) in start.clone().run().enumerate() {
            // A run borrows its mesh, so replay it on a copy to see the triangles after this flip.
            let mut mesh = start.clone();
            assert_eq!(mesh.run().nth(done), Some(flip));
            let after = volume(&rows, &mesh.triangles());

            let [a, b] = flip.removed;
            let [right, left] = flip.added;
            let corners = [a, b, left, right].map(|i| points[i as usize]);
            // Between cocircular corners it is the tie rule's infinitesimals that go down.
            let is_tie =
                oracle::in_sphere(&corners, false) == 0 && oracle::in_sphere(&corners, true) > 0;
            let is_lower = after < before || (after == before && is_tie);
            assert!(is_lower, "{flip:?} of {points:?}");
            assert!(gone.insert(sorted(flip.removed)), "{points:?}");
            assert!(!gone.contains(&sorted(flip.added)), "{points:?}");

            lowered += usize::from(!is_tie);
            level += usize::from(is_tie);
            before = after;
        }
    }
    assert!(lowered > 500, "{lowered}");
    assert!(level > 10, "{level}");
}

#[test]
fn two_fans_between_two_rows_take_quadratically_many_flips() {
    for m in [10, 40, 160] {
        let points: Vec<_> = (0..2 * m + 2)
            .map(|i| [f64::from(i / 2), f64::from(i % 2)])
            .collect();
        let fans: Vec<_> = (0..m)
            .flat_map(|i| [[2 * i, 2 * i + 2, 1], [2 * i + 3, 2 * i + 1, 2 * m]])
            .collect();
        let flip_count = Flips::new(&points, &fans).unwrap().run().count();
        assert_eq!(flip_count as u32, m * (m - 1) / 2);
    }
}

/// The sides that have no triangle of the same label beyond them, each with its label.
fn borders(triangles: &[[u32; 3]], labels: &[u32]) -> HashSet<([u32; 2], u32)> {
    let labelled: HashSet<_> = sides(triangles)
        .enumerate()
        .map(|(i, side)| (side, labels[i / 3]))
        .collect();
    let is_border = |&([a, b], label): &([u32; 2], u32)| !labelled.contains(&([b, a], label));
    labelled.iter().copied().filter(is_border).collect()
}

#[test]
fn holes_borders_and_fixed_edges_stay_and_the_rest_is_locally_delaunay() {
    for seed in 0..200 {
        let random = &mut Random::new(seed);
        let points = samples::lattice::<2>(random, 30, 4);
        let mut triangles = scrambled(&points, random).triangles();
        triangles.retain(|_| random.below(8) > 0);
        let labels: Vec<_> = triangles
            .iter()
            .map(|_| u32::from(random.below(9) == 0))
            .collect();
        let fixed: Vec<_> = sides(&triangles)
            .filter(|_| random.below(12) == 0)
            .collect();

        let mut flips = Flips::new(&points, &triangles).unwrap();
        flips.fix(&fixed).unwrap();
        flips.fix_borders(&labels).unwrap();
        flips.run().for_each(drop);
        assert!(flips.edges().all(|edge| flips.is_locally_delaunay(edge)));

        let cells = flips.triangles();
        let verdict = check(&points, &cells, None, Cover::Regions(&labels, &fixed));
        let violation = verdict.map(|verdict| verdict.violation);
        assert_eq!(violation, Ok(None), "seed {seed}");
        for &edge in &fixed {
            assert!(sides(&cells).any(|side| side == edge), "seed {seed}");
        }
        let expected = borders(&triangles, &labels);
        assert_eq!(borders(&cells, &labels), expected, "seed {seed}");
    }
}

/// Whether two triangles on a small lattice have common inner points, by clipping one to the other.
fn overlap([a, b, c]: [Point; 3], other: [Point; 3]) -> bool {
    let area = |a: Point, b: Point, c: Point| {
        (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
    };

    let mut clipped = other.to_vec();
    for [a, b] in [[a, b], [b, c], [c, a]] {
        // Keep the part of the ring that is on the left of ab.
        let ring = std::mem::take(&mut clipped);
        for (&p, &q) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let from = area(a, b, p);
            let to = area(a, b, q);
            if from >= 0.0 {
                clipped.push(p);
            }
            if from * to < 0.0 {
                clipped.push([0, 1].map(|k| p[k] + (q[k] - p[k]) * from / (from - to)));
            }
        }
    }

    let common_area: f64 = clipped
        .windows(2)
        .map(|side| area(clipped[0], side[0], side[1]))
        .sum();
    common_area > 1e-9
}

#[test]
fn triangles_are_refused_just_if_two_overlap() {
    let mut accepted = 0;
    let mut refused = 0;
    for seed in 0..6000 {
        let random = &mut Random::new(seed);
        let points = samples::lattice::<2>(random, 12, 2 + seed as usize % 2);
        let corners = |cell: [u32; 3]| cell.map(|i| points[i as usize]);

        // For odd seeds, the first triangle that overlaps another is kept.
        let mut triangles = Vec::new();
        let may_overlap = seed % 2 == 1;
        let mut has_overlap = false;
        for _ in 0..40 {
            let cell = [(); 3].map(|()| random.below(12) as u32);
            let clashes = triangles
                .iter()
                .any(|&other| overlap(corners(cell), corners(other)));
            let is_allowed = !clashes || (may_overlap && !has_overlap);
            if geom_predicates::orient2d(corners(cell)).is_positive() && is_allowed {
                triangles.push(cell);
                has_overlap |= clashes;
            }
        }

        match Flips::new(&points, &triangles) {
            Ok(_) => {
                assert!(!has_overlap, "{triangles:?} of {points:?}");
                accepted += 1;
            }
            Err(Fault::Overlap(a, b)) => {
                assert_ne!(a, b);
                assert!(overlap(corners(triangles[a]), corners(triangles[b])));
                refused += 1;
            }
            Err(other) => panic!("{other}"),
        }
    }
    assert!(accepted > 2000, "{accepted}");
    assert!(refused > 2000, "{refused}");
}

#[test]
fn faults_name_their_triangle_or_edge() {
    let points = [
        [0.0, 0.0],
        [9.0, 0.0],
        [0.0, 9.0],
        [1.0, 1.0],
        [2.0, 1.0],
        [1.0, 2.0],
        [2.0, 2.0],
    ];
    let fault = |second| Flips::new(&points, &[[0, 1, 2], second]).unwrap_err();
    assert_eq!(fault([0, 1, 7]), Fault::NoSuchPoint(1));
    assert_eq!(fault([0, 3, 6]), Fault::Inverted(1));
    assert_eq!(fault([3, 5, 4]), Fault::Inverted(1));
    assert_eq!(fault([3, 4, 5]), Fault::Overlap(0, 1));

    let mut mesh = Flips::new(&points, &[[0, 1, 3], [0, 3, 2]]).unwrap();
    assert_eq!(mesh.fix(&[[3, 0], [1, 2]]).unwrap_err().index, 1);
    let edges: Vec<_> = mesh.edges().collect();
    for edge in edges {
        assert!(mesh.flip(edge).is_none(), "it is not convex");
    }

    let overflow = dt2d::lift(&[[1.0, 2.0], [0.0, 1e200]]).unwrap_err();
    assert_eq!(overflow.index, 1);
}

#[test]
fn the_triangles_are_the_lower_hull_of_the_lifted_points() {
    for seed in 0..20 {
        let points = samples::lattice::<2>(&mut Random::new(seed), 25, 6);
        let lifted = dt2d::lift(&points).unwrap();
        for cell in dt2d::mesh(&points).unwrap().cells {
            let [a, b, c] = cell.map(|i| lifted[i as usize]);
            for &p in &lifted {
                assert!(oracle::orientation(&[a, b, c, p]) >= 0, "{points:?}");
            }
        }
    }
}
