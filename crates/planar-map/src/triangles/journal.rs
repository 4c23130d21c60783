//! The versions of vertices and triangles, and the *journal*: the rows that an edit has written.
//!
//! An edit may write a row many times. Only the first write is listed, and raises the version, so
//! the journal has the net change.

use super::map::TriangleMap;
use super::row::Touched;
use crate::{FaceId, VertexId};

impl<V> TriangleMap<V> {
    /// The version of `face`, which is odd.
    #[inline]
    pub fn face_version(&self, face: FaceId) -> u32 {
        self.rows[face.index()].version
    }

    /// The version of `vertex`. It starts at 1, and only the caller changes it.
    #[inline]
    pub fn vertex_version(&self, vertex: VertexId) -> u32 {
        self.vertices[vertex.index()].version
    }

    /// Replaces the version of `vertex`.
    #[inline]
    pub fn set_vertex_version(&mut self, vertex: VertexId, version: u32) {
        self.vertices[vertex.index()].version = version;
    }

    /// The rows that have been written since the journal was cleared.
    #[inline]
    pub fn journal(&self) -> &[Touched] {
        &self.journal
    }

    /// Whether `face` is in the journal.
    #[inline(always)]
    pub fn is_touched(&self, face: FaceId) -> bool {
        self.rows[face.index()].is_touched
    }

    /// Begins a new edit.
    #[inline]
    pub fn clear_journal(&mut self) {
        for touched in &self.journal {
            self.rows[touched.face.index()].is_touched = false;
        }
        self.journal.clear();
    }

    /// Counts `face` as removed, and whatever its row holds at the end of this edit as new.
    #[inline(always)]
    pub fn touch(&mut self, face: FaceId) {
        let row = &mut self.rows[face.index()];
        if !row.is_touched {
            self.journal.push(Touched {
                face,
                corners: row.corners,
                version: row.version,
            });
            row.is_touched = true;
            // A step of two keeps the version odd.
            row.version = row.version.wrapping_add(2);
        }
    }
}
