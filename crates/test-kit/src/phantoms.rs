//! Solids of known shape, and their contours.
//!
//! A phantom is a function that is positive inside it. Each lies within the cube from -1 to 1.

use std::collections::BTreeMap;

/// A closed contour, which does not repeat its first point.
pub type Ring = Vec<[f64; 3]>;

/// A ball about the origin.
pub fn ball(radius: f64) -> impl Fn([f64; 3]) -> f64 {
    move |[x, y, z]| radius - x.hypot(y).hypot(z)
}

/// An ellipsoid about the origin, with these semi-axes.
pub fn ellipsoid([a, b, c]: [f64; 3]) -> impl Fn([f64; 3]) -> f64 {
    move |[x, y, z]| 1.0 - (x / a).hypot(y / b).hypot(z / c)
}

/// A tube of radius `minor` around a circle of radius `major` about the z axis.
pub fn torus(major: f64, minor: f64) -> impl Fn([f64; 3]) -> f64 {
    move |[x, y, z]| minor - (x.hypot(y) - major).hypot(z)
}

/// A tube that forks at z = 0. Its level sections are one or two disks of `radius`, whose centres
/// are z apart.
pub fn fork(radius: f64) -> impl Fn([f64; 3]) -> f64 {
    move |[x, y, z]| radius - (x.abs() - z.max(0.0) / 2.0).hypot(y)
}

/// The contours of `phantom` on `count` level planes, at the middles of equal slices of the cube.
pub fn slices(phantom: impl Fn([f64; 3]) -> f64, count: usize, pixels: usize) -> Vec<Ring> {
    let heights = (0..count).map(|k| (2 * k + 1) as f64 / count as f64 - 1.0);
    heights
        .flat_map(|z| section(&phantom, |[x, y]| [x, y, z], pixels))
        .collect()
}

/// The contours of `phantom` on the image of the square from -1 to 1 under `plane`, by marching
/// squares.
pub fn section(
    phantom: impl Fn([f64; 3]) -> f64,
    plane: impl Fn([f64; 2]) -> [f64; 3],
    pixels: usize,
) -> Vec<Ring> {
    type Node = [usize; 2];
    let place = |node: Node| node.map(|i| (2 * i) as f64 / pixels as f64 - 1.0);
    let value = |node: Node| phantom(plane(place(node)));
    // A contour crosses the edge from a node inside to a node outside, and goes on to another such
    // edge.
    let mut next: BTreeMap<[Node; 2], [Node; 2]> = BTreeMap::new();
    for [i, j] in (0..pixels).flat_map(|i| (0..pixels).map(move |j| [i, j])) {
        let corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
        let is_inside = corners.map(|node| value(node) > 0.0);
        for exit in (0..4).filter(|&k| is_inside[k] && !is_inside[(k + 1) % 4]) {
            let entry = (exit + 2..)
                .find(|k| is_inside[k % 4])
                .expect("one corner is inside");
            next.insert(
                [corners[exit], corners[(exit + 1) % 4]],
                [corners[entry % 4], corners[(entry + 3) % 4]],
            );
        }
    }
    let crossing = |[inner, outer]: [Node; 2]| {
        let t = value(inner) / (value(inner) - value(outer));
        let [p, q] = [inner, outer].map(place);
        plane([0, 1].map(|k| p[k] + t * (q[k] - p[k])))
    };
    let mut rings = Vec::new();
    while let Some((first, second)) = next.pop_first() {
        let rest = std::iter::successors(Some(second), |edge| next.remove(edge));
        rings.push(rest.map(crossing).collect::<Ring>());
        assert_eq!(
            rings[rings.len() - 1].last(),
            Some(&crossing(first)),
            "the phantom leaves the square"
        );
    }
    rings
}
