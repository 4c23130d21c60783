//! Inserting, removing and moving vertices.

use dt2d::Position;
use geom_predicates::Point2;
use planar_map::{FaceId, VertexId};
use site_order::MAX_POINTS;

use super::chains::Repair;
use super::{Editable, Location};
use crate::cdt::Place;
use crate::error::finite;
use crate::{EditError, VertexKey};

impl Editable {
    /// Adds a vertex at `point`, or returns the one that is there. A constraint that it lands on
    /// passes through it.
    ///
    /// The search starts at the last edit if that is near, so points in rows or along a curve need
    /// no hint. Many points are much faster [at once](Editable::from_points), above all those of a
    /// grid. A vertex at a crossing becomes an ordinary one, and then stays.
    ///
    /// # Errors
    /// The point is not finite, or there is no room.
    #[inline]
    pub fn insert(&mut self, point: impl Position<2>) -> Result<VertexKey, EditError> {
        self.insert_from(point.position(), None)
    }

    /// [`Editable::insert`], searching from `hint`. One that is stale or far costs a little time,
    /// and nothing else.
    ///
    /// # Errors
    /// The point is not finite, or there is no room.
    #[inline]
    pub fn insert_near(
        &mut self,
        point: impl Position<2>,
        hint: impl Into<Location>,
    ) -> Result<VertexKey, EditError> {
        self.insert_from(point.position(), self.face_near(hint.into()))
    }

    /// Removes `vertex` and the constraints that end at it, and returns where it was. Those that
    /// pass through it stay.
    ///
    /// # Errors
    /// The key is stale, the vertex is a [crossing](Editable::is_crossing), or crossings are
    /// rejected and constraints cross at it.
    pub fn remove(&mut self, vertex: VertexKey) -> Result<Point2, EditError> {
        self.begin();
        let vertex = self.vertex(vertex)?;
        let point = self.cdt.point(vertex);
        if self.is_unconstrained(vertex) {
            self.detach(vertex);
            self.vacate(vertex);
            return Ok(point);
        }
        self.check_may_leave(vertex)?;

        let mut repair = Repair::default();
        for constraint in self.constraints_ending_at(vertex) {
            self.discard(constraint, &mut repair);
        }
        self.withdraw(vertex, &mut repair);
        self.vacate(vertex);
        self.complete(&mut repair);
        self.cdt.map_mut().forget_remade(None);
        Ok(point)
    }

    /// Moves `vertex`, which keeps its key. Constraints that end at it move too, and those that
    /// pass through it stay.
    ///
    /// If it lands on a crossing, it takes the place of that vertex.
    ///
    /// # Errors
    /// The key is stale, or the point is not finite or has another vertex. The vertex is a
    /// [crossing](Editable::is_crossing). Or crossings are rejected, and the move would make one.
    #[inline]
    pub fn move_to(&mut self, vertex: VertexKey, point: impl Position<2>) -> Result<(), EditError> {
        self.relocate(vertex, point.position())
    }

    fn insert_from(&mut self, p: Point2, hint: Option<FaceId>) -> Result<VertexKey, EditError> {
        self.begin();
        let p = finite(p)?;
        let place = if hint.is_some() {
            self.locator.locate(&self.cdt, p, hint)
        } else {
            self.locate_near_last_edit(p)
        };
        if let Place::Vertex(vertex) = place {
            // The user wants this vertex, whether or not constraints cross there.
            self.steiner_points.remove(&vertex);
            return Ok(self.vertex_key(vertex));
        }

        // An insertion adds one vertex and two triangles.
        if self.cdt.vertex_count() >= MAX_POINTS || self.cdt.map_mut().try_reserve(1, 2).is_err() {
            return Err(EditError::Full);
        }
        let vertex = self.new_vertex(p);
        self.attach(vertex, place);
        self.catch_bent_constraints(vertex, None);
        Ok(self.vertex_key(vertex))
    }

    fn relocate(&mut self, key: VertexKey, to: Point2) -> Result<(), EditError> {
        self.begin();
        let vertex = self.vertex(key)?;
        let from = self.cdt.point(vertex);
        if finite(to)? == from {
            return Ok(());
        }

        // A move within the vertex's own star needs only flips.
        if self.moves_with_its_edges(vertex) && self.cdt.nudge(vertex, to) {
            self.locator.remove(&self.cdt, vertex, from);
            self.locator.add(&self.cdt, vertex);
            self.catch_bent_constraints(vertex, Some(vertex));
            return Ok(());
        }

        let place = self.locator.locate(&self.cdt, to, self.cdt.face_at(vertex));
        match place {
            Place::Vertex(other) if !self.steiner_points.contains(&other) => {
                Err(EditError::Occupied(self.vertex_key(other)))
            }
            Place::Face(face) if self.is_unconstrained(vertex) => {
                self.detach(vertex);
                self.cdt.map_mut().set_data(vertex, to);
                // The removal changed only the triangles that were at the vertex, so the search
                // is repeated only if it had ended in one of them.
                let is_outdated = self.cdt.map().is_touched(face);
                let place = if is_outdated {
                    self.locate_near_last_edit(to)
                } else {
                    place
                };
                self.attach(vertex, place);
                self.catch_bent_constraints(vertex, Some(vertex));
                Ok(())
            }
            _ => self.relocate_with_constraints(vertex, to, place),
        }
    }

    /// Moves `vertex` to `to`, which is at `place`, by taking it and its constraints out and
    /// putting them in again.
    fn relocate_with_constraints(
        &mut self,
        vertex: VertexId,
        to: Point2,
        place: Place,
    ) -> Result<(), EditError> {
        self.check_may_leave(vertex)?;
        let moving = self.constraints_ending_at(vertex);
        for &constraint in &moving {
            self.check_no_crossing(self.chains.far_end(constraint, vertex), to, Some(vertex))?;
        }

        // Take out the vertex with its constraints, and any Steiner point that it will replace.
        let mut repair = Repair::default();
        for &constraint in &moving {
            self.unroute(constraint, &mut repair);
        }
        self.withdraw(vertex, &mut repair);
        if let Place::Vertex(steiner_point) = place {
            self.withdraw(steiner_point, &mut repair);
            self.vacate(steiner_point);
        }

        // Put the vertex back, and mend the constraints that stay.
        self.cdt.map_mut().set_data(vertex, to);
        self.attach(vertex, self.locate_near_last_edit(to));
        self.complete(&mut repair);
        self.catch_bent_constraints(vertex, Some(vertex));

        // The constraints that moved come last.
        for &constraint in &moving {
            self.route(constraint, &mut repair);
        }
        self.complete(&mut repair);
        self.cdt.map_mut().forget_remade(Some(vertex));
        Ok(())
    }

    pub(super) fn locate_near_last_edit(&self, p: Point2) -> Place {
        self.locator.locate_near_last_edit(&self.cdt, p)
    }

    /// A detached vertex at `p`.
    #[inline]
    pub(super) fn new_vertex(&mut self, p: Point2) -> VertexId {
        let map = self.cdt.map_mut();
        let vertex = if let Some(vertex) = self.free_vertices.pop() {
            map.set_data(vertex, p);
            // The version of a removed vertex is even, and this makes it odd again.
            map.set_vertex_version(vertex, map.vertex_version(vertex) + 1);
            vertex
        } else {
            map.push_vertex(p)
        };
        self.log.added_vertices.push(self.vertex_key(vertex));
        vertex
    }

    /// Frees the number of a detached vertex, which makes its key stale.
    #[inline]
    pub(super) fn vacate(&mut self, vertex: VertexId) {
        let key = self.vertex_key(vertex);
        // The log has the net change, so a vertex that this same edit added is in neither list.
        let added = &mut self.log.added_vertices;
        if let Some(index) = added.iter().position(|&other| other == key) {
            added.remove(index);
        } else {
            self.log.removed_vertices.push(key);
        }

        let map = self.cdt.map_mut();
        map.set_vertex_version(vertex, map.vertex_version(vertex).wrapping_add(1));
        self.log.vacated.push(vertex);
        if !self.steiner_points.is_empty() {
            self.steiner_points.remove(&vertex);
        }
    }

    /// Attaches `vertex` at `place`, and leads the constraints that it lands on through it.
    #[inline]
    pub(super) fn attach(&mut self, vertex: VertexId, place: Place) {
        match place {
            Place::Edge(edge) if self.cdt.is_fixed(edge) => {
                let ends = self.cdt.map().ends(edge);
                self.chains.cut(&self.cdt, ends, vertex);
            }
            Place::Between(ends) => self.chains.cut(&self.cdt, ends, vertex),
            _ => {}
        }
        self.cdt.attach(vertex, place);
        // The first vertex off the line makes the first triangles, whose edges have no marks yet.
        if place == Place::Apart && self.cdt.has_triangles() {
            self.fix_all_edges();
        }
        self.locator.add(&self.cdt, vertex);
    }

    /// Detaches `vertex`, which is on no constraint.
    #[inline]
    pub(super) fn detach(&mut self, vertex: VertexId) {
        self.locator
            .remove(&self.cdt, vertex, self.cdt.point(vertex));
        self.cdt.detach(vertex);
    }
}
