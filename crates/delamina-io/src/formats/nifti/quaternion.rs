//! Rotations as NIfTI's qform stores them: b, c and d of the unit quaternion (a, b, c, d) whose a
//! is not negative.

use geom_predicates::Point3;

/// Where the rotation takes the three axes. `epsilon` is the precision in which the numbers were
/// stored.
pub(super) fn axes(stored: [f64; 3], epsilon: f64) -> [Point3; 3] {
    let square: f64 = stored.iter().map(|x| x * x).sum();
    // In a half turn a is 0, and the root of a rounding error would be a visible angle.
    let is_half_turn = 1.0 - square < 3.0 * epsilon;
    let (a, [b, c, d]) = if is_half_turn {
        (0.0, stored.map(|x| x / square.sqrt()))
    } else {
        ((1.0 - square).sqrt(), stored)
    };
    [
        [
            1.0 - 2.0 * (c * c + d * d),
            2.0 * (b * c + a * d),
            2.0 * (b * d - a * c),
        ],
        [
            2.0 * (b * c - a * d),
            1.0 - 2.0 * (b * b + d * d),
            2.0 * (c * d + a * b),
        ],
        [
            2.0 * (b * d + a * c),
            2.0 * (c * d - a * b),
            1.0 - 2.0 * (b * b + c * c),
        ],
    ]
}

/// The inverse of [`axes`], for orthonormal axes of the right hand.
pub(super) fn of_axes([x, y, z]: [Point3; 3]) -> [f64; 3] {
    // Sums and differences of the entries above give four times each product of two of a, b, c and
    // d.
    let aa = 1.0 + x[0] + y[1] + z[2];
    let bb = 1.0 + x[0] - y[1] - z[2];
    let cc = 1.0 - x[0] + y[1] - z[2];
    let dd = 1.0 - x[0] - y[1] + z[2];
    let ab = y[2] - z[1];
    let ac = z[0] - x[2];
    let ad = x[1] - y[0];
    let bc = x[1] + y[0];
    let bd = z[0] + x[2];
    let cd = y[2] + z[1];
    let products = [
        [aa, ab, ac, ad],
        [ab, bb, bc, bd],
        [ac, bc, cc, cd],
        [ad, bd, cd, dd],
    ];

    // So each row is a multiple of the quaternion. The row of its largest part has lost the least
    // to rounding.
    let mut largest = 0;
    for part in 1..4 {
        if products[part][part] > products[largest][largest] {
            largest = part;
        }
    }
    let [a, b, c, d] = products[largest];
    let length = (a * a + b * b + c * c + d * d).sqrt();
    let sign = if a < 0.0 { -1.0 } else { 1.0 };
    [b, c, d].map(|part| sign * part / length)
}
