//! The check that points of space can be triangulated within a plane, and the culprit if they
//! cannot.

use geom_predicates::vector::{cross, difference, dot, unit};
use geom_predicates::{Axis, Flat, Point3};
use simplex_mesh::BuildError;
use site_order::{InputError, MAX_POINTS, Sites};

/// The error for points that are on no plane which the axis crosses, if no one point is to blame.
pub(crate) const NO_PLANE: BuildError = BuildError::NotOn("a plane that the axis crosses");

/// The result of `build` on the sites among the `members` of `points`.
///
/// The insertion tests that the sites are coplanar. If they are not, `build` must fail with
/// [`NO_PLANE`], and the error is replaced here by one that names a point, where there is one.
pub(crate) fn with_sites<T>(
    points: &[Point3],
    members: Vec<u32>,
    axis: Axis,
    build: impl FnOnce(Sites) -> Result<T, BuildError>,
) -> Result<T, BuildError> {
    check_finite(points, &members)?;
    let sites = Sites::among(members.clone(), |i| axis.project(points[i as usize]));

    // Points that differ only along the axis have been taken for duplicates.
    let is_one_to_one = sites
        .duplicates
        .iter()
        .all(|repeat| points[repeat.index as usize] == points[repeat.first as usize]);
    let result = if is_one_to_one {
        build(sites)
    } else {
        Err(NO_PLANE)
    };

    if matches!(result, Err(NO_PLANE))
        && let Some(culprit) = first_off_plane(points, &members)
    {
        return Err(BuildError::Input(culprit));
    }
    result
}

fn check_finite(points: &[Point3], members: &[u32]) -> Result<(), InputError> {
    if members.len() > MAX_POINTS {
        return Err(InputError::TooManyPoints {
            count: members.len(),
        });
    }
    for index in members.iter().map(|&member| member as usize) {
        let point = points.get(index).ok_or(InputError::NoSuchPoint { index })?;
        if let Some(&value) = point.iter().find(|x| !x.is_finite()) {
            return Err(InputError::NotFinite { index, value });
        }
    }
    Ok(())
}

/// The first member that is off the plane of those before it.
fn first_off_plane(points: &[Point3], members: &[u32]) -> Option<InputError> {
    let mut flat = Flat::default();
    for index in members.iter().map(|&member| member as usize) {
        flat.include(points[index]);
        // A fourth point joins the basis only if it is off the plane of the first three.
        if let &[a, b, c, culprit] = flat.basis() {
            let normal = unit(cross(&difference(&b, &a), &difference(&c, &a)));
            return Some(InputError::OffPlane {
                index,
                distance: dot(&normal, &difference(&culprit, &a)).abs(),
            });
        }
    }
    None
}
