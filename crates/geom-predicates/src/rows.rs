//! Predicates and constructions for points whose dimension is known only at run time.
//!
//! All rest on the cofactors of the vectors from a simplex's first corner to the others. Those are
//! rounded first, with a bound on their errors as in [`exact`](crate::exact), and computed in big
//! integers where that bound is too wide. To *lift* a vector is to append the square of its length.

use std::array::from_fn;

use crate::exact::{Dyadic, Magnitude, Number, ROUNDOFF, Wide};
use crate::number::Big;
use crate::{Sign, orient2d, orient3d};

/// The most coordinates of a point. The work of a determinant doubles with each.
pub const MOST_DIMENSIONS: usize = 10;

/// The greatest relative error of a construction.
const ACCURACY: f64 = 1e-12;

/// The sign of det(b - a, c - a, ...), for the corners a, b, c and so on.
#[inline]
pub fn orientation(corners: &[&[f64]]) -> Sign {
    match corners.len() {
        2 => Sign::of(corners[1][0] - corners[0][0]),
        3 => orient2d(fixed(corners)),
        4 => orient3d(fixed(corners)),
        _ => Vectors {
            corners,
            is_lifted: false,
        }
        .determinant(1.0)
        .sign(),
    }
}

/// The signed volume of a simplex.
pub fn volume(corners: &[&[f64]]) -> Wide {
    Vectors {
        corners,
        is_lifted: false,
    }
    .determinant(ACCURACY)
        / factorial(corners.len() - 1)
}

/// Positive if `p` is inside the sphere through a positively oriented `cell`. Negative orientation
/// negates.
pub fn in_sphere(cell: &[&[f64]], p: &[f64]) -> Sign {
    match p.len() {
        2 => crate::in_circle(fixed(cell), from_fn(|k| p[k])),
        3 => crate::in_sphere(fixed(cell), from_fn(|k| p[k])),
        _ => -Vectors {
            corners: &[cell, &[p]].concat(),
            is_lifted: true,
        }
        .determinant(1.0)
        .sign(),
    }
}

/// [`in_sphere`] under the [tie rule](crate::ties). The points must be distinct.
pub fn in_sphere_with_ties(cell: &[&[f64]], p: &[f64]) -> Sign {
    in_sphere(cell, p).or_else(|| {
        let replaced =
            |corner: usize| orientation(&[&cell[..corner], &[p], &cell[corner + 1..]].concat());
        let terms = (0..cell.len())
            .map(|corner| (cell[corner], replaced(corner)))
            .chain([(p, -orientation(cell))]);
        let greatest = terms
            .filter(|term| !term.1.is_zero())
            .reduce(|a, b| if a.0 > b.0 { a } else { b });
        greatest.map_or(Sign::Zero, |term| term.1)
    })
}

/// The centre of the sphere through a `cell` that is not flat.
pub fn circumcentre(cell: &[&[f64]]) -> impl Iterator<Item = f64> {
    let mut cofactors = Vectors {
        corners: cell,
        is_lifted: true,
    }
    .accurate_cofactors();
    let determinant = cofactors
        .pop()
        .expect("a lifted vector has a last coordinate");
    let coordinate = move |(cofactor, &start): (Wide, &f64)| {
        Wide::from(start) - cofactor / (determinant + determinant)
    };
    cofactors
        .into_iter()
        .zip(cell[0])
        .map(coordinate)
        .map(f64::from)
}

/// The normal of a `facet`, whose length is the facet's area. It points to where one more corner
/// makes a positive cell.
pub fn area_vector(facet: &[&[f64]]) -> Vec<Wide> {
    let cofactors = Vectors {
        corners: facet,
        is_lifted: false,
    }
    .accurate_cofactors();
    cofactors
        .into_iter()
        .map(|cofactor| cofactor / factorial(facet.len() - 1))
        .collect()
}

/// The hyperplane of a facet, as a filter for [`orientation`].
#[derive(Clone, Debug)]
pub struct Hyperplane {
    /// For each axis: the first corner's coordinate, the normal's, and the error for each unit of
    /// length.
    axes: Vec<[f64; 3]>,
}

impl Hyperplane {
    /// The hyperplane through as many points as they have coordinates.
    pub fn through(facet: &[&[f64]]) -> Self {
        let cofactors = Vectors {
            corners: facet,
            is_lifted: false,
        }
        .rounded_cofactors();
        Self {
            axes: facet[0]
                .iter()
                .zip(cofactors)
                .map(|(&start, (normal, error))| [start, normal, error])
                .collect(),
        }
    }

    /// The determinant of the facet with `p` as its last corner, and a bound on its error. Overflow
    /// makes that infinite or NaN.
    #[inline]
    pub fn estimate(&self, p: &[f64]) -> (f64, f64) {
        let mut value = 0.0;
        let mut bound = Magnitude::FLOOR;
        for (&[start, normal, error], x) in self.axes.iter().zip(p) {
            value += normal * (x - start);
            bound += error * (x - start).abs();
        }
        (value, bound)
    }
}

/// The vectors from the first of some points to the others.
struct Vectors<'a> {
    corners: &'a [&'a [f64]],
    is_lifted: bool,
}

impl Vectors<'_> {
    /// The coordinates of a vector.
    fn width(&self) -> usize {
        self.corners[0].len() + usize::from(self.is_lifted)
    }

    /// The error of a rounded determinant over its magnitude.
    fn error_share(&self) -> f64 {
        // Each factor is a rounded difference, the kth row adds k operations, and lifting adds
        // fewer than a row has coordinates and two. One more covers the bound itself.
        let width = self.width();
        (width + width * (width + 1) / 2 + width + 3) as f64 * ROUNDOFF
    }

    /// The determinant of as many vectors as they are wide, off by less than `accuracy` of itself.
    fn determinant(&self, accuracy: f64) -> Wide {
        let whole = (1 << self.width()) - 1;
        let value = self.minors(|head, tail| head - tail)[whole];
        let error = self.magnitudes()[whole].0 * self.error_share();
        if error < accuracy * value.abs() {
            return value.into();
        }
        let (mut minors, unit) = self.exact_minors();
        Wide::of_whole(
            minors.swap_remove(whole).0,
            unit * (self.width() as i32 + i32::from(self.is_lifted)),
        )
    }

    /// For one vector less, the vector whose product with one more is that determinant. Each entry
    /// comes with its error.
    fn rounded_cofactors(&self) -> Vec<(f64, f64)> {
        let values = self.minors(|head, tail| head - tail);
        let magnitudes = self.magnitudes();
        let cofactor = |(set, sign): (usize, f64)| {
            (sign * values[set], magnitudes[set].0 * self.error_share())
        };
        self.cofactor_sets().map(cofactor).collect()
    }

    fn accurate_cofactors(&self) -> Vec<Wide> {
        // The last of a lifted vector's is of another degree, and is divided by. So it is judged
        // alone.
        let dimension = self.corners[0].len();
        let rounded = self.rounded_cofactors();
        let is_accurate = |group: &[(f64, f64)]| {
            let greatest = group
                .iter()
                .fold(0.0, |most, entry| entry.0.abs().max(most));
            group.iter().all(|entry| entry.1 < ACCURACY * greatest)
        };
        if rounded.chunks(dimension).all(is_accurate) {
            return rounded.into_iter().map(|entry| entry.0.into()).collect();
        }
        let (minors, unit) = self.exact_minors();
        let cofactor = |(set, sign): (usize, f64)| {
            let degree = set.count_ones() + u32::from(set >> dimension != 0);
            Wide::of_whole(minors[set].0.clone(), unit * degree as i32) * sign.into()
        };
        self.cofactor_sets().map(cofactor).collect()
    }

    /// For each column, the set of the others, and the sign of their minor in an expansion along a
    /// last row.
    fn cofactor_sets(&self) -> impl Iterator<Item = (usize, f64)> {
        let width = self.width();
        let sign = move |column: usize| if (width - column) % 2 == 1 { 1.0 } else { -1.0 };
        (0..width).map(move |column| (((1 << width) - 1) ^ (1 << column), sign(column)))
    }

    fn magnitudes(&self) -> Vec<Magnitude> {
        self.minors(|head, tail| Magnitude((head - tail).abs()))
    }

    /// The minors, of coordinates that are counted in 2 to the power of the second result.
    #[cold]
    fn exact_minors(&self) -> (Vec<Big>, i32) {
        let unit = self
            .corners
            .iter()
            .map(|corner| Dyadic::common_exponent(corner))
            .min()
            .unwrap_or(0);
        let integer = |x: f64| Dyadic::new(x).whole(unit);
        (
            self.minors(|head, tail| Big(integer(head) - integer(tail))),
            unit,
        )
    }

    /// The minor of each set of columns, by its bit mask. A set of k columns takes the first k
    /// vectors.
    fn minors<T: Number>(&self, difference: impl Fn(f64, f64) -> T) -> Vec<T> {
        let width = self.width();
        let mut entries = Vec::with_capacity(width * width);
        for head in &self.corners[1..] {
            let start = entries.len();
            entries.extend(
                head.iter()
                    .zip(self.corners[0])
                    .map(|(&head, &tail)| difference(head, tail)),
            );
            if self.is_lifted {
                let square = entries[start..]
                    .iter()
                    .map(|x| x.mul(x))
                    .reduce(|sum, square| sum.add(&square));
                entries.extend(square);
            }
        }

        let mut minors = Vec::with_capacity(1 << width);
        minors.push(entries[0].clone());
        for set in 1..1usize << width {
            // Without a last row, the set of all columns has no minor.
            let Some(row) = entries.chunks(width).nth(set.count_ones() as usize - 1) else {
                break;
            };
            minors.push(crate::minors::expand_along(row, &minors, set));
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
