//! One point against one tetrahedron and its neighbours.
//!
//! With the point p as origin, a corner becomes the row (x, y, z, L), where L = x² + y² + z². The
//! ghost, the corner at infinity that closes the hull, is the row (0, 0, 0, 1). One determinant
//! then says whether p is inside a cell's sphere or, for a cell with the ghost, beyond its hull
//! facet.
//!
//! # Error bounds
//! Let u = 2^-53, let P be the product of the rows' L, and M the greatest of them. Taken in
//! absolute value, the terms of a 3 × 3 determinant sum to at most (2 / √3) √P, and those of a 2 ×
//! 2 to √P.
//!
//! | Test | Roundings | Sum of terms | Squared error |
//! |---|---|---|---|
//! | orientation | 8 | 1.16 √P | below 90 u² P |
//! | sphere or circle | 17 | 4 × 1.16 √(P M) | below 6300 u² P M |
//!
//! The constants used are a little larger, which covers the rounding of the bounds and of the
//! squares.
//!
//! Let E ≥ 1 bound every L. An underflow, in a value or in its bound, shifts the comparison by less
//! than 2^-1060 E⁴, and the floor 2^-1000 E⁴ is added to each bound. From E = 2^200 on, a square
//! could overflow: the floor is then infinite, and every test declines.
//!
//! # Lattices
//! Let all coordinates be multiples of a power of two g, and let the rows of a test be shorter than
//! 2^10 g in space or 2^12 g in the plane. Every intermediate value is then a whole number of units
//! below 2^53, so the arithmetic is exact, and the tie rule can be applied in the lanes too.

use super::Lanes;
use crate::Point3;
use crate::exact::{Dyadic, ROUNDOFF, dot};

pub(super) const ORIENTATION_ERROR: f64 = 96.0 * ROUNDOFF * ROUNDOFF;
pub(super) const SPHERE_ERROR: f64 = 6400.0 * ROUNDOFF * ROUNDOFF;

/// A point in the form that lanes load, or the ghost.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(32))]
pub struct Corner(pub(super) [f64; 4]);

impl Corner {
    /// The corner at infinity.
    pub const GHOST: Self = Self([0.0; 4]);

    /// A finite corner. Triangles are oriented by their first two coordinates.
    #[inline]
    pub fn new([x, y, z]: Point3) -> Self {
        Self([x, y, z, 1.0])
    }

    /// The coordinates of a finite corner.
    #[inline]
    pub fn point(&self) -> Point3 {
        [self.0[0], self.0[1], self.0[2]]
    }
}

/// The static part of the filters, fixed once for a set of points.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    floor: f64,
    /// A power of two that divides every coordinate, or zero if none is of use.
    grid: f64,
}

impl Bounds {
    /// Bounds that hold for every test among `corners`.
    pub fn new(corners: &[Corner]) -> Self {
        let greater = |a: f64, b: f64| if a > b { a } else { b };
        let sizes = corners.iter().fold([0.0; 3], |most, corner| {
            std::array::from_fn(|k| greater(most[k], corner.0[k].abs()))
        });
        let lift = 4.0 * (1.0 + dot(&sizes, &sizes));
        let floor = if lift < 2f64.powi(200) {
            lift.powi(4) * 2f64.powi(-1000)
        } else {
            f64::INFINITY
        };
        // Beyond these limits no grid is of use, and the first few corners show it.
        let finest = (sizes.into_iter().fold(0.0, greater) * 2f64.powi(-40)).max(1e-30);
        let mut grids = corners
            .iter()
            .flat_map(Corner::point)
            .map(|x| Dyadic::new(x).unit());
        let grid = grids.try_fold(1e30, |least: f64, grid| {
            (grid >= finest).then_some(if grid < least { grid } else { least })
        });
        Self {
            floor,
            grid: grid.filter(|&grid| grid < 1e30).unwrap_or(0.0),
        }
    }

    /// Bounds that hold for every test among points of the box around `corners`.
    pub fn of_box(corners: &[Corner]) -> Self {
        Self {
            grid: 0.0,
            ..Self::new(corners)
        }
    }

    /// Whether [`Probe::conflicts_on_lattice`] can ever answer.
    #[inline]
    pub fn has_lattice(&self) -> bool {
        self.grid > 0.0
    }
}

/// A filter's answers, with bit i for the facet opposite corner i.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Answers {
    /// The facets for which the filter has an answer.
    pub certain: u32,
    /// The facets for which the answer is yes. Only its `certain` bits mean anything: it does not
    /// wait for them.
    pub yes: u32,
}

/// The rows of up to four corners, one to a lane.
#[derive(Clone, Copy)]
pub(super) struct Rows<V> {
    xyz: [V; 3],
    pub(super) lift: V,
}

/// A point, ready to be tested against positively oriented tetrahedra.
#[derive(Clone, Copy)]
pub struct Probe<L: Lanes> {
    pub(super) lanes: L,
    point: [L::Vector; 3],
    floor: L::Vector,
    grid: f64,
}

impl<L: Lanes> Probe<L> {
    /// Prepares `point`, which must be among the corners that `bounds` was made for.
    #[inline(always)]
    pub fn new(lanes: L, point: &Corner, bounds: Bounds) -> Self {
        let point = [
            lanes.splat(point.0[0]),
            lanes.splat(point.0[1]),
            lanes.splat(point.0[2]),
        ];
        Self {
            lanes,
            point,
            floor: lanes.splat(bounds.floor),
            grid: bounds.grid,
        }
    }

    /// Prepares a point of its own for each lane.
    #[inline(always)]
    pub(super) fn of_four(lanes: L, points: [&Corner; 4], bounds: Bounds) -> Self {
        let [x, y, z, _] = lanes.transpose(points);
        Self {
            lanes,
            point: [x, y, z],
            floor: lanes.splat(bounds.floor),
            grid: bounds.grid,
        }
    }

    /// Whether the point is certainly inside the sphere of `cell`, and which facets it lies
    /// strictly beyond.
    #[inline(always)]
    pub fn locate(&self, cell: [&Corner; 4]) -> (bool, Answers) {
        let l = self.lanes;
        let own = self.rows(cell);
        let [a, b, c] = self.facets(own);
        let orientation = self.dot(a.xyz, self.cross(b, c));
        let product = l.mul(l.mul(a.lift, b.lift), c.lift);
        let most = l.max(l.max(a.lift, b.lift), c.lift);
        let term = l.mul(own.lift, orientation);
        let [s, t, u] = self.others(term);
        let depth = l.add(l.add(term, s), l.add(t, u));
        let scale = l.mul(l.mul(product, own.lift), l.max(most, own.lift));
        let outside = self.negative(depth, scale, SPHERE_ERROR);
        (
            outside.certain & !outside.yes & 1 != 0,
            self.negative(orientation, product, ORIENTATION_ERROR),
        )
    }

    /// For each facet of `cell`, whether the point is inside the sphere through it and the apex
    /// beyond it.
    #[inline(always)]
    pub fn conflicts(&self, cell: [&Corner; 4], apexes: [&Corner; 4]) -> Answers {
        let l = self.lanes;
        let [a, b, c] = self.facets(self.rows(cell));
        let q = self.rows(apexes);
        let product = l.mul(l.mul(a.lift, b.lift), l.mul(c.lift, q.lift));
        let most = l.max(l.max(a.lift, b.lift), l.max(c.lift, q.lift));
        let bc = self.cross(b, c);
        let ca = self.cross(c, a);
        let ab = self.cross(a, b);
        let lifts = [a.lift, b.lift, c.lift];
        let x = self.dot(lifts, [bc[0], ca[0], ab[0]]);
        let y = self.dot(lifts, [bc[1], ca[1], ab[1]]);
        let z = self.dot(lifts, [bc[2], ca[2], ab[2]]);
        // With the apex in place of corner i the simplex is negative, and so is the determinant of
        // a conflict.
        let determinant = l.sub(
            l.mul(q.lift, self.dot(a.xyz, bc)),
            self.dot(q.xyz, [x, y, z]),
        );
        self.negative(determinant, l.mul(product, most), SPHERE_ERROR)
    }

    /// [`Probe::conflicts`] under the tie rule, for near corners of a lattice. No corner may be the
    /// ghost.
    ///
    /// Corners are ranked lexicographically by their coordinates in the order `ranking`.
    #[inline(always)]
    pub fn conflicts_on_lattice(
        &self,
        cell: [&Corner; 4],
        apexes: [&Corner; 4],
        ranking: [usize; 3],
    ) -> Answers {
        let l = self.lanes;
        let zero = l.splat(0.0);
        let [a, b, c] = self.facets(self.rows(cell));
        let q = self.rows(apexes);
        let bc = self.cross(b, c);
        let qa = self.cross(q, a);
        let cofactors = [
            self.dot(a.xyz, bc),
            l.sub(zero, self.dot(q.xyz, bc)),
            self.dot(c.xyz, qa),
            l.sub(zero, self.dot(b.xyz, qa)),
        ];
        self.negative_on_lattice([q, a, b, c], cofactors, ranking, 1024.0)
    }

    /// Whether the lifts times their `cofactors` sum to less than zero, for rows shorter than
    /// `reach` steps of the grid.
    #[inline(always)]
    pub(super) fn negative_on_lattice<const N: usize>(
        &self,
        rows: [Rows<L::Vector>; N],
        cofactors: [L::Vector; N],
        ranking: [usize; 3],
        reach: f64,
    ) -> Answers {
        let l = self.lanes;
        let zero = l.splat(0.0);
        let mut weights = [0.0; 3];
        [
            weights[ranking[0]],
            weights[ranking[1]],
            weights[ranking[2]],
        ] = [1 << 28, 1 << 14, 1].map(f64::from);
        let weights = [
            l.splat(weights[0]),
            l.splat(weights[1]),
            l.splat(weights[2]),
        ];
        // The point itself has rank 0, and minus the sum of the cofactors, which is never zero.
        let mut determinant = zero;
        let mut sum = zero;
        let mut most = zero;
        let mut greatest = zero;
        let mut term = zero;
        for i in 0..N {
            determinant = l.add_product(determinant, rows[i].lift, cofactors[i]);
            sum = l.add(sum, cofactors[i]);
            most = l.max(most, rows[i].lift);
            let rank = l.choose(
                l.mul(cofactors[i], cofactors[i]),
                zero,
                self.dot(rows[i].xyz, weights),
                zero,
            );
            term = l.choose(rank, greatest, cofactors[i], term);
            greatest = l.max(rank, greatest);
        }
        let tie = l.choose(greatest, zero, term, l.sub(zero, sum));
        let value = l.choose(
            l.max(determinant, l.sub(zero, determinant)),
            zero,
            determinant,
            tie,
        );
        let reach = self.grid * reach;
        let certain = l.greater(l.splat(reach * reach), most);
        Answers {
            certain,
            yes: l.sign_bits(value),
        }
    }

    #[inline(always)]
    pub(super) fn negative(&self, value: L::Vector, scale: L::Vector, error: f64) -> Answers {
        let l = self.lanes;
        let certain = l.greater(
            l.mul(value, value),
            l.add_product(self.floor, scale, l.splat(error)),
        );
        Answers {
            certain,
            yes: l.sign_bits(value),
        }
    }

    #[inline(always)]
    pub(super) fn rows(&self, corners: [&Corner; 4]) -> Rows<L::Vector> {
        let l = self.lanes;
        let [px, py, pz] = self.point;
        let [x, y, z, finite] = l.transpose(corners);
        let x = l.sub_product(x, px, finite);
        let y = l.sub_product(y, py, finite);
        let z = l.sub_product(z, pz, finite);
        let lift = l.add(
            l.add_product(l.mul(x, x), y, y),
            l.add_product(l.sub(l.splat(1.0), finite), z, z),
        );
        Rows {
            xyz: [x, y, z],
            lift,
        }
    }

    /// In lane i, the corners of facet i, in the order that is positive when corner i comes before
    /// them.
    #[inline(always)]
    fn facets(&self, rows: Rows<L::Vector>) -> [Rows<L::Vector>; 3] {
        let x = self.others(rows.xyz[0]);
        let y = self.others(rows.xyz[1]);
        let z = self.others(rows.xyz[2]);
        let lift = self.others(rows.lift);
        let row = |k: usize| Rows {
            xyz: [x[k], y[k], z[k]],
            lift: lift[k],
        };
        [row(0), row(1), row(2)]
    }

    /// In lane i: lanes i ^ 1, i ^ 2 and i ^ 3.
    #[inline(always)]
    fn others(&self, v: L::Vector) -> [L::Vector; 3] {
        let l = self.lanes;
        [
            l.permute::<0b10_11_00_01>(v),
            l.permute::<0b01_00_11_10>(v),
            l.permute::<0b00_01_10_11>(v),
        ]
    }

    #[inline(always)]
    pub(super) fn minor(
        &self,
        a: Rows<L::Vector>,
        b: Rows<L::Vector>,
        i: usize,
        j: usize,
    ) -> L::Vector {
        self.lanes
            .sub_product(self.lanes.mul(a.xyz[i], b.xyz[j]), a.xyz[j], b.xyz[i])
    }

    #[inline(always)]
    fn cross(&self, a: Rows<L::Vector>, b: Rows<L::Vector>) -> [L::Vector; 3] {
        [
            self.minor(a, b, 1, 2),
            self.minor(a, b, 2, 0),
            self.minor(a, b, 0, 1),
        ]
    }

    #[inline(always)]
    pub(super) fn dot(&self, a: [L::Vector; 3], b: [L::Vector; 3]) -> L::Vector {
        let l = self.lanes;
        l.add_product(l.add_product(l.mul(a[0], b[0]), a[1], b[1]), a[2], b[2])
    }
}
