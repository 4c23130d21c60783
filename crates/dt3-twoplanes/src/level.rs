//! The exact test between two planes that are both level, where the diagrams are Voronoi diagrams
//! in two coordinates.
//!
//! It has degree four where the in-sphere test has five, and a third of the products. Contours that
//! follow pixels ask it often, since their vertices lie on each other's edges.

use geom_predicates::exact::{Formula, Number, dot, minor, sign};
use geom_predicates::{Point2, Sign};

/// Positive if `from` is farther than `to` from the centre of the circle through the
/// counterclockwise `triangle`.
pub(crate) fn farther_from_centre(triangle: [Point2; 3], [from, to]: [Point2; 2]) -> Sign {
    let [a, b, c] = triangle;
    // The centre is on the bisector of each side, so sharing one is a tie without arithmetic.
    let shares_bisector = |side| has_bisector_of(side, [from, to]);
    if shares_bisector([a, b]) | shares_bisector([b, c]) | shares_bisector([c, a]) {
        return Sign::Zero;
    }
    sign::<Farther, 5, 2>([b, c, from, from, to], [a, a, to, a, a])
}

/// Whether two segments are one, or are opposite sides of a box along the axes. Most ties on a grid
/// are of these kinds.
#[inline(always)]
fn has_bisector_of([a, b]: [Point2; 2], [p, q]: [Point2; 2]) -> bool {
    // Along an axis, either the two segments have the same ends, or neither extends at all.
    let agrees = |[p, q]: [Point2; 2], axis: usize| {
        let same_ends = (a[axis] == p[axis]) & (b[axis] == q[axis]);
        let no_extent = (a[axis] == b[axis]) & (p[axis] == q[axis]);
        same_ends | no_extent
    };
    (agrees([p, q], 0) & agrees([p, q], 1)) | (agrees([q, p], 0) & agrees([q, p], 1))
}

/// The power of p for the circle less that of q, times twice the triangle's area.
///
/// The triangle's first corner is the origin, and e and f are its other two.
struct Farther;

impl Formula<5, 2> for Farther {
    #[inline(always)]
    fn value<T: Number>([e, f, q_to_p, p, q]: &[[T; 2]; 5]) -> T {
        let lifts = dot(q_to_p, &[p[0].add(&q[0]), p[1].add(&q[1])]);
        let centre = dot(e, e)
            .mul(&minor(q_to_p, f, 0, 1))
            .add(&dot(f, f).mul(&minor(e, q_to_p, 0, 1)));
        minor(e, f, 0, 1).mul(&lifts).sub(&centre)
    }
}

#[cfg(test)]
mod tests {
    use geom_predicates::{in_sphere, orient2d};
    use test_kit::{Random, samples};

    use super::*;

    #[test]
    fn it_agrees_with_the_in_sphere_test_on_grids() {
        let mut ties = 0;
        for seed in 0..20_000 {
            let step = [1.0, 0.1, 0.976_562][seed as usize % 3];
            let grid = samples::lattice::<2>(&mut Random::new(seed), 5, 2);
            let [a, b, c, from, to] = std::array::from_fn(|i| grid[i].map(|x| x * step + 7.3));
            if orient2d([a, b, c]).is_positive() {
                let at = |[x, y]: Point2, z: f64| [x, y, z];
                let expected = in_sphere(
                    [at(a, 0.0), at(b, 0.0), at(c, 0.0), at(from, 3.0)],
                    at(to, 3.0),
                );
                assert_eq!(
                    farther_from_centre([a, b, c], [from, to]),
                    expected,
                    "{grid:?} by {step}"
                );
                ties += usize::from(expected.is_zero() && from != to);
            }
        }
        assert!(ties > 100, "{ties}");
    }
}
