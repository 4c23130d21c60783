//! Planes on which points can be added exactly, and between which points can be placed exactly.
//!
//! All points are moved to one cubic grid, which is coarser than `f64` by some *spare bits*. The
//! points of that grid on a plane form a [lattice](crate::lattice).

use geom_predicates::{Axis, Point3, Sign};

use crate::family::outline_families;
use crate::fit::Scaled;
use crate::lattice::Lattice;
use crate::search::MARGIN;
use crate::set::group_by;
use crate::snap::{self, SnapError};

/// A plane, with the points of a cubic grid that are exactly on it.
#[derive(Clone, Copy, Debug)]
pub struct GridPlane {
    lattice: Lattice,
    /// Which of the lattice's parallel planes this is.
    offset: i128,
    axis: Axis,
    normal: Point3,
    /// Whether `normal` points the way of the lattice's own.
    is_upright: bool,
    /// The coordinate `axis` of all its points, if they have the same.
    level: Option<f64>,
    /// The largest coordinate that has the spare bits.
    max_coordinate: f64,
}

impl GridPlane {
    fn new(lattice: Lattice, offset: i128, max_coordinate: f64) -> Self {
        let normal = lattice.unit_normal();
        // Positive floats are in the order of their bits.
        let size = |axis: &Axis| normal[*axis as usize].abs().to_bits();
        let axis = Axis::ALL.into_iter().max_by_key(size).unwrap_or(Axis::Z);
        // Seen along Y, the turns are those seen from the negative side of that axis.
        let is_upright = (normal[axis as usize] > 0.0) != (axis == Axis::Y);
        let is_level = normal.iter().filter(|&&x| x != 0.0).count() == 1;
        let level = is_level.then(|| lattice.round([0.0; 3], offset)[axis as usize]);
        Self {
            lattice,
            offset,
            axis,
            normal: normal.map(|x| if is_upright { x } else { -x }),
            is_upright,
            level,
            max_coordinate,
        }
    }

    /// The axis nearest to the normal.
    pub fn axis(&self) -> Axis {
        self.axis
    }

    /// The unit normal, rounded, on the side from which turns look as they do [along the
    /// axis](Axis::project).
    pub fn normal(&self) -> Point3 {
        self.normal
    }

    /// The step of the grid: a power of two.
    pub fn grid(&self) -> f64 {
        self.lattice.grid
    }

    /// The farthest that [`round`](Self::round) moves a point of the plane.
    pub fn coarseness(&self) -> f64 {
        self.lattice.covering_radius() * self.lattice.grid
    }

    /// A grid point of the plane that is near to the foot of `p`.
    pub fn round(&self, p: Point3) -> Point3 {
        let Some(level) = self.level else {
            return self.lattice.round(p, self.offset);
        };
        // Adding zero turns -0 into 0.
        let mut rounded = p.map(|x| (x / self.grid()).round() * self.grid() + 0.0);
        rounded[self.axis as usize] = level;
        rounded
    }

    /// The parallel plane that the vector `offset` of the grid leads to.
    #[must_use]
    pub fn moved(&self, offset: Point3) -> Self {
        Self::new(
            self.lattice,
            self.offset + self.lattice.offset(offset),
            self.max_coordinate,
        )
    }

    /// Whether `p` is near enough to the origin to have the spare bits.
    pub fn has_room_for(&self, p: Point3) -> bool {
        p.iter().all(|x| x.abs() <= self.max_coordinate)
    }

    /// Which side the grid point `p` is on, exactly. The [normal](Self::normal) points to the
    /// positive one.
    pub fn side(&self, p: Point3) -> Sign {
        let side = Sign::of((self.lattice.offset(p) - self.offset).signum() as f64);
        if self.is_upright { side } else { -side }
    }

    /// Whether the planes are exactly parallel.
    pub fn is_parallel_to(&self, other: &Self) -> bool {
        self.lattice.is_parallel_to(&other.lattice)
    }
}

/// The outcome of [`snap_to_grid`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OnGrid {
    /// Each plane, with the indices of its points.
    pub planes: Vec<(GridPlane, Vec<u32>)>,
    /// The farthest that a point was moved.
    pub greatest_move: f64,
}

/// Like [`snap()`](crate::snap()), but moves every point to a grid that leaves the last
/// `spare_bits` of an `f64` zero.
///
/// That holds up to twice the largest coordinate, or twice `reach` if that is more. Any mean of
/// grid points whose weights are multiples of 2^-`spare_bits` is then an `f64` too.
///
/// # Errors
/// Names the point that would have to move the farthest, if that is too far. The points are then as
/// they were.
///
/// # Panics
/// If there is not one label for each point.
pub fn snap_to_grid(
    points: &mut [Point3],
    labels: &[u32],
    tolerance: f64,
    spare_bits: u8,
    reach: f64,
) -> Result<OnGrid, SnapError> {
    assert_eq!(points.len(), labels.len(), "each point has one label");
    snap::check(points, tolerance)?;
    let finest = Lattice::finest_grid(snap::largest(points).max(reach));
    let grid = finest * 2f64.powi(spare_bits.into());
    let max_coordinate = finest * 2.0 / f64::EPSILON;
    let scaled = Scaled::new(points);
    let mut moved = points.to_vec();
    let mut planes = Vec::new();
    let thickness = 2.0 * MARGIN * tolerance / scaled.unit;
    let groups = group_by(labels.iter().map(|&label| label.into()));
    for family in outline_families(&scaled, groups, thickness) {
        let lattice = match family.level(&scaled, thickness) {
            Some(axis) => Lattice::level(axis, grid),
            None => Lattice::new(family.normal, scaled.unit, grid),
        };
        for members in family.planes {
            let offset = lattice.plane_through(members.iter().map(|&i| points[i as usize]));
            let plane = GridPlane::new(lattice, offset, max_coordinate);
            for &i in members.iter() {
                moved[i as usize] = plane.round(points[i as usize]);
            }
            planes.push((plane, members));
        }
    }
    let greatest_move = snap::greatest_move(points, &moved, tolerance)?;
    points.copy_from_slice(&moved);
    Ok(OnGrid {
        planes,
        greatest_move,
    })
}
