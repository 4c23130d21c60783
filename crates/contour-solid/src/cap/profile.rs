//! The shape of a cap, seen from the side.
//!
//! A part of radius r narrows to the radius ρ at the share u of the cap's height, where
//!
//! ```text
//! ρ² = r² (1 - a u - (1 - a) u²)
//! ```
//!
//! With a = 0 that is half an ellipsoid, which starts upright. With a = 1 it is a paraboloid. A
//! part that tapers gets the cap of a sphere, which lies between those two.

/// The shape of the cap on one part of a region.
#[derive(Clone, Copy, Debug)]
pub struct Profile {
    /// The r of the formula. It is 0 for a straight cap, which is then set in by nothing.
    pub(super) radius: f64,
    /// How far it reaches from the plane.
    pub height: f64,
    /// The a of the formula.
    pub(super) pointedness: f64,
}

impl Profile {
    pub(super) fn straight(height: f64) -> Self {
        Self {
            radius: 0.0,
            height,
            pointedness: 0.0,
        }
    }

    /// How far inside the ring the cap's surface is at `height`: r - ρ.
    pub fn inset(self, height: f64) -> f64 {
        let u = (height / self.height).min(1.0);
        let a = self.pointedness;
        let square_share = 1.0 - a * u - (1.0 - a) * u * u;
        self.radius * (1.0 - square_share.max(0.0).sqrt())
    }
}
