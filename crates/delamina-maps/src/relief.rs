//! Preparing the shapes of a flat map for a terrain.

use delamina_io::Geometry;
use geom_predicates::vector::between;
use site_order::bounding_box;

use crate::Map;

impl Map {
    /// Where a feature has the property `name`, makes its value the height of all the feature's
    /// points, as the lines of a contour map need.
    ///
    /// # Errors
    /// A value is no number, or no feature has the property.
    pub fn take_heights_from(&mut self, name: &str) -> Result<(), String> {
        let file = &mut self.file;
        let mut heights = Vec::new();
        for (at, feature) in file.features.iter().enumerate() {
            let Some(value) = feature.property(name) else {
                heights.push(None);
                continue;
            };
            match value.trim_matches('"').trim().parse::<f64>() {
                Ok(height) if height.is_finite() => heights.push(Some(height)),
                _ => {
                    return Err(format!(
                        "{}: the property {name:?} is {value}, which is no height",
                        file.place(at)
                    ));
                }
            }
        }
        if heights.iter().all(Option::is_none) {
            return Err(format!("no feature has the property {name:?}"));
        }

        if file.dimension == 2 {
            let places = file.coordinates.as_chunks().0;
            file.coordinates = places.iter().flat_map(|&[x, y]| [x, y, f64::NAN]).collect();
            file.dimension = 3;
        }
        for shape in &mut file.shapes {
            let Some(&Some(height)) = heights.get(shape.feature as usize) else {
                continue;
            };
            for point in shape.geometry.ranges_mut().iter().cloned().flatten() {
                file.coordinates[3 * point + 2] = height;
            }
        }
        Ok(())
    }

    /// Cuts the edges that have no heights into pieces about as long as the points are apart.
    /// Draped only at its ends, a long edge would bridge valleys and tunnel through hills.
    pub(crate) fn subdivide_for_draping(&mut self) {
        let points = self.file.coordinates.as_chunks::<3>().0;
        let known = points.iter().filter(|point| !point[2].is_nan());
        let count = known.clone().count();
        // The segments of a `.poly` file name their ends by number, which new points would upset.
        if count == points.len() || self.graph_with_segments().is_some() {
            return;
        }
        let [low, high] = bounding_box(known.copied());
        let spacing = ((high[0] - low[0]) * (high[1] - low[1]) / count as f64).sqrt();
        let total: f64 = points
            .array_windows()
            .map(|&[a, b]| length_without_heights(a, b))
            .sum();
        // However far the lines run beyond the survey, they get about as many points as it has, at
        // most.
        let step = spacing.max(total / count as f64);
        if !step.is_normal() {
            return;
        }

        let mut cut: Vec<[f64; 3]> = Vec::with_capacity(points.len());
        for shape in &mut self.file.shapes {
            let is_ring = matches!(shape.geometry, Geometry::Polygon(_));
            let has_edges = !matches!(shape.geometry, Geometry::Points(_));
            for chain in shape.geometry.ranges_mut() {
                let own = &points[chain.clone()];
                let start = cut.len();
                for (at, &tail) in own.iter().enumerate() {
                    cut.push(tail);
                    let head = match own.get(at + 1) {
                        None if is_ring => own.first(),
                        next => next,
                    };
                    if has_edges && let Some(&head) = head {
                        cut.extend(points_between(tail, head, step));
                    }
                }
                *chain = start..cut.len();
            }
        }
        self.file.coordinates = cut.into_flattened();
    }
}

/// The length of an edge that has a height at neither end, or else 0.
fn length_without_heights(a: [f64; 3], b: [f64; 3]) -> f64 {
    if a[2].is_nan() && b[2].is_nan() {
        (a[0] - b[0]).hypot(a[1] - b[1])
    } else {
        0.0
    }
}

/// The points that cut an edge without heights into pieces at most `step` long.
fn points_between(tail: [f64; 3], head: [f64; 3], step: f64) -> impl Iterator<Item = [f64; 3]> {
    let pieces = (length_without_heights(tail, head) / step).ceil() as usize;
    // Two polygons that share an edge run along it in opposite directions, and must get the same
    // points.
    let is_ascending = tail[..2] < head[..2];
    (1..pieces).map(move |piece| {
        if is_ascending {
            between(tail, head, piece as f64 / pieces as f64)
        } else {
            between(head, tail, (pieces - piece) as f64 / pieces as f64)
        }
    })
}
