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
    let is_single = |&p: &Point3| Precision::Single.round(p) == p;
    if solid
        .points
        .iter()
        .chain(&solid.inner_points)
        .all(is_single)
    {
        return Ok(());
    }
    let has_moved: Vec<_> = solid.points.iter().map(|p| !is_single(p)).collect();
    let singles = solid
        .points
        .iter()
        .chain(&solid.inner_points)
        .filter(|p| is_single(p));
    let mut taken: FxHashSet<_> = singles.map(|&p| key(p)).collect();
    for p in solid
        .points
        .iter_mut()
        .chain(&mut solid.inner_points)
        .filter(|p| !is_single(p))
    {
        let mut places = nearby(*p)
            .take(MOST_TRIES)
            .filter(|place| place.iter().all(|x| x.is_finite()));
        *p = places
            .find(|&place| !taken.contains(&key(place)))
            .ok_or(ContourError::BeyondSingle)?;
        taken.insert(key(*p));
    }

    let is_valid = surface_check::is_sound_around(&solid.points, &solid.triangles, &has_moved);
    let point = |v: u32| {
        *solid
            .points
            .get(v as usize)
            .unwrap_or_else(|| &solid.inner_points[v as usize - solid.points.len()])
    };
    let has_sound_cells = || {
        solid
            .cells
            .iter()
            .all(|cell| orient3d(cell.map(point)).is_positive())
    };
    if built_in == Precision::Double || !is_valid || !has_sound_cells() {
        solid.repairs.rounded = true;
        solid.warnings.push(Warning::Rounded { is_valid });
    }
    Ok(())
}

/// The point of `f32`s nearest to `p`, and then those around it in ever greater cubes.
pub(crate) fn nearby(p: Point3) -> impl Iterator<Item = Point3> {
    let step = |x: f64, count: i32| {
        let next = if count > 0 {
            f32::next_up
        } else {
            f32::next_down
        };
        f64::from((0..count.abs()).fold(x as f32, |x, _| next(x)))
    };
    (0..).flat_map(move |radius: i32| {
        let width = 2 * radius + 1;
        let offsets = (0..width.pow(3))
            .map(move |i| [i, i / width, i / width / width].map(|i| i % width - radius));
        let outermost = offsets.filter(move |offset| offset.iter().any(|k| k.abs() == radius));
        outermost.map(move |offset| [0, 1, 2].map(|k| step(p[k], offset[k])))
    })
}
