//! Points whose dimension is known at run time, and what can be wrong with them.

use geom_predicates::rows::{MOST_DIMENSIONS, orientation};
use simplex_mesh::{BuildError, InputError};
use site_order::MAX_POINTS;
use smallvec::SmallVec;

/// Why points have no hull.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum HullError {
    /// The points have too few coordinates, or too many.
    #[error("the points have {found} dimensions, and 2 to {MOST_DIMENSIONS} are possible")]
    Dimension {
        /// How many they have.
        found: usize,
    },
    /// The points lie on one hyperplane.
    #[error("the points span only {spanned} of {dimension} dimensions")]
    Flat {
        /// 0 for a point or nothing, 1 for a line, and so on.
        spanned: usize,
        /// How many coordinates they have.
        dimension: usize,
    },
    /// A point is at fault, or the control ended the build.
    #[error(transparent)]
    Build(#[from] BuildError),
}

/// Finite points, one after another.
#[derive(Clone, Copy, Debug)]
pub struct Points<'a> {
    coordinates: &'a [f64],
    dimension: usize,
}

impl<'a> Points<'a> {
    /// Checks the points.
    ///
    /// # Errors
    /// The dimension is out of range, the last point is short, one is not finite, or there are too
    /// many.
    pub fn new(coordinates: &'a [f64], dimension: usize) -> Result<Self, HullError> {
        if !(2..=MOST_DIMENSIONS).contains(&dimension) {
            return Err(HullError::Dimension { found: dimension });
        }
        check_coordinates(coordinates, dimension).map_err(BuildError::Input)?;
        Ok(Self {
            coordinates,
            dimension,
        })
    }

    /// How many coordinates a point has.
    pub fn dimension(self) -> usize {
        self.dimension
    }

    /// How many points there are.
    pub fn count(self) -> usize {
        self.coordinates.len() / self.dimension
    }

    /// The point at `index`.
    #[inline]
    pub fn get(self, index: u32) -> &'a [f64] {
        &self.coordinates[index as usize * self.dimension..][..self.dimension]
    }

    /// The points at `indices`.
    #[inline]
    pub fn gather<'b>(
        self,
        indices: impl IntoIterator<Item = &'b u32>,
    ) -> SmallVec<[&'a [f64]; 8]> {
        indices.into_iter().map(|&index| self.get(index)).collect()
    }

    /// The corners of a simplex that is not flat, from among `candidates`. Those that are extreme
    /// along an axis are tried first.
    pub(crate) fn simplex(self, candidates: &[u32]) -> Result<Vec<u32>, HullError> {
        let extremes = self.extremes(candidates);

        // The corners so far project onto a simplex on these axes. A point is off their flat if the
        // projection with one more axis shows it.
        let mut corners = Vec::from_iter(extremes.first().copied());
        let mut axes = Vec::new();
        for &point in extremes.iter().chain(candidates) {
            let mut unused_axes = (0..self.dimension).filter(|axis| !axes.contains(axis));
            if let Some(axis) =
                unused_axes.find(|&axis| self.extends_simplex(&corners, &axes, point, axis))
            {
                axes.push(axis);
                corners.push(point);
            }
            if axes.len() == self.dimension {
                return Ok(corners);
            }
        }
        Err(HullError::Flat {
            spanned: axes.len(),
            dimension: self.dimension,
        })
    }

    /// For each axis, the first of `candidates` that is least along it, and the first that is
    /// greatest.
    fn extremes(self, candidates: &[u32]) -> Vec<u32> {
        let Some(&first) = candidates.first() else {
            return Vec::new();
        };
        let mut extremes = Vec::new();
        for axis in 0..self.dimension {
            let along = |point: u32| self.get(point)[axis];
            let mut least = first;
            let mut greatest = first;
            for &point in candidates {
                if along(point) < along(least) {
                    least = point;
                }
                if along(point) > along(greatest) {
                    greatest = point;
                }
            }
            extremes.extend([least, greatest]);
        }
        extremes
    }

    /// Whether `corners` and `point`, projected onto `axes` and `axis`, make a simplex that is not
    /// flat.
    fn extends_simplex(self, corners: &[u32], axes: &[usize], point: u32, axis: usize) -> bool {
        let project = |&corner: &u32| -> Vec<f64> {
            let coordinates = self.get(corner);
            axes.iter()
                .chain([&axis])
                .map(|&k| coordinates[k])
                .collect()
        };
        let projected: Vec<Vec<f64>> = corners.iter().chain([&point]).map(project).collect();
        let rows: Vec<&[f64]> = projected.iter().map(Vec::as_slice).collect();
        !orientation(&rows).is_zero()
    }
}

fn check_coordinates(coordinates: &[f64], dimension: usize) -> Result<(), InputError> {
    if !coordinates.len().is_multiple_of(dimension) {
        return Err(InputError::Ragged {
            len: coordinates.len(),
            width: dimension,
        });
    }
    let count = coordinates.len() / dimension;
    if count > MAX_POINTS {
        return Err(InputError::TooManyPoints { count });
    }
    if let Some(position) = coordinates.iter().position(|x| !x.is_finite()) {
        return Err(InputError::NotFinite {
            index: position / dimension,
            value: coordinates[position],
        });
    }
    Ok(())
}
