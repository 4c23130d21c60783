//! The axis between two stretches: a parabola between an edge and a corner, and otherwise a line.

use geom_predicates::Point3;
use geom_predicates::planar::rounding_at;
use geom_predicates::vector::{closest_on, distance};
use simplex_mesh::BuildError;

use crate::element::Element;
use crate::face::Stretch;
use crate::graph::{AxisGraph, Disk};

/// The least and the greatest tolerance, as shares of the radius. The greatest keeps the lines well
/// inside the polygon.
const FINEST: f64 = 1e-9;
const COARSEST: f64 = 0.01;

/// A part of an arc.
struct Chord {
    /// The parameters of its ends, on the stretch that is probed.
    range: [f64; 2],
    nodes: [u32; 2],
}

/// Adds the arc of a face of two stretches to `graph`, and returns the number of its edges.
///
/// An edge is halved while the arc's middle is too far from it. The radius counts as a third
/// coordinate, so that a bottleneck between two corners gets a vertex although the axis is straight
/// there.
pub(crate) fn add(
    elements: &[Element],
    mut stretches: [Stretch; 2],
    tolerance: f64,
    graph: &mut AxisGraph,
) -> Result<usize, BuildError> {
    // An edge is probed rather than a corner. Along an edge, the middle parameter is where a
    // parabola is farthest from its chord.
    if elements[stretches[0].element as usize].is_corner() {
        stretches.reverse();
    }
    let [own, other] = stretches.map(|stretch| &elements[stretch.element as usize]);
    let [end, start] = stretches.map(|stretch| stretch.gate.expect("the face is closed"));

    let first_edge = graph.edges.len();
    let mut chords = vec![Chord {
        range: stretches[0].range,
        nodes: [start, end],
    }];
    while let Some(Chord { range, nodes }) = chords.pop() {
        graph.make_room()?;
        let ends = nodes.map(|node| graph.disks[node as usize]);
        match middle_disk(own, other, range, ends) {
            Some(disk) if strays(disk, ends, tolerance) => {
                let node = graph.add(disk);
                let [low, high] = range;
                let middle = low.midpoint(high);
                chords.push(Chord {
                    range: [middle, high],
                    nodes: [node, nodes[1]],
                });
                chords.push(Chord {
                    range: [low, middle],
                    nodes: [nodes[0], node],
                });
            }
            _ => graph.edges.push(nodes),
        }
    }
    Ok(graph.edges.len() - first_edge)
}

/// The disk at the middle of a range of `own`, unless the arc there is straight or rounding has
/// spoilt the disk. `ends` are the disks at the ends of the range.
fn middle_disk(
    own: &Element,
    other: &Element,
    [low, high]: [f64; 2],
    ends: [Disk; 2],
) -> Option<Disk> {
    let middle = low.midpoint(high);
    let is_curved = other.is_corner() && low < middle && middle < high;
    if !is_curved {
        return None;
    }
    let probe = own.probe(middle);
    let contact = other.contact(&probe, [0.0, 1.0], f64::INFINITY)?;
    let disk = probe.disk(contact.radius);
    // Between the ends of an arc the radius is never greater than at both.
    (disk.radius <= ends[0].radius.max(ends[1].radius)).then_some(disk)
}

/// Whether `disk` is too far from the straight edge between `ends`.
fn strays(disk: Disk, ends: [Disk; 2], tolerance: f64) -> bool {
    let least = disk.radius.min(ends[0].radius).min(ends[1].radius);
    let allowed =
        tolerance.min(COARSEST * least).max(FINEST * disk.radius) + 4.0 * rounding_at(disk.centre);
    let point: Point3 = disk.lifted();
    distance(point, closest_on(ends.map(|end| end.lifted()), point)) > allowed
}
