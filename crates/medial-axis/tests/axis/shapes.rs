//! The shapes that several tests use, and the way from rings to their axis.

use cdt_hier::{Constrained, Crossings, Layer, LayerMesh};
use medial_axis::{Axis, MedialAxis};
use test_kit::outlines;

pub(crate) type Point = [f64; 2];
pub(crate) type Rings = Vec<Vec<Point>>;

pub(crate) fn mesh(rings: &Rings) -> (Vec<Point>, LayerMesh) {
    let points = rings.concat();
    let ranges = outlines::ranges(rings, 0);
    let mesh = Constrained::new()
        .crossings(Crossings::Split)
        .layer(&Layer::new(&points).polygon(ranges))
        .unwrap();
    (points, mesh)
}

pub(crate) fn trace(rings: &Rings, options: MedialAxis) -> Axis {
    let (points, mesh) = mesh(rings);
    options.trace(&points, &mesh).unwrap()
}

pub(crate) fn rectangle([x0, y0, x1, y1]: [f64; 4]) -> Vec<Point> {
    vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
}

pub(crate) fn circle(radius: f64, count: usize) -> Vec<Point> {
    let turns = (0..count).map(|i| i as f64 / count as f64 * std::f64::consts::TAU);
    turns
        .map(|turn| [radius * turn.cos(), radius * turn.sin()])
        .collect()
}

/// A river 2 wide along the x axis, with a bay 3 deep, a tributary 12 long, and an island.
pub(crate) fn river() -> Rings {
    let bank = [
        [60.0, 1.0],
        [41.0, 1.0],
        [41.0, 13.0],
        [40.0, 13.0],
        [40.0, 1.0],
        [21.0, 1.0],
        [21.0, 4.0],
        [20.0, 4.0],
        [20.0, 1.0],
    ];
    let shell = [&[[0.0, 1.0], [0.0, -1.0], [60.0, -1.0]], &bank[..]].concat();
    let island = rectangle([28.0, 0.3, 32.0, 0.6]);
    vec![shell, island]
}
