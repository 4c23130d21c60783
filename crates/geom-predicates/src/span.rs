//! The affine hull of a few points, in any dimension.

use std::array::from_fn;

use crate::general::{self, MAX_DIMENSION};
use crate::{Sign, ties};

/// A flat of `D`-space, or nothing, held as independent points that span it.
///
/// A flat of p dimensions projects one to one onto p of the axes, and takes its orientation from
/// them.
///
/// ```
/// # use geom_predicates::Span;
/// let points = [[0.0; 4], [1.0, 2.0, 3.0, 4.0], [2.0, 4.0, 6.0, 8.0]];
/// let line: Span<4> = points.into_iter().collect();
/// assert_eq!(line.dimension(), 1);
/// assert!(line.contains([-0.5, -1.0, -1.5, -2.0]));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Span<const D: usize> {
    basis: [[f64; D]; MAX_DIMENSION + 1],
    len: usize,
    /// All the axes, with those of the projection first.
    axes: [usize; D],
}

impl<const D: usize> Span<D> {
    /// The points that raised the dimension, in the order they came.
    pub fn basis(&self) -> &[[f64; D]] {
        &self.basis[..self.len]
    }

    /// 0 for a point or nothing, 1 for a line, and so on.
    pub fn dimension(&self) -> usize {
        self.len.saturating_sub(1)
    }

    /// Whether `p` lies exactly on the flat.
    pub fn contains(&self, p: [f64; D]) -> bool {
        self.len > 0 && self.separating_axis(p).is_none()
    }

    /// Widens the flat to hold `p`, and says whether that changed it.
    pub fn include(&mut self, p: [f64; D]) -> bool {
        if self.len > 0 {
            let Some(at) = self.separating_axis(p) else {
                return false;
            };
            self.axes.swap(self.len - 1, at);
        }
        self.basis[self.len] = p;
        self.len += 1;
        if self.len > D {
            // The whole space takes its orientation from the axes in their own order.
            self.axes.sort_unstable();
        }
        true
    }

    /// The coordinates of `p`, with those of the projection first.
    #[inline]
    #[doc(hidden)]
    pub fn project(&self, p: [f64; D]) -> [f64; D] {
        from_fn(|k| p[self.axes[k]])
    }

    /// The orientation of a simplex that lies in the flat, and has as many dimensions.
    #[inline]
    pub fn orientation<const N: usize>(&self, corners: [[f64; D]; N]) -> Sign {
        if N > D {
            return general::orientation(corners);
        }
        general::orientation(corners.map(|corner| self.project(corner)))
    }

    /// [`general::encloses`] for such a simplex, and a point of the flat.
    #[inline]
    pub fn encloses<const N: usize>(&self, cell: [[f64; D]; N], p: [f64; D]) -> bool {
        if N > D {
            return general::encloses(cell, p);
        }
        let inside = general::lifted(cell.map(|corner| self.project(corner)), self.project(p));
        inside
            .or_else(|| ties::break_tie(cell, p, |corners| self.orientation(corners)))
            .is_positive()
    }

    /// The position in `axes` of one that, added to the projection, shows `p` to be off the flat.
    fn separating_axis(&self, p: [f64; D]) -> Option<usize> {
        let dimension = self.len - 1;
        let mut corners = [[0.0; MAX_DIMENSION]; MAX_DIMENSION + 1];
        for candidate in dimension..D {
            // The basis and `p`, seen in the axes of the projection and the candidate.
            for (corner, point) in corners.iter_mut().zip(self.basis().iter().chain([&p])) {
                for k in 0..dimension {
                    corner[k] = point[self.axes[k]];
                }
                corner[dimension] = point[self.axes[candidate]];
            }
            if !is_degenerate(&corners[..=self.len]) {
                return Some(candidate);
            }
        }
        None
    }
}

fn is_degenerate(corners: &[[f64; MAX_DIMENSION]]) -> bool {
    general::orientation_of(corners).is_zero()
}

impl<const D: usize> Default for Span<D> {
    fn default() -> Self {
        const { assert!(D <= MAX_DIMENSION) };
        Self {
            basis: [[0.0; D]; MAX_DIMENSION + 1],
            len: 0,
            axes: from_fn(|k| k),
        }
    }
}

impl<const D: usize> FromIterator<[f64; D]> for Span<D> {
    /// Stops reading once the points span all of the space.
    fn from_iter<I: IntoIterator<Item = [f64; D]>>(points: I) -> Self {
        let mut span = Self::default();
        for p in points {
            if span.include(p) && span.dimension() == D {
                break;
            }
        }
        span
    }
}
