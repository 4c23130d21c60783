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

    /// Whether the way between two points passes from one side of no constraint to the other.
    ///
    /// It may start or end on a constraint, run along one, and graze a corner. It cannot slip
    /// between two that share a vertex.
    ///
    /// # Errors
    /// A point is not finite.
    pub fn sees(&self, from: impl Position<2>, to: impl Position<2>) -> Result<bool, EditError> {
        let from = finite(from.position())?;
        let to = finite(to.position())?;
        // Whether the constraints that the way is now touching reach to its left, and to its right.
        let mut is_walled_left = false;
        let mut is_walled_right = false;
        for step in self.steps(from, to) {
            match step {
                Step::Along(ends) if !self.edge_constraints(ends).is_empty() => {}
                Step::Across(ends) if !self.edge_constraints(ends).is_empty() => {
                    let [a, b] = ends.map(|end| self.point(end).expect("the walk met it"));
                    if (orient2d([a, b, from]) * orient2d([a, b, to])).is_negative() {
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
                        is_walled_left |= side.is_positive();
                        is_walled_right |= side.is_negative();
                    }
                    if is_walled_left && is_walled_right {
                        return Ok(false);
                    }
                }
                _ => {
                    is_walled_left = false;
                    is_walled_right = false;
                }
            }
        }
        Ok(true)
    }

    fn steps(&self, from: Point2, to: Point2) -> impl Iterator<Item = Step> {
        let start = self.locator.locate(&self.cdt, from, None);
        let walk = self
            .cdt
            .has_triangles()
            .then(|| self.cdt.walk(start, from, to));
        let on_line = if walk.is_none() {
            self.steps_on_line(start, from, to)
        } else {
            Vec::new()
        };
        let step = |passage| match passage {
            Passage::Vertex(vertex) => Some(Step::Vertex(self.vertex_key(vertex))),
            Passage::Face(face) => Some(Step::Face(self.face_key(face))),
            Passage::Across(edge) => Some(Step::Across(self.keys_of(self.cdt.map().ends(edge)))),
            Passage::Along(edge) => Some(Step::Along(self.keys_of(self.cdt.map().ends(edge)))),
            Passage::Outside(_) => None,
        };
        walk.into_iter().flatten().filter_map(step).chain(on_line)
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
        let mut line = self.cdt.hull();
        if to < from {
            line.reverse();
        }
        let side = |vertex: VertexId| orient2d([from, to, self.cdt.point(vertex)]);
        let mut steps = Vec::new();
        for (at, &vertex) in line.iter().enumerate() {
            let a = self.cdt.point(vertex);
            if side(vertex).is_zero() && is_in_box([from, to], a) {
                steps.push(Step::Vertex(self.vertex_key(vertex)));
            }
            let Some(&next) = line.get(at + 1) else { break };
            let b = self.cdt.point(next);
            let reaches_edge = !(orient2d([a, b, from]) * orient2d([a, b, to])).is_positive();
            let overlaps = if from < to {
                a < to && from < b
            } else {
                a > to && from > b
            };
            match [side(vertex), side(next)] {
                [Sign::Zero, Sign::Zero] if overlaps => {
                    steps.push(Step::Along(self.keys_of([vertex, next])))
                }
                [Sign::Negative, Sign::Positive] if reaches_edge => {
                    steps.push(Step::Across(self.keys_of([vertex, next])))
                }
                [Sign::Positive, Sign::Negative] if reaches_edge => {
                    steps.push(Step::Across(self.keys_of([next, vertex])))
                }
                _ => {}
            }
        }
        steps
    }

    fn keys_of(&self, ends: [VertexId; 2]) -> [VertexKey; 2] {
        ends.map(|end| self.vertex_key(end))
    }
}
