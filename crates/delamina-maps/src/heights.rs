//! Heights that are missing, and heights that disagree.

use cdt_hier::{Constrained, Duplicate, Layer, LayerError, LayerMesh};

/// What became of the points that had no height.
#[derive(Default)]
pub struct Draping {
    /// How many were given a height.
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
        let mut warnings = Vec::new();
        for (points, what) in kinds {
            if let Some(&first) = points.first() {
                let first = name(first as usize);
                warnings.push(format!("{what}: {}. The first is {first}", points.len()));
            }
        }
        warnings
    }
}

/// The result of draping.
#[derive(Default)]
pub(crate) struct DrapedHeights {
    /// The height of each point, given or added.
    pub(crate) heights: Vec<f64>,
    pub(crate) draping: Draping,
}

/// The heights of all points of the `mesh` of `layer`, whose own are `points`. `None` if none is
/// missing.
pub(crate) fn drape(
    layer: &Layer<'_, 3>,
    points: &[[f64; 3]],
    mesh: &LayerMesh<3>,
) -> Result<Option<DrapedHeights>, LayerError> {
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
    Ok(Some(DrapedHeights {
        heights: heights.values,
        draping,
    }))
}

/// Fills in the missing heights of `points` from the points around them.
///
/// # Errors
/// They are too many, or x or y is not finite.
pub fn drape_spots(points: &mut [[f64; 3]]) -> Result<Draping, LayerError> {
    if !points.iter().any(|point| point[2].is_nan()) {
        return Ok(Draping::default());
    }
    let layer = Layer::new(points).spots(0..points.len());
    let mesh = Constrained::new().layer(&layer)?;
    let DrapedHeights { heights, draping } = drape(&layer, points, &mesh)?.unwrap_or_default();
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
    let mut count = 0;
    let mut first = None;
    for duplicate in duplicates {
        let lost = duplicate.index as usize;
        let kept = duplicate.first as usize;
        if height(lost) == height(kept) || height(lost).is_nan() {
            continue;
        }
        count += 1;
        if first.is_none() {
            first = Some([lost, kept].map(|index| (name(index), height(index))));
        }
    }
    let warning = first.map(|first| conflicts_in_words(count as u64, first));
    (count, warning)
}

/// The warning of `count` points that differ only in height. It takes the name and the height of
/// the first, and then of the point that is used in its place.
pub fn conflicts_in_words(
    count: u64,
    [(lost, its_height), (kept, height)]: [(String, f64); 2],
) -> String {
    let example = format!("{lost} has {its_height:?}, and {kept} has {height:?}");
    format!(
        "points that differ only in height: {count}. The first at each place is used: {example}"
    )
}
