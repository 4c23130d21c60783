//! Where the voxels are.

use std::array::from_fn;

use geom_predicates::Point3;
use geom_predicates::exact::{cross, difference, dot};

use crate::LabelError;
use crate::limits::{LONGEST_SIDE, MOST_VOXELS};

/// The largest coordinate or step, and the inverse of the shortest step. Their sixth powers are
/// still `f64`s.
const LARGEST: f64 = 1e40;

/// A box of voxels in space. It may be turned, mirrored and sheared.
///
/// The voxel `[i, j, k]` is the `i`-th of row `j` of slice `k`. In an array of all voxels, `i`
/// changes fastest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    size: [usize; 3],
    origin: Point3,
    steps: [Point3; 3],
    /// The rows of the inverse of the matrix whose columns are `steps`.
    inverse: [Point3; 3],
}

impl Grid {
    /// The grid whose first voxel has its centre at `origin`, and whose `steps` lead to the next
    /// voxel along each axis.
    ///
    /// # Errors
    /// A side is 0 or over 65,535, there are more than 2³² voxels, or they have no volume.
    pub fn new(size: [u64; 3], origin: Point3, steps: [Point3; 3]) -> Result<Self, LabelError> {
        let has_sound_sides = size.iter().all(|side| (1..=LONGEST_SIDE).contains(side));
        if !has_sound_sides || size.iter().product::<u64>() > MOST_VOXELS {
            return Err(LabelError::Size { size });
        }

        // Cramer's rule.
        let normals: [Point3; 3] =
            from_fn(|axis| cross(&steps[(axis + 1) % 3], &steps[(axis + 2) % 3]));
        let determinant = dot(&steps[0], &normals[0]);
        let inverse = normals.map(|normal| normal.map(|x| x / determinant));
        let grid = Self {
            size: size.map(|side| side as usize),
            origin,
            steps,
            inverse,
        };

        let spacing = grid.spacing();
        let is_origin_in_range = origin.iter().all(|x| x.abs() <= LARGEST);
        let step_range = LARGEST.recip()..=LARGEST;
        let are_steps_in_range = spacing.iter().all(|step| step_range.contains(step));
        let has_volume = determinant.abs() > 1e-6 * spacing.iter().product::<f64>();
        if !(is_origin_in_range && are_steps_in_range && has_volume) {
            let affine = grid.affine();
            return Err(LabelError::Affine { affine });
        }
        Ok(grid)
    }

    /// The grid along x, y and z whose first voxel has its centre at 0.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn spaced(size: [u64; 3], [x, y, z]: [f64; 3]) -> Result<Self, LabelError> {
        Self::new(
            size,
            [0.0; 3],
            [[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]],
        )
    }

    /// The grid with this [`affine`](Self::affine).
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn from_affine(size: [u64; 3], affine: [[f64; 4]; 3]) -> Result<Self, LabelError> {
        let column = |at: usize| affine.map(|row| row[at]);
        Self::new(size, column(3), from_fn(column))
    }

    /// The matrix that takes `[i, j, k, 1]` to the centre of that voxel.
    pub fn affine(&self) -> [[f64; 4]; 3] {
        let [a, b, c] = self.steps;
        from_fn(|row| [a[row], b[row], c[row], self.origin[row]])
    }

    /// How many voxels there are along each axis.
    pub fn size(&self) -> [usize; 3] {
        self.size
    }

    /// The way to the next voxel along each axis.
    pub fn steps(&self) -> [Point3; 3] {
        self.steps
    }

    /// The lengths of the [`steps`](Self::steps).
    pub fn spacing(&self) -> [f64; 3] {
        self.steps.map(|step| dot(&step, &step).sqrt())
    }

    /// The axis across which the slices were taken: that of the longest step, or the last if the
    /// steps are alike.
    #[doc(hidden)]
    pub fn slice_axis(&self) -> usize {
        let spacing = self.spacing();
        let longest = spacing.into_iter().fold(0.0, f64::max);
        (0..3)
            .rfind(|&axis| spacing[axis] > 0.99 * longest)
            .unwrap_or(2)
    }

    /// The distance between the planes of two slices across `axis`.
    #[doc(hidden)]
    pub fn thickness(&self, axis: usize) -> f64 {
        dot(&self.inverse[axis], &self.inverse[axis]).sqrt().recip()
    }

    /// The volume of one voxel.
    pub fn voxel_volume(&self) -> f64 {
        dot(&self.steps[0], &cross(&self.steps[1], &self.steps[2])).abs()
    }

    /// The point at `index`. Whole numbers give the centres of voxels.
    #[inline]
    pub fn point(&self, index: [f64; 3]) -> Point3 {
        let [a, b, c] = self.steps;
        from_fn(|axis| {
            self.origin[axis] + index[2] * c[axis] + index[1] * b[axis] + index[0] * a[axis]
        })
    }

    /// The inverse of [`point`](Self::point).
    #[inline]
    pub fn index(&self, p: Point3) -> [f64; 3] {
        let offset = difference(&p, &self.origin);
        self.inverse.map(|row| dot(&row, &offset))
    }

    /// The greatest distance from one of its corners to the same corner of `other`, in voxels of
    /// `other` and along one axis.
    #[doc(hidden)]
    pub fn shift_from(&self, other: &Self) -> f64 {
        let mut shift = 0.0f64;
        // Each bit says at which end of one axis the corner is.
        for bits in 0..8 {
            let corner = from_fn(|axis| ((bits >> axis & 1) * self.size[axis]) as f64);
            let moved = other.index(self.point(corner));
            for axis in 0..3 {
                shift = shift.max((moved[axis] - corner[axis]).abs());
            }
        }
        shift
    }

    /// The same voxels, with all coordinates times `factor`.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    #[doc(hidden)]
    pub fn scaled(&self, factor: f64) -> Result<Self, LabelError> {
        let size = self.size.map(|side| side as u64);
        Self::from_affine(size, self.affine().map(|row| row.map(|x| x * factor)))
    }

    /// The same voxels with x and y negated, which takes LPS to RAS and back.
    #[doc(hidden)]
    #[must_use]
    pub fn half_turned(&self) -> Self {
        // Subtracting from zero, unlike negating, does not turn 0 into -0.
        let turn = |[x, y, z]: Point3| [0.0 - x, 0.0 - y, z];
        Self {
            size: self.size,
            origin: turn(self.origin),
            steps: self.steps.map(turn),
            inverse: self.inverse.map(turn),
        }
    }
}
