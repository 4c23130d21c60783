//! The records of the constraints: the vertices that each passes through, and the constraints on
//! each edge.
//!
//! The *chain* of a constraint lists its vertices, and a *piece* joins two consecutive ones.
//! Between edits every piece is a fixed edge, and the *owners* of an edge are the constraints that
//! have it as a piece.
//!
//! A chain steps monotonically in x and in y, since it is only ever led through a point in the
//! bounding box of a piece.

use geom_predicates::vector::sorted_ends;
use planar_map::VertexId;
use rustc_hash::FxHashMap;
use slotmap::SlotMap;
use smallvec::SmallVec;

use crate::ConstraintKey;
use crate::cdt::Cdt;

/// The vertices of a constraint, from its start to its end.
pub(super) type Chain = SmallVec<[VertexId; 4]>;

/// The constraints that run along an edge. Mostly there is one.
pub(super) type Owners = SmallVec<[ConstraintKey; 2]>;

#[derive(Clone, Debug, Default)]
pub(super) struct Chains {
    pub(super) all: SlotMap<ConstraintKey, Chain>,
    /// The owners of each edge that has any, by its ends, the lesser first.
    owners: FxHashMap<[VertexId; 2], Owners>,
    /// False for as long as no constraints can have crossed, so that each is straight.
    pub(super) may_be_bent: bool,
}

/// Two consecutive vertices of the chain of a constraint.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub(super) constraint: ConstraintKey,
    pub(super) ends: [VertexId; 2],
}

/// What an edit has still to do.
#[derive(Default)]
pub(super) struct Repair {
    /// Pieces that are in their chains, but are no edges yet.
    pub(super) pieces: Vec<Piece>,
    /// Vertices that a constraint has left. Those that were there only for a crossing may have to
    /// go.
    pub(super) to_straighten: Vec<VertexId>,
}

impl Chains {
    /// Whether no edge has a constraint.
    #[inline]
    pub(super) fn has_no_edges(&self) -> bool {
        self.owners.is_empty()
    }

    /// The ends of each edge that has a constraint, in no set order.
    pub(super) fn edges(&self) -> impl Iterator<Item = [VertexId; 2]> {
        self.owners.keys().copied()
    }

    /// The constraints that run along the edge between `ends`.
    pub(super) fn owners(&self, ends: [VertexId; 2]) -> &[ConstraintKey] {
        match self.owners.get(&sorted_ends(ends)) {
            Some(owners) => owners,
            None => &[],
        }
    }

    pub(super) fn ends(&self, constraint: ConstraintKey) -> [VertexId; 2] {
        let chain = &self.all[constraint];
        [chain[0], chain[chain.len() - 1]]
    }

    /// The end of `constraint` that is not `near`.
    pub(super) fn far_end(&self, constraint: ConstraintKey, near: VertexId) -> VertexId {
        let [first, last] = self.ends(constraint);
        if first == near { last } else { first }
    }

    /// Records that `piece` is an edge.
    pub(super) fn own(&mut self, piece: Piece) {
        self.owners
            .entry(sorted_ends(piece.ends))
            .or_default()
            .push(piece.constraint);
    }

    /// Records that `piece` is no edge, and says whether that leaves an edge without a constraint.
    pub(super) fn disown(&mut self, piece: Piece) -> bool {
        let Some(owners) = self.owners.get_mut(&sorted_ends(piece.ends)) else {
            return false;
        };
        owners.retain(|owner| *owner != piece.constraint);
        if !owners.is_empty() {
            return false;
        }
        self.owners.remove(&sorted_ends(piece.ends));
        true
    }

    /// Takes all constraints off an edge.
    pub(super) fn take_owners(&mut self, ends: [VertexId; 2]) -> Owners {
        self.owners.remove(&sorted_ends(ends)).unwrap_or_default()
    }

    /// Puts `vertex` into the chain of `piece`, between its ends, and returns the two pieces that
    /// take its place.
    pub(super) fn lead_through(&mut self, cdt: &Cdt, piece: Piece, vertex: VertexId) -> [Piece; 2] {
        let at = self.position(cdt, piece.constraint, vertex);
        self.all[piece.constraint].insert(at, vertex);
        piece.ends.map(|end| Piece {
            ends: [end, vertex],
            ..piece
        })
    }

    /// Leads the constraints on an edge, if any, through `vertex`, which cuts it.
    pub(super) fn cut(&mut self, cdt: &Cdt, ends: [VertexId; 2], vertex: VertexId) {
        for constraint in self.take_owners(ends) {
            for half in self.lead_through(cdt, Piece { constraint, ends }, vertex) {
                self.own(half);
            }
        }
    }

    /// Takes `vertex` out of the middle of a chain, and returns the piece that joins its neighbours
    /// there.
    pub(super) fn bypass(
        &mut self,
        cdt: &Cdt,
        constraint: ConstraintKey,
        vertex: VertexId,
    ) -> Piece {
        let at = self.position(cdt, constraint, vertex);
        let chain = &mut self.all[constraint];
        chain.remove(at);
        Piece {
            constraint,
            ends: [chain[at - 1], chain[at]],
        }
    }

    /// How many vertices of a chain come before `vertex`, which is in it or in the bounding box of
    /// a piece.
    fn position(&self, cdt: &Cdt, constraint: ConstraintKey, vertex: VertexId) -> usize {
        let [first, last] = self.ends(constraint).map(|end| cdt.place(end));
        // With the signs of the coordinates chosen so that both grow along the chain, it is sorted.
        let progress = |vertex: VertexId| {
            let p = cdt.place(vertex);
            [0, 1].map(|k| if first[k] <= last[k] { p[k] } else { -p[k] })
        };
        self.all[constraint].partition_point(|&other| progress(other) < progress(vertex))
    }
}
