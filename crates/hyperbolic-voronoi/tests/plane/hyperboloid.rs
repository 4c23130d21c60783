//! The oracle: brute force in big integers, on the hyperboloid x² + y² - t² = -1. There the
//! distance d between u and v has cosh d = <u, v>, for the product that [`form`] computes.
//!
//! It uses no circle, no triangulation and none of the product's formulas.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use hyperbolic_voronoi::Model;
use num_bigint::BigInt;
use test_kit::oracle::integers;

use crate::Point;

type Vector = [BigInt; 3];

/// A fraction whose denominator is positive.
struct Ratio {
    numerator: BigInt,
    denominator: BigInt,
}

/// A point of the hyperboloid, as a vector over a denominator.
struct Lifted {
    index: u32,
    vector: Vector,
    denominator: BigInt,
}

/// The limit that a site puts on the parameter of a bisector.
struct Limit {
    value: Ratio,
    site: u32,
}

/// The sites on a vertex's circle. An ideal end has none.
pub(crate) type Circle = BTreeSet<u32>;

/// <u, v> = tt' - xx' - yy', for u = (x, y, t) and v = (x', y', t').
fn form(u: &Vector, v: &Vector) -> BigInt {
    &u[2] * &v[2] - &u[0] * &v[0] - &u[1] * &v[1]
}

fn less(a: &Ratio, b: &Ratio) -> bool {
    &a.numerator * &b.denominator < &b.numerator * &a.denominator
}

fn least<'a>(ratios: impl Iterator<Item = &'a Ratio>) -> Option<&'a Ratio> {
    ratios.reduce(|a, b| if less(b, a) { b } else { a })
}

/// Each point on the hyperboloid.
fn lift(model: Model, points: &[Point]) -> Vec<Lifted> {
    // All coordinates are scaled to integers together. An extra point tells what became of 1.
    let mut rows = integers(&[points, &[[1.0, 0.0]]].concat());
    let one = rows.pop().unwrap().swap_remove(0);

    let lift = |(index, p): (u32, &Vec<BigInt>)| {
        let x = 2 * &p[0] * &one;
        let y = 2 * &p[1] * &one;
        let square = p[0].pow(2) + p[1].pow(2);
        let unit = one.pow(2);
        let t = &square + &unit;
        let (vector, denominator) = if model == Model::Disk {
            ([x, y, t], unit - square)
        } else {
            ([x, square - unit, t], y)
        };
        Lifted {
            index,
            vector,
            denominator,
        }
    };
    (0..).zip(&rows).map(lift).collect()
}

/// The points that are nearest to `p`.
pub(crate) fn nearest(model: Model, points: &[Point], p: Point) -> Vec<u32> {
    let mut sites = lift(model, &[points, &[p]].concat());
    let p = sites.pop().unwrap().vector;
    let cosh_distance = |site: Lifted| Ratio {
        numerator: form(&p, &site.vector),
        denominator: site.denominator,
    };
    // They all lack the denominator of `p`, which does not change their order.
    let distances: Vec<Ratio> = sites.into_iter().map(cosh_distance).collect();
    let Some(shortest) = least(distances.iter()) else {
        return Vec::new();
    };

    let mut nearest = Vec::new();
    for (index, distance) in (0..).zip(&distances) {
        if !less(shortest, distance) {
            nearest.push(index);
        }
    }
    nearest
}

/// For each pair of sites that has an edge, its two ends in ascending order.
pub(crate) fn edges(model: Model, points: &[Point]) -> BTreeMap<[u32; 2], [Circle; 2]> {
    let mut sites = lift(model, points);
    // Duplicates have no cells.
    sites.retain(|site| {
        let index = site.index as usize;
        !points[..index].contains(&points[index])
    });

    let mut edges = BTreeMap::new();
    for k in 0..sites.len() {
        for i in 0..k {
            if let Some(ends) = edge(&sites, [i, k]) {
                edges.insert([sites[i].index, sites[k].index], ends);
            }
        }
    }
    edges
}

/// The points m + s n for s² < <m, m> / -<n, n>, where m is the middle of two sites and n is
/// orthogonal to both.
struct Bisector {
    m: Vector,
    n: Vector,
}

impl Bisector {
    fn new(first: &Lifted, second: &Lifted) -> Self {
        let a = &first.vector;
        let b = &second.vector;
        let m = std::array::from_fn(|k| &a[k] * &second.denominator + &b[k] * &first.denominator);
        let n = [
            &a[1] * &b[2] - &a[2] * &b[1],
            &a[2] * &b[0] - &a[0] * &b[2],
            &a[1] * &b[0] - &a[0] * &b[1],
        ];
        Self { m, n }
    }

    /// Whether the parameter `s` gives a point of the hyperbolic plane.
    fn is_real(&self, s: &Ratio) -> bool {
        let Self { m, n } = self;
        s.numerator.pow(2) * -form(n, n) < s.denominator.pow(2) * form(m, m)
    }
}

/// The limits from above that the other sites put on s, and those on -s. `None` if one of those
/// sites is at least as near as the pair all along their bisector.
fn limits(sites: &[Lifted], pair: [usize; 2], bisector: &Bisector) -> Option<[Vec<Limit>; 2]> {
    let own = &sites[pair[0]];
    let mut limits: [Vec<Limit>; 2] = Default::default();
    for (i, other) in sites.iter().enumerate() {
        if pair.contains(&i) {
            continue;
        }

        // The pair is nearer than the other site where level + slope * s > 0.
        let lead = |u: &Vector| {
            form(u, &other.vector) * &own.denominator - form(u, &own.vector) * &other.denominator
        };
        let level = lead(&bisector.m);
        let slope = lead(&bisector.n);
        let (side, denominator) = match slope.cmp(&BigInt::ZERO) {
            Ordering::Less => (0, -slope),
            Ordering::Greater => (1, slope),
            Ordering::Equal if level <= BigInt::ZERO => return None,
            Ordering::Equal => continue,
        };
        let value = Ratio {
            numerator: level,
            denominator,
        };
        limits[side].push(Limit {
            value,
            site: other.index,
        });
    }
    Some(limits)
}

/// The ends of the edge between two sites, if they have one. It is what the limits leave of their
/// bisector.
fn edge(sites: &[Lifted], pair: [usize; 2]) -> Option<[Circle; 2]> {
    let bisector = Bisector::new(&sites[pair[0]], &sites[pair[1]]);
    let limits = limits(sites, pair, &bisector)?;
    let tightest = limits
        .each_ref()
        .map(|all| least(all.iter().map(|limit| &limit.value)));

    // There is no edge if the two limits leave no interval, or one of them cuts off the bisector.
    if let [Some(upper), Some(negated_lower)] = tightest {
        let lower = Ratio {
            numerator: -&negated_lower.numerator,
            denominator: negated_lower.denominator.clone(),
        };
        if !less(&lower, upper) {
            return None;
        }
    }
    let cuts_off_all = |s: &Ratio| !bisector.is_real(s) && s.numerator < BigInt::ZERO;
    if tightest.into_iter().flatten().any(cuts_off_all) {
        return None;
    }

    // A real limit is a vertex. Its circle has the pair and all sites that set that limit.
    let mut ends = [0, 1].map(|side| {
        let Some(s) = tightest[side].filter(|s| bisector.is_real(s)) else {
            return Circle::new();
        };
        let others = limits[side]
            .iter()
            .filter(|limit| !less(s, &limit.value))
            .map(|limit| limit.site);
        others.chain(pair.map(|i| sites[i].index)).collect()
    });
    ends.sort();
    Some(ends)
}
