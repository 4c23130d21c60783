//! Rounds to single precision what could not be built in it.

use geom_predicates::vector::key;
use geom_predicates::{Point3, orient3d};
use rustc_hash::FxHashSet;

use crate::{ContourError, Precision, Solid, Warning};

/// How many points may round to the same place.
const MOST_TRIES: usize = 4096;

/// Moves each point to an `f32` nearby that no other has, so that merging equal points changes
/// nothing.
///
/// `built_in` is the precision of the planes. If that is single, only a few points between them are
/// left to round, and nothing need be said unless that spoils the solid.
pub(crate) fn round(solid: &mut Solid, built_in: Precision) -> Result<(), ContourError> {
    let mut all_points = solid.points.iter().chain(&solid.inner_points);
    if all_points.all(is_single) {
        return Ok(());
    }
    let has_moved: Vec<_> = solid.points.iter().map(|p| !is_single(p)).collect();
    move_to_singles(solid)?;

    let is_valid = surface_check::is_sound_around(&solid.points, &solid.triangles, &has_moved);
    if built_in == Precision::Double || !is_valid || !has_positive_cells(solid) {
        solid.repairs.rounded = true;
        solid.warnings.push(Warning::Rounded { is_valid });
    }
    Ok(())
}

fn is_single(&p: &Point3) -> bool {
    Precision::Single.round(p) == p
}

/// Moves each point that is not made of `f32`s to the nearest free point that is.
fn move_to_singles(solid: &mut Solid) -> Result<(), ContourError> {
    let all_points = solid.points.iter().chain(&solid.inner_points);
    let mut taken: FxHashSet<_> = all_points.copied().filter(is_single).map(key).collect();

    for p in solid.points.iter_mut().chain(&mut solid.inner_points) {
        if is_single(p) {
            continue;
        }
        let is_free =
            |&place: &Point3| place.iter().all(|x| x.is_finite()) && !taken.contains(&key(place));
        let place = nearby(*p).take(MOST_TRIES).find(is_free);
        *p = place.ok_or(ContourError::BeyondSingle)?;
        taken.insert(key(*p));
    }
    Ok(())
}

fn has_positive_cells(solid: &Solid) -> bool {
    let point = |v: u32| match solid.points.get(v as usize) {
        Some(&on_surface) => on_surface,
        None => solid.inner_points[v as usize - solid.points.len()],
    };
    let is_positive = |cell: &[u32; 4]| orient3d(cell.map(point)).is_positive();
    solid.cells.iter().all(is_positive)
}

/// The point of `f32`s nearest to `p`, and then those around it in ever greater cubes.
pub(crate) fn nearby(p: Point3) -> impl Iterator<Item = Point3> {
    let offsets = (0..).flat_map(cube_surface);
    offsets.map(move |offset| [0, 1, 2].map(|axis| step_single(p[axis], offset[axis])))
}

/// The whole-number points on the surface of the cube from `-radius` to `radius`.
fn cube_surface(radius: i32) -> impl Iterator<Item = [i32; 3]> {
    let width = 2 * radius + 1;
    let offset = move |i: i32| [i, i / width, i / width / width].map(|i| i % width - radius);
    let is_outermost = move |offset: &[i32; 3]| offset.iter().any(|k| k.abs() == radius);
    (0..width.pow(3)).map(offset).filter(is_outermost)
}

/// The `f32` that is `count` places above the one nearest to `x`, or below it if `count` is
/// negative.
fn step_single(x: f64, count: i32) -> f64 {
    let mut single = x as f32;
    for _ in 0..count.abs() {
        single = if count > 0 {
            single.next_up()
        } else {
            single.next_down()
        };
    }
    single.into()
}
