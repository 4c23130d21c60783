//! Shows plain floating point getting an orientation wrong, and then defines a new exact predicate.
//!
//! Run it with `cargo run -p geom-predicates --example own_predicate`.
#![expect(clippy::print_stdout, reason = "an example shows its results")]

use geom_predicates::exact::{Formula, Number, dot, sign};
use geom_predicates::{Point2, Sign, orient2d};

fn main() {
    // The line through b and c is y = x, and a lies just above it. So the turn is to the left.
    let a = [0.5, 0.5 + f64::EPSILON];
    let b = [12.0, 12.0];
    let c = [24.0, 24.0];
    let rounded = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    println!("The turn of {a:?}, {b:?}, {c:?}");
    println!("  in floating point: {:?}", Sign::of(rounded));
    println!("  exactly:           {:?}", orient2d([a, b, c]));

    // The origin is on the circle with the diameter ab, and p is just inside that circle.
    let a = [1.0, -1.0];
    let b = [1.0, 1.0];
    let p = [1e-20, 0.0];
    let rounded = Sign::of((p[0] - a[0]) * (b[0] - p[0]) + (p[1] - a[1]) * (b[1] - p[1]));
    println!("Is {p:?} in the circle with the diameter {a:?}, {b:?}?");
    println!("  in floating point: {rounded:?}");
    println!("  exactly:           {:?}", in_diametral_circle([a, b], p));
}

/// Positive if `p` is inside the circle that has the diameter `ab`, and zero if it is on it.
///
/// By Thales' theorem, `p` is inside if the path from `a` through `p` to `b` turns by less than a
/// right angle: if (p - a) · (b - p) is positive.
fn in_diametral_circle([a, b]: [Point2; 2], p: Point2) -> Sign {
    // The heads of the two vectors, and then their tails. `sign` subtracts them without rounding.
    sign::<DotProduct, 2, 2>([p, b], [a, p])
}

/// The formula: a polynomial in 2 vectors of 2 coordinates.
struct DotProduct;

impl Formula<2, 2> for DotProduct {
    // It is generic, so that `sign` can run it in floating point first, and in integers if need be.
    #[inline(always)]
    fn value<T: Number>([u, v]: &[[T; 2]; 2]) -> T {
        dot(u, v)
    }
}
