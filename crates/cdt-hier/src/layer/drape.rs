//! Heights for the points of a layer that have none.
//!
//! The *ground* is the constrained triangulation of what is known: the points with heights, and the
//! edges that have one at both ends. It fills their hull whatever the polygons are, so a point
//! outside a polygon still affects the heights inside.

use geom_predicates::Point2;
use mesh_query::{BuildError, Locator, Query};
use rustc_hash::FxHashMap;

use super::assembly::LayerMesh;
use super::error::LayerError;
use super::ground_rim::GroundRim;
use super::input::Layer;
use crate::region::{key, place};
use crate::{Constrained, Crossings, RIM, RegionError};

/// The height of each point of a [`Layer`], and then of each that its mesh added. The lists of
/// points are ascending.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Heights {
    /// The heights, with NaN for those that stay unknown.
    pub values: Vec<f64>,
    /// The points that lie among known heights, and got that of the ground there.
    pub interpolated: Vec<u32>,
    /// The points that lie beyond the hull of the known heights, and got that of its nearest place.
    pub extended: Vec<u32>,
}

impl Layer<'_, 3> {
    /// Gives a height to each point whose own is NaN, where the others tell one. `mesh` is that of
    /// this layer.
    ///
    /// A point takes the height of one that repeats it, or else of the triangle of known heights
    /// that it lies in. Beyond those triangles it takes the height of their nearest place, but only
    /// if its region has a known height of its own. No known height changes.
    ///
    /// ```
    /// use cdt_hier::{Constrained, Layer};
    ///
    /// let survey = [[0.0, 0.0, 10.0], [8.0, 0.0, 18.0], [0.0, 8.0, 10.0]];
    /// let outline = [[1.0, 1.0], [4.0, 1.0], [1.0, 4.0]].map(|[x, y]| [x, y, f64::NAN]);
    /// let points = [survey, outline].concat();
    /// let layer = Layer::new(&points).spots(0..3).polygon([3..6]);
    /// let heights = layer.drape(&Constrained::new().layer(&layer)?)?;
    /// assert_eq!(heights.values[3..], [11.0, 14.0, 11.0]);
    /// # Ok::<(), cdt_hier::LayerError>(())
    /// ```
    ///
    /// # Errors
    /// The edges with heights cross more often than a mesh can hold.
    ///
    /// # Panics
    /// If `mesh` is that of another layer.
    pub fn drape(&self, mesh: &LayerMesh<3>) -> Result<Heights, LayerError> {
        let mut values: Vec<f64> = self
            .points
            .iter()
            .chain(&mesh.added)
            .map(|point| point[2])
            .collect();
        share_among_duplicates(&mut values, mesh);
        let missing: Vec<u32> = (0..values.len() as u32)
            .filter(|&i| values[i as usize].is_nan())
            .collect();
        let mut heights = Heights {
            values,
            interpolated: Vec::new(),
            extended: Vec::new(),
        };
        if missing.is_empty() || missing.len() == heights.values.len() {
            return Ok(heights);
        }

        let may_extend = self.in_surveyed_regions(mesh);
        let ground = Ground::new(self, &heights.values)?;
        let places: Vec<Point2> = missing
            .iter()
            .map(|&point| mesh.place(self.points, point))
            .collect();
        let found = ground.heights_at(&places)?;
        let rim = ground.rim();

        for ((&point, &at), height) in missing.iter().zip(&places).zip(found) {
            if let Some(height) = height {
                heights.values[point as usize] = height;
                heights.interpolated.push(point);
            } else if may_extend[point as usize] {
                heights.values[point as usize] = rim.nearest_height(at);
                heights.extended.push(point);
            }
        }
        Ok(heights)
    }

    /// Whether each point is in a region that has a known height of its own.
    fn in_surveyed_regions(&self, mesh: &LayerMesh<3>) -> Vec<bool> {
        let mut is_known: Vec<bool> = self
            .points
            .iter()
            .chain(&mesh.added)
            .map(|p| !p[2].is_nan())
            .collect();
        for duplicate in &mesh.duplicates {
            is_known[duplicate.first as usize] |= is_known[duplicate.index as usize];
        }

        let mut is_surveyed = vec![false; self.polygons.len().max(1)];
        for (cell, &region) in mesh.cells.iter().zip(&mesh.regions) {
            is_surveyed[region as usize] |= cell.iter().any(|&corner| is_known[corner as usize]);
        }

        let mut is_inside = vec![false; is_known.len()];
        for (cell, &region) in mesh.cells.iter().zip(&mesh.regions) {
            for &corner in cell {
                is_inside[corner as usize] |= is_surveyed[region as usize];
            }
        }
        for duplicate in &mesh.duplicates {
            is_inside[duplicate.index as usize] |= is_inside[duplicate.first as usize];
        }
        is_inside
    }
}

/// Gives the first known height at each place of a region to the points there that have none.
fn share_among_duplicates(heights: &mut [f64], mesh: &LayerMesh<3>) {
    let mut fill = |to: u32, from: u32| {
        if heights[to as usize].is_nan() {
            heights[to as usize] = heights[from as usize];
        }
    };
    // The first point at a place collects a height, and then hands it on.
    for duplicate in &mesh.duplicates {
        fill(duplicate.first, duplicate.index);
    }
    for duplicate in &mesh.duplicates {
        fill(duplicate.index, duplicate.first);
    }
}

/// The triangles of the known heights.
struct Ground {
    /// The points of the layer that have a height.
    points: Vec<[f64; 3]>,
    mesh: LayerMesh<3>,
}

impl Ground {
    fn new(layer: &Layer<'_, 3>, heights: &[f64]) -> Result<Self, LayerError> {
        let mut points = Vec::new();
        let mut numbers = vec![None; layer.points.len()];
        for (i, (&[x, y, _], &z)) in layer.points.iter().zip(heights).enumerate() {
            if !z.is_nan() {
                numbers[i] = Some(points.len() as u32);
                points.push([x, y, z]);
            }
        }

        let edges: Vec<_> = layer
            .all_edges()
            .filter_map(|[a, b]| Some([numbers[a]?, numbers[b]?]))
            .collect();
        let mesh = Constrained::new()
            .crossings(Crossings::Split)
            .layer(&Layer::new(&points).edges(&edges))?;
        Ok(Self { points, mesh })
    }

    fn point(&self, index: u32) -> [f64; 3] {
        let index = index as usize;
        self.points
            .get(index)
            .copied()
            .unwrap_or_else(|| self.mesh.added[index - self.points.len()])
    }

    /// The height at each of `places` that lies in a triangle or on a point.
    fn heights_at(&self, places: &[Point2]) -> Result<Vec<Option<f64>>, LayerError> {
        if self.mesh.cells.is_empty() {
            // In reverse, so that the first of equal points is the one that stays in the table.
            let known: FxHashMap<_, _> = self.points.iter().rev().map(|p| (key(p), p[2])).collect();
            return Ok(places
                .iter()
                .map(|at| known.get(&key(at)).copied())
                .collect());
        }
        let known: Vec<f64> = self
            .points
            .iter()
            .chain(&self.mesh.added)
            .map(|point| point[2])
            .collect();
        let locator = Locator::of_hull(
            self.mesh.places(&self.points),
            &self.mesh.cells,
            &self.mesh.neighbours,
        );
        let heights = locator.and_then(|locator| locator.linear(&known, places, &Query::new()));
        // The mesh is sound, so only the memory can fail.
        let heights = heights.map_err(|_| RegionError::ended(BuildError::OutOfMemory))?;
        let if_inside = |height: f64| (!height.is_nan()).then_some(height);
        Ok(heights.into_iter().map(if_inside).collect())
    }

    /// The sides of the hull. Points that are all in line are joined in their order along it.
    fn rim(&self) -> GroundRim {
        let mut sides = Vec::new();
        for (cell, neighbours) in self.mesh.cells.iter().zip(&self.mesh.neighbours) {
            for i in (0..3).filter(|&i| neighbours[i] == RIM) {
                sides.push([cell[(i + 1) % 3], cell[(i + 2) % 3]].map(|end| self.point(end)));
            }
        }
        if sides.is_empty() {
            let mut points = self.points.clone();
            points.sort_by(|a, b| place(a).partial_cmp(&place(b)).expect("x and y are finite"));
            points.dedup_by_key(|point| place(point));
            // A side without length, so that a single point has one too.
            sides.push([points[0]; 2]);
            sides.extend(points.array_windows::<2>());
        }
        GroundRim::new(sides)
    }
}
