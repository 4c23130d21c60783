//! The signed distance from the rings of one plane, as a raster.
//!
//! Nodes beside a ring find their nearest point on it. Two sweeps then pass those points on from
//! node to node (Danielsson 1980), which is right to a small part of a pixel.

use geom_predicates::Point2;
use geom_predicates::vector::{between, closest_on, distance, sides, square_distance};

use super::raster::Raster;
use crate::bounds::Bounds;
use crate::polygon::BandedPolygon;

/// The nodes within this many pixels of a ring find their nearest point by themselves.
const NEAR: f64 = 1.5;

/// The interpolant of a raster of distances is within this many pixels of the truth, at two points
/// together.
pub(super) const INTERPOLATION_ERROR: f64 = 1.5;

/// The signed distances of one section, in pixels. They are negative inside.
#[derive(Clone)]
pub(super) struct Distances {
    pub(super) raster: Raster<1>,
    bounds: Bounds<2>,
    /// The boxes in which the values were lowered for an [orphan](super::orphans), and so are no
    /// true distances.
    pub(super) lowered_boxes: Vec<Bounds<2>>,
}

/// The nearest point of the rings that a node knows, from the raster's first node.
#[derive(Clone, Copy)]
struct Nearest {
    point: [f32; 2],
    ring: u32,
    square: f32,
}

impl Distances {
    /// The distances from `rings` at each pixel of `bounds`, and the ring that is nearest to each
    /// pixel.
    pub(super) fn new(rings: &[Vec<Point2>], bounds: Bounds<2>) -> (Self, Vec<u32>) {
        let mut raster = Raster::zeros(bounds, 1.0);
        let mut nearest = beside_rings(rings, &raster);
        spread(&mut nearest, raster.size);

        let polygon = BandedPolygon::new(rings);
        let [width, height] = raster.size;
        for (value, nearest) in raster.values.iter_mut().zip(&nearest) {
            *value = [nearest.square.sqrt()];
        }

        // In each row, the nodes between a pair of crossings are inside.
        for j in 0..height {
            let [left, y] = raster.node([0, j]);
            let row = &mut raster.values[j * width..][..width];
            let crossings = polygon.crossings(y);
            let (spans, _) = crossings.as_chunks::<2>();
            for span in spans {
                let [start, end] = span.map(|x| ((x - left).ceil() as usize).min(width));
                for [value] in &mut row[start..end] {
                    *value = -*value;
                }
            }
        }

        let distances = Self {
            bounds: raster.bounds(),
            raster,
            lowered_boxes: Vec::new(),
        };
        let nearest_rings = nearest.iter().map(|nearest| nearest.ring).collect();
        (distances, nearest_rings)
    }

    /// The value at `p`. Beyond the raster it goes on growing with the distance from the raster.
    #[inline(always)]
    pub(super) fn at(&self, p: Point2) -> f64 {
        let [value] = self.raster.at(p);
        if self.bounds.contains(p) {
            value
        } else {
            value + distance(p, self.bounds.nearest(p))
        }
    }

    /// The gradient, by differences over a pixel to either side.
    pub(super) fn gradient(&self, [x, y]: Point2) -> Point2 {
        let across = self.at([x + 1.0, y]) - self.at([x - 1.0, y]);
        let up = self.at([x, y + 1.0]) - self.at([x, y - 1.0]);
        [across, up].map(|rise| rise / 2.0)
    }
}

/// The nearest point of `rings` for each node within [`NEAR`] of them. The other nodes get a point
/// that is very far away.
fn beside_rings(rings: &[Vec<Point2>], raster: &Raster<1>) -> Vec<Nearest> {
    let unknown = Nearest {
        point: [1e9; 2],
        ring: 0,
        square: f32::MAX,
    };
    let mut nearest = vec![unknown; raster.values.len()];
    let low = raster.node([0, 0]);
    for (ring, points) in (0..).zip(rings) {
        for [a, b] in sides(points) {
            // The box around a long slanting edge would hold many nodes that are far from it.
            let pieces = (distance(a, b) / (3.0 * NEAR)).ceil();
            for piece in 0..pieces as usize {
                let ends = [piece, piece + 1].map(|end| between(a, b, end as f64 / pieces));
                for (at, p) in raster.nodes_in(Bounds::around(ends).widened(NEAR)) {
                    let foot = closest_on([a, b], p);
                    let square = square_distance(foot, p) as f32;
                    if square < nearest[at].square {
                        nearest[at] = Nearest {
                            point: [0, 1].map(|axis| (foot[axis] - low[axis]) as f32),
                            ring,
                            square,
                        };
                    }
                }
            }
        }
    }
    nearest
}

/// Sweeps up the rows and then down them. Each row takes from the one before, and then from both
/// its own sides.
fn spread(nearest: &mut [Nearest], [width, height]: [usize; 2]) {
    let upward = (1..height).map(|j| (j, j - 1));
    let downward = (0..height - 1).rev().map(|j| (j, j + 1));
    for (j, before) in upward.chain(downward) {
        let [row, before] = nearest
            .get_disjoint_mut([j, before].map(|j| j * width..(j + 1) * width))
            .expect("they are two rows of the raster");
        let offer = |own: &mut Nearest, i: usize, other: Nearest| {
            let square = (other.point[0] - i as f32).powi(2) + (other.point[1] - j as f32).powi(2);
            if square < own.square {
                *own = Nearest { square, ..other };
            }
        };
        for (i, (own, &other)) in row.iter_mut().zip(&*before).enumerate() {
            offer(own, i, other);
        }
        for i in 1..width {
            let left = row[i - 1];
            offer(&mut row[i], i, left);
        }
        for i in (0..width - 1).rev() {
            let right = row[i + 1];
            offer(&mut row[i], i, right);
        }
    }
}
