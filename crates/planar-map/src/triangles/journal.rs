//! The versions of vertices and triangles, and the list of the rows that an edit has written.
//!
//! An edit may write a row many times. Only the first write is listed, and raises the version, so
//! the journal has the net change.

use super::{GHOST, Row, TriangleMap};
use crate::{FaceId, HalfEdge, VertexId};

/// A row that has been written, and what it held before. It starts as a row does, so that one move
/// copies that.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Touched {
    /// Its old corners.
    pub corners: [VertexId; 3],
    /// Its old version.
    pub version: u32,
    /// The row.
    pub face: FaceId,
}

impl Touched {
    /// Whether the row held a triangle, and not one of the ghost's.
    #[inline]
    pub fn was_finite(&self) -> bool {
        !self.corners.contains(&GHOST)
    }
}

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
            row.version = row.version.wrapping_add(2);
        }
    }

    /// Gives each triangle that this edit removed and made again its old row and version, and takes
    /// it off the journal.
    ///
    /// One that has the corner `moved` is not the same triangle.
    pub fn forget_remade(&mut self, moved: Option<VertexId>) {
        let mut journal = std::mem::take(&mut self.journal);
        let mut has_filled_vacancy = false;
        journal.retain(|old| {
            let may_be_back =
                old.was_finite() && moved.is_none_or(|moved| !old.corners.contains(&moved));
            if may_be_back && let Some(face) = self.face_between(old.corners) {
                has_filled_vacancy |= self.is_vacant(old.face);
                self.exchange(face, old.face, old.corners);
                self.rows[old.face.index()].version = old.version;
                self.rows[old.face.index()].is_touched = false;
                return false;
            }
            true
        });
        if has_filled_vacancy {
            // The rows that this edit freed are the last of the list, and all were in the journal.
            let earlier = self
                .free_rows
                .iter()
                .rposition(|&face| self.is_old_vacancy(face));
            self.free_rows.truncate(earlier.map_or(0, |last| last + 1));
            let vacant = journal
                .iter()
                .filter(|old| self.rows[old.face.index()].corners == [GHOST; 3]);
            self.free_rows.extend(vacant.map(|old| old.face));
        }
        self.journal = journal;
    }

    /// Moves the triangles to the rows that `wanted` gives them, from row 1 on, and gives the rows
    /// its versions.
    ///
    /// A row whose wanted corners are the ghost gets what is left. Returns whether each wanted
    /// triangle was there.
    pub fn arrange(&mut self, wanted: &[([VertexId; 3], u32)]) -> bool {
        self.clear_journal();
        self.rows
            .resize(self.rows.len().max(wanted.len() + 1), Row::VACANT);
        for (place, &(corners, version)) in (1..).map(FaceId).zip(wanted) {
            if corners != [GHOST; 3] {
                let Some(face) = self.face_between(corners) else {
                    return false;
                };
                // The rows before this one have their triangles, so one that is found there is
                // wanted twice.
                if face < place && wanted[face.index() - 1].0 != [GHOST; 3] {
                    return false;
                }
                self.exchange(face, place, corners);
            }
            self.rows[place.index()].version = version | 1;
        }
        let rows = (1..self.rows.len() as u32).map(FaceId);
        self.free_rows = rows.filter(|&face| self.is_vacant(face)).collect();
        true
    }

    fn is_old_vacancy(&self, face: FaceId) -> bool {
        self.is_vacant(face) && !self.is_touched(face)
    }

    /// Moves `face` to the row `place`, turned so that it has these `corners` in order, and what
    /// was there to its row.
    ///
    /// The versions stay with the rows.
    fn exchange(&mut self, face: FaceId, place: FaceId, corners: [VertexId; 3]) {
        let turn = (0..3)
            .find(|&i| self.corners(face)[i] == corners[0])
            .expect("these are its corners");
        let renamed = |edge: HalfEdge| {
            if edge.face() == face {
                place.sides()[(edge.position() + 3 - turn) % 3]
            } else if edge.face() == place {
                face.sides()[edge.position()]
            } else {
                edge
            }
        };
        let moving = if face == place {
            &[face][..]
        } else {
            &[face, place]
        };
        let mut sides = Vec::with_capacity(6);
        for &old in moving.iter().filter(|&&old| !self.is_vacant(old)) {
            for side in old.sides() {
                sides.push((
                    renamed(side),
                    self.origin(side),
                    renamed(self.twin(side)),
                    self.mark(side),
                ));
            }
        }
        self.rows[face.index()].corners = [GHOST; 3];
        for (side, origin, twin, mark) in sides {
            let row = &mut self.rows[side.face().index()];
            row.corners[side.position()] = origin;
            row.twins[side.position()] = twin;
            row.marks[side.position()] = mark;
            self.rows[twin.face().index()].twins[twin.position()] = side;
            self.vertices[origin.index()].outgoing = side;
        }
    }
}
