//! The oracle: brute force in big integers, on the hyperboloid x² + y² - t² = -1, where cosh d =
//! -<u, v>.
//!
//! It uses no circle, no triangulation and none of the product's formulas.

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
    let far: Vec<Ratio> = sites
        .into_iter()
        .map(|site| Ratio {
            numerator: form(&p, &site.vector),
            denominator: site.denominator,
        })
        .collect();
    let least = least(far.iter());
    (0..)
        .zip(&far)
        .filter(|(_, own)| !less(least.unwrap(), own))
        .map(|(i, _)| i)
        .collect()
}

/// For each pair of sites that has an edge, its two ends in ascending order.
pub(crate) fn edges(model: Model, points: &[Point]) -> BTreeMap<[u32; 2], [Circle; 2]> {
    let mut sites = lift(model, points);
    sites.retain(|site| {
        let index = site.index as usize;
        !points[..index].contains(&points[index])
    });
    let pairs = (0..sites.len()).flat_map(|k| (0..k).map(move |i| [i, k]));
    pairs
        .filter_map(|pair| Some((pair.map(|i| sites[i].index), edge(&sites, pair)?)))
        .collect()
}

/// The bisector is m + s n for s² < <m, m> / -<n, n>, and each other site bounds s on one side.
fn edge(sites: &[Lifted], pair: [usize; 2]) -> Option<[Circle; 2]> {
    let [a, b] = pair.map(|i| &sites[i].vector);
    let [ha, hb] = pair.map(|i| &sites[i].denominator);
    let m: Vector = std::array::from_fn(|k| &a[k] * hb + &b[k] * ha);
    let n = [
        &a[1] * &b[2] - &a[2] * &b[1],
        &a[2] * &b[0] - &a[0] * &b[2],
        &a[1] * &b[0] - &a[0] * &b[1],
    ];

    // The limits on s, and on -s, from above.
    let mut limits: [Vec<Limit>; 2] = Default::default();
    for (_, other) in sites.iter().enumerate().filter(|(i, _)| !pair.contains(i)) {
        let [level, slope] =
            [&m, &n].map(|u| form(u, &other.vector) * ha - form(u, a) * &other.denominator);
        let (side, denominator) = match slope.cmp(&BigInt::ZERO) {
            std::cmp::Ordering::Less => (0, -slope),
            std::cmp::Ordering::Greater => (1, slope),
            _ if level <= BigInt::ZERO => return None,
            _ => continue,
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
    let is_real =
        |s: &Ratio| s.numerator.pow(2) * -form(&n, &n) < s.denominator.pow(2) * form(&m, &m);
    let cuts_off_all = |s: &Ratio| !is_real(s) && s.numerator < BigInt::ZERO;
    if tightest.into_iter().flatten().any(cuts_off_all) {
        return None;
    }

    let mut ends = [0, 1].map(|side| {
        let Some(s) = tightest[side].filter(|s| is_real(s)) else {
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
