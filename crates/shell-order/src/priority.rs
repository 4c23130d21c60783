//! The order of the shelling, exactly (sections 3.2 and 3.3).
//!
//! The paper's observer descends a vertical line in the space of the paraboloid, and sees a cell
//! when it crosses the cell's hyperplane. That is the order of the observer's power for the cells'
//! spheres, least first.
//!
//! Ties between spheres are broken by moving the observer infinitesimally along independent
//! directions in turn. Cells of one sphere tie wherever it stands. The tie rule's infinitesimals,
//! smaller still, order those.

use std::array::from_fn;

use geom_predicates::exact::{
    Formula, Number, alternating_dot, cross, determinant, difference, dot, sign,
};
use geom_predicates::general::{MAX_DIMENSION, facet_minors, in_sphere};
use geom_predicates::{Observer, Sign, ties};

/// Negative if `first` comes before `second`. Both are positively oriented. Zero only for the same
/// cell.
pub fn compare<const D: usize, const N: usize>(
    observer: &Observer<N, D>,
    first: [[f64; D]; N],
    second: [[f64; D]; N],
) -> Sign {
    const { assert!(N == D + 1) };
    if second
        .iter()
        .all(|&corner| first.contains(&corner) || in_sphere(first, corner).is_zero())
    {
        return by_tie_rule(observer, [first, second]);
    }
    lower::<D, N, true>(observer, [first, second])
}

/// Raising a site lifts a cell's hyperplane over the observer by the observer's barycentric
/// coordinate for that site, which is 0 if it is no corner. The higher hyperplane is crossed first.
fn by_tie_rule<const D: usize, const N: usize>(
    observer: &Observer<N, D>,
    [first, second]: [[[f64; D]; N]; 2],
) -> Sign {
    let mut sites = [first, second].concat();
    sites.sort_by(|a, b| ties::outranks(b, a).cmp(&ties::outranks(a, b)));
    sites.dedup();
    let term = |site: &[f64; D]| {
        let place = |cell: &[[f64; D]; N]| cell.iter().position(|corner| corner == site);
        let coordinate = |cell, i: usize| {
            if observer.is_beyond(cell, i) {
                Sign::Negative
            } else {
                Sign::Positive
            }
        };
        match (place(&first), place(&second)) {
            (Some(i), Some(k)) => {
                lower::<D, N, false>(observer, [led_by(first, i), led_by(second, k)])
            }
            (Some(i), None) => -coordinate(first, i),
            (None, k) => k.map_or(Sign::Zero, |k| coordinate(second, k)),
        }
    };
    let distinct = sites.len() > N;
    sites
        .iter()
        .filter(|_| distinct)
        .map(term)
        .find(|sign| !sign.is_zero())
        .unwrap_or(Sign::Zero)
}

/// The cell with corner `i` first, and the same orientation.
fn led_by<T, const N: usize>(mut cell: [T; N], i: usize) -> [T; N] {
    if i > 0 {
        cell.swap(0, i);
        cell.swap(1, 2);
    }
    cell
}

/// The sign of [`Lower`] at the observer.
fn lower<const D: usize, const N: usize, const LIFTED: bool>(
    observer: &Observer<N, D>,
    cells: [[[f64; D]; N]; 2],
) -> Sign {
    // A formula has a fixed number of vectors. Those to spare are zero.
    const MOST: usize = 2 * (MAX_DIMENSION + 1);
    observer.sign(|at| {
        let corner = |i: usize| cells.as_flattened().get(i).copied().unwrap_or(at);
        if const { N <= 4 } {
            sign::<Lower<N, LIFTED>, 8, D>(from_fn(corner), [at; 8])
        } else {
            sign::<Lower<N, LIFTED>, MOST, D>(from_fn(corner), [at; MOST])
        }
    })
}

/// The height over the origin of the second cell's hyperplane, less that of the first, times both
/// volumes.
///
/// If the corners are `LIFTED` to the paraboloid, a height is minus the origin's power for the
/// sphere. Otherwise corner 0 alone is raised, and a height is the origin's barycentric coordinate
/// for it.
struct Lower<const N: usize, const LIFTED: bool>;

impl<const R: usize, const D: usize, const N: usize, const LIFTED: bool> Formula<R, D>
    for Lower<N, LIFTED>
{
    #[inline(always)]
    fn value<T: Number>(corners: &[[T; D]; R]) -> T {
        let cell = |at: usize| {
            corners[at..]
                .first_chunk::<N>()
                .expect("there is room for two cells")
        };
        let first = cell(0);
        let second = cell(N);
        Self::height(second)
            .mul(&volume(first))
            .sub(&Self::height(first).mul(&volume(second)))
    }
}

impl<const N: usize, const LIFTED: bool> Lower<N, LIFTED> {
    #[inline(always)]
    fn height<T: Number, const D: usize>(cell: &[[T; D]; N]) -> T {
        let minors = if const { N == 4 } {
            let other = |i: usize, k: usize| &cell[k + usize::from(k >= i)];
            from_fn(
                #[inline(always)]
                |i| triple([other(i, 0), other(i, 1), other(i, 2)]),
            )
        } else {
            facet_minors(cell)
        };
        if LIFTED {
            alternating_dot(&from_fn(|i| dot(&cell[i], &cell[i])), &minors)
        } else {
            minors[0].clone()
        }
    }
}

#[inline(always)]
fn volume<T: Number, const D: usize, const N: usize>(cell: &[[T; D]; N]) -> T {
    let edges: [[T; D]; D] = from_fn(|i| difference(&cell[i + 1], &cell[0]));
    if const { N == 4 } {
        triple(from_fn(|i| &edges[i]))
    } else {
        determinant(&edges)
    }
}

/// The determinant in space, which unlike the general one is straight code in the exact stages too.
#[inline(always)]
fn triple<T: Number, const D: usize>(rows: [&[T; D]; 3]) -> T {
    let row = |i: usize| rows[i].first_chunk().expect("a vector of space");
    dot(row(0), &cross(row(1), row(2)))
}
