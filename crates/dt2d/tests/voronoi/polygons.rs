//! The clipped polygons against the box that they tile.

use dt2d::voronoi::{Polygons, Rect, Voronoi};
use num_bigint::BigInt;
use test_kit::samples::{self, EXPONENTS, scaled};
use test_kit::{Random, oracle};

use crate::Point;

/// The squared distance from `p` to each of `points`, in a common unit.
fn distances(points: &[Point], p: Point) -> Vec<BigInt> {
    let mut rows = oracle::integers(&[points, &[p]].concat());
    let p = rows.pop().unwrap();
    rows.iter()
        .map(|q| (&q[0] - &p[0]).pow(2) + (&q[1] - &p[1]).pow(2))
        .collect()
}

/// Twice the area of a polygon, which must be convex, counterclockwise and not flat.
#[track_caller]
fn convex_area(corners: &[Vec<BigInt>], points: &[Point]) -> BigInt {
    let area = |a: usize, b: usize, c: usize| {
        let along = |to: usize, k: usize| &corners[to][k] - &corners[a][k];
        along(b, 0) * along(c, 1) - along(b, 1) * along(c, 0)
    };
    let n = corners.len();
    for a in 0..n {
        let b = (a + 1) % n;
        assert_ne!(corners[a], corners[b], "{points:?}");
        assert!((0..n).all(|c| area(a, b, c) >= BigInt::ZERO), "{points:?}");
    }

    let total: BigInt = (2..n).map(|c| area(0, c - 1, c)).sum();
    assert!(total > BigInt::ZERO, "{points:?}");
    total
}

/// Checks that the polygons are convex and, unless some were widened, that their areas sum exactly
/// to the box's.
#[track_caller]
fn tile(points: &[Point], rect: Rect) -> Polygons {
    let polygons = Voronoi::new(points).unwrap().polygons(rect);
    let low = rect.low();
    let high = rect.high();
    assert_eq!(polygons.iter().len(), points.len());
    for p in &polygons.corners {
        assert!((0..2).all(|k| (low[k]..=high[k]).contains(&p[k])));
    }

    let rows = oracle::integers(&[&polygons.corners[..], &[low, high]].concat());
    let mut total = BigInt::ZERO;
    for ends in polygons.starts.windows(2) {
        let corners = &rows[ends[0]..ends[1]];
        if !corners.is_empty() {
            total += convex_area(corners, points);
        }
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
    if !points.is_empty() {
        assert!(total >= whole, "{points:?} in {rect:?}");
        assert!(total - whole <= allowed, "{points:?} in {rect:?}");
    }
    polygons
}

/// Tiles `rect`, and checks that random places in it fall in the polygon of their nearest site.
#[track_caller]
fn probe(points: &[Point], rect: Rect, random: &mut Random) -> Polygons {
    let diagram = Voronoi::new(points).unwrap();
    let polygons = tile(points, rect);
    if points.is_empty() {
        return polygons;
    }

    for _ in 0..8 {
        let p = [0, 1].map(|k| rect.low()[k] + random.unit() * (rect.high()[k] - rect.low()[k]));
        let distances = distances(points, p);
        let nearest = (0..points.len()).min_by_key(|&i| &distances[i]).unwrap();
        let ring = polygons.of(nearest as u32);
        let holds = ring
            .iter()
            .zip(ring.iter().cycle().skip(1))
            .all(|(&a, &b)| oracle::orientation(&[a, b, p]) >= 0);
        assert!(!ring.is_empty(), "{p:?} among {points:?}");
        assert!(holds, "{p:?} among {points:?}");

        let found = diagram.nearest(p).unwrap().unwrap();
        assert_eq!(distances[found as usize], distances[nearest]);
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
        let high = low.map(|x| x + 1.0 + random.below(6) as f64);
        let corners = scaled(&[low, high], exponent - 1);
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

        let polygons = probe(&points, Rect::around(points.clone()), random);
        assert_eq!(polygons.widened, [], "seed {seed}");
    }
}

#[test]
fn a_cell_with_a_dent_is_widened() {
    let mut widened = 0;
    for seed in 0..20 {
        let random = &mut Random::new(seed);
        let points: Vec<_> = (0..40)
            .map(|i| [random.unit(), random.unit()].map(|x| x * 1e-20f64.powi(i % 2)))
            .collect();
        let polygons = probe(&points, Rect::around(points.clone()), random);
        widened += polygons.widened.len();
    }
    assert!(widened > 0);
}

#[test]
fn the_ends_of_the_range_have_cells() {
    let most = f64::MAX;
    let least = 5e-324;
    let flat = [[-most, 0.0], [most, 0.0], [0.0, 1.0]];
    let diagram = Voronoi::new(&flat).unwrap();
    assert_eq!(diagram.vertices(), [[0.0, f64::NEG_INFINITY]]);

    for points in [
        &flat[..],
        &[[most, most]],
        &[[0.0, 0.0], [least, 0.0], [0.0, 3.0 * least]],
    ] {
        tile(points, Rect::around(points.to_vec()));
    }

    assert_eq!(Rect::new([0.0; 2], [1.0, 0.0]), None);
    assert_eq!(Rect::new([0.0; 2], [1.0, f64::INFINITY]), None);
}
