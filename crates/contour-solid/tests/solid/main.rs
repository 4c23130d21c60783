//! Reconstructions, held to their promises.

mod ends;
mod exports;
mod fans;
mod joins;

mod masks;
mod phantoms;
mod properties;
mod reexports;

use std::collections::BTreeMap;

use contour_solid::{Reconstruction, Solid, check};
use test_kit::oracle;
use test_kit::phantoms::Ring;

/// The solid of `rings`, once its surface is found valid and its cells are found to fill it.
#[track_caller]
fn build(options: Reconstruction, rings: &[Ring]) -> Solid {
    let input = || {
        if rings.len() < 200 {
            format!("input: {rings:?}")
        } else {
            String::new()
        }
    };
    let solid = options
        .with_cells()
        .solid(rings)
        .unwrap_or_else(|error| panic!("{error}; {}", input()));
    assert_eq!(
        check(&solid.points, &solid.triangles),
        Ok(solid.shape),
        "{}",
        input()
    );
    let points = [&solid.points[..], &solid.inner_points].concat();
    for cell in solid.cells.iter().step_by(1 + solid.cells.len() / 200) {
        assert_eq!(
            oracle::orientation(&cell.map(|v| points[v as usize])),
            1,
            "{}",
            input()
        );
    }
    assert!(
        boundary(&solid.cells) == turned_least_first(&solid.triangles),
        "{}",
        input()
    );
    solid
}

/// The facets of `cells` that no other cell has the other way.
fn boundary(cells: &[[u32; 4]]) -> Vec<[u32; 3]> {
    let facets = cells
        .iter()
        .flat_map(|&[a, b, c, d]| [[b, c, d], [a, d, c], [a, b, d], [a, c, b]]);
    let mut counts = BTreeMap::new();
    for f in turned_least_first(&facets.collect::<Vec<_>>()) {
        *counts.entry(f).or_insert(0) += 1;
    }
    assert!(
        counts.values().all(|&count| count == 1),
        "two cells overlap"
    );
    counts
        .keys()
        .copied()
        .filter(|&[a, b, c]| !counts.contains_key(&[a, c, b]))
        .collect()
}

fn turned_least_first(triangles: &[[u32; 3]]) -> Vec<[u32; 3]> {
    let mut turned: Vec<_> = triangles
        .iter()
        .map(|&[a, b, c]| [a, b, c].min([b, c, a]).min([c, a, b]))
        .collect();
    turned.sort_unstable();
    turned
}

/// How often the surface winds around `p`, by the solid angles of its triangles.
fn winding(solid: &Solid, p: [f64; 3]) -> i32 {
    let dot = |a: [f64; 3], b: [f64; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    let half_angle = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|v| [0, 1, 2].map(|k| solid.points[v as usize][k] - p[k]));
        let [la, lb, lc] = [a, b, c].map(|v| dot(v, v).sqrt());
        let volume = dot(
            a,
            [0, 1, 2].map(|k| b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]),
        );
        volume.atan2(la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb)
    };
    (solid.triangles.iter().map(half_angle).sum::<f64>() / std::f64::consts::TAU).round() as i32
}

/// The most degrees by which the surface turns across an edge: 180 at a fin.
fn sharpest_turn(solid: &Solid) -> f64 {
    let mut normals = BTreeMap::new();
    for &[a, b, c] in &solid.triangles {
        let [u, v] = [b, c].map(|end| {
            [0, 1, 2].map(|k| solid.points[end as usize][k] - solid.points[a as usize][k])
        });
        let normal =
            [0, 1, 2].map(|k| u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3]);
        let length = normal[0].hypot(normal[1]).hypot(normal[2]);
        normals.extend([[a, b], [b, c], [c, a]].map(|edge| (edge, normal.map(|x| x / length))));
    }
    let cosine = |(&[a, b], normal): (&[u32; 2], &[f64; 3])| {
        (0..3).map(|k| normal[k] * normals[&[b, a]][k]).sum()
    };
    normals
        .iter()
        .map(cosine)
        .fold(1.0, f64::min)
        .max(-1.0)
        .acos()
        .to_degrees()
}

fn shortest_edge(solid: &Solid) -> f64 {
    let edges = solid
        .triangles
        .iter()
        .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let ends = edges.map(|edge| edge.map(|v| solid.points[v as usize]));
    ends.map(|[p, q]| (p[0] - q[0]).hypot(p[1] - q[1]).hypot(p[2] - q[2]))
        .fold(f64::INFINITY, f64::min)
}

/// Parts, holes and cavities.
fn shape(solid: &Solid) -> [usize; 3] {
    [solid.shape.parts, solid.shape.holes, solid.shape.cavities]
}

#[track_caller]
fn assert_near(value: f64, expected: f64, share: f64) {
    assert!(
        (value / expected - 1.0).abs() <= share,
        "{value} is not within {share} of {expected}"
    );
}

fn rectangle([left, low]: [f64; 2], [right, high]: [f64; 2], z: f64) -> Ring {
    vec![
        [left, low, z],
        [right, low, z],
        [right, high, z],
        [left, high, z],
    ]
}

fn circle(centre: [f64; 3], radius: f64, count: usize) -> Ring {
    test_kit::stacks::ellipse(centre, [radius; 2], count)
}
