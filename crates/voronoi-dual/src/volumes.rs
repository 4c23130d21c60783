//! The volumes of a diagram's regions.

use convex_hull::{Hull, HullError, Points};
use geom_predicates::vector::{along, area_vector, distance, length};
use simplex_mesh::{BuildError, Control, RIM};

use crate::Dual;

impl Dual {
    /// The volume of each region of the diagram of `points`. It is infinite for one that is
    /// unbounded, and 0 for a point that has none.
    ///
    /// # Errors
    /// The control said to stop.
    pub fn volumes(&self, points: Points<'_>, control: &Control) -> Result<Vec<f64>, BuildError> {
        let mut volumes = if points.dimension() <= 3 {
            self.sum_pyramids(points)
        } else {
            let volume_of = |region: &[u32]| self.hull_volume(region, points, control);
            let volumes = work_share::map(self.regions.iter(), volume_of);
            volumes.into_iter().collect::<Result<_, _>>()?
        };
        for (volume, region) in volumes.iter_mut().zip(self.regions.iter()) {
            // A vertex beyond the range of the floats leaves NaN.
            if region.contains(&RIM) || volume.is_nan() {
                *volume = f64::INFINITY;
            }
        }
        Ok(volumes)
    }

    /// The volumes of the bounded regions, in the plane or in space.
    ///
    /// A region is made of pyramids from its site to its ridges. Each is half as high as the
    /// ridge's sites are apart.
    fn sum_pyramids(&self, points: Points<'_>) -> Vec<f64> {
        let dimension = points.dimension();
        let mut volumes = vec![0.0; points.count()];
        for (sites, ridge) in self.ridge_sites.iter().zip(self.ridges.iter()) {
            let is_unbounded = ridge[0] == RIM;
            if is_unbounded {
                continue;
            }
            let [a, b] = sites.map(|site| in_space(points.get(site)));
            let height = distance(a, b) / 2.0;
            let pyramid = self.ridge_area(ridge, dimension) * height / dimension as f64;
            for &site in sites {
                volumes[site as usize] += pyramid;
            }
        }
        volumes
    }

    /// The length of a bounded `ridge` in the plane, or its area in space.
    fn ridge_area(&self, ridge: &[u32], dimension: usize) -> f64 {
        let vertex = |index: u32| in_space(self.vertex(index, dimension));
        if dimension == 2 {
            return distance(vertex(ridge[0]), vertex(ridge[1]));
        }
        // A fan of triangles from the first vertex. Each area vector is twice its triangle's area.
        let mut sum = [0.0; 3];
        for &[b, c] in ridge[1..].array_windows() {
            sum = along(sum, area_vector([ridge[0], b, c].map(vertex)), 0.5);
        }
        length(sum)
    }

    /// Above three dimensions the vertices of a ridge have no order, so the region is built again
    /// as their hull.
    fn hull_volume(
        &self,
        region: &[u32],
        points: Points<'_>,
        control: &Control,
    ) -> Result<f64, BuildError> {
        if region.contains(&RIM) {
            return Ok(f64::INFINITY);
        }
        let dimension = points.dimension();
        let vertices = region
            .iter()
            .flat_map(|&vertex| self.vertex(vertex, dimension));
        let coordinates: Vec<f64> = vertices.copied().collect();
        match Hull::new(&coordinates, dimension, control) {
            Ok(hull) => Ok(hull.volume),
            // A vertex is beyond the range of the floats.
            Err(HullError::Build(BuildError::Input(_))) => Ok(f64::INFINITY),
            Err(HullError::Build(error)) => Err(error),
            // The region is empty, or flat once its vertices are rounded.
            Err(_) => Ok(0.0),
        }
    }

    /// The coordinates of the vertex `index`.
    fn vertex(&self, index: u32, dimension: usize) -> &[f64] {
        &self.vertices[index as usize * dimension..][..dimension]
    }
}

/// A point of two or three coordinates, as one of three.
fn in_space(point: &[f64]) -> [f64; 3] {
    [point[0], point[1], point.get(2).copied().unwrap_or(0.0)]
}
