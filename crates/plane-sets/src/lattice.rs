//! Tilted planes that hold many `f64` points exactly.
//!
//! The grid is at least one unit in the last place of twice the largest coordinate: every grid
//! point near the data is an `f64`. The grid points of the plane N · X = D, for a primitive integer
//! normal N, form a lattice with one point to an area of |N|. A longer N can follow the fitted
//! normal better but has the coarser lattice, and we take the N for which the two errors together
//! are least.

use std::array::from_fn;

use geom_predicates::exact::{cross, dot};
use geom_predicates::{Axis, Point3};

/// A vector in steps of the grid.
type IntVector = [i128; 3];

const IDENTITY: [IntVector; 3] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

/// The lattices of a family of parallel planes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lattice {
    /// The step of the grid: a power of two.
    pub(crate) grid: f64,
    /// N.
    normal: IntVector,
    /// A reduced basis of the vectors in the planes, the shorter first.
    basis: [IntVector; 2],
    /// A short vector that raises D by one.
    to_next_plane: IntVector,
}

impl Lattice {
    /// The finest grid whose points are `f64`s within twice `largest` of the origin.
    pub(crate) fn finest_grid(largest: f64) -> f64 {
        // Clearing the mantissa rounds down to a power of two.
        let power_of_two = f64::from_bits(largest.to_bits() >> 52 << 52);
        let least_subnormal = f64::from_bits(1);
        (power_of_two * (2.0 * f64::EPSILON)).max(least_subnormal)
    }

    /// For planes near to the unit `normal`, whose points are within `radius` of their middle.
    pub(crate) fn new(normal: Point3, radius: f64, grid: f64) -> Self {
        // In steps of the grid: the move that the error of the normal causes, and that of rounding.
        let greatest_move = |lattice: &Self| {
            let own_normal = to_f64(lattice.normal);
            let tilt = length(cross(&own_normal, &normal)) / length(own_normal);
            tilt * (radius / grid) + lattice.covering_radius()
        };
        let lattices = approximations(normal)
            .into_iter()
            .map(|normal| Self::with_normal(grid, normal));
        lattices
            .min_by(|a, b| greatest_move(a).total_cmp(&greatest_move(b)))
            .expect("there are approximations")
    }

    /// For planes that are square to `axis`.
    pub(crate) fn level(axis: Axis, grid: f64) -> Self {
        Self::with_normal(grid, IDENTITY[axis as usize])
    }

    /// The farthest that a point of a plane is from its lattice, in steps of the grid.
    pub(crate) fn covering_radius(&self) -> f64 {
        length(to_f64(self.basis[0])).hypot(length(to_f64(self.basis[1]))) / 2.0
    }

    /// N, of length 1.
    pub(crate) fn unit_normal(&self) -> Point3 {
        to_f64(self.normal).map(|x| x / length(to_f64(self.normal)))
    }

    /// Whether the planes of both are parallel.
    pub(crate) fn is_parallel_to(&self, other: &Self) -> bool {
        self.normal == other.normal || self.normal == other.normal.map(|x| -x)
    }

    /// D for the plane through the grid point nearest to `p`.
    pub(crate) fn offset(&self, p: Point3) -> i128 {
        int_dot(&self.normal, &self.nearest_grid_point(p))
    }

    /// The lattices of the planes with the primitive `normal`.
    fn with_normal(grid: f64, normal: IntVector) -> Self {
        // Run Euclid's algorithm on the heights of a basis along the normal, until they are ±1, 0
        // and 0. The first vector then leads to a neighbouring plane, and the others lie in the
        // plane.
        let mut basis = IDENTITY;
        let height = |v: &IntVector| int_dot(&normal, v);
        loop {
            basis.sort_by_key(|v| -height(v).abs());
            if height(&basis[1]) == 0 {
                break;
            }
            let quotient = height(&basis[0]) / height(&basis[1]);
            basis[0] = minus_multiple(basis[0], quotient, basis[1]);
        }
        let [across, u, v] = basis;

        let mut lattice = Self {
            grid,
            normal,
            basis: reduced_basis(u, v),
            to_next_plane: across.map(|x| x * height(&across)),
        };
        lattice.to_next_plane = lattice.reduced(lattice.to_next_plane);
        lattice
    }

    /// D for the plane midway between the lowest and the highest of `points`.
    pub(crate) fn plane_through(&self, points: impl Iterator<Item = Point3> + Clone) -> i128 {
        let heights = points.map(|p| self.offset(p));
        (heights.clone().min().unwrap_or(0) + heights.max().unwrap_or(0)) / 2
    }

    /// A lattice point of the plane `offset` that is near `p`.
    pub(crate) fn round(&self, p: Point3, offset: i128) -> Point3 {
        let planes_to_go = |from: &IntVector| offset - int_dot(&self.normal, from);

        // Go along the normal, to the grid point nearest to the foot of `p`.
        let start = self.nearest_grid_point(p);
        let normal = to_f64(self.normal);
        let multiple = planes_to_go(&start) as f64 / dot(&normal, &normal);
        let foot: IntVector = from_fn(|k| start[k] + (multiple * normal[k]).round() as i128);

        // That may still be some planes off. Take a short vector that crosses exactly those.
        let remaining = planes_to_go(&foot);
        let step = self.reduced(self.to_next_plane.map(|x| x * remaining));
        from_fn(|k| (foot[k] + step[k]) as f64 * self.grid)
    }

    fn nearest_grid_point(&self, p: Point3) -> IntVector {
        p.map(|x| i128::from((x / self.grid).round() as i64))
    }

    /// `v`, less the vector of the planes that is about nearest to it.
    fn reduced(&self, mut v: IntVector) -> IntVector {
        // On a level plane the nearest grid point is on the lattice already.
        if v == [0; 3] {
            return v;
        }
        let [short, long] = self.basis;
        let along_short = to_f64(short);
        let across_short = cross(&to_f64(self.normal), &along_short);
        // Takes the multiple of `vector` from `v` that leaves it the least along `direction`.
        let cancel = |v: IntVector, vector: IntVector, direction: &Point3| {
            let times = dot(&to_f64(v), direction) / dot(&to_f64(vector), direction);
            minus_multiple(v, times.round() as i128, vector)
        };

        // The multiples are found in floating point, so each pass gains some 50 bits.
        for _ in 0..3 {
            let before = v;
            v = cancel(v, long, &across_short);
            v = cancel(v, short, &along_short);
            if v == before {
                break;
            }
        }
        v
    }
}

/// Lagrange's reduction: shortens `u` and `v` by each other for as long as that helps, and returns
/// the shorter first.
fn reduced_basis(mut u: IntVector, mut v: IntVector) -> [IntVector; 2] {
    u = shortened(u, v, to_f64).unwrap_or(u);
    while let Some(shorter) = shortened(v, u, to_f64) {
        v = shorter;
        u = shortened(u, v, to_f64).unwrap_or(u);
    }
    if length(to_f64(v)) < length(to_f64(u)) {
        [v, u]
    } else {
        [u, v]
    }
}

/// Primitive integer vectors ever nearer to the direction of `normal`.
///
/// They are the reduced bases of the integer lattice, under a length that counts the part across
/// `normal` ever more.
fn approximations(normal: Point3) -> Vec<IntVector> {
    let mut basis = IDENTITY;
    let mut found = IDENTITY.to_vec();
    for weight in (1..48).map(|doublings| 2f64.powi(doublings)) {
        let stretched = |v: IntVector| -> Point3 {
            let across = cross(&to_f64(v), &normal);
            from_fn(|k| weight * across[k] + dot(&to_f64(v), &normal) * normal[k])
        };
        // Four times over, shorten each vector by the other two, their difference and their sum.
        for i in (0..3).cycle().take(12) {
            let u = basis[(i + 1) % 3];
            let v = basis[(i + 2) % 3];
            for other in [u, v, minus_multiple(u, 1, v), minus_multiple(u, -1, v)] {
                basis[i] = shortened(basis[i], other, stretched).unwrap_or(basis[i]);
            }
        }
        found.extend(basis.iter().filter(|v| length(to_f64(**v)) < 2f64.powi(40)));
    }
    found
}

/// `v` less the best multiple of `other`, if that is shorter once both are mapped by `embed`.
fn shortened(
    v: IntVector,
    other: IntVector,
    embed: impl Fn(IntVector) -> Point3,
) -> Option<IntVector> {
    let times = dot(&embed(v), &embed(other)) / dot(&embed(other), &embed(other));
    // At one half nothing is gained. The margin keeps rounding from going back and forth there.
    if times.abs() > 0.501 {
        Some(minus_multiple(v, times.round() as i128, other))
    } else {
        None
    }
}

/// `v - times * other`.
fn minus_multiple(v: IntVector, times: i128, other: IntVector) -> IntVector {
    from_fn(|k| v[k] - times * other[k])
}

fn int_dot(u: &IntVector, v: &IntVector) -> i128 {
    u[0] * v[0] + u[1] * v[1] + u[2] * v[2]
}

fn to_f64(v: IntVector) -> Point3 {
    v.map(|x| x as f64)
}

fn length(v: Point3) -> f64 {
    dot(&v, &v).sqrt()
}
