//! One point against one tetrahedron and its neighbours.
//!
//! With the point p as origin, a corner becomes the *row* (x, y, z, L), whose *lift* L is x² + y² +
//! z². The ghost, the corner at infinity that closes the hull, is the row (0, 0, 0, 1). One
//! determinant then says whether p is inside a cell's sphere or, for a cell with the ghost, beyond
//! its hull facet. With the lift as its first column, it is positive inside the sphere of a
//! positively oriented cell.
//!
//! Lane i works on the facet opposite corner i. The rows of the cell are computed once, one to a
//! lane, and three permutations then bring each lane the rows a, b, c of its facet:
//!
//! ```text
//! lane   0  1  2  3
//! own    0  1  2  3
//! a      1  0  3  2
//! b      2  3  0  1
//! c      3  2  1  0
//! ```
//!
//! Each column is an even permutation, so (own, a, b, c) is oriented like the cell in every lane.
//!
//! # Error bounds
//! Let u = 2^-53, let P be the product of the rows' L, and M the greatest of them. Taken in
//! absolute value, the terms of a 3 × 3 determinant sum to at most (2 / √3) √P, and those of a
//! 2 × 2 to √P.
//!
//! | Test | Roundings | Sum of terms | Squared error |
//! |---|---|---|---|
//! | orientation | 8 | 1.16 √P | below 90 u² P |
//! | sphere or circle | 17 | 4 × 1.16 √(P M) | below 6300 u² P M |
//!
//! A test compares squares, and so needs no root. The constants used are a little larger than
//! these, which covers the rounding of the bounds and of the squares.
//!
//! Let E ≥ 1 bound every L. An underflow, in a value or in its bound, shifts the comparison by less
//! than 2^-1060 E⁴, and the floor 2^-1000 E⁴ is added to each bound. From E = 2^200 on, a square
//! could overflow: the floor is then infinite, and every test declines.
//!
//! # Lattices
//! Let all coordinates be multiples of a power of two g, and let the rows of a test be shorter than
//! 2^10 g in space or 2^12 g in the plane. Every intermediate value is then a whole number of units
//! below 2^53, so the arithmetic is exact, and the tie rule can be applied in the lanes too.

use super::{Answers, Bounds, Corner, Lanes};
use crate::number::ROUNDOFF;

/// The squared error of an orientation, for each unit of P.
pub(super) const ORIENTATION_ERROR: f64 = 96.0 * ROUNDOFF * ROUNDOFF;
/// The squared error of a test against a sphere or a circle, for each unit of P M.
pub(super) const SPHERE_ERROR: f64 = 6400.0 * ROUNDOFF * ROUNDOFF;

/// The length of a row, in steps of the lattice, below which a test in space is exact.
const SPACE_REACH: f64 = 1024.0;
/// The same for a test in the plane.
pub(super) const PLANE_REACH: f64 = 4096.0;

/// A row's *rank* is its dot product with these weights. It is positive if the corner follows the
/// tested point in lexicographic order, and negative if it precedes it. Within either reach, two
/// coordinates differ by less than 2^13 steps. So ranks are in lexicographic order.
const RANK_WEIGHTS: [f64; 3] = [(1 << 28) as f64, (1 << 14) as f64, 1.0];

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
    /// These two are those of the [`Bounds`].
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
        let lanes = self.lanes;
        let own = self.rows(cell);
        let [a, b, c] = self.facets(own);

        // The orientation of the cell with the point in place of each corner.
        let orientation = self.dot(a.xyz, self.cross(b, c));
        let product = lanes.mul(lanes.mul(a.lift, b.lift), c.lift);
        let most = lanes.max(lanes.max(a.lift, b.lift), c.lift);

        // Those are the cofactors of the lifts in the in-sphere determinant, which is positive
        // inside. Every lane gets the sum of all four terms.
        let term = lanes.mul(own.lift, orientation);
        let [of_a, of_b, of_c] = self.others(term);
        let in_sphere = lanes.add(lanes.add(term, of_a), lanes.add(of_b, of_c));
        let scale = lanes.mul(lanes.mul(product, own.lift), lanes.max(most, own.lift));
        let outside = self.negative(in_sphere, scale, SPHERE_ERROR);

        // So the first lane can answer for the sphere.
        let is_inside = outside.certainly_no() & 1 != 0;
        let beyond = self.negative(orientation, product, ORIENTATION_ERROR);
        (is_inside, beyond)
    }

    /// For each facet i of `cell`, whether the point is inside the neighbour's sphere. `apexes[i]`
    /// is the corner of that neighbour which is not on the facet.
    #[inline(always)]
    pub fn conflicts(&self, cell: [&Corner; 4], apexes: [&Corner; 4]) -> Answers {
        let lanes = self.lanes;
        let [a, b, c] = self.facets(self.rows(cell));
        let apex = self.rows(apexes);

        // P and M of the error bound.
        let product = lanes.mul(lanes.mul(a.lift, b.lift), lanes.mul(c.lift, apex.lift));
        let most = lanes.max(lanes.max(a.lift, b.lift), lanes.max(c.lift, apex.lift));

        // The determinant is expanded along the apex's row. Up to sign, these are the cofactors of
        // its x, y and z, and of its lift.
        let bc = self.cross(b, c);
        let ca = self.cross(c, a);
        let ab = self.cross(a, b);
        let lifts = [a.lift, b.lift, c.lift];
        let x = self.dot(lifts, [bc[0], ca[0], ab[0]]);
        let y = self.dot(lifts, [bc[1], ca[1], ab[1]]);
        let z = self.dot(lifts, [bc[2], ca[2], ab[2]]);
        let volume = self.dot(a.xyz, bc);

        // The apex is across the facet from corner i, so the simplex (apex, a, b, c) is negatively
        // oriented. Here, therefore, inside is negative.
        let lift_term = lanes.mul(apex.lift, volume);
        let determinant = lanes.sub(lift_term, self.dot(apex.xyz, [x, y, z]));
        self.negative(determinant, lanes.mul(product, most), SPHERE_ERROR)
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
        let lanes = self.lanes;
        let zero = lanes.splat(0.0);
        let [a, b, c] = self.facets(self.rows(cell));
        let apex = self.rows(apexes);

        // The tie rule needs the cofactor of each lift, so here the expansion is along the lifts.
        let bc = self.cross(b, c);
        let apex_a = self.cross(apex, a);
        let cofactors = [
            self.dot(a.xyz, bc),
            lanes.sub(zero, self.dot(apex.xyz, bc)),
            self.dot(c.xyz, apex_a),
            lanes.sub(zero, self.dot(b.xyz, apex_a)),
        ];
        self.negative_on_lattice([apex, a, b, c], cofactors, ranking, SPACE_REACH)
    }

    /// Whether the lifts times their `cofactors` sum to less than zero, under the tie rule. The
    /// answer is certain where all rows are shorter than `reach` steps of the grid.
    ///
    /// The rule raises each point's lift by an infinitesimal, that of the greatest rank by the
    /// most. So a tie has the sign of the cofactor of greatest rank that is not zero. The tested
    /// point takes part too. It has the rank 0, and since raising it lowers every row, its cofactor
    /// is minus the sum of the others. That is never zero, as the simplex is not flat.
    #[inline(always)]
    pub(super) fn negative_on_lattice<const N: usize>(
        &self,
        rows: [Rows<L::Vector>; N],
        cofactors: [L::Vector; N],
        ranking: [usize; 3],
        reach: f64,
    ) -> Answers {
        let lanes = self.lanes;
        let zero = lanes.splat(0.0);
        let weights = self.rank_weights(ranking);

        let mut determinant = zero;
        let mut cofactor_sum = zero;
        let mut max_lift = zero;
        // The greatest rank so far, starting from the tested point's, and the cofactor of its row.
        let mut top_rank = zero;
        let mut top_cofactor = zero;
        for i in 0..N {
            let cofactor = cofactors[i];
            determinant = lanes.add_product(determinant, rows[i].lift, cofactor);
            cofactor_sum = lanes.add(cofactor_sum, cofactor);
            max_lift = lanes.max(max_lift, rows[i].lift);

            // A row whose cofactor is zero gets the rank 0, with which it cannot come out on top.
            let square = lanes.mul(cofactor, cofactor);
            let rank = lanes.choose(square, zero, self.dot(rows[i].xyz, weights), zero);
            top_cofactor = lanes.choose(rank, top_rank, cofactor, top_cofactor);
            top_rank = lanes.max(rank, top_rank);
        }

        // If no row outranks the tested point, its own cofactor breaks the tie.
        let own_cofactor = lanes.sub(zero, cofactor_sum);
        let tie_break = lanes.choose(top_rank, zero, top_cofactor, own_cofactor);
        let size = lanes.max(determinant, lanes.sub(zero, determinant));
        let value = lanes.choose(size, zero, determinant, tie_break);

        let reach = self.grid * reach;
        Answers {
            certain: lanes.greater(lanes.splat(reach * reach), max_lift),
            yes: lanes.sign_bits(value),
        }
    }

    /// The weights of x, y and z in a rank that reads them in the order `ranking`.
    #[inline(always)]
    fn rank_weights(&self, ranking: [usize; 3]) -> [L::Vector; 3] {
        let mut weights = [0.0; 3];
        weights[ranking[0]] = RANK_WEIGHTS[0];
        weights[ranking[1]] = RANK_WEIGHTS[1];
        weights[ranking[2]] = RANK_WEIGHTS[2];
        [
            self.lanes.splat(weights[0]),
            self.lanes.splat(weights[1]),
            self.lanes.splat(weights[2]),
        ]
    }

    /// Whether `value` is negative. That is certain where its square exceeds `error` times `scale`,
    /// plus the floor.
    #[inline(always)]
    pub(super) fn negative(&self, value: L::Vector, scale: L::Vector, error: f64) -> Answers {
        let lanes = self.lanes;
        let square = lanes.mul(value, value);
        let bound = lanes.add_product(self.floor, scale, lanes.splat(error));
        Answers {
            certain: lanes.greater(square, bound),
            yes: lanes.sign_bits(value),
        }
    }

    /// The rows of four corners, with corner i in lane i.
    #[inline(always)]
    pub(super) fn rows(&self, corners: [&Corner; 4]) -> Rows<L::Vector> {
        let lanes = self.lanes;
        let [px, py, pz] = self.point;

        // `finite` is 1 for a point and 0 for the ghost, which thus gets its row without a branch.
        let [x, y, z, finite] = lanes.transpose(corners);
        let x = lanes.sub_product(x, px, finite);
        let y = lanes.sub_product(y, py, finite);
        let z = lanes.sub_product(z, pz, finite);

        let xy_part = lanes.add_product(lanes.mul(x, x), y, y);
        let ghost_lift = lanes.sub(lanes.splat(1.0), finite);
        let z_part = lanes.add_product(ghost_lift, z, z);
        Rows {
            xyz: [x, y, z],
            lift: lanes.add(xy_part, z_part),
        }
    }

    /// The rows a, b and c of the module's table: in lane i, the corners of facet i.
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
        let lanes = self.lanes;
        [
            lanes.permute::<0b10_11_00_01>(v),
            lanes.permute::<0b01_00_11_10>(v),
            lanes.permute::<0b00_01_10_11>(v),
        ]
    }

    /// The determinant of the coordinates `i` and `j` of two rows.
    #[inline(always)]
    pub(super) fn minor(
        &self,
        a: Rows<L::Vector>,
        b: Rows<L::Vector>,
        i: usize,
        j: usize,
    ) -> L::Vector {
        let first = self.lanes.mul(a.xyz[i], b.xyz[j]);
        self.lanes.sub_product(first, a.xyz[j], b.xyz[i])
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
        let lanes = self.lanes;
        let sum = lanes.mul(a[0], b[0]);
        let sum = lanes.add_product(sum, a[1], b[1]);
        lanes.add_product(sum, a[2], b[2])
    }
}
