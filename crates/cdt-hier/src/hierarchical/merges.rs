//! The order of the merges.
//!
//! Strips are halved at powers of two: a merge of *level* k joins two strips of 2ᵏ vertices each.
//! So the highest bit in which the two vertices of a piece differ is the level of the one merge
//! whose seam passes through the piece, and no other merge need look at it.
//!
//! ```text
//!   vertex   0   1   2   3   4   5   6   7
//!   seam       0   1   0   2   0   1   0       The piece from 2 to 5 has level 2.
//! ```

use smallvec::SmallVec;

use super::piece::Piece;
use super::stitch::{Seam, VertexRange};
use crate::graph::{Graph, Tangled};
use crate::marked::Marked;

/// The pieces that wait for their merges.
#[derive(Default)]
pub(super) struct MergeQueue {
    /// The pieces of each level. All those of one level belong to the same merge.
    levels: [SmallVec<[Piece; 4]>; 32],
    /// Bit k is set if level k has pieces.
    waiting: u32,
}

impl MergeQueue {
    /// Queues `piece` for the merge that separates its two vertices.
    #[inline]
    pub(super) fn add(&mut self, piece: Piece) {
        let level = (piece.left ^ piece.right).ilog2();
        self.levels[level as usize].push(piece);
        self.waiting |= 1 << level;
    }

    /// Makes the waiting merges of the levels below `limit`, from the lowest up.
    ///
    /// Once the sweep has passed n vertices, the levels below `n.trailing_zeros()` are due: both
    /// their strips are complete.
    #[inline]
    pub(super) fn merge_below(
        &mut self,
        limit: u32,
        graph: &Graph,
        marked: &mut Marked,
    ) -> Result<(), Tangled> {
        while self.waiting.trailing_zeros() < limit {
            let level = self.waiting.trailing_zeros();
            self.waiting ^= 1 << level;
            let pieces = &mut self.levels[level as usize];
            marked.work += pieces.len() as u64;

            // The right strip starts at the multiple of its width at or before any of its vertices.
            let width = 1 << level;
            let middle = (pieces[0].right >> level) << level;
            let mut seam = Seam {
                graph,
                marked,
                left: VertexRange {
                    first: middle - width,
                    count: width,
                },
                right: VertexRange {
                    first: middle,
                    count: width,
                },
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
