//! The priorities of the cells that one step of a shelling queues. There are at most four, so they
//! share one vector.
//!
//! The arithmetic and its error are those of [`Sphere::new`](crate::sphere::Sphere::new).

use geom_predicates::Point3;
use geom_predicates::exact::{Number, ROUNDOFF, cross, difference, dot};
use geom_predicates::lanes::{Four, Lanes};

/// Bounds on a priority that are wider than this share of it are worked out again, more closely.
/// One sliver with wide bounds draws every candidate within them into the queue's heap. On contours
/// that follow pixels, that took a third of the time.
const WIDE: f64 = 1e-6;

/// What floating point shows of four cells. A cell that is in neither mask needs exact arithmetic.
pub(crate) struct Priorities {
    /// A bit for each cell that is positively oriented, and has close bounds.
    pub(crate) bounded: u32,
    /// A bit for each cell that is negatively oriented.
    pub(crate) inverted: u32,
    /// Bounds on the power of the place for each cell's sphere.
    pub(crate) low: [f64; 4],
    pub(crate) high: [f64; 4],
}

impl Priorities {
    /// The priorities of `cells` for an observer at `place`. The letters are those of
    /// [`sphere`](crate::sphere).
    #[inline(always)]
    pub(crate) fn new<L: Lanes>(
        lanes: L,
        points: &[Point3],
        cells: &[[u32; 4]; 4],
        place: Point3,
    ) -> Self {
        // The centre of each sphere, from its first corner.
        let corner = corners(lanes, points, cells, 0);
        let b = difference(&corners(lanes, points, cells, 1), &corner);
        let c = difference(&corners(lanes, points, cells, 2), &corner);
        let d = difference(&corners(lanes, points, cells, 3), &corner);
        let lifts = [dot(&b, &b), dot(&c, &c), dot(&d, &d)];
        let cd = cross(&c, &d);
        let db = cross(&d, &b);
        let bc = cross(&b, &c);
        let inverse = Four::all(lanes, 1.0).over(dot(&b, &cd));
        let half = inverse.times(0.5);
        let to_centre = [
            dot(&lifts, &[cd[0], db[0], bc[0]]).mul(&half),
            dot(&lifts, &[cd[1], db[1], bc[1]]).mul(&half),
            dot(&lifts, &[cd[2], db[2], bc[2]]).mul(&half),
        ];
        let radius = dot(&to_centre, &to_centre).sqrt();

        // This is u κ, with the sign of the cell. While it is small, that sign is certain.
        let product = lifts[0].mul(&lifts[1]).mul(&lifts[2]);
        let max_lift = lifts[0].max(lifts[1]).max(lifts[2]);
        let relative_error = product.sqrt().times(ROUNDOFF).mul(&inverse);
        let zero = Four::all(lanes, 0.0);
        let in_range = Four::all(lanes, 1e-3).exceeds(relative_error.abs())
            & product.exceeds(Four::all(lanes, 1e-200))
            & Four::all(lanes, 1e50).exceeds(max_lift);
        let centre_error =
            relative_error.mul(&max_lift.sqrt().times(40.0).add(&radius.times(20.0)));

        // The power is |o|² - 2 o · m, where o is the offset of the place from the first corner.
        let place = [
            Four::all(lanes, place[0]),
            Four::all(lanes, place[1]),
            Four::all(lanes, place[2]),
        ];
        let offset = difference(&place, &corner);
        let power = dot(&offset, &offset).sub(&dot(&offset, &to_centre).times(2.0));
        // Its error is that of the centre, and the rounding of the formula. Both grow with |o|.
        let offset_size = offset[0].abs().add(&offset[1].abs()).add(&offset[2].abs());
        let rounding = offset_size.add(&radius.times(2.0)).times(10.0 * ROUNDOFF);
        let error = offset_size
            .mul(&centre_error.times(2.0).add(&rounding))
            .add(&Four::all(lanes, f64::MIN_POSITIVE));
        let is_close = power.abs().times(WIDE / 2.0).exceeds(error)
            & Four::all(lanes, 1e300).exceeds(power.abs());
        Self {
            bounded: in_range & relative_error.exceeds(zero) & is_close,
            inverted: in_range & zero.exceeds(relative_error),
            low: power.sub(&error).values(),
            high: power.add(&error).values(),
        }
    }
}

/// The coordinates of one `corner` of each of the four `cells`.
#[inline(always)]
fn corners<L: Lanes>(
    lanes: L,
    points: &[Point3],
    cells: &[[u32; 4]; 4],
    corner: usize,
) -> [Four<L>; 3] {
    let at = |cell: usize| &points[cells[cell][corner] as usize];
    let p = at(0);
    let q = at(1);
    let r = at(2);
    let s = at(3);
    [
        Four::new(lanes, [p[0], q[0], r[0], s[0]]),
        Four::new(lanes, [p[1], q[1], r[1], s[1]]),
        Four::new(lanes, [p[2], q[2], r[2], s[2]]),
    ]
}

#[cfg(test)]
mod tests {
    use geom_predicates::lanes::Portable;
    use geom_predicates::orient3d;
    use test_kit::Random;
    use test_kit::samples::{self, EXPONENTS, scaled};

    use super::*;
    use crate::bits;
    use crate::sphere::close_power;

    #[test]
    fn signs_and_bounds_agree_with_exact_arithmetic() {
        let cells = [[0, 1, 2, 3], [1, 0, 2, 3], [0, 1, 2, 4], [4, 3, 2, 1]];
        let mut bounded = 0;
        for seed in 0..5000 {
            let random = &mut Random::new(seed);
            let squash = 0.01f64.powi(random.below(8) as i32);
            let tilted = |[x, y, z]: Point3| [x, y, 0.3 * x + squash * z];
            let points: Vec<_> = samples::uniform(random, 6)
                .into_iter()
                .map(tilted)
                .collect();
            let points = scaled(&points, EXPONENTS[random.below(7) * random.below(2)]);
            let priorities = Priorities::new(Portable, &points, &cells, points[5]);
            for (lane, cell) in cells.iter().enumerate() {
                let cell = cell.map(|corner| points[corner as usize]);
                assert!(
                    bits::get(priorities.inverted, lane) == 0 || orient3d(cell).is_negative(),
                    "{cell:?}"
                );
                if bits::get(priorities.bounded, lane) == 1 {
                    bounded += 1;
                    let [low, high] = close_power(cell, points[5]);
                    assert!(orient3d(cell).is_positive(), "{cell:?}");
                    assert!(
                        priorities.low[lane] <= high && low <= priorities.high[lane],
                        "{cell:?}"
                    );
                }
            }
        }
        assert!(bounded > 1000, "{bounded}");
    }
}
