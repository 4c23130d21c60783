//! The spheres through a facet, which every flat cuts in a pencil of its own.

use std::array::from_fn;

use circle_space::Ray;
use geom_predicates::Sign;
use geom_predicates::exact::{Formula, Number, dot, sign};
use geom_predicates::general::{self, Depth, MAX_DIMENSION};

use crate::forms::{Hyperplane, Sphere};

/// The spheres through a facet, running towards the side on which a last corner makes a positive
/// cell.
///
/// With g the power for any one of them and h the height over the facet, that through q gives p the
/// power g(p) - g(q) h(p) / h(q). So two dot products a point settle most tests.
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
        let exactly = || {
            if self.facet.contains(&p) {
                Sign::Zero
            } else {
                general::orientation::<D, N>(cell(&self.facet, p))
            }
        };
        self.hyperplane.height(&p).sign().unwrap_or_else(exactly)
    }

    fn farther(&self, p: [f64; D], q: [f64; D]) -> Sign {
        self.hyperplane
            .height(&p)
            .sub(&self.hyperplane.height(&q))
            .sign()
            .unwrap_or_else(|| {
                let heads = from_fn(|i| if i + 1 < D { self.facet[i + 1] } else { p });
                general::volume(
                    heads,
                    from_fn(|i| if i + 1 < D { self.facet[0] } else { q }),
                )
            })
    }

    #[inline]
    fn encloses(&self, through: [f64; D], p: [f64; D]) -> bool {
        let term = |a, b| self.member.scaled_power(a).mul(&self.hyperplane.height(b));
        match term(&p, &through).sub(&term(&through, &p)).sign() {
            Some(power) => power.is_negative(),
            None => {
                p != through
                    && !self.facet.contains(&p)
                    && general::encloses::<D, N>(cell(&self.facet, through), p)
            }
        }
    }

    fn steeper(&self, through: [f64; D], p: [f64; D], q: [f64; D]) -> Sign {
        let heads = from_fn(|i| {
            [p, q]
                .get(i)
                .or_else(|| self.facet.get(i - 2))
                .copied()
                .unwrap_or(through)
        });
        sign::<Steeper<N>, ROWS, D>(heads, [through; ROWS])
    }
}

/// Room for two points and the corners of any facet.
const ROWS: usize = 2 + MAX_DIMENSION;

/// [`Ray::steeper`] with `through` as the origin.
///
/// The [`Depth`] of the origin in the facet's cell with p is the power of p for the cell with the
/// origin, scaled.
struct Steeper<const N: usize>;

impl<const D: usize, const N: usize> Formula<ROWS, D> for Steeper<N> {
    #[inline(always)]
    fn value<T: Number>(vectors: &[[T; D]; ROWS]) -> T {
        let power = |at: usize| {
            <Depth as Formula<N, D>>::value(&from_fn(|i| {
                vectors[if i < D { 2 + i } else { at }].clone()
            }))
        };
        power(1)
            .mul(&dot(&vectors[0], &vectors[0]))
            .sub(&power(0).mul(&dot(&vectors[1], &vectors[1])))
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
            let inverted = general::orientation::<D, N>(cell(&facet, through)).is_negative();
            facet.swap(0, usize::from(inverted));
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
