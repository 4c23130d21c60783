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

type Whole = [i128; 3];

/// The lattices of a family of parallel planes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lattice {
    pub(crate) grid: f64,
    normal: Whole,
    /// A reduced basis of the vectors in the planes.
    basis: [Whole; 2],
    /// A vector from one plane to the next.
    rung: Whole,
}

impl Lattice {
    /// The finest grid whose points are `f64`s within twice `largest` of the origin.
    pub(crate) fn finest_grid(largest: f64) -> f64 {
        (f64::from_bits(largest.to_bits() >> 52 << 52) * (2.0 * f64::EPSILON))
            .max(f64::from_bits(1))
    }

    /// For planes near to the unit `normal`, whose points are within `radius` of their middle.
    pub(crate) fn new(normal: Point3, radius: f64, grid: f64) -> Self {
        let greatest_move = |lattice: &Self| {
            let tilt = length(cross(&real(lattice.normal), &normal)) / length(real(lattice.normal));
            tilt * (radius / grid) + lattice.reach()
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
    pub(crate) fn reach(&self) -> f64 {
        length(real(self.basis[0])).hypot(length(real(self.basis[1]))) / 2.0
    }

    /// N, of length 1.
    pub(crate) fn unit_normal(&self) -> Point3 {
        real(self.normal).map(|x| x / length(real(self.normal)))
    }

    /// Whether the planes of both are parallel.
    pub(crate) fn is_parallel_to(&self, other: &Self) -> bool {
        self.normal == other.normal || self.normal == other.normal.map(|x| -x)
    }

    /// D for the plane through the grid point nearest to `p`.
    pub(crate) fn offset(&self, p: Point3) -> i128 {
        whole_dot(&self.normal, &self.cell(p))
    }

    fn with_normal(grid: f64, normal: Whole) -> Self {
        // Euclid's algorithm on the products of a basis with the normal, until they are ±1, 0 and 0.
        let mut basis = IDENTITY;
        let product = |v: &Whole| whole_dot(&normal, v);
        loop {
            basis.sort_by_key(|v| -product(v).abs());
            if product(&basis[1]) == 0 {
                break;
            }
            basis[0] = less(basis[0], product(&basis[0]) / product(&basis[1]), basis[1]);
        }
        let [rung, mut u, mut v] = basis;
        u = shortened(u, v, real).unwrap_or(u);
        while let Some(shorter) = shortened(v, u, real) {
            v = shorter;
            u = shortened(u, v, real).unwrap_or(u);
        }
        if length(real(v)) < length(real(u)) {
            (u, v) = (v, u);
        }
        let mut lattice = Self {
            grid,
            normal,
            basis: [u, v],
            rung: rung.map(|x| x * product(&rung)),
        };
        lattice.rung = lattice.reduced(lattice.rung);
        lattice
    }

    /// D for the plane midway between the lowest and the highest of `points`.
    pub(crate) fn plane_through(&self, points: impl Iterator<Item = Point3> + Clone) -> i128 {
        let heights = points.map(|p| self.offset(p));
        (heights.clone().min().unwrap_or(0) + heights.max().unwrap_or(0)) / 2
    }

    /// A lattice point of the plane `offset` that is near `p`.
    pub(crate) fn round(&self, p: Point3, offset: i128) -> Point3 {
        let cell = self.cell(p);
        let normal = real(self.normal);
        let drop = (offset - whole_dot(&self.normal, &cell)) as f64 / dot(&normal, &normal);
        let foot: Whole = from_fn(|k| cell[k] + (drop * normal[k]).round() as i128);
        let step = self.reduced(
            self.rung
                .map(|x| x * (offset - whole_dot(&self.normal, &foot))),
        );
        from_fn(|k| (foot[k] + step[k]) as f64 * self.grid)
    }

    fn cell(&self, p: Point3) -> Whole {
        p.map(|x| i128::from((x / self.grid).round() as i64))
    }

    /// `v`, less the vector of the planes that is about nearest to it. Each pass gains some 50
    /// bits.
    fn reduced(&self, mut v: Whole) -> Whole {
        let [short, long] = self.basis;
        // On a level plane the nearest grid point is on the lattice already.
        if v == [0; 3] {
            return v;
        }
        let across = cross(&real(self.normal), &real(short));
        for _ in 0..3 {
            let before = v;
            v = less(
                v,
                (dot(&real(v), &across) / dot(&real(long), &across)).round() as i128,
                long,
            );
            v = less(
                v,
                (dot(&real(v), &real(short)) / dot(&real(short), &real(short))).round() as i128,
                short,
            );
            if v == before {
                break;
            }
        }
        v
    }
}

const IDENTITY: [Whole; 3] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

/// Primitive integer vectors ever nearer to the direction of `normal`.
///
/// They are the reduced bases of the integer lattice, under a length that counts the part across
/// `normal` ever more.
fn approximations(normal: Point3) -> Vec<Whole> {
    let mut basis = IDENTITY;
    let mut found = IDENTITY.to_vec();
    for weight in (1..48).map(|doublings| 2f64.powi(doublings)) {
        let stretched = |v: Whole| -> Point3 {
            let across = cross(&real(v), &normal);
            from_fn(|k| weight * across[k] + dot(&real(v), &normal) * normal[k])
        };
        for i in (0..3).cycle().take(12) {
            let u = basis[(i + 1) % 3];
            let v = basis[(i + 2) % 3];
            for other in [u, v, less(u, 1, v), less(u, -1, v)] {
                basis[i] = shortened(basis[i], other, stretched).unwrap_or(basis[i]);
            }
        }
        found.extend(basis.iter().filter(|v| length(real(**v)) < 2f64.powi(40)));
    }
    found
}

/// `v` less the best multiple of `other`, if that is shorter once both are mapped by `embed`.
fn shortened(v: Whole, other: Whole, embed: impl Fn(Whole) -> Point3) -> Option<Whole> {
    let times = dot(&embed(v), &embed(other)) / dot(&embed(other), &embed(other));
    (times.abs() > 0.501).then(|| less(v, times.round() as i128, other))
}

fn less(v: Whole, times: i128, other: Whole) -> Whole {
    from_fn(|k| v[k] - times * other[k])
}

fn whole_dot(u: &Whole, v: &Whole) -> i128 {
    u[0] * v[0] + u[1] * v[1] + u[2] * v[2]
}

fn real(v: Whole) -> Point3 {
    v.map(|x| x as f64)
}

fn length(v: Point3) -> f64 {
    dot(&v, &v).sqrt()
}
