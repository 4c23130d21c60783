//! The record that an edit keeps of the vertices and constraints that it adds and removes.

use planar_map::VertexId;

use crate::{ConstraintKey, VertexKey};

/// What an edit did, besides the triangles in the map's journal.
#[derive(Clone, Debug, Default)]
pub(super) struct Log {
    pub(super) added_vertices: Vec<VertexKey>,
    pub(super) removed_vertices: Vec<VertexKey>,
    pub(super) removed_constraints: Vec<ConstraintKey>,
    /// The numbers of removed vertices. They are used again only from the next edit on, so that
    /// within one edit a triangle is known by its corners.
    pub(super) vacated: Vec<VertexId>,
}
