//! The axis between two stretches: a parabola between an edge and a corner, and otherwise a line.

use geom_predicates::Point3;
use geom_predicates::planar::rounding_at;
use geom_predicates::vector::{closest_on, distance};
use simplex_mesh::BuildError;

use crate::boundary::Element;
use crate::face::Stretch;
use crate::graph::Graph;

/// The shares of the radius between which the tolerance is held. The upper one keeps the lines well
/// inside.
const COARSEST: f64 = 0.01;
const FINEST: f64 = 1e-9;

/// Adds the arc of a face of two stretches to `graph`, and returns the number of its edges.
///
/// An edge is halved while the arc's middle is too far from it. The radius counts as a third
/// coordinate, so that a narrows between two corners gets a vertex although the axis is straight
/// there.
pub(crate) fn add(
    elements: &[Element],
    mut stretches: [Stretch; 2],
    tolerance: f64,
    graph: &mut Graph,
) -> Result<usize, BuildError> {
    // Along an edge, the middle parameter is where a parabola is farthest from its chord.
    if elements[stretches[0].element as usize].is_corner() {
        stretches.reverse();
    }
    let [own, other] = stretches.map(|stretch| &elements[stretch.element as usize]);
    let [end, start] = stretches.map(|stretch| stretch.gate.expect("the face is closed"));
    let first_edge = graph.edges.len();
    let mut pieces = vec![(stretches[0].range, [start, end])];
    while let Some(([low, high], [from, to])) = pieces.pop() {
        graph.make_room()?;
        let middle = low.midpoint(high);
        let probe = own.probe(middle);
        let is_curved = other.is_corner() && low < middle && middle < high;
        let contact = other
            .contact(&probe, [0.0, 1.0], f64::INFINITY)
            .filter(|_| is_curved);
        let ends = [from, to].map(|node| graph.disks[node as usize]);
        // Between the ends of an arc the radius is never greater than at both.
        let Some(disk) = contact
            .map(|contact| probe.disk(contact.radius))
            .filter(|disk| disk.radius <= ends[0].radius.max(ends[1].radius))
        else {
            graph.edges.push([from, to]);
            continue;
        };

        let least = disk.radius.min(ends[0].radius).min(ends[1].radius);
        let allowed = tolerance.min(COARSEST * least).max(FINEST * disk.radius)
            + 4.0 * rounding_at(disk.centre);
        let point: Point3 = disk.lifted();
        if distance(point, closest_on(ends.map(|end| end.lifted()), point)) > allowed {
            let node = graph.add(disk);
            pieces.extend([([middle, high], [node, to]), ([low, middle], [from, node])]);
        } else {
            graph.edges.push([from, to]);
        }
    }
    Ok(graph.edges.len() - first_edge)
}
