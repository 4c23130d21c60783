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
        let count = coordinates.len() / dimension;
        let fault = if !coordinates.len().is_multiple_of(dimension) {
            InputError::Ragged {
                len: coordinates.len(),
                width: dimension,
            }
        } else if count > MAX_POINTS {
            InputError::TooManyPoints { count }
        } else if let Some(at) = coordinates.iter().position(|x| !x.is_finite()) {
            InputError::NotFinite {
                index: at / dimension,
                value: coordinates[at],
            }
        } else {
            return Ok(Self {
                coordinates,
                dimension,
            });
        };
        Err(BuildError::Input(fault).into())
    }

    /// The coordinates of a point.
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
        let mut extremes = Vec::new();
        for axis in 0..self.dimension {
            let along = |point: u32| self.get(point)[axis];
            extremes.extend(
                candidates
                    .iter()
                    .copied()
                    .reduce(|a, b| if along(b) < along(a) { b } else { a }),
            );
            extremes.extend(
                candidates
                    .iter()
                    .copied()
                    .reduce(|a, b| if along(b) > along(a) { b } else { a }),
            );
        }

        // The corners so far project onto a simplex on these axes. A point is off their flat if one
        // more axis shows it.
        let mut corners = Vec::from_iter(extremes.first().copied());
        let mut axes = Vec::new();
        for &point in extremes.iter().chain(candidates) {
            let shows_it = |axis: &usize| {
                let project = |&corner: &u32| {
                    axes.iter()
                        .chain([axis])
                        .map(|&k| self.get(corner)[k])
                        .collect()
                };
                let projected: Vec<Vec<f64>> =
                    corners.iter().chain([&point]).map(project).collect();
                !orientation(&projected.iter().map(Vec::as_slice).collect::<Vec<_>>()).is_zero()
            };
            if let Some(axis) = (0..self.dimension)
                .filter(|axis| !axes.contains(axis))
                .find(shows_it)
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
}
