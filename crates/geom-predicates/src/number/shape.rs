//! A number that computes nothing, and so reveals the form of the formula that is run on it.

use super::{Number, impl_number};

/// A formula's degree, and the most roundings that one of its monomials suffers.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) degree: i32,
    pub(crate) roundings: u32,
}

impl Shape {
    /// The shape of one coordinate of a vector, which is a rounded difference.
    pub(crate) const COORDINATE: Self = Self {
        degree: 1,
        roundings: 1,
    };

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self {
            degree: self.degree + other.degree,
            roundings: self.roundings + other.roundings + 1,
        }
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        assert!(self.degree == other.degree, "a formula must be homogeneous");
        Self {
            degree: self.degree,
            roundings: self.roundings.max(other.roundings) + 1,
        }
    }

    /// Row k adds the roundings of its worst entry to every monomial, and k more for a product and
    /// the sum of k such products.
    #[inline(always)]
    fn of_minors<const N: usize>(rows: &[[Self; N]]) -> [Self; N] {
        let mut shape = Self {
            degree: 0,
            roundings: 0,
        };
        for (k, row) in (1..).zip(&rows[..N - 1]) {
            let is_homogeneous = row.iter().all(|entry| entry.degree == row[0].degree);
            assert!(is_homogeneous, "a formula must be homogeneous");
            let worst = row.iter().fold(0, |most, entry| most.max(entry.roundings));
            shape.degree += row[0].degree;
            shape.roundings += worst + k;
        }
        [shape; N]
    }
}

impl_number!(
    Shape,
    |a, b| a.plus(*b),
    a.plus(*b),
    a.times(*b),
    Shape::of_minors
);
