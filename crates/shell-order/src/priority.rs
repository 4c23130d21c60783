//! The order of the shelling, exactly (Boissonnat, Cérézo, Devillers and Teillaud, 1991, sections
//! 3.2 and 3.3).
//!
//! The paper's observer descends a vertical line in the space of the paraboloid, and sees a cell
//! when it crosses the cell's hyperplane. That is the order of the observer's power for the cells'
//! spheres, least first.
//!
//! Ties between spheres are broken by moving the observer infinitesimally along independent
//! directions in turn. Cells that share one sphere tie wherever the observer stands. They are
//! ordered by the tie rule, which raises each lifted site by a still smaller infinitesimal.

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
    let is_on_first_sphere =
        |&corner: &[f64; D]| first.contains(&corner) || in_sphere(first, corner).is_zero();
    if second.iter().all(is_on_first_sphere) {
        return by_tie_rule(observer, [first, second]);
    }
    height_difference::<D, N, true>(observer, [first, second])
}

/// [`compare`] for two cells on one sphere.
///
/// The tie rule raises each site infinitely more than all that it outranks. So the site of highest
/// rank that lifts the two hyperplanes unequally decides. The higher hyperplane is crossed first.
fn by_tie_rule<const D: usize, const N: usize>(
    observer: &Observer<N, D>,
    [first, second]: [[[f64; D]; N]; 2],
) -> Sign {
    let mut sites = [first, second].concat();
    sites.sort_by(|a, b| ties::outranks(b, a).cmp(&ties::outranks(a, b)));
    sites.dedup();
    let is_same_cell = sites.len() <= N;
    if is_same_cell {
        return Sign::Zero;
    }

    for site in &sites {
        let sign = effect_of_raising(site, observer, [first, second]);
        if !sign.is_zero() {
            return sign;
        }
    }
    Sign::Zero
}

/// Positive if raising `site` lifts the second cell's hyperplane over the observer more than the
/// first's.
///
/// It lifts a hyperplane by the observer's barycentric coordinate for that site, which is 0 if the
/// site is no corner of the cell.
fn effect_of_raising<const D: usize, const N: usize>(
    site: &[f64; D],
    observer: &Observer<N, D>,
    [first, second]: [[[f64; D]; N]; 2],
) -> Sign {
    let position_in = |cell: &[[f64; D]; N]| cell.iter().position(|corner| corner == site);
    let coordinate_sign = |cell, corner: usize| {
        if observer.is_beyond(cell, corner) {
            Sign::Negative
        } else {
            Sign::Positive
        }
    };
    match [position_in(&first), position_in(&second)] {
        [Some(in_first), Some(in_second)] => {
            let cells = [led_by(first, in_first), led_by(second, in_second)];
            height_difference::<D, N, false>(observer, cells)
        }
        [Some(in_first), None] => -coordinate_sign(first, in_first),
        [None, Some(in_second)] => coordinate_sign(second, in_second),
        [None, None] => Sign::Zero,
    }
}

/// The cell with corner `i` first, and the same orientation.
fn led_by<T, const N: usize>(mut cell: [T; N], i: usize) -> [T; N] {
    if i > 0 {
        // Two swaps make an even permutation.
        cell.swap(0, i);
        cell.swap(1, 2);
    }
    cell
}

/// The sign of [`HeightDifference`] at the observer.
fn height_difference<const D: usize, const N: usize, const LIFTED: bool>(
    observer: &Observer<N, D>,
    cells: [[[f64; D]; N]; 2],
) -> Sign {
    // A formula has a fixed number of vectors. Those to spare go from the observer to itself,
    // and are zero.
    const MAX_VECTORS: usize = 2 * (MAX_DIMENSION + 1);
    observer.sign(|at| {
        let corner = |i: usize| cells.as_flattened().get(i).copied().unwrap_or(at);
        if const { N <= 4 } {
            sign::<HeightDifference<N, LIFTED>, 8, D>(from_fn(corner), [at; 8])
        } else {
            sign::<HeightDifference<N, LIFTED>, MAX_VECTORS, D>(from_fn(corner), [at; MAX_VECTORS])
        }
    })
}

/// The height over the origin of the second cell's hyperplane, less that of the first, times both
/// volumes.
///
/// If the corners are `LIFTED` to the paraboloid, a height is minus the origin's power for the
/// sphere. Otherwise corner 0 alone is raised, and a height is the origin's barycentric coordinate
/// for it.
struct HeightDifference<const N: usize, const LIFTED: bool>;

impl<const R: usize, const D: usize, const N: usize, const LIFTED: bool> Formula<R, D>
    for HeightDifference<N, LIFTED>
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
        let second_height = Self::height(second).mul(&volume(first));
        let first_height = Self::height(first).mul(&volume(second));
        second_height.sub(&first_height)
    }
}

impl<const N: usize, const LIFTED: bool> HeightDifference<N, LIFTED> {
    /// The height of the hyperplane of `cell` over the origin, times the cell's volume.
    #[inline(always)]
    fn height<T: Number, const D: usize>(cell: &[[T; D]; N]) -> T {
        let minors = if const { N == 4 } {
            // Corner number k of those other than corner i.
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

/// The determinant of the edges at corner 0.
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
