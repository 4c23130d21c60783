//! What can be wrong with a surface.

/// Why triangles do not bound a solid. Points and triangles count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SurfaceFault {
    /// A corner is not the number of a point with finite coordinates.
    #[error("triangle {0} has a corner that is missing or not finite")]
    BadCorner(usize),
    /// Its corners are on a line.
    #[error("triangle {0} is flat")]
    Flat(usize),
    /// No triangle has this edge the other way.
    #[error("the surface is open at the edge from point {0} to point {1}")]
    Open(u32, u32),
    /// Two triangles have this edge the same way: one is turned over, or more than two meet there.
    #[error(
        "the edge from point {0} to point {1} is not between just two triangles that face the \
         same way"
    )]
    Branching(u32, u32),
    /// The triangles at this point form more than one fan.
    #[error("the surface is pinched at point {0}")]
    Pinched(u32),
    /// They meet elsewhere than in corners and edges that they share.
    #[error("triangles {0} and {1} cross or touch")]
    Crossing(usize, usize),
    /// The shell that has this triangle faces into the solid.
    #[error("the shell of triangle {0} faces inward")]
    Inward(usize),
}
