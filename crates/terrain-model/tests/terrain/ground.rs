//! Rough ground to test on, the checked build, and heights by brute force.

use cdt_hier::{Constrained, Crossings, Layer};
use simplex_mesh::Cover;
use terrain_model::{Terrain, Tin};
use test_kit::{Random, oracle, samples};

pub(crate) type Point = [f64; 2];

/// Builds the TIN of a layer, and checks that it is a valid mesh.
pub(crate) fn build(terrain: Terrain, points: &[[f64; 3]], layer: Layer<'_, 3>) -> Tin {
    let mesh = Constrained::new()
        .crossings(Crossings::Split)
        .layer(&layer.weld())
        .unwrap();
    let tin = terrain.build(points, &mesh).unwrap();

    let places: Vec<Point> = tin.points.iter().map(|&[x, y, _]| [x, y]).collect();
    let verdict =
        simplex_mesh::check::<2, 3>(&places, &tin.cells, Some(&tin.neighbours), Cover::Any);
    assert!(verdict.is_ok(), "{verdict:?} for {points:?}");
    tin
}

pub(crate) fn twice_area([a, b, c]: [[f64; 3]; 3]) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

pub(crate) fn triangles(tin: &Tin) -> impl Iterator<Item = [[f64; 3]; 3]> {
    tin.cells
        .iter()
        .map(|cell| cell.map(|corner| tin.points[corner as usize]))
}

/// The height at a place, by a search of all triangles but slivers. A triangle that holds the place
/// exactly is preferred to one that holds it within rounding.
pub(crate) fn height_at(tin: &Tin, [x, y]: Point) -> Option<f64> {
    let p = [x, y, 0.0];
    let parts = |[a, b, c]: [[f64; 3]; 3]| [[p, b, c], [p, c, a], [p, a, b]];
    let weights = |corners| parts(corners).map(|part| twice_area(part) / twice_area(corners));
    let holds_nearly = |&corners: &_| {
        twice_area(corners) > 1e-9 && weights(corners).iter().all(|&weight| weight > -1e-12)
    };
    let holds_exactly = |&corners: &_| {
        parts(corners)
            .iter()
            .all(|part| oracle::orientation(part) >= 0)
    };

    let near: Vec<_> = triangles(tin).filter(holds_nearly).collect();
    let first = *near.first()?;
    let corners = near.into_iter().find(holds_exactly).unwrap_or(first);

    let [u, v, w] = weights(corners);
    let [a, b, c] = corners;
    Some(u * a[2] + v * b[2] + w * c[2])
}

/// Distinct points of a small lattice, with whole heights, so that ties of every kind abound. Some
/// are turned.
pub(crate) fn rough_ground(seed: u64) -> Vec<[f64; 3]> {
    let random = &mut Random::new(seed);
    let mut places = samples::lattice::<2>(random, 150, 6);
    places.sort_by(|a, b| a.partial_cmp(b).unwrap());
    places.dedup();
    let (sin, cos) = if seed % 3 == 2 {
        random.unit().sin_cos()
    } else {
        (0.0, 1.0)
    };

    let point = |[x, y]: Point| {
        let height = (x / 3.0).round() + random.whole(1);
        [cos * x - sin * y, sin * x + cos * y, height]
    };
    places.into_iter().map(point).collect()
}
