//! Heights that are missing, and heights that disagree.

use cdt_hier::{Constrained, Duplicate, Layer, LayerError, LayerMesh};

/// What became of the points that had no height.
#[derive(Default)]
pub struct Draping {
    /// How many have one now.
    pub count: usize,
    /// Those among them that lie beyond all known heights.
    extended: Vec<u32>,
    /// Those that still have none.
    unknown: Vec<u32>,
}

impl Draping {
    /// What there is to warn of. `name` gives a point in words.
    pub fn warnings(&self, name: impl Fn(usize) -> String) -> Vec<String> {
        let kinds = [
            (
                &self.extended,
                "points without a height that lie beyond all known ones, and got the nearest",
            ),
            (
                &self.unknown,
                "points whose height stays unknown, since none is known around them",
            ),
        ];
        let word = |(points, what): (&Vec<u32>, &str)| {
            Some(format!(
                "{what}: {}. The first is {}",
                points.len(),
                name(*points.first()? as usize)
            ))
        };
        kinds.into_iter().filter_map(word).collect()
    }
}

/// The heights of all points of the `mesh` of `layer`, whose own are `points`. `None` if none is
/// missing.
pub(crate) fn drape(
    layer: &Layer<'_, 3>,
    points: &[[f64; 3]],
    mesh: &LayerMesh<3>,
) -> Result<Option<(Vec<f64>, Draping)>, LayerError> {
    let missing = points
        .iter()
        .chain(&mesh.added)
        .filter(|point| point[2].is_nan())
        .count();
    if missing == 0 {
        return Ok(None);
    }
    let heights = layer.drape(mesh)?;
    let unknown: Vec<u32> = (0..)
        .zip(&heights.values)
        .filter(|(_, z)| z.is_nan())
        .map(|(point, _)| point)
        .collect();
    let draping = Draping {
        count: missing - unknown.len(),
        extended: heights.extended,
        unknown,
    };
    Ok(Some((heights.values, draping)))
}

/// Gives those of `points` that have no height that of the others around them.
///
/// # Errors
/// They are too many, or x or y is not finite.
pub fn drape_spots(points: &mut [[f64; 3]]) -> Result<Draping, LayerError> {
    if !points.iter().any(|point| point[2].is_nan()) {
        return Ok(Draping::default());
    }
    let layer = Layer::new(points).spots(0..points.len());
    let (heights, draping) =
        drape(&layer, points, &Constrained::new().layer(&layer)?)?.unwrap_or_default();
    for (point, height) in points.iter_mut().zip(heights) {
        point[2] = height;
    }
    Ok(draping)
}

/// How many of `duplicates` have another `height` than the point that is used, and a warning if any
/// do.
pub fn height_conflicts(
    duplicates: &[Duplicate],
    height: impl Fn(usize) -> f64,
    name: impl Fn(usize) -> String,
) -> (usize, Option<String>) {
    let pairs = duplicates
        .iter()
        .map(|duplicate| [duplicate.index as usize, duplicate.first as usize]);
    let mut conflicts =
        pairs.filter(|&[lost, kept]| height(lost) != height(kept) && !height(lost).is_nan());
    let count = conflicts.clone().count();
    let first = conflicts
        .next()
        .map(|pair| pair.map(|index| (name(index), height(index))));
    (
        count,
        first.map(|first| conflicts_in_words(count as u64, first)),
    )
}

/// The warning of `count` such points. The first is named with its height, and then the point that
/// is used in its place.
pub fn conflicts_in_words(
    count: u64,
    [(lost, its_height), (kept, height)]: [(String, f64); 2],
) -> String {
    let example = format!("{lost} has {its_height:?}, and {kept} has {height:?}");
    format!(
        "points that differ only in height: {count}. The first at each place is used: {example}"
    )
}
