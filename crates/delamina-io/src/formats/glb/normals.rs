//! Normals at the points of a surface, for smooth shading.

use geom_predicates::exact::{cross, difference, dot};

/// For each point, the mean of its triangles' normals, each weighted by its angle there, so that it
/// does not matter how the surface is divided. Each has length 1, as glTF demands, and points up if
/// there is no better way.
pub(super) fn normals(points: &[[f32; 3]], triangles: &[[u32; 3]]) -> Vec<[f32; 3]> {
    let length = |v: &[f64; 3]| dot(v, v).sqrt();
    let mut sums = vec![[0.0; 3]; points.len()];
    for &[a, b, c] in triangles {
        for corners in [[a, b, c], [b, c, a], [c, a, b]] {
            // The corner at p, with the edges u and v to the other two.
            let [p, q, r] = corners.map(|v| points[v as usize].map(f64::from));
            let u = difference(&q, &p);
            let v = difference(&r, &p);
            let normal = cross(&u, &v);
            let twice_area = length(&normal);
            if twice_area > 0.0 {
                // The angle at the corner, divided by the length of `normal`.
                let weight = twice_area.atan2(dot(&u, &v)) / twice_area;
                let sum = &mut sums[corners[0] as usize];
                *sum = [0, 1, 2].map(|k| sum[k] + weight * normal[k]);
            }
        }
    }

    let unit = |sum: [f64; 3]| {
        if length(&sum) > 1e-12 {
            sum.map(|x| (x / length(&sum)) as f32)
        } else {
            [0.0, 0.0, 1.0]
        }
    };
    sums.into_iter().map(unit).collect()
}
