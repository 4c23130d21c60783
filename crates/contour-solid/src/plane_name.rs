//! How errors and warnings refer to a plane.

use std::fmt;

/// Tells the caller which plane is meant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlaneName {
    /// Its first ring, counting from 0.
    pub ring: usize,
    /// Its signed distance from the origin: z, if it is level.
    pub height: f64,
}

impl fmt::Display for PlaneName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "the plane of ring {} (height {})",
            self.ring, self.height as f32
        )
    }
}
