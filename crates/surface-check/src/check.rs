//! Judges any triangle surface, exactly.

use geom_predicates::Point3;

use crate::{Shape, SurfaceFault, contact, links, nesting, shape};

/// Checks that `triangles` bound a solid: closed, manifold, facing outward, none flat and no two
/// crossing.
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
pub fn is_sound_around(points: &[Point3], triangles: &[[u32; 3]], has_moved: &[bool]) -> bool {
    let is_moved = |triangle: &[u32; 3]| triangle.iter().any(|&v| has_moved[v as usize]);
    let moved: Vec<_> = triangles.iter().copied().filter(is_moved).collect();
    contact::each_alone(points, &moved).is_ok() && !contact::any_between(points, &moved, triangles)
}

/// Checks how a closed manifold without flat triangles lies in space.
pub fn embedding(points: &[Point3], triangles: &[[u32; 3]]) -> Result<Shape, SurfaceFault> {
    let tree = contact::in_pairs(points, triangles)?;
    let (shells, places) = shape::shells(points, triangles);
    Ok(Shape::of(
        &shells,
        nesting::cavities(points, triangles, &tree, &shells, &places)?,
    ))
}
