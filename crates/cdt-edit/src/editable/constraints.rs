//! Adding and removing constraints, and the checks that come before an edit which moves them.

use geom_predicates::{Point2, orient2d};
use planar_map::VertexId;
use smallvec::{SmallVec, smallvec};

use super::chains::{Owners, Repair};
use super::{Crossings, Editable};
use crate::cdt::{Passage, Place};
use crate::{ConstraintKey, EditError, VertexKey};

impl Editable {
    /// Forces the segment between two vertices into the triangles.
    ///
    /// It passes through the vertices that lie on it, and may run along other constraints. An end
    /// at a crossing becomes an ordinary vertex, and then stays.
    ///
    /// # Errors
    /// A key is stale, the two are the same, or the segment crosses a constraint under
    /// [`Crossings::Reject`].
    pub fn add_constraint(
        &mut self,
        from: VertexKey,
        to: VertexKey,
    ) -> Result<ConstraintKey, EditError> {
        self.begin();
        let ends = [self.vertex(from)?, self.vertex(to)?];
        if from == to {
            return Err(EditError::SameEnds(from));
        }
        self.check_no_crossing(ends[0], self.cdt.point(ends[1]), None)?;

        for end in ends {
            // The end of a constraint is wanted, whether or not others cross there.
            self.steiner_points.remove(&end);
        }
        let constraint = self.chains.all.insert(smallvec![ends[0], ends[1]]);
        let mut repair = Repair::default();
        self.route(constraint, &mut repair);
        self.complete(&mut repair);
        self.cdt.map_mut().forget_remade(None);
        Ok(constraint)
    }

    /// Removes `constraint`, and returns its ends, which stay. The vertices that only its crossings
    /// needed go too.
    ///
    /// The triangles are repaired by flips. For k vertices that see the constraint those are mostly
    /// about k, but k² between two rows of a grid.
    ///
    /// # Errors
    /// The key is stale.
    pub fn remove_constraint(
        &mut self,
        constraint: ConstraintKey,
    ) -> Result<[VertexKey; 2], EditError> {
        self.begin();
        if !self.chains.all.contains_key(constraint) {
            return Err(EditError::StaleConstraint(constraint));
        }
        let ends = self.chains.ends(constraint).map(|end| self.vertex_key(end));
        let mut repair = Repair::default();
        self.discard(constraint, &mut repair);
        self.complete(&mut repair);
        self.cdt.map_mut().forget_remade(None);
        Ok(ends)
    }

    /// Removes `constraint`, and leaves the clearing up of its crossings to `repair`.
    pub(super) fn discard(&mut self, constraint: ConstraintKey, repair: &mut Repair) {
        self.unroute(constraint, repair);
        self.chains.all.remove(constraint);
        self.log.removed_constraints.push(constraint);
    }

    /// The far ends of the edges at `vertex` that have constraints.
    pub(super) fn constrained_neighbours(&self, vertex: VertexId) -> SmallVec<[VertexId; 4]> {
        let map = self.cdt.map();
        if self.cdt.has_triangles() {
            map.star(vertex)
                .filter(|&spoke| self.cdt.is_fixed(spoke))
                .map(|spoke| map.head(spoke))
                .collect()
        } else {
            self.cdt
                .neighbours(vertex)
                .filter(|&other| !self.chains.owners([vertex, other]).is_empty())
                .collect()
        }
    }

    #[inline]
    pub(super) fn is_unconstrained(&self, vertex: VertexId) -> bool {
        self.chains.has_no_edges() || self.constrained_neighbours(vertex).is_empty()
    }

    /// Whether each constraint at `vertex` is a single edge.
    #[inline]
    pub(super) fn moves_with_its_edges(&self, vertex: VertexId) -> bool {
        self.chains.has_no_edges()
            || self
                .constraints_at(vertex)
                .iter()
                .all(|&key| self.chains.all[key].len() == 2)
    }

    pub(super) fn constraints_ending_at(&self, vertex: VertexId) -> Owners {
        let mut ending = self.constraints_at(vertex);
        ending.retain(|&mut constraint| self.chains.ends(constraint).contains(&vertex));
        ending
    }

    /// The constraints that pass through `vertex`, and do not end there.
    pub(super) fn constraints_passing(&self, vertex: VertexId) -> Owners {
        let mut passing = self.constraints_at(vertex);
        passing.retain(|&mut constraint| !self.chains.ends(constraint).contains(&vertex));
        passing
    }

    fn constraints_at(&self, vertex: VertexId) -> Owners {
        let neighbours = self.constrained_neighbours(vertex).into_iter();
        let mut all: Owners = neighbours
            .flat_map(|other| self.chains.owners([vertex, other]))
            .copied()
            .collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    /// The segment that `constraint` stands for, without the bends at its crossings.
    pub(super) fn segment(&self, constraint: ConstraintKey) -> [Point2; 2] {
        self.chains.ends(constraint).map(|end| self.cdt.point(end))
    }

    /// Fails if constraints would be left to cross where `vertex` is, and may not.
    pub(super) fn check_may_leave(&self, vertex: VertexId) -> Result<(), EditError> {
        let constraints_cross_here = || {
            // All pass through the vertex, so they cross unless all are on one line.
            let passing = self.constraints_passing(vertex);
            let crosses_next =
                |pair: &[ConstraintKey]| !self.runs_along(pair[0], self.segment(pair[1]));
            passing.windows(2).any(crosses_next)
        };
        let must_stay = self.steiner_points.contains(&vertex)
            || (self.crossings == Crossings::Reject && constraints_cross_here());
        if must_stay {
            return Err(EditError::AtCrossing(self.vertex_key(vertex)));
        }
        Ok(())
    }

    /// Fails if a constraint from `start` to `to` would cross another, and may not.
    ///
    /// The vertex that is `leaving`, and the constraints that end at it, will be gone by then.
    pub(super) fn check_no_crossing(
        &self,
        start: VertexId,
        to: Point2,
        leaving: Option<VertexId>,
    ) -> Result<(), EditError> {
        if self.crossings == Crossings::Split
            || self.chains.has_no_edges()
            || !self.cdt.has_triangles()
        {
            return Ok(());
        }
        let from = self.cdt.point(start);
        let stays = |&key: &ConstraintKey| {
            leaving.is_none_or(|vertex| !self.chains.ends(key).contains(&vertex))
        };
        for passage in self.cdt.walk(Place::Vertex(start), from, to) {
            let obstacle = match passage {
                Passage::Across(edge) if self.cdt.is_fixed(edge) => {
                    let ends = self.cdt.map().ends(edge);
                    let [a, b] = ends.map(|end| self.cdt.point(end));
                    // To end on a constraint is not to cross it.
                    if orient2d([a, b, to]).is_zero() {
                        continue;
                    }
                    self.chains.owners(ends).iter().copied().find(stays)
                }
                // Constraints may meet at a vertex, but this one will not be there.
                Passage::Vertex(vertex) if Some(vertex) == leaving => self
                    .constraints_passing(vertex)
                    .into_iter()
                    .find(|&key| !self.runs_along(key, [from, to])),
                _ => None,
            };
            if let Some(constraint) = obstacle {
                return Err(EditError::Crosses(constraint));
            }
        }
        Ok(())
    }

    /// Whether `constraint` is on the line from `a` to `b`.
    pub(super) fn runs_along(&self, constraint: ConstraintKey, [a, b]: [Point2; 2]) -> bool {
        self.segment(constraint)
            .into_iter()
            .all(|end| orient2d([a, b, end]).is_zero())
    }
}
