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
    let place = |node: GridNode| node.map(|i| (2 * i) as f64 / pixels as f64 - 1.0);
    let value = |node: GridNode| phantom(plane(place(node)));
    let crossing = |CrossedEdge { inner, outer }| {
        let t = value(inner) / (value(inner) - value(outer));
        let [p, q] = [inner, outer].map(place);
        plane([0, 1].map(|k| p[k] + t * (q[k] - p[k])))
    };

    let mut next = successors(|node| value(node) > 0.0, pixels);
    let mut rings = Vec::new();
    while let Some((first, second)) = next.pop_first() {
        // A closed contour comes back to `first`, which has no successor left, and so ends there.
        let mut ring = vec![crossing(second)];
        let mut edge = second;
        while let Some(following) = next.remove(&edge) {
            ring.push(crossing(following));
            edge = following;
        }
        assert_eq!(
            ring.last(),
            Some(&crossing(first)),
            "the phantom leaves the square"
        );
        rings.push(ring);
    }
    rings
}

/// A corner of the pixels, by its column and row.
type GridNode = [usize; 2];

/// A side of a pixel that a contour crosses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct CrossedEdge {
    /// The end that is inside the phantom.
    inner: GridNode,
    outer: GridNode,
}

/// For each edge that a contour crosses, the edge that it crosses next.
fn successors(
    is_inside: impl Fn(GridNode) -> bool,
    pixels: usize,
) -> BTreeMap<CrossedEdge, CrossedEdge> {
    let mut next = BTreeMap::new();
    for i in 0..pixels {
        for j in 0..pixels {
            let corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
            let inside = corners.map(&is_inside);
            // Going round the pixel, the contour joins each side that leaves the phantom to the
            // next side that enters it.
            for last_in in (0..4).filter(|&k| inside[k] && !inside[(k + 1) % 4]) {
                let next_in = (last_in + 2..)
                    .find(|k| inside[k % 4])
                    .expect("one corner is inside");
                let leaving = CrossedEdge {
                    inner: corners[last_in],
                    outer: corners[(last_in + 1) % 4],
                };
                let entering = CrossedEdge {
                    inner: corners[next_in % 4],
                    outer: corners[(next_in + 3) % 4],
                };
                next.insert(leaving, entering);
            }
        }
    }
    next
}
