//! Voronoi diagrams against brute force in big integers, and their polygons against the box that
//! they tile.

use std::collections::BTreeSet;

use dt2d::voronoi::{End, Polygons, Rect, Voronoi};
use num_bigint::BigInt;
use test_kit::samples::{self, EXPONENTS, scaled};
use test_kit::{Random, oracle};

type Point = [f64; 2];

fn firsts(points: &[Point]) -> Vec<usize> {
    (0..points.len())
        .filter(|&i| !points[..i].contains(&points[i]))
        .collect()
}

/// The sites on each empty circle that has three or more.
fn empty_circles(points: &[Point]) -> BTreeSet<Vec<usize>> {
    let on_circle = |[a, b, c]: [Point; 3]| {
        firsts(points)
            .into_iter()
            .filter(|&i| oracle::in_sphere(&[a, b, c, points[i]], false) == 0)
            .collect()
    };
    oracle::delaunay::<2, 3>(points)
        .iter()
        .map(|cell| on_circle(cell.map(|i| points[i as usize])))
        .collect()
}

/// The squared distance from `p` to each of `points`, in a common unit.
fn distances(points: &[Point], p: Point) -> Vec<BigInt> {
    let mut rows = oracle::integers(&[points, &[p]].concat());
    let p = rows.pop().unwrap();
    rows.iter()
        .map(|q| (&q[0] - &p[0]).pow(2) + (&q[1] - &p[1]).pow(2))
        .collect()
}

#[test]
fn vertices_and_edges_are_those_of_the_empty_circles() {
    let mut crowded = 0;
    let mut lines = 0;
    for seed in 0..280 {
        let points = scaled(
            &samples::degenerate::<2>(seed, 12),
            EXPONENTS[seed as usize % 7],
        );
        let diagram = Voronoi::new(&points).unwrap();
        let circles = empty_circles(&points);
        let sites = diagram.vertex_sites();
        let circle = |vertex: u32| {
            circles
                .iter()
                .find(|all| all[..3] == sites[vertex as usize].map(|i| i as usize))
        };
        let found: BTreeSet<_> = (0..sites.len() as u32)
            .map(|vertex| circle(vertex).unwrap().clone())
            .collect();
        assert!(
            found == circles && sites.len() == circles.len(),
            "{points:?}"
        );
        let mut degrees = vec![0; sites.len()];
        for edge in diagram.edges() {
            for end in edge.ends {
                let End::Vertex(vertex) = end else { continue };
                assert!(
                    edge.sites
                        .iter()
                        .all(|&i| circle(vertex).unwrap().contains(&(i as usize))),
                    "{points:?}"
                );
                degrees[vertex as usize] += 1;
            }
            lines += usize::from(matches!(edge.ends, [End::Ideal(_), End::Ideal(_)]));
        }
        assert!(
            (0..)
                .zip(&degrees)
                .all(|(vertex, &degree)| degree == circle(vertex).unwrap().len()),
            "{points:?}"
        );
        assert_eq!(
            diagram.edges().count(),
            (firsts(&points).len() + sites.len()).saturating_sub(1),
            "Euler"
        );
        crowded += degrees.iter().filter(|&&degree| degree > 3).count();
    }
    assert!(crowded > 50 && lines > 20, "{crowded} {lines}");
}

#[test]
fn a_cell_is_a_chain_with_its_site_on_the_left() {
    for seed in 0..200 {
        let points = samples::lattice::<2>(&mut Random::new(seed), 20, 3);
        let diagram = Voronoi::new(&points).unwrap();
        let mut halves = 0;
        for site in 0..20 {
            let cell: Vec<_> = diagram.cell(site).collect();
            let a = points[site as usize];
            assert_eq!(cell.is_empty(), points[..site as usize].contains(&a));
            assert!(
                cell.windows(2)
                    .all(|pair| pair[0].ends[1] == pair[1].ends[0]),
                "{points:?}"
            );
            for edge in &cell {
                let along = match edge.ends.map(|end| match end {
                    End::Vertex(vertex) => Ok(diagram.vertices()[vertex as usize]),
                    End::Ideal(direction) => Err(direction),
                }) {
                    [Ok(p), Ok(q)] => [q[0] - p[0], q[1] - p[1]],
                    [Err(back), _] => back.map(|x| -x),
                    [_, Err(forth)] => forth,
                };
                let b = points[edge.sites[1] as usize];
                let angle = along[1].atan2(along[0]) - (b[1] - a[1]).atan2(b[0] - a[0]);
                assert!(
                    edge.sites[0] == site && angle.sin() > 0.0 && angle.cos().abs() < 1e-9,
                    "{points:?}"
                );
            }
            halves += cell.len();
        }
        assert_eq!(halves, 2 * diagram.edges().count());
    }
}

#[test]
fn vertices_are_accurate_for_slivers_at_every_scale() {
    for seed in 0..210 {
        let random = &mut Random::new(seed);
        let line: Vec<_> = (0..6)
            .map(|_| random.unit())
            .map(|t| [0.1 * t, 0.3 * t])
            .collect();
        let shape = [
            line,
            samples::circle(random, 6),
            samples::uniform(random, 6),
        ];
        let points = scaled(
            &shape[seed as usize % 3],
            EXPONENTS[seed as usize % 7].clamp(-900, 900),
        );
        let diagram = Voronoi::new(&points).unwrap();
        for (&vertex, sites) in diagram.vertices().iter().zip(diagram.vertex_sites()) {
            let [a, b, c] = sites.map(|i| points[i as usize]);
            let rows = oracle::integers(&[a, b, c, vertex]);
            let [e, f, v] = [1, 2, 3].map(|i| [0, 1].map(|k| &rows[i][k] - &rows[0][k]));
            let square = |u: &[BigInt; 2]| u[0].pow(2) + u[1].pow(2);
            let scale = 2 * (&e[0] * &f[1] - &e[1] * &f[0]);
            let exact = [
                square(&e) * &f[1] - square(&f) * &e[1],
                square(&f) * &e[0] - square(&e) * &f[0],
            ];
            let error = [0, 1].map(|k| &v[k] * &scale - &exact[k]);
            assert!(
                square(&error) << 80 < square(&exact),
                "{vertex:?} of {points:?}"
            );
        }
    }
}

/// Checks that the polygons are convex and, unless some were widened, that their areas sum exactly
/// to the box's.
#[track_caller]
fn tile(points: &[Point], rect: Rect) -> Polygons {
    let polygons = Voronoi::new(points).unwrap().polygons(rect);
    let low = rect.low();
    let high = rect.high();
    assert_eq!(polygons.iter().len(), points.len());
    assert!(
        polygons
            .corners
            .iter()
            .all(|p| (0..2).all(|k| (low[k]..=high[k]).contains(&p[k])))
    );
    let rows = oracle::integers(&[&polygons.corners[..], &[low, high]].concat());
    let area = |a: usize, b: usize, c: usize| {
        let along = |to: usize, k: usize| &rows[to][k] - &rows[a][k];
        along(b, 0) * along(c, 1) - along(b, 1) * along(c, 0)
    };
    let mut total = BigInt::ZERO;
    for range in polygons
        .starts
        .windows(2)
        .map(|ends| ends[0]..ends[1])
        .filter(|range| !range.is_empty())
    {
        for (a, b) in range.clone().zip(range.clone().cycle().skip(1)) {
            assert!(
                rows[a] != rows[b] && range.clone().all(|c| area(a, b, c) >= BigInt::ZERO),
                "{points:?}"
            );
        }
        let own: BigInt = range
            .clone()
            .skip(2)
            .map(|c| area(range.start, c - 1, c))
            .sum();
        assert!(own > BigInt::ZERO, "{points:?}");
        total += own;
    }
    let [.., low, high] = &rows[..] else {
        unreachable!()
    };
    let whole: BigInt = 2 * (&high[0] - &low[0]) * (&high[1] - &low[1]);
    let allowed = if polygons.widened.is_empty() {
        BigInt::ZERO
    } else {
        &whole >> 36
    };
    assert!(
        points.is_empty() || (total >= whole && total - whole <= allowed),
        "{points:?} in {rect:?}"
    );
    polygons
}

#[track_caller]
fn probe(points: &[Point], rect: Rect, random: &mut Random) -> Polygons {
    let diagram = Voronoi::new(points).unwrap();
    let polygons = tile(points, rect);
    for _ in 0..if points.is_empty() { 0 } else { 8 } {
        let p = [0, 1].map(|k| rect.low()[k] + random.unit() * (rect.high()[k] - rect.low()[k]));
        let distances = distances(points, p);
        let nearest = (0..points.len()).min_by_key(|&i| &distances[i]).unwrap();
        let ring = polygons.of(nearest as u32);
        let holds = ring
            .iter()
            .zip(ring.iter().cycle().skip(1))
            .all(|(&a, &b)| oracle::orientation(&[a, b, p]) >= 0);
        assert!(holds && !ring.is_empty(), "{p:?} among {points:?}");
        assert_eq!(
            distances[diagram.nearest(p).unwrap().unwrap() as usize],
            distances[nearest]
        );
    }
    polygons
}

#[test]
fn probes_fall_in_the_polygon_of_their_nearest_site() {
    for seed in 0..840 {
        let random = &mut Random::new(seed);
        let exponent = EXPONENTS[seed as usize % 7];
        let points = scaled(&samples::degenerate::<2>(seed, 14), exponent);
        // Boxes on half steps have vertices on their sides and edges through their corners.
        let low = [random.whole(5), random.whole(5)];
        let corners = scaled(
            &[low, low.map(|x| x + 1.0 + random.below(6) as f64)],
            exponent - 1,
        );
        let rect = if seed % 3 == 0 {
            Some(Rect::around(points.clone()))
        } else {
            Rect::new(corners[0], corners[1])
        };
        probe(&points, rect.unwrap(), random);
    }
}

#[test]
fn nearly_cocircular_sites_tile_exactly() {
    for seed in 0..60 {
        let random = &mut Random::new(seed);
        let (sin, cos) = random.unit().sin_cos();
        let shift = [0.0, 3.0, 5_118_838.1][seed as usize % 3];
        let lattice = samples::lattice(random, 300, 7)
            .into_iter()
            .map(|[x, y]| [cos * x - sin * y, sin * x + cos * y]);
        let shape = if seed % 2 == 0 {
            lattice.collect()
        } else {
            samples::circle(random, 2 * seed as usize)
        };
        let points: Vec<_> = shape.iter().map(|p| p.map(|x| x + shift)).collect();
        assert_eq!(
            probe(&points, Rect::around(points.clone()), random).widened,
            [],
            "seed {seed}"
        );
    }
}

#[test]
fn a_cell_with_a_dent_is_widened() {
    let widened = (0..20).map(|seed| {
        let random = &mut Random::new(seed);
        let points: Vec<_> = (0..40)
            .map(|i| [random.unit(), random.unit()].map(|x| x * 1e-20f64.powi(i % 2)))
            .collect();
        probe(&points, Rect::around(points.clone()), random)
            .widened
            .len()
    });
    assert!(widened.sum::<usize>() > 0);
}

#[test]
fn the_ends_of_the_range_have_cells() {
    let most = f64::MAX;
    let least = 5e-324;
    let flat = [[-most, 0.0], [most, 0.0], [0.0, 1.0]];
    assert_eq!(
        Voronoi::new(&flat).unwrap().vertices(),
        [[0.0, f64::NEG_INFINITY]]
    );
    for points in [
        &flat[..],
        &[[most, most]],
        &[[0.0, 0.0], [least, 0.0], [0.0, 3.0 * least]],
    ] {
        tile(points, Rect::around(points.to_vec()));
    }
    assert_eq!(
        [
            Rect::new([0.0; 2], [1.0, 0.0]),
            Rect::new([0.0; 2], [1.0, f64::INFINITY])
        ],
        [None; 2]
    );
}
