//! The order of the merges.
//!
//! Strips are halved at powers of two. So the highest bit in which the two vertices of a piece
//! differ names the one merge whose seam passes through it, and no other merge need look at the
//! piece.

use planar_map::HalfEdge;
use smallvec::SmallVec;

use super::stitch::{Run, Seam};
use crate::graph::{Graph, Tangled};
use crate::marked::Marked;

/// The part of a strip between two edges, up to its first vertex there, with the vertex that it
/// faces.
///
/// ```text
///   ------- ceiling ------->
///     |                  |
///    left   (empty)      |
///     |                right
///   -------- floor -------->
/// ```
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub(super) left: u32,
    pub(super) right: u32,
    pub(super) floor: HalfEdge,
    pub(super) ceiling: HalfEdge,
}

/// The pieces that wait for their merges. A merge of *level* k joins two strips of 2ᵏ vertices
/// each.
#[derive(Default)]
pub(super) struct Merges {
    levels: [SmallVec<[Piece; 4]>; 32],
    /// One bit for each level that has pieces.
    waiting: u32,
}

impl Merges {
    #[inline]
    pub(super) fn add(&mut self, piece: Piece) {
        let level = (piece.left ^ piece.right).ilog2();
        self.levels[level as usize].push(piece);
        self.waiting |= 1 << level;
    }

    /// Makes the waiting merges of the levels below `limit`, from the lowest up.
    ///
    /// Once the sweep has passed n vertices, those are due whose level is below the number of zeros
    /// that end n.
    #[inline]
    pub(super) fn make(
        &mut self,
        limit: u32,
        graph: &Graph,
        marked: &mut Marked,
    ) -> Result<(), Tangled> {
        while self.waiting.trailing_zeros() < limit {
            let level = self.waiting.trailing_zeros();
            self.waiting ^= 1 << level;
            let pieces = &mut self.levels[level as usize];
            let width = 1 << level;
            let middle = pieces[0].right >> level << level;
            marked.work += pieces.len() as u64;
            let [left, right] = [middle - width, middle].map(|first| Run {
                first,
                count: width,
            });
            let mut seam = Seam {
                graph,
                marked,
                left,
                right,
            };
            for &piece in pieces.iter() {
                seam.stitch(piece)?;
            }
            pieces.clear();
        }
        Ok(())
    }

    /// The pieces that still wait.
    pub(super) fn into_pieces(self) -> impl Iterator<Item = Piece> {
        self.levels.into_iter().flatten()
    }
}
