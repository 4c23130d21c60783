//! How far points are from a surface.

use geom_predicates::Point3;
use geom_predicates::vector::distance_to_triangle;

use crate::boxes::tree;

/// The rounded distance from each of `probes` to the nearest of `triangles`, or infinity if there
/// are none.
pub fn distances(points: &[Point3], triangles: &[[u32; 3]], probes: &[Point3]) -> Vec<f64> {
    let tree = tree(points, triangles);
    let distance = |&probe: &Point3| {
        let mut least = f64::INFINITY;
        // No triangle is nearer than its box.
        for (boxed, square) in tree.nearest_neighbor_iter_with_distance_2(probe) {
            if square >= least * least {
                break;
            }
            let corners = triangles[boxed.data as usize].map(|corner| points[corner as usize]);
            least = least.min(distance_to_triangle(corners, probe));
        }
        least
    };
    probes.iter().map(distance).collect()
}
