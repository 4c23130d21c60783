//! The affine hull of a few points.

use crate::{Axis, Point3, orient2d, orient3d};

/// Nothing, a point, a line, a plane or all of space, held as independent points that span it.
///
/// ```
/// # use geom_predicates::Flat;
/// let line: Flat = [[0.0, 0.0, 0.0], [1.0, 2.0, 3.0], [2.0, 4.0, 6.0]].into_iter().collect();
/// assert_eq!(line.dimension(), 1);
/// assert!(line.contains([-0.5, -1.0, -1.5]));
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Flat {
    basis: [Point3; 4],
    len: usize,
}

impl Flat {
    /// The points that raised the dimension, in the order they came.
    pub fn basis(&self) -> &[Point3] {
        &self.basis[..self.len]
    }

    /// 0 for a point or nothing, 1 for a line, 2 for a plane, 3 for space.
    pub fn dimension(&self) -> usize {
        self.len.saturating_sub(1)
    }

    /// Whether `p` lies exactly on the flat.
    #[inline]
    pub fn contains(&self, p: Point3) -> bool {
        match *self.basis() {
            [] => false,
            [a] => a == p,
            [a, b] => Axis::ALL.iter().all(|axis| orient2d([a, b, p].map(|q| axis.project(q))).is_zero()),
            [a, b, c] => match (0..3).find(|&k| a[k] == b[k] && a[k] == c[k]) {
                Some(level) => p[level] == a[level],
                None => orient3d([a, b, c, p]).is_zero(),
            },
            _ => true,
        }
    }

    /// Widens the flat to hold `p`, and says whether that changed it.
    #[inline]
    pub fn include(&mut self, p: Point3) -> bool {
        let outside = !self.contains(p);
        if outside {
            self.basis[self.len] = p;
            self.len += 1;
        }
        outside
    }
}

impl FromIterator<Point3> for Flat {
    /// Stops reading once the points span all of space.
    fn from_iter<I: IntoIterator<Item = Point3>>(points: I) -> Self {
        let mut flat = Self::default();
        points.into_iter().any(|p| flat.include(p) && flat.len == 4);
        flat
    }
}
