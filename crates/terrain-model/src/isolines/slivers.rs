//! What lines do in triangles that are thinner than rounding, as where a breakline all but meets a
//! point.
//!
//! The two sides of such a sliver are one place on the map, and may have different heights. That is
//! a vertical cliff, along which several lines would run on top of each other. They end there
//! instead.

use geom_predicates::vector::{closest_on, distance};
use mesh_query::Locator;
use simplex_mesh::RIM;

use super::levels::MAX_LOWERING;
use crate::{TerrainError, Tin};

/// How lines pass a triangle.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Traversal {
    /// By a segment.
    Segment,
    /// At one vertex, since it is a sliver whose sides agree.
    Vertex,
    /// Not at all.
    Blocked,
}

/// How lines at this `interval` pass each triangle.
pub(super) fn traversals(tin: &Tin, interval: f64) -> Result<Vec<Traversal>, TerrainError> {
    let locator = Locator::of_region(tin.places(), &tin.cells, &tin.neighbours)?;
    let is_thin = work_share::tabulate(tin.cells.len(), |cell| locator.is_thin(cell as u32));
    // This is false for `RIM`.
    let is_sliver = |cell: &u32| is_thin.get(*cell as usize) == Some(&true);
    let traversal = |cell: usize| {
        if !is_thin[cell] {
            return Traversal::Segment;
        }
        let cliff = cliff(tin, cell);
        // Along a low cliff each line runs only a part of the way to the next line, so they do not
        // overlap. But in an adjoining sliver a line might run back along itself.
        let has_room = cliff < interval / 2.0 && !tin.neighbours[cell].iter().any(is_sliver);
        if cliff < MAX_LOWERING * interval / 4.0 {
            Traversal::Vertex
        } else if has_room {
            Traversal::Segment
        } else {
            Traversal::Blocked
        }
    };
    let mut traversals: Vec<Traversal> = (0..tin.cells.len()).map(traversal).collect();

    // Slivers along the rim have no area to speak of, and lines may as well end before them. Block
    // all that are joined to the rim through slivers.
    let is_at_rim = |&cell: &u32| tin.neighbours[cell as usize].contains(&RIM);
    let mut pending: Vec<u32> = (0..tin.neighbours.len() as u32).filter(is_at_rim).collect();
    let mut is_reached = vec![false; tin.cells.len()];
    while let Some(cell) = pending.pop() {
        if is_sliver(&cell) && !is_reached[cell as usize] {
            is_reached[cell as usize] = true;
            traversals[cell as usize] = Traversal::Blocked;
            pending.extend(tin.neighbours[cell as usize]);
        }
    }
    Ok(traversals)
}

/// How far the middle corner of a sliver is above or below its longest side.
fn cliff(tin: &Tin, cell: usize) -> f64 {
    let length = |opposite: &usize| {
        let [tail, head] = tin.side(cell, *opposite).map(|end| tin.place(end));
        distance(tail, head)
    };
    let opposite = (0..3)
        .max_by(|a, b| length(a).total_cmp(&length(b)))
        .unwrap_or(0);
    let ends = tin.side(cell, opposite);
    let middle = tin.cells[cell][opposite];

    // Compare the height of the middle corner with that of the nearest point of the longest side.
    let foot = closest_on(ends.map(|end| tin.place(end)), tin.place(middle));
    let share = distance(tin.place(ends[0]), foot) / length(&opposite);
    let [first, last, own] = [ends[0], ends[1], middle].map(|point| tin.points[point as usize][2]);
    (first + share * (last - first) - own).abs()
}
