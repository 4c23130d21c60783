//! *Stations*: points of a ring at about equal steps, each of which stands for the stretch around
//! it.

use std::ops::Range;

use geom_predicates::Point3;
use geom_predicates::vector::{along, dot};

use crate::outline::Outline;

/// A small ring has at least this many stations, if it has the points.
const FEWEST: f64 = 12.0;

#[derive(Clone, Copy)]
pub(crate) struct Station {
    pub(crate) vertex: u32,
    pub(crate) point: Point3,
    /// The way to a depth of 1 in the region. It is taken from the stations beside this one, which
    /// evens out pixel steps.
    pub(crate) inward: Point3,
}

/// Points of `ring`, about `spacing` apart along it. Both ends of a longer edge are among them.
pub(crate) fn stations(outline: &Outline, ring: Range<u32>, spacing: f64) -> Vec<Station> {
    let lengths: Vec<_> = ring.clone().map(|v| outline.edge_length(v)).collect();
    let spacing = spacing.min(lengths.iter().sum::<f64>() / FEWEST);

    let mut vertices = Vec::new();
    // The distance that is left until the next station is due.
    let mut ahead = 0.0;
    for (v, length) in ring.zip(lengths) {
        if ahead <= length / 2.0 || length > spacing {
            vertices.push(v);
            ahead = spacing;
        }
        ahead -= length;
    }

    let point = |at: usize| outline.point(vertices[at % vertices.len()]);
    let station = |at: usize| {
        let before = outline.left_of(point(at + vertices.len() - 1), point(at));
        let after = outline.left_of(point(at), point(at + 1));
        // A mitre, which is cut short at a sharp corner.
        let inward = along(before, after, 1.0).map(|x| x / (1.0 + dot(&before, &after)).max(0.5));
        Station {
            vertex: vertices[at],
            point: point(at),
            inward,
        }
    };
    (0..vertices.len()).map(station).collect()
}
