//! Judges any triangle surface, exactly.

mod contact;
mod distance;
mod links;
mod nesting;

use geom_predicates::Point3;

pub use self::distance::distances;
use crate::Shape;
use crate::shape;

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
        "the edge from point {0} to point {1} is not between just two triangles that face the same way"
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

/// Checks that `triangles` bound a solid: closed, manifold, facing outward, none flat and no two
/// crossing.
///
/// ```
/// use contour_solid::{SurfaceFault, check};
///
/// let points = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
/// let triangles = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]];
/// assert_eq!(check(&points, &triangles)?.parts, 1);
/// assert_eq!(check(&points, &triangles[..3]), Err(SurfaceFault::Open(0, 1)));
/// # Ok::<(), SurfaceFault>(())
/// ```
///
/// # Errors
/// Gives the first fault that is found.
pub fn check(points: &[Point3], triangles: &[[u32; 3]]) -> Result<Shape, SurfaceFault> {
    contact::each_alone(points, triangles)?;
    links::check(triangles, links::Rim::Refused)?;
    embedding(points, triangles)
}

/// [`check`] for a surface that may have a rim, and so has no outside. Gives the number of edges on
/// the rim.
///
/// # Errors
/// Gives the first fault.
pub fn check_open(points: &[Point3], triangles: &[[u32; 3]]) -> Result<usize, SurfaceFault> {
    contact::each_alone(points, triangles)?;
    let rim = links::check(triangles, links::Rim::Allowed)?;
    contact::in_pairs(points, triangles)?;
    Ok(rim)
}

/// Whether a surface that was valid has no flat or crossing triangles, now that some of its points
/// have moved.
pub(crate) fn is_sound_around(
    points: &[Point3],
    triangles: &[[u32; 3]],
    has_moved: &[bool],
) -> bool {
    let is_moved = |triangle: &[u32; 3]| triangle.iter().any(|&v| has_moved[v as usize]);
    let moved: Vec<_> = triangles.iter().copied().filter(is_moved).collect();
    contact::each_alone(points, &moved).is_ok() && !contact::any_between(points, &moved, triangles)
}

/// Checks how a closed manifold without flat triangles lies in space.
pub(crate) fn embedding(points: &[Point3], triangles: &[[u32; 3]]) -> Result<Shape, SurfaceFault> {
    let tree = contact::in_pairs(points, triangles)?;
    let (shells, places) = shape::shells(points, triangles);
    Ok(Shape::of(
        &shells,
        nesting::cavities(points, triangles, &tree, &shells, &places)?,
    ))
}
