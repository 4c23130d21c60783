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
            let volumes = work_share::map(self.regions.iter(), |region| {
                self.hull_volume(region, points, control)
            });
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

    /// A region is made of pyramids from its site to its ridges. Each is half as high as the
    /// ridge's sites are apart.
    fn sum_pyramids(&self, points: Points<'_>) -> Vec<f64> {
        let dimension = points.dimension();
        let in_space = |p: &[f64]| [p[0], p[1], p.get(2).copied().unwrap_or(0.0)];
        let vertex =
            |index: u32| in_space(&self.vertices[index as usize * dimension..][..dimension]);
        let mut volumes = vec![0.0; points.count()];
        for (sites, ridge) in self
            .ridge_sites
            .iter()
            .zip(self.ridges.iter())
            .filter(|(_, ridge)| ridge[0] != RIM)
        {
            let base = if dimension == 2 {
                distance(vertex(ridge[0]), vertex(ridge[1]))
            } else {
                let fan = ridge[1..]
                    .array_windows()
                    .map(|&[b, c]| area_vector([ridge[0], b, c].map(vertex)));
                length(fan.fold([0.0; 3], |sum, twice| along(sum, twice, 0.5)))
            };
            let [a, b] = sites.map(|site| in_space(points.get(site)));
            for &site in sites {
                volumes[site as usize] += base * (distance(a, b) / 2.0) / dimension as f64;
            }
        }
        volumes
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
        let corners = region
            .iter()
            .flat_map(|&vertex| &self.vertices[vertex as usize * dimension..][..dimension]);
        match Hull::new(&corners.copied().collect::<Vec<_>>(), dimension, control) {
            Ok(hull) => Ok(hull.volume),
            Err(HullError::Build(BuildError::Input(_))) => Ok(f64::INFINITY),
            Err(HullError::Build(ending)) => Err(ending),
            Err(_) => Ok(0.0),
        }
    }
}
