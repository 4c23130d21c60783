//! What the last edit made and removed.

use super::Editable;
use crate::{ConstraintKey, FaceKey, VertexKey, keys};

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
        let journal = self.0.cdt.map().journal();
        let removed = journal.iter().filter(|touched| touched.was_finite());
        removed.map(|touched| keys::pack(touched.face.into(), touched.version))
    }

    /// The vertices that are new, including those at crossings.
    pub fn added_vertices(self) -> &'a [VertexKey] {
        &self.0.log.added_vertices
    }

    /// The vertices that have gone, including those at crossings.
    pub fn removed_vertices(self) -> &'a [VertexKey] {
        &self.0.log.removed_vertices
    }

    /// The constraints that have gone, including those that ended at a removed vertex.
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
        while let Some(vertex) = self.log.vacated.pop() {
            self.free_vertices.push(vertex);
        }
    }
}
