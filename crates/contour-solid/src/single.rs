//! Rounds a solid to single precision, where it could not be built in it.

use geom_predicates::Point3;
use rustc_hash::FxHashSet;

use crate::vector::key;
use crate::{ContourError, Solid};

/// How many points may round to the same place.
const MOST_TRIES: usize = 4096;

/// Moves each point to an `f32` nearby that no other has, so that merging equal points changes nothing.
pub(crate) fn round(solid: &mut Solid) -> Result<(), ContourError> {
    let is_single = |x: &f64| f64::from(*x as f32) == *x;
    if solid.points.as_flattened().iter().chain(solid.inner_points.as_flattened()).all(is_single) {
        return Ok(());
    }
    let mut taken = FxHashSet::default();
    for p in solid.points.iter_mut().chain(&mut solid.inner_points) {
        let is_free = |p: &Point3| p.iter().all(|x| x.is_finite()) && taken.insert(key(*p));
        *p = nearby(p.map(|x| x as f32)).take(MOST_TRIES).find(is_free).ok_or(ContourError::BeyondSingle)?;
    }
    solid.repairs.rounded = true;
    Ok(())
}

/// `p`, and then the places around it in ever greater cubes.
fn nearby(p: [f32; 3]) -> impl Iterator<Item = Point3> {
    let step = move |x: f32, count: i32| {
        (0..count.abs()).fold(x, |x, _| if count > 0 { x.next_up() } else { x.next_down() })
    };
    (0..).flat_map(move |radius: i32| {
        let width = 2 * radius + 1;
        let offsets =
            (0..width.pow(3)).map(move |i| [i, i / width, i / width / width].map(|i| i % width - radius));
        let outermost = offsets.filter(move |offset| offset.iter().any(|k| k.abs() == radius));
        outermost.map(move |offset| [0, 1, 2].map(|k| f64::from(step(p[k], offset[k]))))
    })
}
