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
/// A numerator, and a positive denominator.
type Ratio = (BigInt, BigInt);

/// The sites on a vertex's circle. An ideal end has none.
pub(crate) type Circle = BTreeSet<u32>;

fn form(u: &Vector, v: &Vector) -> BigInt {
    &u[2] * &v[2] - &u[0] * &v[0] - &u[1] * &v[1]
}

fn less(a: &Ratio, b: &Ratio) -> bool {
    &a.0 * &b.1 < &b.0 * &a.1
}

/// Each point on the hyperboloid, as a vector over a denominator.
fn lift(model: Model, points: &[Point]) -> Vec<(Vector, BigInt)> {
    let mut rows = integers(&[points, &[[1.0, 0.0]]].concat());
    let one = rows.pop().unwrap().swap_remove(0);
    let lift = |p: &Vec<BigInt>| {
        let x = 2 * &p[0] * &one;
        let y = 2 * &p[1] * &one;
        let square = p[0].pow(2) + p[1].pow(2);
        let unit = one.pow(2);
        let t = &square + &unit;
        if model == Model::Disk {
            ([x, y, t], unit - square)
        } else {
            ([x, square - unit, t], y)
        }
    };
    rows.iter().map(lift).collect()
}

/// The points that are nearest to `p`.
pub(crate) fn nearest(model: Model, points: &[Point], p: Point) -> Vec<u32> {
    let mut sites = lift(model, &[points, &[p]].concat());
    let (p, _) = sites.pop().unwrap();
    let far: Vec<Ratio> = sites
        .into_iter()
        .map(|(v, below)| (form(&p, &v), below))
        .collect();
    let least = far.iter().reduce(|a, b| if less(b, a) { b } else { a });
    (0..)
        .zip(&far)
        .filter(|(_, own)| !less(least.unwrap(), own))
        .map(|(i, _)| i)
        .collect()
}

/// For each pair of sites that has an edge, its two ends in ascending order.
pub(crate) fn edges(model: Model, points: &[Point]) -> BTreeMap<[u32; 2], [Circle; 2]> {
    let firsts = (0..)
        .zip(lift(model, points))
        .filter(|&(i, _)| !points[..i as usize].contains(&points[i as usize]));
    let sites: Vec<_> = firsts.collect();
    let pairs = (0..sites.len()).flat_map(|k| (0..k).map(move |i| [i, k]));
    pairs
        .filter_map(|pair| Some((pair.map(|i| sites[i].0), edge(&sites, pair)?)))
        .collect()
}

/// The bisector is m + s n for s² < <m, m> / -<n, n>, and each other site bounds s on one side.
fn edge(sites: &[(u32, (Vector, BigInt))], pair: [usize; 2]) -> Option<[Circle; 2]> {
    let [(a, ha), (b, hb)] = pair.map(|i| &sites[i].1);
    let m: Vector = std::array::from_fn(|k| &a[k] * hb + &b[k] * ha);
    let n = [
        &a[1] * &b[2] - &a[2] * &b[1],
        &a[2] * &b[0] - &a[0] * &b[2],
        &a[1] * &b[0] - &a[0] * &b[1],
    ];
    // The bounds on s, and on -s, from above.
    let mut bounds: [Vec<(Ratio, u32)>; 2] = Default::default();
    for (_, (site, (c, hc))) in sites.iter().enumerate().filter(|(i, _)| !pair.contains(i)) {
        let [level, slope] = [&m, &n].map(|u| form(u, c) * ha - form(u, a) * hc);
        match slope.cmp(&BigInt::ZERO) {
            std::cmp::Ordering::Less => bounds[0].push(((level, -slope), *site)),
            std::cmp::Ordering::Greater => bounds[1].push(((level, slope), *site)),
            _ if level <= BigInt::ZERO => return None,
            _ => {}
        }
    }
    let tightest = bounds.each_ref().map(|all| {
        all.iter()
            .map(|bound| &bound.0)
            .reduce(|a, b| if less(b, a) { b } else { a })
    });
    let is_real = |s: &Ratio| s.0.pow(2) * -form(&n, &n) < s.1.pow(2) * form(&m, &m);
    let is_empty =
        matches!(tightest, [Some(up), Some(down)] if !less(&(-&down.0, down.1.clone()), up));
    if is_empty
        || tightest
            .iter()
            .flatten()
            .any(|s| !is_real(s) && s.0 < BigInt::ZERO)
    {
        return None;
    }
    let mut ends = [0, 1].map(|side| {
        let Some(s) = tightest[side].filter(|s| is_real(s)) else {
            return Circle::new();
        };
        let others = bounds[side]
            .iter()
            .filter(|bound| !less(s, &bound.0))
            .map(|bound| bound.1);
        others.chain(pair.map(|i| sites[i].0)).collect()
    });
    ends.sort();
    Some(ends)
}
