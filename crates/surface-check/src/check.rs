//! Checks any triangle surface, with exact predicates.
//!
//! Each step relies on those before it:
//!
//! 1. Each triangle has finite corners that are not on a line ([`contact`]).
//! 2. The triangles form an oriented manifold ([`links`]).
//! 3. No two of them cross or touch ([`contact`]).
//! 4. Each connected *shell* faces away from the solid ([`nesting`]).

use geom_predicates::Point3;

use crate::{Shape, SurfaceFault, contact, links, nesting, shape};

/// Checks that `triangles` bound a solid: closed, manifold, facing outward, none flat and no two
/// crossing.
///
/// # Errors
/// Gives the first fault that is found.
pub fn check(points: &[Point3], triangles: &[[u32; 3]]) -> Result<Shape, SurfaceFault> {
    contact::check_each(points, triangles)?;
    links::check(triangles, links::Rim::Refused)?;
    embedding(points, triangles)
}

/// [`check`] for a surface that may have a rim, and so has no outside. Gives the number of edges on
/// the rim.
///
/// # Errors
/// Gives the first fault.
pub fn check_open(points: &[Point3], triangles: &[[u32; 3]]) -> Result<usize, SurfaceFault> {
    contact::check_each(points, triangles)?;
    let rim = links::check(triangles, links::Rim::Allowed)?;
    contact::check_pairs(points, triangles)?;
    Ok(rim)
}

/// Whether a surface that was valid has no flat or crossing triangles, now that some of its points
/// have moved.
pub fn is_sound_around(points: &[Point3], triangles: &[[u32; 3]], has_moved: &[bool]) -> bool {
    let is_moved = |triangle: &[u32; 3]| triangle.iter().any(|&v| has_moved[v as usize]);
    let moved: Vec<_> = triangles.iter().copied().filter(is_moved).collect();
    contact::check_each(points, &moved).is_ok() && !contact::any_crossing(points, &moved, triangles)
}

/// The last two steps of [`check`], for triangles that are known to form a closed manifold and not
/// to be flat.
pub fn embedding(points: &[Point3], triangles: &[[u32; 3]]) -> Result<Shape, SurfaceFault> {
    let tree = contact::check_pairs(points, triangles)?;
    let (shells, shell_of) = shape::shells(points, triangles);
    let cavities = nesting::cavities(points, triangles, &tree, &shells, &shell_of)?;
    Ok(Shape::of(&shells, cavities))
}
