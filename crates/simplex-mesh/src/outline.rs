//! The outlines of sets of triangles, in linear time, and their rings.
//!
//! A *region* is a set of triangles that have one label and are connected through their sides. Each
//! is found by a flood fill, and its boundary is walked from each side on it that the fill meets.

use std::collections::HashMap;

use geom_predicates::{Point2, orient2d};

use crate::RIM;

/// The boundary of triangles that have one label, and are connected through their sides.
#[derive(Clone, Debug)]
pub struct Outline {
    /// That label.
    pub label: u32,
    /// The corners of each closed walk along it, with the triangles on the left. A walk passes
    /// twice through a point at which two of its rings touch.
    pub cycles: Vec<Vec<u32>>,
}

/// The outlines of `cells`, which have these `neighbours` and `labels`. Those that are labelled
/// [`RIM`] are left out.
pub fn outlines(cells: &[[u32; 3]], neighbours: &[[u32; 3]], labels: &[u32]) -> Vec<Outline> {
    let mut tracer = BoundaryTracer {
        cells,
        neighbours,
        labels,
        is_reached: vec![false; cells.len()],
        is_walked: vec![[false; 3]; cells.len()],
        stack: Vec::new(),
    };
    let mut outlines = Vec::new();
    for first in (0..cells.len()).filter(|&cell| labels[cell] != RIM) {
        let cycles = tracer.trace_region(first);
        if !cycles.is_empty() {
            outlines.push(Outline {
                label: labels[first],
                cycles,
            });
        }
    }
    outlines
}

impl Outline {
    /// The simple rings that a valid polygon must have: the counterclockwise shell, and then the
    /// clockwise holes.
    ///
    /// Each starts at its least corner, and the holes are in the order of those, so no numbering of
    /// the triangles shows.
    pub fn rings(&self, place: impl Fn(u32) -> Point2) -> Vec<Vec<u32>> {
        let mut rings = Vec::new();
        for cycle in &self.cycles {
            split_into_rings(cycle, &mut rings);
        }

        let order = |a: u32, b: u32| {
            place(a)
                .partial_cmp(&place(b))
                .expect("the points are finite")
        };
        for ring in &mut rings {
            let least = (0..ring.len()).min_by(|&i, &k| order(ring[i], ring[k]));
            ring.rotate_left(least.unwrap_or(0));
        }

        // A ring is convex at its least corner, so the turn there is that of the whole.
        let is_hole = |ring: &[u32]| {
            let corner = [ring[ring.len() - 1], ring[0], ring[1]];
            orient2d(corner.map(&place)).is_negative()
        };
        // Two holes may touch at their least corner, and then the second corner decides.
        rings.sort_by(|a, b| {
            let shell_first = is_hole(a).cmp(&is_hole(b));
            shell_first.then(order(a[0], b[0])).then(order(a[1], b[1]))
        });
        rings
    }
}

/// Cuts a closed walk at each corner that it passes twice, and appends the pieces to `rings`.
fn split_into_rings(cycle: &[u32], rings: &mut Vec<Vec<u32>>) {
    // The walk so far, without the rings that it has closed, and the position of each corner in it.
    let mut path: Vec<u32> = Vec::new();
    let mut positions = HashMap::new();
    for &corner in cycle {
        if let Some(&start) = positions.get(&corner) {
            let ring = path.split_off(start);
            for closed in &ring {
                positions.remove(closed);
            }
            rings.push(ring);
        }
        positions.insert(corner, path.len());
        path.push(corner);
    }
    rings.push(path);
}

/// A side of a triangle, directed so that the triangle is on its left.
#[derive(Clone, Copy)]
struct CellSide {
    cell: usize,
    /// The position of the corner opposite.
    opposite: usize,
}

struct BoundaryTracer<'a> {
    cells: &'a [[u32; 3]],
    neighbours: &'a [[u32; 3]],
    labels: &'a [u32],
    /// For each cell, whether a flood fill has reached it.
    is_reached: Vec<bool>,
    /// For each side, whether it is in a cycle.
    is_walked: Vec<[bool; 3]>,
    /// The cells that the flood fill has still to visit.
    stack: Vec<usize>,
}

impl BoundaryTracer<'_> {
    /// The cycles around the region of the cell `first`, or none if that region has been traced.
    fn trace_region(&mut self, first: usize) -> Vec<Vec<u32>> {
        let mut cycles = Vec::new();
        self.stack.push(first);
        while let Some(cell) = self.stack.pop() {
            if self.is_reached[cell] {
                continue;
            }
            self.is_reached[cell] = true;
            for opposite in 0..3 {
                let side = CellSide { cell, opposite };
                if let Some(far) = self.neighbour_in_region(side) {
                    self.stack.push(far);
                } else if !self.is_walked[cell][opposite] {
                    cycles.push(self.walk_cycle(side));
                }
            }
        }
        cycles
    }

    /// The corners along the boundary, from the start of `side` until the walk closes.
    fn walk_cycle(&mut self, mut side: CellSide) -> Vec<u32> {
        let mut cycle = Vec::new();
        while !self.is_walked[side.cell][side.opposite] {
            self.is_walked[side.cell][side.opposite] = true;
            let origin = self.cells[side.cell][(side.opposite + 1) % 3];
            cycle.push(origin);
            side = self.next_on_boundary(side);
        }
        cycle
    }

    /// The side of the boundary that follows `side`. The search turns about the head of `side`,
    /// through the triangles of the region, until it meets the boundary again.
    fn next_on_boundary(&self, side: CellSide) -> CellSide {
        let head = self.cells[side.cell][(side.opposite + 2) % 3];
        let mut out_of_head = CellSide {
            cell: side.cell,
            opposite: (side.opposite + 1) % 3,
        };
        while let Some(far) = self.neighbour_in_region(out_of_head) {
            let position = self.cells[far]
                .iter()
                .position(|&corner| corner == head)
                .expect("neighbours share a side");
            out_of_head = CellSide {
                cell: far,
                opposite: (position + 2) % 3,
            };
        }
        out_of_head
    }

    /// The cell beyond `side`, if there is one and it has the same label.
    fn neighbour_in_region(&self, side: CellSide) -> Option<usize> {
        let far = self.neighbours[side.cell][side.opposite] as usize;
        // `RIM` is beyond the end of the labels.
        (self.labels.get(far) == Some(&self.labels[side.cell])).then_some(far)
    }
}
