//! What the last edit made and removed.

use planar_map::VertexId;

use super::Editable;
use crate::{ConstraintKey, FaceKey, VertexKey, keys};

/// What an edit did, besides the triangles in the map's journal.
#[derive(Clone, Debug, Default)]
pub(super) struct Log {
    pub(super) added_vertices: Vec<VertexKey>,
    pub(super) removed_vertices: Vec<VertexKey>,
    pub(super) removed_constraints: Vec<ConstraintKey>,
    /// The places of removed vertices. They are used again only from the next edit on, so that
    /// within one edit a triangle is known by its corners.
    pub(super) vacated: Vec<VertexId>,
}

/// The net effect of one edit. Remove your data for what went, and then add it for what came.
#[derive(Clone, Copy, Debug)]
pub struct Changes<'a>(&'a Editable);

impl<'a> Changes<'a> {
    /// The triangles that are new. When a vertex moves, all those at it are.
    pub fn made_faces(self) -> impl Iterator<Item = FaceKey> + 'a {
        let map = self.0.cdt.map();
        let made = map
            .journal()
            .iter()
            .filter(|touched| map.is_finite(touched.face));
        made.map(move |touched| self.0.face_key(touched.face))
    }

    /// The triangles that have gone.
    pub fn removed_faces(self) -> impl Iterator<Item = FaceKey> + 'a {
        let removed = self
            .0
            .cdt
            .map()
            .journal()
            .iter()
            .filter(|touched| touched.was_finite());
        removed.map(|touched| keys::pack(touched.face.into(), touched.version))
    }

    /// The vertices that are new, with those at crossings.
    pub fn added_vertices(self) -> &'a [VertexKey] {
        &self.0.log.added_vertices
    }

    /// The vertices that have gone, with those at crossings.
    pub fn removed_vertices(self) -> &'a [VertexKey] {
        &self.0.log.removed_vertices
    }

    /// The constraints that have gone, with those that ended at a removed vertex.
    pub fn removed_constraints(self) -> &'a [ConstraintKey] {
        &self.0.log.removed_constraints
    }
}

impl Editable {
    /// What the last edit did. That is nothing if it failed, or if there has been none since the
    /// build.
    pub fn changes(&self) -> Changes<'_> {
        Changes(self)
    }

    /// Forgets the last edit's changes.
    #[inline]
    pub(super) fn begin(&mut self) {
        self.cdt.map_mut().clear_journal();
        self.log.added_vertices.clear();
        self.log.removed_vertices.clear();
        self.log.removed_constraints.clear();
        while let Some(place) = self.log.vacated.pop() {
            self.free_vertices.push(place);
        }
    }
}
