//! The boundary of a polygon as [elements](crate::element): its edges, and its reflex corners.
//!
//! A convex corner is no element. The axis ends there, at a node of radius 0.

use geom_predicates::planar::{cross, direction, left_of};
use geom_predicates::vector::dot;
use geom_predicates::{Point2, orient2d};
use simplex_mesh::Outline;

use crate::element::Element;
use crate::face::Stretch;
use crate::graph::AxisGraph;

/// A corner that turns by fewer radians is straight. Floats could not place the fork of its branch.
const STRAIGHT: f64 = 1e-8;

/// A corner that turns by more is the end of a crack, and so reflex whichever way it leans. It
/// cannot be the tip of a spike, since no [sliver](crate::slivers) is left inside.
const REVERSAL: f64 = std::f64::consts::PI - 2e-14;

/// The boundary of one connected part of a polygon.
pub(crate) struct Boundary {
    pub(crate) elements: Vec<Element>,
    /// Each cycle, with one stretch for each of its elements. Convex corners are their gates.
    pub(crate) cycles: Vec<Vec<Stretch>>,
}

impl Boundary {
    /// The boundary of `outline`. A node is added to `graph` for each convex corner.
    pub(crate) fn new(
        outline: &Outline,
        place: impl Fn(u32) -> Point2,
        graph: &mut AxisGraph,
    ) -> Self {
        let mut boundary = Self {
            elements: Vec::new(),
            cycles: Vec::new(),
        };
        for cycle in &outline.cycles {
            let corners = without_straight(cycle, &place, graph);
            boundary.add_cycle(&corners, &place, graph);
        }
        boundary
    }

    fn add_cycle(&mut self, corners: &[u32], place: impl Fn(u32) -> Point2, graph: &mut AxisGraph) {
        let mut stretches = Vec::new();
        for at in 0..corners.len() {
            // Each round adds the edge ab, and the corner b if that is reflex.
            let [before, corner, after] =
                [0, 1, 2].map(|step| corners[(at + step) % corners.len()]);
            let [a, b, c] = [before, corner, after].map(&place);
            let [normal, next_normal] =
                [[a, b], [b, c]].map(|[from, to]| left_of(direction(from, to)));
            let turn = cross(normal, next_normal)
                .abs()
                .atan2(dot(&normal, &next_normal));
            let is_convex = turn > STRAIGHT && turn < REVERSAL && orient2d([a, b, c]).is_positive();

            if is_convex {
                let gate = graph.leaf_at(corner, b);
                stretches.push(self.add_element(Element::edge([a, b], normal, None), Some(gate)));
            } else {
                let joint = graph.leaf(corner);
                stretches.push(self.add_element(Element::edge([a, b], normal, joint), None));
                if turn > STRAIGHT {
                    stretches.push(self.add_element(Element::corner(b, normal, turn), None));
                }
            }
        }
        self.cycles.push(stretches);
    }

    /// Adds `element`, and returns the stretch that is all of it.
    fn add_element(&mut self, element: Element, gate: Option<u32>) -> Stretch {
        self.elements.push(element);
        Stretch {
            element: self.elements.len() as u32 - 1,
            range: [0.0, 1.0],
            gate,
        }
    }
}

/// The corners of `cycle` at which it turns, or has a joint.
fn without_straight(cycle: &[u32], place: impl Fn(u32) -> Point2, graph: &AxisGraph) -> Vec<u32> {
    let corner = |at: usize| cycle[at % cycle.len()];
    let turns = |at: usize| {
        let [a, b, c] = [at - 1, at, at + 1].map(corner).map(&place);
        !orient2d([a, b, c]).is_zero() || dot(&direction(a, b), &direction(b, c)) < 0.0
    };
    (1..=cycle.len())
        .filter(|&at| turns(at) || graph.leaf(corner(at)).is_some())
        .map(corner)
        .collect()
}
