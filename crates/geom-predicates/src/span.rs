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
/// let line: Span<4> = [[0.0; 4], [1.0, 2.0, 3.0, 4.0], [2.0, 4.0, 6.0, 8.0]].into_iter().collect();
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
        self.len > 0 && self.way_out(p).is_none()
    }

    /// Widens the flat to hold `p`, and says whether that changed it.
    pub fn include(&mut self, p: [f64; D]) -> bool {
        if self.len > 0 {
            let Some(at) = self.way_out(p) else {
                return false;
            };
            self.axes.swap(self.len - 1, at);
        }
        self.basis[self.len] = p;
        self.len += 1;
        if self.len > D {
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
        general::orientation(if N > D {
            corners
        } else {
            corners.map(|corner| self.project(corner))
        })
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

    /// The position of an axis that, added to the projection, shows `p` to be off the flat.
    fn way_out(&self, p: [f64; D]) -> Option<usize> {
        let mut corners = [[0.0; MAX_DIMENSION]; MAX_DIMENSION + 1];
        let last = self.len - 1;
        (last..D).find(|&at| {
            for (corner, point) in corners.iter_mut().zip(self.basis().iter().chain([&p])) {
                for k in 0..=last {
                    corner[k] = point[self.axes[if k == last { at } else { k }]];
                }
            }
            !is_flat(&corners[..=self.len])
        })
    }
}

fn is_flat(corners: &[[f64; MAX_DIMENSION]]) -> bool {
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
        points.into_iter().any(|p| span.include(p) && span.len > D);
        span
    }
}
