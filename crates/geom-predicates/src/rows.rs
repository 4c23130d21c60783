//! Predicates and constructions for points whose dimension is known only at run time.
//!
//! All rest on the cofactors of the vectors from a simplex's first corner to the others. Those are
//! rounded first, with a bound on their errors as in [`exact`](crate::exact), and computed in big
//! integers where that bound is too wide. To *lift* a vector is to append the square of its length.

use std::array::from_fn;

use crate::dyadic::Dyadic;
use crate::exact::Estimate;
use crate::number::{Big, Magnitude, Number, ROUNDOFF, Wide, expand_along, without};
use crate::{Sign, orient2d, orient3d};

/// The most coordinates of a point. The work of a determinant doubles with each.
pub const MOST_DIMENSIONS: usize = 10;

/// The greatest relative error of a construction.
const ACCURACY: f64 = 1e-12;
/// A relative error below this leaves the sign as it is.
const SIGN_ACCURACY: f64 = 1.0;

/// The sign of det(b - a, c - a, ...), for the corners a, b, c and so on.
#[inline]
pub fn orientation(corners: &[&[f64]]) -> Sign {
    match corners.len() {
        2 => Sign::of(corners[1][0] - corners[0][0]),
        3 => orient2d(fixed(corners)),
        4 => orient3d(fixed(corners)),
        _ => Vectors::plain(corners).determinant(SIGN_ACCURACY).sign(),
    }
}

/// The signed volume of a simplex.
pub fn volume(corners: &[&[f64]]) -> Wide {
    Vectors::plain(corners).determinant(ACCURACY) / factorial(corners.len() - 1)
}

/// Positive if `p` is inside the sphere through a positively oriented `cell`. Negative orientation
/// negates.
pub fn in_sphere(cell: &[&[f64]], p: &[f64]) -> Sign {
    match p.len() {
        2 => crate::in_circle(fixed(cell), from_fn(|k| p[k])),
        3 => crate::in_sphere(fixed(cell), from_fn(|k| p[k])),
        _ => {
            let corners = [cell, &[p]].concat();
            -Vectors::lifted(&corners).determinant(SIGN_ACCURACY).sign()
        }
    }
}

/// [`in_sphere`] under the [tie rule](crate::ties). The points must be distinct.
pub fn in_sphere_with_ties(cell: &[&[f64]], p: &[f64]) -> Sign {
    in_sphere(cell, p).or_else(|| break_tie(cell, p))
}

/// The sign of the greatest point's infinitesimal, among those whose factor is not zero.
fn break_tie(cell: &[&[f64]], p: &[f64]) -> Sign {
    let mut greatest: Option<&[f64]> = None;
    let mut sign = Sign::Zero;
    for (i, &point) in cell.iter().chain([&p]).enumerate() {
        // A corner's factor is the orientation with `p` in its place. Raising `p` takes it outside.
        let factor = if i < cell.len() {
            orientation(&[&cell[..i], &[p], &cell[i + 1..]].concat())
        } else {
            -orientation(cell)
        };
        let is_outranked = greatest.is_some_and(|greatest| greatest > point);
        if !factor.is_zero() && !is_outranked {
            greatest = Some(point);
            sign = factor;
        }
    }
    sign
}

/// The centre of the sphere through a `cell` that is not flat.
pub fn circumcentre(cell: &[&[f64]]) -> impl Iterator<Item = f64> {
    // From the first corner, the sphere is c · x + d |x|² = 0, for the cofactors c of the
    // coordinates and d of the lift. Its centre is at -c / 2d.
    let mut cofactors = Vectors::lifted(cell).accurate_cofactors();
    let determinant = cofactors
        .pop()
        .expect("a lifted vector has a last coordinate");
    cofactors
        .into_iter()
        .zip(cell[0])
        .map(move |(cofactor, &start)| {
            f64::from(Wide::from(start) - cofactor / (determinant + determinant))
        })
}

/// The normal of a `facet`, whose length is the facet's area. It points to where one more corner
/// makes a positive cell.
pub fn area_vector(facet: &[&[f64]]) -> Vec<Wide> {
    let cofactors = Vectors::plain(facet).accurate_cofactors();
    cofactors
        .into_iter()
        .map(|cofactor| cofactor / factorial(facet.len() - 1))
        .collect()
}

/// The hyperplane of a facet, as a filter for [`orientation`].
#[derive(Clone, Debug)]
pub struct Hyperplane {
    terms: Vec<Term>,
}

/// The part of a hyperplane's equation that belongs to one axis.
#[derive(Clone, Copy, Debug)]
struct Term {
    /// The coordinate of the first corner.
    start: f64,
    /// The coordinate of the normal.
    normal: f64,
    /// The error for each unit of distance from `start`.
    error: f64,
}

impl Hyperplane {
    /// The hyperplane through as many points as they have coordinates.
    pub fn through(facet: &[&[f64]]) -> Self {
        let cofactors = Vectors::plain(facet).rounded_cofactors();
        let terms = facet[0]
            .iter()
            .zip(cofactors)
            .map(|(&start, cofactor)| Term {
                start,
                normal: cofactor.value,
                error: cofactor.error,
            });
        Self {
            terms: terms.collect(),
        }
    }

    /// The determinant of the facet with `p` as its last corner, and a bound on its error. Overflow
    /// makes that infinite or NaN.
    #[inline]
    pub fn estimate(&self, p: &[f64]) -> (f64, f64) {
        let mut value = 0.0;
        let mut bound = Magnitude::FLOOR;
        for (term, x) in self.terms.iter().zip(p) {
            let offset = x - term.start;
            value += term.normal * offset;
            bound += term.error * offset.abs();
        }
        (value, bound)
    }
}

/// The vectors from the first of some points to the others.
struct Vectors<'a> {
    corners: &'a [&'a [f64]],
    is_lifted: bool,
}

/// How a cofactor follows from the minors.
struct Cofactor {
    /// All columns but the cofactor's own.
    set: usize,
    sign: f64,
}

impl<'a> Vectors<'a> {
    fn plain(corners: &'a [&'a [f64]]) -> Self {
        Self {
            corners,
            is_lifted: false,
        }
    }

    fn lifted(corners: &'a [&'a [f64]]) -> Self {
        Self {
            corners,
            is_lifted: true,
        }
    }

    /// How many coordinates a vector has.
    fn width(&self) -> usize {
        self.corners[0].len() + usize::from(self.is_lifted)
    }

    /// The error of a rounded determinant over its magnitude.
    fn relative_error(&self) -> f64 {
        let width = self.width();
        // Each factor of a monomial is a rounded difference, and the kth row adds k operations.
        let differences = width;
        let expansion = width * (width + 1) / 2;
        let lifting = width + 2;
        // One more rounding covers the bound itself.
        (differences + expansion + lifting + 1) as f64 * ROUNDOFF
    }

    /// The determinant of as many vectors as they are wide, off by less than `accuracy` of itself.
    fn determinant(&self, accuracy: f64) -> Wide {
        let all = self.all_columns();
        let value = self.minors(|head, tail| head - tail)[all];
        let error = self.magnitudes()[all].0 * self.relative_error();
        if error < accuracy * value.abs() {
            return value.into();
        }

        let (mut minors, unit) = self.exact_minors();
        Wide::of_whole(minors.swap_remove(all).0, unit * self.degree(all))
    }

    /// The cofactors of a missing last row, given one vector less than they are wide. Their dot
    /// product with that row is the determinant.
    fn rounded_cofactors(&self) -> Vec<Estimate> {
        let values = self.minors(|head, tail| head - tail);
        let magnitudes = self.magnitudes();
        let estimate = |Cofactor { set, sign }| Estimate {
            value: sign * values[set],
            error: magnitudes[set].0 * self.relative_error(),
        };
        self.cofactors().map(estimate).collect()
    }

    /// [`Vectors::rounded_cofactors`], each off by less than [`ACCURACY`] of the greatest.
    fn accurate_cofactors(&self) -> Vec<Wide> {
        let rounded = self.rounded_cofactors();
        let is_accurate = |group: &[Estimate]| {
            let greatest = group
                .iter()
                .fold(0.0, |most, entry| entry.value.abs().max(most));
            group.iter().all(|entry| entry.error < ACCURACY * greatest)
        };
        // The cofactor of the lift has another degree than the rest, and is used as a divisor. So
        // it is judged in a group of its own.
        let dimension = self.corners[0].len();
        if rounded.chunks(dimension).all(is_accurate) {
            return rounded
                .into_iter()
                .map(|entry| entry.value.into())
                .collect();
        }

        let (minors, unit) = self.exact_minors();
        let exact = |Cofactor { set, sign }| {
            Wide::of_whole(minors[set].0.clone(), unit * self.degree(set)) * Wide::from(sign)
        };
        self.cofactors().map(exact).collect()
    }

    /// The cofactor of each column, in an expansion along the last row.
    fn cofactors(&self) -> impl Iterator<Item = Cofactor> {
        let width = self.width();
        let all = self.all_columns();
        (0..width).map(move |column| Cofactor {
            set: without(all, column),
            sign: if (width - column) % 2 == 1 { 1.0 } else { -1.0 },
        })
    }

    fn all_columns(&self) -> usize {
        (1 << self.width()) - 1
    }

    /// The degree of the minor of a `set` of columns. That of the lift counts twice.
    fn degree(&self, set: usize) -> i32 {
        let has_lift = set >> self.corners[0].len() != 0;
        set.count_ones() as i32 + i32::from(has_lift)
    }

    fn magnitudes(&self) -> Vec<Magnitude> {
        self.minors(|head, tail| Magnitude((head - tail).abs()))
    }

    /// The minors in big integers, and the `unit` such that the coordinates are counted in
    /// 2^`unit`.
    #[cold]
    fn exact_minors(&self) -> (Vec<Big>, i32) {
        let units = self
            .corners
            .iter()
            .map(|corner| Dyadic::common_exponent(corner));
        let unit = units.min().unwrap_or(0);
        let integer = |x: f64| Dyadic::new(x).whole(unit);
        let minors = self.minors(|head, tail| Big(integer(head) - integer(tail)));
        (minors, unit)
    }

    /// The minor of each set of columns, by its bit mask. A set of k columns takes the first k
    /// vectors.
    fn minors<T: Number>(&self, difference: impl Fn(f64, f64) -> T) -> Vec<T> {
        let width = self.width();
        let mut entries = Vec::with_capacity(width * width);
        for head in &self.corners[1..] {
            let start = entries.len();
            let ends = head.iter().zip(self.corners[0]);
            entries.extend(ends.map(|(&head, &tail)| difference(head, tail)));
            if self.is_lifted {
                let square = entries[start..]
                    .iter()
                    .map(|x| x.mul(x))
                    .reduce(|sum, square| sum.add(&square));
                entries.extend(square);
            }
        }

        let mut minors = Vec::with_capacity(1 << width);
        // The entry of the empty set is never read.
        minors.push(entries[0].clone());
        for set in 1..1usize << width {
            // Without a last row, the set of all columns has no minor.
            let Some(row) = entries.chunks(width).nth(set.count_ones() as usize - 1) else {
                break;
            };
            minors.push(expand_along(row, &minors, set));
        }
        minors
    }
}

#[inline(always)]
fn fixed<const D: usize, const N: usize>(points: &[&[f64]]) -> [[f64; D]; N] {
    from_fn(|i| from_fn(|k| points[i][k]))
}

fn factorial(n: usize) -> Wide {
    ((1..=n).product::<usize>() as f64).into()
}
