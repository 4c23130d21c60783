//! Points as the lanes load them.

use crate::Point3;

/// A point in the form that lanes load, or the ghost: x, y, z, and then 1 for a finite point or 0
/// for the ghost.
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
