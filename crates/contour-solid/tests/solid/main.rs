//! Reconstructions, held to their promises.

mod ends;
mod exports;
mod fans;
mod joins;
mod masks;
mod phantoms;
mod properties;
mod reexports;

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;

use contour_solid::{Reconstruction, Solid, check};
use test_kit::phantoms::Ring;
use test_kit::vector::{cross, dot, length, minus};
use test_kit::{Random, oracle, samples};

/// The solid of `rings`, once its surface is found valid and its cells are found to fill it.
#[track_caller]
fn build(options: Reconstruction, rings: &[Ring]) -> Solid {
    let outcome = options.with_cells().solid(rings);
    let solid = outcome.unwrap_or_else(|error| panic!("{error}; {}", describe(rings)));

    let checked_shape = check(&solid.points, &solid.triangles);
    assert_eq!(checked_shape, Ok(solid.shape), "{}", describe(rings));

    // The oracle works in big integers, so it sees only about 200 of the cells.
    let points = [&solid.points[..], &solid.inner_points].concat();
    for cell in solid.cells.iter().step_by(1 + solid.cells.len() / 200) {
        let corners = cell.map(|v| points[v as usize]);
        assert_eq!(oracle::orientation(&corners), 1, "{}", describe(rings));
    }

    let surface = turned_least_first(&solid.triangles);
    assert!(rim(&solid.cells) == surface, "{}", describe(rings));
    solid
}

/// The input for the message of a failure, unless it is too long to print.
fn describe(rings: &[Ring]) -> String {
    if rings.len() < 200 {
        format!("input: {rings:?}")
    } else {
        String::new()
    }
}

/// The facets of `cells` that no other cell has the other way.
fn rim(cells: &[[u32; 4]]) -> Vec<[u32; 3]> {
    let mut facets = Vec::new();
    for &[a, b, c, d] in cells {
        facets.extend([[b, c, d], [a, d, c], [a, b, d], [a, c, b]]);
    }

    let mut distinct = BTreeSet::new();
    for facet in turned_least_first(&facets) {
        let is_new = distinct.insert(facet);
        assert!(is_new, "two cells overlap");
    }

    let is_unmatched = |&[a, b, c]: &[u32; 3]| !distinct.contains(&[a, c, b]);
    distinct.iter().copied().filter(is_unmatched).collect()
}

/// `triangles` in sorted order, each turned so that its least corner comes first.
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
    let mut half_angles = 0.0;
    for triangle in &solid.triangles {
        // Van Oosterom and Strackee's formula for half of the solid angle.
        let [a, b, c] = triangle.map(|v| minus(solid.points[v as usize], p));
        let [la, lb, lc] = [a, b, c].map(|v| dot(v, v).sqrt());
        let numerator = dot(a, cross(b, c));
        let denominator = la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb;
        half_angles += numerator.atan2(denominator);
    }
    (half_angles / TAU).round() as i32
}

/// The most degrees by which the surface turns across an edge: 180 at a fin.
fn sharpest_turn(solid: &Solid) -> f64 {
    // For each directed edge, the unit normal of its triangle.
    let mut normals = BTreeMap::new();
    for &[a, b, c] in &solid.triangles {
        let [p, q, r] = [a, b, c].map(|v| solid.points[v as usize]);
        let normal = cross(minus(q, p), minus(r, p));
        let unit = normal.map(|x| x / length(normal));
        for edge in [[a, b], [b, c], [c, a]] {
            normals.insert(edge, unit);
        }
    }

    let mut least_cosine: f64 = 1.0;
    for (&[a, b], &normal) in &normals {
        least_cosine = least_cosine.min(dot(normal, normals[&[b, a]]));
    }
    least_cosine.max(-1.0).acos().to_degrees()
}

fn shortest_edge(solid: &Solid) -> f64 {
    let mut shortest = f64::INFINITY;
    for triangle in &solid.triangles {
        let [a, b, c] = triangle.map(|v| solid.points[v as usize]);
        for [p, q] in [[a, b], [b, c], [c, a]] {
            shortest = shortest.min(length(minus(p, q)));
        }
    }
    shortest
}

/// Whether every coordinate of the surface is exactly an `f32`.
fn fits_single_precision(solid: &Solid) -> bool {
    let coordinates = solid.points.as_flattened();
    coordinates.iter().all(|&x| f64::from(x as f32) == x)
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

/// `rings`, all turned by the one rotation that `seed` picks.
fn tilted(rings: &[Ring], seed: u64) -> Vec<Ring> {
    let turned = |ring: &Ring| samples::turned(&mut Random::new(seed), ring);
    rings.iter().map(turned).collect()
}
