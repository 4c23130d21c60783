//! The cells of a diagram, clipped to a box, in O(n) time.
//!
//! First the [`Clipper`] decides exactly what is in the box, and gives each cell a ring of rounded
//! corners. Then the [rings are made convex](super::convex) where rounding has dented them.

use geom_predicates::{Point2, orient2d};

use super::clipper::Clipper;
use super::convex::Shape;
use super::{Rect, Voronoi};

/// A polygon for each point of the input.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Polygons {
    /// The corners of one polygon after another. Each runs counterclockwise from its least corner,
    /// and is not closed.
    pub corners: Vec<Point2>,
    /// The corners for point i are those in `starts[i]..starts[i + 1]`.
    pub starts: Vec<usize>,
    /// The sites whose polygons overlap others very slightly, in ascending order.
    ///
    /// Rounding can put a dent into a cell at an angle that is all but flat. Such a cell is
    /// replaced by its hull.
    pub widened: Vec<u32>,
}

impl Polygons {
    /// The polygon of `site`. It is empty for a repeated point, and for a cell with no area in the
    /// box once rounded.
    ///
    /// # Panics
    /// If the input had no such point.
    pub fn of(&self, site: u32) -> &[Point2] {
        &self.corners[self.starts[site as usize]..self.starts[site as usize + 1]]
    }

    /// The polygon of each point of the input.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Point2]> {
        self.starts
            .windows(2)
            .map(|range| &self.corners[range[0]..range[1]])
    }
}

impl Voronoi {
    /// The cells, clipped to `rect`.
    ///
    /// The polygons are exactly convex as they are rounded, and cover the box. They meet only along
    /// their sides, except for those in [`Polygons::widened`]. To that end, corners that rounding
    /// has tangled are merged, the nearest first. None moves by more than 2^-36 of its greatest
    /// coordinate, or 2^-26 of its distance from its sites.
    pub fn polygons(&self, rect: Rect) -> Polygons {
        let planar = self.triangulation();
        let mut tiling = Clipper::new(self, rect).clip_cells();
        let shapes = tiling.make_convex(&planar.points);

        // The rings are in the order of the triangulation's vertices. Put them in input order.
        let mut ring_of_point = vec![None; self.point_count()];
        for (ring, &index) in (0u32..).zip(&planar.indices) {
            ring_of_point[index as usize] = Some(ring);
        }

        let mut polygons = Polygons {
            corners: Vec::with_capacity(tiling.rings.len()),
            ..Polygons::default()
        };
        let mut points = Vec::new();
        for (index, ring) in (0..).zip(ring_of_point) {
            polygons.starts.push(polygons.corners.len());
            let Some(ring) = ring else {
                continue;
            };
            let ring = ring as usize;
            if shapes[ring] == Shape::Flat {
                continue;
            }

            tiling.read(ring, &mut points);
            if shapes[ring] == Shape::Dented {
                points = convex_hull(points);
                polygons.widened.push(index);
            }
            rotate_to_least(&mut points);
            polygons.corners.extend(&points);
        }
        polygons.starts.push(polygons.corners.len());
        polygons
    }
}

/// Makes a ring start at its lexicographically least point.
fn rotate_to_least(points: &mut [Point2]) {
    let mut least = 0;
    for i in 1..points.len() {
        if points[i] < points[least] {
            least = i;
        }
    }
    points.rotate_left(least);
}

/// The corners of the convex hull of `points`, counterclockwise, by Andrew's two chains.
fn convex_hull(mut points: Vec<Point2>) -> Vec<Point2> {
    points.sort_by(|p, q| p[0].total_cmp(&q[0]).then(p[1].total_cmp(&q[1])));
    let mut corners = Vec::new();
    // The lower chain from left to right, and then the upper chain back.
    for _ in 0..2 {
        let start = corners.len();
        for &p in &points {
            while let [.., a, b] = corners[start..]
                && !orient2d([a, b, p]).is_positive()
            {
                corners.pop();
            }
            corners.push(p);
        }
        // Each chain ends where the other starts.
        corners.pop();
        points.reverse();
    }
    corners
}
