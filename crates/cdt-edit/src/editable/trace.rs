//! Questions about a segment: what it passes through, and whether a constraint is in its way.

use dt2d::Position;
use geom_predicates::{Point2, Sign, orient2d};
use planar_map::VertexId;

use super::Editable;
use crate::cdt::{Passage, Place};
use crate::crossing::is_in_box;
use crate::error::finite;
use crate::{EditError, FaceKey, VertexKey};

/// Something that a segment meets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// A vertex.
    Vertex(VertexKey),
    /// The inside of a triangle.
    Face(FaceKey),
    /// One inner point of an edge, whose first end is on the right of the segment.
    Across([VertexKey; 2]),
    /// A stretch of an edge, whose ends are in the order of the segment.
    Along([VertexKey; 2]),
}

impl Editable {
    /// The vertices, edges and triangles that the segment between two points meets, in order, each
    /// as it is asked for.
    ///
    /// Either point may be outside the hull. Constraints do not stop the walk.
    ///
    /// # Errors
    /// A point is not finite.
    pub fn trace(
        &self,
        from: impl Position<2>,
        to: impl Position<2>,
    ) -> Result<impl Iterator<Item = Step>, EditError> {
        Ok(self.steps(finite(from.position())?, finite(to.position())?))
    }

    /// Whether the segment between two points crosses no constraint from one side to the other.
    ///
    /// It may start or end on a constraint, run along one, and graze a corner. It cannot slip
    /// between two that share a vertex.
    ///
    /// # Errors
    /// A point is not finite.
    pub fn sees(&self, from: impl Position<2>, to: impl Position<2>) -> Result<bool, EditError> {
        let from = finite(from.position())?;
        let to = finite(to.position())?;

        // The segment may touch constraints at a run of vertices and edges. It is blocked if the
        // constraints of one such run reach both to its left and to its right.
        let mut reaches_left = false;
        let mut reaches_right = false;
        for step in self.steps(from, to) {
            match step {
                // Running along a constraint continues the run.
                Step::Along(ends) if !self.edge_constraints(ends).is_empty() => {}
                Step::Across(ends) if !self.edge_constraints(ends).is_empty() => {
                    let [a, b] = ends.map(|end| self.point(end).expect("the walk met it"));
                    let goes_through =
                        (orient2d([a, b, from]) * orient2d([a, b, to])).is_negative();
                    if goes_through {
                        return Ok(false);
                    }
                }
                Step::Vertex(key) => {
                    let vertex = self.vertex(key)?;
                    if [from, to].contains(&self.cdt.point(vertex)) {
                        continue;
                    }
                    for other in self.constrained_neighbours(vertex) {
                        let side = orient2d([from, to, self.cdt.point(other)]);
                        reaches_left |= side.is_positive();
                        reaches_right |= side.is_negative();
                    }
                    if reaches_left && reaches_right {
                        return Ok(false);
                    }
                }
                // A triangle or a free edge ends the run.
                _ => {
                    reaches_left = false;
                    reaches_right = false;
                }
            }
        }
        Ok(true)
    }

    fn steps(&self, from: Point2, to: Point2) -> impl Iterator<Item = Step> {
        let start = self.locator.locate(&self.cdt, from, None);

        // Only one of these is filled. Chaining them gives both cases one type of iterator.
        let mut walk = None;
        let mut on_line = Vec::new();
        if self.cdt.has_triangles() {
            walk = Some(self.cdt.walk(start, from, to));
        } else {
            on_line = self.steps_on_line(start, from, to);
        }
        let passages = walk.into_iter().flatten();
        passages
            .filter_map(|passage| self.step_for(passage))
            .chain(on_line)
    }

    /// `passage` in the user's keys. Leaving the hull is no step.
    fn step_for(&self, passage: Passage) -> Option<Step> {
        let ends = |edge| self.keys_of(self.cdt.map().ends(edge));
        match passage {
            Passage::Vertex(vertex) => Some(Step::Vertex(self.vertex_key(vertex))),
            Passage::Face(face) => Some(Step::Face(self.face_key(face))),
            Passage::Across(edge) => Some(Step::Across(ends(edge))),
            Passage::Along(edge) => Some(Step::Along(ends(edge))),
            Passage::Outside(_) => None,
        }
    }

    /// The steps from `from`, which is at `start`, while there are no triangles. This looks at
    /// every vertex.
    fn steps_on_line(&self, start: Place, from: Point2, to: Point2) -> Vec<Step> {
        if from == to {
            return match start {
                Place::Vertex(vertex) => vec![Step::Vertex(self.vertex_key(vertex))],
                Place::Between(ends) => vec![Step::Along(self.keys_of(ends))],
                _ => Vec::new(),
            };
        }

        // Take the vertices in the direction of the segment.
        let mut line = self.cdt.hull();
        if to < from {
            line.reverse();
        }
        let mut steps = Vec::new();
        for (i, &vertex) in line.iter().enumerate() {
            let p = self.cdt.point(vertex);
            if orient2d([from, to, p]).is_zero() && is_in_box([from, to], p) {
                steps.push(Step::Vertex(self.vertex_key(vertex)));
            }
            if let Some(&next) = line.get(i + 1) {
                steps.extend(self.step_at_edge([vertex, next], from, to));
            }
        }
        steps
    }

    /// How the segment meets the inside of an edge. If the two are on one line, they must have the
    /// same direction.
    fn step_at_edge(
        &self,
        [first, second]: [VertexId; 2],
        from: Point2,
        to: Point2,
    ) -> Option<Step> {
        let a = self.cdt.point(first);
        let b = self.cdt.point(second);
        let reaches_line = !(orient2d([a, b, from]) * orient2d([a, b, to])).is_positive();
        let overlaps = if from < to {
            a < to && from < b
        } else {
            a > to && from > b
        };

        let forward = self.keys_of([first, second]);
        let backward = self.keys_of([second, first]);
        match [orient2d([from, to, a]), orient2d([from, to, b])] {
            [Sign::Zero, Sign::Zero] if overlaps => Some(Step::Along(forward)),
            [Sign::Negative, Sign::Positive] if reaches_line => Some(Step::Across(forward)),
            [Sign::Positive, Sign::Negative] if reaches_line => Some(Step::Across(backward)),
            _ => None,
        }
    }

    fn keys_of(&self, ends: [VertexId; 2]) -> [VertexKey; 2] {
        ends.map(|end| self.vertex_key(end))
    }
}
