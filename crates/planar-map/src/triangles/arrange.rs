//! Moving triangles between rows, so that they keep the numbers by which a caller knows them.

use super::map::TriangleMap;
use super::row::{Row, Touched, VACANT_CORNERS};
use crate::{FaceId, HalfEdge, VertexId};

impl<V> TriangleMap<V> {
    /// Gives each triangle that this edit removed and made again its old row and version, and takes
    /// it off the journal.
    ///
    /// A triangle that has the corner `moved` has changed its shape, so it counts as new.
    pub fn forget_remade(&mut self, moved: Option<VertexId>) {
        let mut journal = std::mem::take(&mut self.journal);
        let mut has_filled_vacancy = false;
        let mut kept = 0;
        for index in 0..journal.len() {
            let old = journal[index];
            if let Some(face) = self.find_remade(&old, moved) {
                has_filled_vacancy |= self.is_vacant(old.face);
                self.exchange(face, old.face, old.corners);
                let row = &mut self.rows[old.face.index()];
                row.version = old.version;
                row.is_touched = false;
            } else {
                journal[kept] = old;
                kept += 1;
            }
        }
        journal.truncate(kept);

        if has_filled_vacancy {
            self.relist_freed_rows(&journal);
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
        let row_count = self.rows.len().max(wanted.len() + 1);
        self.rows.resize(row_count, Row::VACANT);

        for (place, &(corners, version)) in (1..).map(FaceId).zip(wanted) {
            if corners != VACANT_CORNERS {
                let Some(face) = self.face_between(corners) else {
                    return false;
                };
                // The rows before this one have their triangles, so one that is found there is
                // wanted twice.
                if face < place && wanted[face.index() - 1].0 != VACANT_CORNERS {
                    return false;
                }
                self.exchange(face, place, corners);
            }
            // The version of a triangle is always odd.
            self.rows[place.index()].version = version | 1;
        }

        self.free_rows = self
            .all_rows()
            .filter(|&face| self.is_vacant(face))
            .collect();
        true
    }

    /// The triangle that is the same as the one which `old` held, if there is one.
    #[inline]
    fn find_remade(&self, old: &Touched, moved: Option<VertexId>) -> Option<FaceId> {
        let has_moved = moved.is_some_and(|moved| old.corners.contains(&moved));
        if !old.was_finite() || has_moved {
            return None;
        }
        self.face_between(old.corners)
    }

    /// Mends the list of free rows, after triangles have moved into rows that this edit had freed.
    fn relist_freed_rows(&mut self, journal: &[Touched]) {
        // The rows that this edit freed are the last of the list, and all were in the journal.
        while let Some(&face) = self.free_rows.last() {
            let was_free_before = self.is_vacant(face) && !self.is_touched(face);
            if was_free_before {
                break;
            }
            self.free_rows.pop();
        }
        for old in journal {
            if self.is_vacant(old.face) {
                self.free_rows.push(old.face);
            }
        }
    }

    /// Swaps the contents of the rows `face` and `place`, and rotates the triangle that arrives in
    /// `place` so that it has these `corners` in order.
    ///
    /// The versions stay with the rows.
    fn exchange(&mut self, face: FaceId, place: FaceId, corners: [VertexId; 3]) {
        let rotation = (0..3)
            .find(|&i| self.corners(face)[i] == corners[0])
            .expect("these are its corners");
        let renamed = |edge: HalfEdge| {
            if edge.face() == face {
                place.sides()[(edge.position() + 3 - rotation) % 3]
            } else if edge.face() == place {
                face.sides()[edge.position()]
            } else {
                edge
            }
        };

        // The two triangles may be neighbours, so read all their sides before writing any.
        let moving: &[FaceId] = if face == place {
            &[face]
        } else {
            &[face, place]
        };
        let mut sides = Vec::with_capacity(6);
        for &old in moving.iter().filter(|&&old| !self.is_vacant(old)) {
            for side in old.sides() {
                sides.push(MovedSide {
                    side: renamed(side),
                    origin: self.origin(side),
                    twin: renamed(self.twin(side)),
                    mark: self.mark(side),
                });
            }
        }

        // If `place` was vacant, nothing is written to `face` below, and it stays vacant.
        self.rows[face.index()].corners = VACANT_CORNERS;
        for MovedSide {
            side,
            origin,
            twin,
            mark,
        } in sides
        {
            let row = &mut self.rows[side.face().index()];
            row.corners[side.position()] = origin;
            row.twins[side.position()] = twin;
            row.marks[side.position()] = mark;
            self.rows[twin.face().index()].twins[twin.position()] = side;
            self.vertices[origin.index()].outgoing = side;
        }
    }
}

/// A side of a triangle, as it will be named and linked after a move.
struct MovedSide {
    side: HalfEdge,
    origin: VertexId,
    twin: HalfEdge,
    mark: u8,
}
