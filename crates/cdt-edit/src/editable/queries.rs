//! Questions about a point: where it is, which vertex is nearest, and which triangles it would
//! remove.

use dt2d::Position;
use geom_predicates::Point2;
use planar_map::FaceId;

use super::Editable;
use crate::cdt::Place;
use crate::error::finite;
use crate::{EditError, FaceKey, VertexKey};

/// Where a point is. It also serves as a hint for the next search, as a vertex or a triangle does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    /// On a vertex.
    Vertex(VertexKey),
    /// Inside the edge between these vertices.
    Edge([VertexKey; 2]),
    /// Inside a triangle.
    Face(FaceKey),
    /// Outside the hull.
    Outside,
}

impl From<VertexKey> for Location {
    #[inline]
    fn from(vertex: VertexKey) -> Self {
        Self::Vertex(vertex)
    }
}

impl From<FaceKey> for Location {
    #[inline]
    fn from(face: FaceKey) -> Self {
        Self::Face(face)
    }
}

impl Editable {
    /// Where `point` is. This takes constant time among evenly spread vertices, and O(log n)
    /// expected time among others.
    ///
    /// The search must also cross the slivers between the point and the vertices around it, as
    /// among many long constraints, or around a vertex with thousands of edges.
    ///
    /// # Errors
    /// The point is not finite.
    #[inline]
    pub fn locate(&self, point: impl Position<2>) -> Result<Location, EditError> {
        self.locate_from(point.position(), None)
    }

    /// [`Editable::locate`], searching from `hint`. One that is stale or far costs a little time,
    /// and nothing else.
    ///
    /// # Errors
    /// The point is not finite.
    #[inline]
    pub fn locate_near(
        &self,
        point: impl Position<2>,
        hint: impl Into<Location>,
    ) -> Result<Location, EditError> {
        self.locate_from(point.position(), self.face_near(hint.into()))
    }

    /// A vertex nearest to `point`, decided exactly, unless there are none. Constraints do not hide
    /// it.
    ///
    /// This costs a [`locate`](Editable::locate), and a look at each edge of the vertices that are
    /// passed on the way.
    ///
    /// # Errors
    /// The point is not finite.
    pub fn nearest(&self, point: impl Position<2>) -> Result<Option<VertexKey>, EditError> {
        let p = finite(point.position())?;
        let place = self.locator.locate(&self.cdt, p, None);
        let Some(&start) = self.cdt.vertices_at(place, p).first() else {
            return Ok(None);
        };
        let nearest = if self.chains.has_no_edges() {
            self.cdt.descend(start, p)
        } else {
            self.cdt.nearest(start, p)
        };
        Ok(Some(self.vertex_key(nearest)))
    }

    /// The conflict region of `point`: the triangles that inserting it would remove.
    ///
    /// Those are the ones whose circles hold it, as far as no constraint hides them. At a vertex
    /// there are none. A point within rounding of a constraint that a crossing has bent would also
    /// reroute that, and remove the triangles beside it.
    ///
    /// # Errors
    /// The point is not finite.
    pub fn conflicts(&self, point: impl Position<2>) -> Result<Vec<FaceKey>, EditError> {
        let p = finite(point.position())?;
        let place = self.locator.locate(&self.cdt, p, None);
        let faces = self.cdt.conflicts(p, place);
        Ok(faces.into_iter().map(|face| self.face_key(face)).collect())
    }

    fn locate_from(&self, p: Point2, hint: Option<FaceId>) -> Result<Location, EditError> {
        let place = self.locator.locate(&self.cdt, finite(p)?, hint);
        Ok(match place {
            Place::Vertex(vertex) => Location::Vertex(self.vertex_key(vertex)),
            Place::Edge(edge) => {
                Location::Edge(self.cdt.map().ends(edge).map(|end| self.vertex_key(end)))
            }
            Place::Between(ends) => Location::Edge(ends.map(|end| self.vertex_key(end))),
            Place::Face(face) => Location::Face(self.face_key(face)),
            Place::Outside(_) | Place::Apart => Location::Outside,
        })
    }

    /// A triangle at `hint`, unless that is stale.
    #[inline]
    pub(super) fn face_near(&self, hint: Location) -> Option<FaceId> {
        match hint {
            Location::Vertex(vertex) | Location::Edge([vertex, _]) => {
                self.cdt.face_at(self.vertex(vertex).ok()?)
            }
            Location::Face(face) => self.face(face),
            Location::Outside => None,
        }
    }
}
