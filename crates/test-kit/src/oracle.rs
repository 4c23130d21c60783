//! Delaunay triangulation by definition: every simplex is tried against every point, in big
//! integers.
//!
//! The tie rule is applied literally. The point of lexicographic rank r has its lifted height
//! raised by 2^(B r), after all heights are scaled by 2^(B n), for a B that exceeds every
//! determinant.

use num_bigint::BigInt;

/// The points as integers over one common power of two.
pub fn integers<const D: usize>(points: &[[f64; D]]) -> Vec<Vec<BigInt>> {
    let exponents = points.iter().flatten().map(|&x| split(x).exponent);
    let least_exponent = exponents.min().unwrap_or(0);
    let integer = |&x: &f64| {
        let Dyadic { mantissa, exponent } = split(x);
        BigInt::from(mantissa) << (exponent - least_exponent)
    };
    points
        .iter()
        .map(|p| p.iter().map(integer).collect())
        .collect()
}

/// A number as `mantissa` · 2^`exponent`, with a mantissa that is odd or zero.
struct Dyadic {
    mantissa: i64,
    exponent: i32,
}

fn split(x: f64) -> Dyadic {
    if x == 0.0 {
        // This exponent is above that of any other `f64`, so zeros do not lower the common one.
        return Dyadic {
            mantissa: 0,
            exponent: 2000,
        };
    }
    let mut whole = x;
    let mut exponent = 0;
    while whole.fract() != 0.0 {
        whole *= 2.0;
        exponent -= 1;
    }
    while whole % 2.0 == 0.0 {
        whole /= 2.0;
        exponent += 1;
    }
    Dyadic {
        mantissa: whole as i64,
        exponent,
    }
}

/// The determinant of a square matrix, by Bareiss's elimination.
pub fn determinant(rows: &[Vec<BigInt>]) -> BigInt {
    let mut rows = rows.to_vec();
    let mut divisor = BigInt::from(1);
    let mut sign = 1;
    for k in 0..rows.len() {
        let Some(pivot_row) = (k..rows.len()).find(|&i| rows[i][k] != BigInt::ZERO) else {
            return BigInt::ZERO;
        };
        if pivot_row != k {
            rows.swap(k, pivot_row);
            sign = -sign;
        }

        // Each entry becomes a minor of the matrix, so the division by the last pivot is exact.
        let (pivot, below) = rows[k..].split_first_mut().expect("row k is there");
        for row in below {
            for column in k + 1..pivot.len() {
                row[column] = (&row[column] * &pivot[k] - &pivot[column] * &row[k]) / &divisor;
            }
        }
        divisor = pivot[k].clone();
    }
    divisor * sign
}

fn sign(value: &BigInt) -> i32 {
    value.cmp(&BigInt::ZERO) as i32
}

/// The sign of det(p1 - p0, p2 - p0, ...) over the leading columns of the chosen rows.
fn simplex_sign(rows: &[Vec<BigInt>], chosen: &[usize]) -> i32 {
    let edge = |&i: &usize| {
        (0..chosen.len() - 1)
            .map(|k| &rows[i][k] - &rows[chosen[0]][k])
            .collect()
    };
    let edges: Vec<Vec<BigInt>> = chosen[1..].iter().map(edge).collect();
    sign(&determinant(&edges))
}

/// The orientation of a simplex, in as many leading coordinates as it has edges at a corner.
pub fn orientation<const D: usize>(corners: &[[f64; D]]) -> i32 {
    let all: Vec<usize> = (0..corners.len()).collect();
    simplex_sign(&integers(corners), &all)
}

/// The first `span` coordinates of each point, then its height on the paraboloid.
fn lifted<const D: usize>(points: &[[f64; D]], span: usize, break_ties: bool) -> Vec<Vec<BigInt>> {
    let rows = integers(points);
    let width = rows.iter().flatten().map(BigInt::bits).max().unwrap_or(0) as usize;
    // B of the module's tie rule.
    let step = span * (width + 2) + 12;
    let lift = |row: &Vec<BigInt>| {
        let mut height: BigInt = row.iter().map(|x| x * x).sum();
        if break_ties {
            let rank = rows.iter().filter(|other| *other < row).count();
            height = (height << (step * rows.len())) + (BigInt::from(1) << (step * rank));
        }
        row[..span].iter().cloned().chain([height]).collect()
    };
    rows.iter().map(lift).collect()
}

/// Positive if the last point is inside the sphere of the others, and they are positively oriented.
///
/// Four points in space are taken to lie in a plane that projects one to one along z.
pub fn in_sphere<const D: usize>(points: &[[f64; D]], break_ties: bool) -> i32 {
    // A point inside the sphere is lifted to below the plane of the others.
    let rows = lifted(points, points.len() - 2, break_ties);
    let all: Vec<usize> = (0..points.len()).collect();
    -simplex_sign(&rows, &all)
}

/// The Delaunay cells of `N` corners, in canonical form, over the first occurrences of the points.
///
/// Triangles of points in space are taken to lie in a plane that projects one to one along z.
pub fn delaunay<const D: usize, const N: usize>(points: &[[f64; D]]) -> Vec<[u32; N]> {
    let firsts: Vec<usize> = (0..points.len())
        .filter(|&i| !points[..i].contains(&points[i]))
        .collect();
    let sites: Vec<_> = firsts.iter().map(|&i| points[i]).collect();
    let rows = lifted(&sites, N - 1, true);

    // A simplex is a cell if it is not flat, and all other lifted points are above its plane.
    let is_cell = |cell: &[usize; N]| {
        let orientation = simplex_sign(&rows, cell);
        let is_above = |p| simplex_sign(&rows, &[&cell[..], &[p]].concat()) == orientation;
        let mut others = (0..rows.len()).filter(|p| !cell.contains(p));
        orientation != 0 && others.all(is_above)
    };
    subsets::<N>(rows.len())
        .filter(is_cell)
        .map(|cell| cell.map(|i| firsts[i] as u32))
        .collect()
}

/// The `N`-element subsets of `0..n`, in lexicographic order.
fn subsets<const N: usize>(n: usize) -> impl Iterator<Item = [usize; N]> {
    let first = (n >= N).then(|| std::array::from_fn(|i| i));
    std::iter::successors(first, move |&subset: &[usize; N]| {
        // Raise the last element that has room, and put those after it right behind it.
        let raised = (0..N).rfind(|&i| subset[i] < n - N + i)?;
        let mut next = subset;
        next[raised] += 1;
        for i in raised + 1..N {
            next[i] = next[i - 1] + 1;
        }
        Some(next)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_diagonal_of_a_square_avoids_its_greatest_corner() {
        let square = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [1.0, 0.0]];
        assert_eq!(delaunay::<2, 3>(&square), [[0, 1, 3], [1, 2, 3]]);
    }

    #[test]
    fn signs_follow_the_right_hand_rule() {
        let corners = [
            [0.0; 3],
            [1.0, 0.0, 0.0],
            [0.0, 1.0, 0.0],
            [0.0, 0.0, 1.0],
            [0.5; 3],
        ];
        assert_eq!(orientation(&corners[..4]), 1);
        assert_eq!(in_sphere(&corners, false), 1);
        assert_eq!(
            in_sphere(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [2.0, 2.0]], false),
            -1
        );
    }
}
