//! The order of the shelling, exactly (sections 3.2 and 3.3).
//!
//! The paper's observer descends a vertical line in four dimensions, and sees a cell when it crosses the cell's
//! hyperplane. That is the order of the observer's power for the cells' spheres, least first.
//!
//! Ties between spheres are broken by moving the observer infinitesimally along three independent directions in
//! turn. Cells of one sphere tie wherever it stands. The tie rule's infinitesimals, smaller still, order those.

use std::array::from_fn;

use geom_predicates::exact::{Formula, Ring, cross, difference, dot, sign};
use geom_predicates::{Observer, Point3, Sign, in_sphere, ties};

type Cell = [Point3; 4];

/// Negative if `first` comes before `second`. Both are positively oriented. Zero only for the same cell.
pub(crate) fn compare(observer: &Observer, first: Cell, second: Cell) -> Sign {
    if second.iter().all(|&corner| first.contains(&corner) || in_sphere(first, corner).is_zero()) {
        return by_tie_rule(observer, first, second);
    }
    observer
        .sign(|at| sign::<Powers, 8, 3>(from_fn(|i| if i < 4 { first[i] } else { second[i - 4] }), [at; 8]))
}

/// Raising a site lifts a cell's hyperplane over the observer by the observer's barycentric coordinate for
/// that site, which is 0 if it is no corner. The higher hyperplane is crossed first.
fn by_tie_rule(observer: &Observer, first: Cell, second: Cell) -> Sign {
    let mut sites = [first, second].concat();
    sites.sort_by(|a, b| ties::outranks(b, a).cmp(&ties::outranks(a, b)));
    sites.dedup();
    let term = |site: &Point3| {
        let place = |cell: &Cell| cell.iter().position(|corner| corner == site);
        let coordinate =
            |cell: Cell, i: usize| if observer.is_beyond(cell, i) { Sign::Negative } else { Sign::Positive };
        match (place(&first), place(&second)) {
            (Some(i), Some(k)) => {
                let corners = from_fn(|at| if at < 4 { first[at ^ i] } else { second[(at - 4) ^ k] });
                observer.sign(|at| sign::<Coordinates, 8, 3>(corners, [at; 8]))
            }
            (Some(i), None) => -coordinate(first, i),
            (None, k) => k.map_or(Sign::Zero, |k| coordinate(second, k)),
        }
    };
    let distinct = sites.len() > 4;
    sites.iter().filter(|_| distinct).map(term).find(|sign| !sign.is_zero()).unwrap_or(Sign::Zero)
}

/// The orientation of a cell with the origin in place of corner `i`.
#[inline(always)]
fn share<T: Ring>(cell: &[[T; 3]], i: usize) -> T {
    dot(&cell[i ^ 1], &cross(&cell[i ^ 2], &cell[i ^ 3]))
}

#[inline(always)]
fn volume<T: Ring>(cell: &[[T; 3]]) -> T {
    dot(
        &difference(&cell[1], &cell[0]),
        &cross(&difference(&cell[2], &cell[0]), &difference(&cell[3], &cell[0])),
    )
}

/// The origin's power for the first sphere, less that for the second, times both volumes.
struct Powers;

impl Formula<8, 3> for Powers {
    #[inline(always)]
    fn value<T: Ring>(corners: &[[T; 3]; 8]) -> T {
        #[inline(always)]
        fn depth<T: Ring>(cell: &[[T; 3]]) -> T {
            let lifts = [
                dot(&cell[0], &cell[0]),
                dot(&cell[1], &cell[1]),
                dot(&cell[2], &cell[2]),
                dot(&cell[3], &cell[3]),
            ];
            dot(&lifts, &[share(cell, 0), share(cell, 1), share(cell, 2), share(cell, 3)])
        }
        let (first, second) = corners.split_at(4);
        depth(second).mul(&volume(first)).sub(&depth(first).mul(&volume(second)))
    }
}

/// The origin's coordinate for corner 0 of the second cell, less that of the first, times both volumes.
struct Coordinates;

impl Formula<8, 3> for Coordinates {
    #[inline(always)]
    fn value<T: Ring>(corners: &[[T; 3]; 8]) -> T {
        let (first, second) = corners.split_at(4);
        share(second, 0).mul(&volume(first)).sub(&share(first, 0).mul(&volume(second)))
    }
}
