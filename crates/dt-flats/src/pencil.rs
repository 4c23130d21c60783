//! The spheres through a facet, which every flat cuts in a pencil of its own.

use std::array::from_fn;

use circle_space::Ray;
use geom_predicates::Sign;
use geom_predicates::exact::{Formula, Number, dot, sign};
use geom_predicates::general::{self, Depth, MAX_DIMENSION};

use crate::forms::{Hyperplane, Sphere, certain_sign};

/// The spheres through a facet, running towards the side on which a last corner makes a positive
/// cell.
///
/// Let g be the power for any one of these spheres, and h the height over the facet. For the sphere
/// through q, the point p then has the power g(p) - g(q) h(p) / h(q). So two dot products for each
/// point settle most tests.
pub(crate) struct Pencil<'a, const D: usize, const N: usize> {
    facet: [[f64; D]; D],
    pub(crate) hyperplane: Hyperplane<D>,
    member: &'a Sphere<D, N>,
}

impl<'a, const D: usize, const N: usize> Pencil<'a, D, N> {
    /// The pencil through `facet`, of which `member` is one sphere.
    pub(crate) fn new(facet: [[f64; D]; D], member: &'a Sphere<D, N>) -> Self {
        Self {
            hyperplane: Hyperplane::new(&facet),
            facet,
            member,
        }
    }
}

/// The cell of `facet` and `apex`.
pub(crate) fn cell<const D: usize, const N: usize>(
    facet: &[[f64; D]; D],
    apex: [f64; D],
) -> [[f64; D]; N] {
    from_fn(|i| if i < D { facet[i] } else { apex })
}

impl<const D: usize, const N: usize> Ray<[f64; D]> for Pencil<'_, D, N> {
    #[inline]
    fn side(&self, p: [f64; D]) -> Sign {
        if let Some(side) = certain_sign(self.hyperplane.height(&p)) {
            return side;
        }
        if self.facet.contains(&p) {
            return Sign::Zero;
        }
        general::orientation::<D, N>(cell(&self.facet, p))
    }

    fn farther(&self, p: [f64; D], q: [f64; D]) -> Sign {
        let rise = self.hyperplane.height(&p).sub(&self.hyperplane.height(&q));
        if let Some(sign) = certain_sign(rise) {
            return sign;
        }
        // The determinant of the facet's edges at its first corner, and then p - q.
        let heads = from_fn(|i| if i + 1 < D { self.facet[i + 1] } else { p });
        let tails = from_fn(|i| if i + 1 < D { self.facet[0] } else { q });
        general::volume(heads, tails)
    }

    #[inline]
    fn encloses(&self, through: [f64; D], p: [f64; D]) -> bool {
        // The power of `p`, times the height of `through`, which is positive.
        let term = |a, b| self.member.scaled_power(a).mul(&self.hyperplane.height(b));
        let power = term(&p, &through).sub(&term(&through, &p));
        if let Some(sign) = certain_sign(power) {
            return sign.is_negative();
        }

        // The tie rule takes only distinct points.
        let is_corner = p == through || self.facet.contains(&p);
        !is_corner && general::encloses::<D, N>(cell(&self.facet, through), p)
    }

    fn steeper(&self, through: [f64; D], p: [f64; D], q: [f64; D]) -> Sign {
        // The rows that the facet does not need are padding, and come out as zero vectors.
        let mut heads = [through; ROWS];
        heads[0] = p;
        heads[1] = q;
        heads[2..2 + D].copy_from_slice(&self.facet);
        sign::<Steeper<N>, ROWS, D>(heads, [through; ROWS])
    }
}

/// Room for two points and the corners of any facet.
const ROWS: usize = 2 + MAX_DIMENSION;

/// [`Ray::steeper`] with `through` as the origin. The vectors are p, q, and the facet's corners.
///
/// It needs the power of p for the sphere through the facet and the origin. Up to a factor that is
/// the same for q, that is the [`Depth`] of the origin in the cell of the facet and p.
struct Steeper<const N: usize>;

impl<const D: usize, const N: usize> Formula<ROWS, D> for Steeper<N> {
    #[inline(always)]
    fn value<T: Number>(vectors: &[[T; D]; ROWS]) -> T {
        let power = |apex: &[T; D]| {
            let cell = from_fn(|i| if i < D { &vectors[2 + i] } else { apex }.clone());
            <Depth as Formula<N, D>>::value(&cell)
        };
        let [p, q, ..] = vectors;
        power(q).mul(&dot(p, p)).sub(&power(p).mul(&dot(q, q)))
    }
}

#[cfg(test)]
mod tests {
    use test_kit::{Random, samples};

    use super::*;

    fn check<const D: usize, const N: usize>() {
        for seed in 0..50 {
            let points = samples::uniform::<D>(&mut Random::new(seed), N + 2);
            let mut facet: [_; D] = from_fn(|i| points[i]);
            let [through, p, q] = from_fn(|i| points[D + i]);
            if general::orientation::<D, N>(cell(&facet, through)).is_negative() {
                facet.swap(0, 1);
            }
            let sphere = Sphere::<D, N>::new(&cell(&facet, through));
            let slope = |p: [f64; D]| {
                sphere.power(&p)[0] / (0..D).map(|k| (p[k] - through[k]).powi(2)).sum::<f64>()
            };
            assert_eq!(
                Pencil::new(facet, &sphere).steeper(through, p, q),
                Sign::of(slope(q) - slope(p))
            );
        }
    }

    #[test]
    fn the_steeper_point_has_less_power_for_its_distance_in_even_and_odd_dimensions() {
        check::<4, 5>();
        check::<5, 6>();
    }
}
