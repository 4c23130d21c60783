//! The value of a formula, for constructions that must be accurate however near to degenerate they
//! are.

use super::formula::{Formula, common_unit, doubled_value, estimate, shape, whole_value};
use super::stages::sign;
use crate::number::{Doubled, ROUNDOFF, Wide};

/// The greatest relative error of [`value`], 2^-44.
#[doc(hidden)]
pub const VALUE_ERROR: f64 = 512.0 * ROUNDOFF;

/// `F` at the vectors `heads[i] - tails[i]`, off by less than [`VALUE_ERROR`] of itself. So its
/// sign is exact.
#[inline]
#[doc(hidden)]
pub fn value<F: Formula<R, D>, const R: usize, const D: usize>(
    heads: [[f64; D]; R],
    tails: [[f64; D]; R],
) -> Wide {
    let suffices =
        |value: f64, error: f64| value.is_finite() && error < value.abs() * (VALUE_ERROR / 2.0);

    let rough = estimate::<F, R, D>(&heads, &tails);
    if suffices(rough.value, rough.error) {
        return rough.value.into();
    }

    let finer = doubled_value::<F, R, D>(&heads, &tails);
    if suffices(finer, rough.error * Doubled::ERROR_RATIO) {
        finer.into()
    } else {
        rounded_exact_value::<F, R, D>(heads, tails)
    }
}

#[cold]
fn rounded_exact_value<F: Formula<R, D>, const R: usize, const D: usize>(
    heads: [[f64; D]; R],
    tails: [[f64; D]; R],
) -> Wide {
    // The stages of the sign can often prove a zero without big integers.
    if sign::<F, R, D>(heads, tails).is_zero() {
        return 0.0.into();
    }
    let unit = common_unit(&heads, &tails);
    let whole = whole_value::<F, R, D>(&heads, &tails, unit);
    Wide::of_whole(whole, shape::<F, R, D>().degree * unit)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dyadic::power_of_two;
    use crate::number::{Number, minor};

    struct Area;

    impl Formula<2, 2> for Area {
        fn value<T: Number>([u, v]: &[[T; 2]; 2]) -> T {
            minor(u, v, 0, 1)
        }
    }

    #[test]
    fn a_value_survives_cancellation_at_every_scale() {
        for scale in [1.0, power_of_two(900), power_of_two(-700)] {
            for gap in [
                0.0,
                0.25,
                power_of_two(-30),
                -power_of_two(-70),
                power_of_two(-300),
            ] {
                // The area of (3 - gap, 1) and (6, 2) is -2 gap.
                let scaled = |points: [[f64; 2]; 2]| points.map(|p| p.map(|x| x * scale));
                let area = value::<Area, 2, 2>(
                    scaled([[3.0, 1.0], [6.0, 2.0]]),
                    scaled([[gap, 0.0], [0.0; 2]]),
                );
                assert_eq!(f64::from(area / scale.into() / scale.into()), -2.0 * gap);
            }
        }
    }
}
