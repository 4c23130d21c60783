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

fn sides(triangles: &[[u32; 3]]) -> impl Iterator<Item = ([u32; 2], u32)> {
    triangles
        .iter()
        .flat_map(|&[a, b, c]| [([a, b], c), ([b, c], a), ([c, a], b)])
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
        let points = scaled(
            &samples::degenerate::<2>(seed, 11),
            EXPONENTS[seed as usize % 7],
        );
        let expected = oracle::delaunay::<2, 3>(&points);
        let inserted = dt2d::mesh(&points).unwrap();
        for mut flips in [
            Flips::sweep(&points).unwrap(),
            scrambled(&points, &mut Random::new(seed)),
        ] {
            flips.run().for_each(drop);
            let mesh = flips.into_mesh();
            assert_eq!(canonical(&mesh.cells), expected, "{points:?}");
            assert_eq!(
                (&mesh.duplicates, mesh.dimension),
                (&inserted.duplicates, inserted.dimension)
            );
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
            let mut mesh = start.clone();
            assert_eq!(mesh.run().nth(done), Some(flip));
            let after = volume(&rows, &mesh.triangles());
            let corners = [
                flip.removed[0],
                flip.removed[1],
                flip.added[1],
                flip.added[0],
            ]
            .map(|i| points[i as usize]);
            // Between cocircular corners it is the tie rule's infinitesimals that go down.
            let is_tie =
                oracle::in_sphere(&corners, false) == 0 && oracle::in_sphere(&corners, true) > 0;
            assert!(
                after < before || (after == before && is_tie),
                "{flip:?} of {points:?}"
            );
            assert!(
                gone.insert(sorted(flip.removed)) && !gone.contains(&sorted(flip.added)),
                "{points:?}"
            );
            lowered += usize::from(!is_tie);
            level += usize::from(is_tie);
            before = after;
        }
    }
    assert!(lowered > 500 && level > 10, "{lowered} {level}");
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
        assert_eq!(
            Flips::new(&points, &fans).unwrap().run().count() as u32,
            m * (m - 1) / 2
        );
    }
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
            .map(|side| side.0)
            .filter(|_| random.below(12) == 0)
            .collect();
        let mut flips = Flips::new(&points, &triangles).unwrap();
        flips.fix(&fixed).unwrap();
        flips.fix_borders(&labels).unwrap();
        flips.run().for_each(drop);
        assert!(flips.edges().all(|edge| flips.is_locally_delaunay(edge)));
        let cells = flips.triangles();
        let verdict = check(&points, &cells, None, Cover::Regions(&labels, &fixed));
        assert_eq!(
            verdict.map(|verdict| verdict.violation),
            Ok(None),
            "seed {seed}"
        );
        assert!(
            fixed
                .iter()
                .all(|&edge| sides(&cells).any(|side| side.0 == edge)),
            "seed {seed}"
        );
        let rim = |cells: &[[u32; 3]]| {
            let all: HashSet<_> = sides(cells)
                .enumerate()
                .map(|(i, side)| (side.0, labels[i / 3]))
                .collect();
            HashSet::<_>::from_iter(
                all.iter()
                    .copied()
                    .filter(|&([a, b], label)| !all.contains(&([b, a], label))),
            )
        };
        assert_eq!(rim(&cells), rim(&triangles), "seed {seed}");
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
    clipped
        .windows(2)
        .map(|side| area(clipped[0], side[0], side[1]))
        .sum::<f64>()
        > 1e-9
}

#[test]
fn triangles_are_refused_just_if_two_overlap() {
    let mut counts = [0; 2];
    for seed in 0..6000 {
        let random = &mut Random::new(seed);
        let points = samples::lattice::<2>(random, 12, 2 + seed as usize % 2);
        let corners = |cell: [u32; 3]| cell.map(|i| points[i as usize]);
        let mut triangles = Vec::new();
        let mut strays = seed % 2;
        for _ in 0..40 {
            let cell = [(); 3].map(|()| random.below(12) as u32);
            let clashes = triangles
                .iter()
                .any(|&other| overlap(corners(cell), corners(other)));
            if geom_predicates::orient2d(corners(cell)).is_positive() && (!clashes || strays > 0) {
                triangles.push(cell);
                strays -= u64::from(clashes);
            }
        }
        match Flips::new(&points, &triangles) {
            Ok(_) => assert_eq!(strays, seed % 2, "{triangles:?} of {points:?}"),
            Err(Fault::Overlap(a, b)) => {
                assert!(a != b && overlap(corners(triangles[a]), corners(triangles[b])))
            }
            Err(other) => panic!("{other}"),
        }
        counts[usize::from(strays == seed % 2)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 2000), "{counts:?}");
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
    let expected = [
        Fault::NoSuchPoint(1),
        Fault::Inverted(1),
        Fault::Inverted(1),
        Fault::Overlap(0, 1),
    ];
    assert_eq!(
        [[0, 1, 7], [0, 3, 6], [3, 5, 4], [3, 4, 5]].map(fault),
        expected
    );
    let mut mesh = Flips::new(&points, &[[0, 1, 3], [0, 3, 2]]).unwrap();
    assert_eq!(mesh.fix(&[[3, 0], [1, 2]]).unwrap_err().index, 1);
    assert!(
        Vec::from_iter(mesh.edges())
            .into_iter()
            .all(|edge| mesh.flip(edge).is_none()),
        "it is not convex"
    );
    assert_eq!(
        dt2d::lift(&[[1.0, 2.0], [0.0, 1e200]]).unwrap_err().index,
        1
    );
}

#[test]
fn the_triangles_are_the_lower_hull_of_the_lifted_points() {
    for seed in 0..20 {
        let points = samples::lattice::<2>(&mut Random::new(seed), 25, 6);
        let lifted = dt2d::lift(&points).unwrap();
        for cell in dt2d::mesh(&points).unwrap().cells {
            let [a, b, c] = cell.map(|i| lifted[i as usize]);
            assert!(
                lifted
                    .iter()
                    .all(|&p| oracle::orientation(&[a, b, c, p]) >= 0),
                "{points:?}"
            );
        }
    }
}
