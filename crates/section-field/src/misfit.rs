//! How well a fit agrees with one section.

/// How far the contours of one section are from the surface that was fitted to them all.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Misfit {
    /// The first ring on its plane, counting from 0.
    pub ring: usize,
    /// The mean distance along its rings.
    pub mean: f64,
    /// The greatest.
    pub greatest: f64,
}
