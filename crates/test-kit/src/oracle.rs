//! Delaunay triangulation by definition: every simplex is tried against every point, in big
//! integers.
//!
//! The tie rule is applied literally. The point of lexicographic rank r has its lifted height
//! raised by 2^(B r), after all heights are scaled by 2^(B n), for a B that exceeds every
//! determinant.

use num_bigint::BigInt;

/// The points as integers over one common power of two.
pub fn integers<const D: usize>(points: &[[f64; D]]) -> Vec<Vec<BigInt>> {
    let parts = |x: f64| {
        let mut whole = x;
        let mut exponent = 0;
        while whole.fract() != 0.0 {
            whole *= 2.0;
            exponent -= 1;
        }
        while whole != 0.0 && whole % 2.0 == 0.0 {
            whole /= 2.0;
            exponent += 1;
        }
        (whole as i64, if whole == 0.0 { 2000 } else { exponent })
    };
    let least: i32 = points
        .iter()
        .flatten()
        .map(|&x| parts(x).1)
        .min()
        .unwrap_or(0);
    let integer = |&x: &f64| BigInt::from(parts(x).0) << (parts(x).1 - least);
    points
        .iter()
        .map(|p| p.iter().map(integer).collect())
        .collect()
}

/// The determinant of a square matrix, by Bareiss's elimination.
pub fn determinant(rows: &[Vec<BigInt>]) -> BigInt {
    let mut rows = rows.to_vec();
    let mut divisor = BigInt::from(1);
    let mut sign = 1;
    for k in 0..rows.len() {
        let Some(at) = (k..rows.len()).find(|&i| rows[i][k] != BigInt::ZERO) else {
            return BigInt::ZERO;
        };
        rows.swap(k, at);
        sign *= if at == k { 1 } else { -1 };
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
    sign(&determinant(
        &chosen[1..].iter().map(edge).collect::<Vec<_>>(),
    ))
}

/// The orientation of a simplex, in as many leading coordinates as it has edges at a corner.
pub fn orientation<const D: usize>(corners: &[[f64; D]]) -> i32 {
    simplex_sign(&integers(corners), &(0..corners.len()).collect::<Vec<_>>())
}

/// The first `span` coordinates of each point, then its height on the paraboloid.
fn lifted<const D: usize>(points: &[[f64; D]], span: usize, break_ties: bool) -> Vec<Vec<BigInt>> {
    let rows = integers(points);
    let width = rows.iter().flatten().map(BigInt::bits).max().unwrap_or(0) as usize;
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
    -simplex_sign(
        &lifted(points, points.len() - 2, break_ties),
        &(0..points.len()).collect::<Vec<_>>(),
    )
}

/// The Delaunay cells of `N` corners, in canonical form, over the first occurrences of the points.
///
/// Triangles of points in space are taken to lie in a plane that projects one to one along z.
pub fn delaunay<const D: usize, const N: usize>(points: &[[f64; D]]) -> Vec<[u32; N]> {
    let firsts: Vec<usize> = (0..points.len())
        .filter(|&i| !points[..i].contains(&points[i]))
        .collect();
    let rows = lifted(
        &firsts.iter().map(|&i| points[i]).collect::<Vec<_>>(),
        N - 1,
        true,
    );
    let is_cell = |cell: &[usize; N]| {
        let orientation = simplex_sign(&rows, cell);
        let above = |p| simplex_sign(&rows, &[&cell[..], &[p]].concat()) == orientation;
        orientation != 0 && (0..rows.len()).filter(|p| !cell.contains(p)).all(above)
    };
    subsets::<N>(rows.len())
        .filter(is_cell)
        .map(|cell| cell.map(|i| firsts[i] as u32))
        .collect()
}

/// The `N`-element subsets of `0..n`, in lexicographic order.
fn subsets<const N: usize>(n: usize) -> impl Iterator<Item = [usize; N]> {
    std::iter::successors(
        (n >= N).then(|| std::array::from_fn(|i| i)),
        move |&subset: &[usize; N]| {
            let moved = (0..N).rfind(|&i| subset[i] < n - N + i)?;
            Some(std::array::from_fn(|i| {
                if i < moved {
                    subset[i]
                } else {
                    subset[moved] + 1 + i - moved
                }
            }))
        },
    )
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
