//! The outlines of sets of triangles.

use std::collections::HashMap;

use geom_predicates::{Point2, orient2d};

use crate::RIM;

/// The boundary of triangles that have one label, and hang together by their sides.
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
    // A side is named by its cell and the corner opposite.
    let beyond = |cell: usize, i: usize| {
        Some(neighbours[cell][i] as usize).filter(|&far| labels.get(far) == Some(&labels[cell]))
    };
    let next_side = |(mut cell, mut i): (usize, usize)| {
        let head = cells[cell][(i + 2) % 3];
        i = (i + 1) % 3;
        // The walk turns about the head, through its own triangles, until it meets the boundary
        // again.
        while let Some(far) = beyond(cell, i) {
            let position = cells[far]
                .iter()
                .position(|&corner| corner == head)
                .expect("neighbours share a side");
            cell = far;
            i = (position + 2) % 3;
        }
        (cell, i)
    };

    let mut outlines = Vec::new();
    let mut is_reached = vec![false; cells.len()];
    let mut is_walked = vec![[false; 3]; cells.len()];
    let mut stack = Vec::new();
    for first in (0..cells.len()).filter(|&cell| labels[cell] != RIM) {
        let mut cycles = Vec::new();
        stack.push(first);
        while let Some(cell) = stack.pop() {
            if std::mem::replace(&mut is_reached[cell], true) {
                continue;
            }
            for i in 0..3 {
                if let Some(far) = beyond(cell, i) {
                    stack.push(far);
                    continue;
                }
                let mut cycle = Vec::new();
                let mut side = (cell, i);
                while !std::mem::replace(&mut is_walked[side.0][side.1], true) {
                    cycle.push(cells[side.0][(side.1 + 1) % 3]);
                    side = next_side(side);
                }
                cycles.extend((!cycle.is_empty()).then_some(cycle));
            }
        }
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
            let mut open: Vec<u32> = Vec::new();
            let mut positions = HashMap::new();
            for &corner in cycle {
                if let Some(&start) = positions.get(&corner) {
                    let ring = open.split_off(start);
                    for closed in &ring {
                        positions.remove(closed);
                    }
                    rings.push(ring);
                }
                positions.insert(corner, open.len());
                open.push(corner);
            }
            rings.push(open);
        }
        let order = |a: &u32, b: &u32| {
            place(*a)
                .partial_cmp(&place(*b))
                .expect("the points are finite")
        };
        for ring in &mut rings {
            let least = (0..ring.len())
                .min_by(|&i, &k| order(&ring[i], &ring[k]))
                .unwrap_or(0);
            ring.rotate_left(least);
        }
        // A ring is convex at its least corner, so the turn there is that of the whole.
        let is_hole = |ring: &[u32]| {
            orient2d([ring[ring.len() - 1], ring[0], ring[1]].map(&place)).is_negative()
        };
        rings.sort_by(|a, b| {
            is_hole(a)
                .cmp(&is_hole(b))
                .then(order(&a[0], &b[0]))
                .then(order(&a[1], &b[1]))
        });
        rings
    }
}
