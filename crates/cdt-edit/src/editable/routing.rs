//! Turning constraints into edges, and removing those edges again. Nothing here can fail: the
//! checks have come before.
//!
//! An edit first changes the [chains](super::chains), and lists in a [`Repair`] the pieces that are
//! no edges yet. [`Editable::complete`] then inserts each piece. One that meets a vertex or a fixed
//! edge is *bent*: it is led through a vertex there, and its two halves take its place in the list.
//!
//! Where two pieces cross, both are led through one vertex. That is the rounded crossing of the two
//! whole constraints if it can be, so that bends do not add up, and several constraints through one
//! point get one vertex.
//!
//! # Termination
//! Rounding bends a piece, which may then cross others. But a piece is only led through a point of
//! its bounding box. So the total length of the chains, counted in horizontal and vertical steps
//! between neighbouring `f64`, never changes. Each piece is at least one step long, which bounds
//! their number. And each crossing makes more pieces, since its vertex cannot be an end of both.

use geom_predicates::{Point2, orient2d};
use planar_map::VertexId;

use super::Editable;
use super::chains::{Chain, Piece, Repair};
use crate::ConstraintKey;
use crate::cdt::{FIXED, Obstacle, Passage, Place};
use crate::crossing::{Crossing, is_in_box, left_first, rounds_to};

impl Editable {
    /// Leads `constraint`, which has just its ends, through the vertices on it, and lists its
    /// pieces.
    pub(super) fn route(&mut self, constraint: ConstraintKey, repair: &mut Repair) {
        let [start, end] = self.chains.ends(constraint);
        let [from, to] = self.segment(constraint);
        let chain: Chain = if !self.cdt.has_triangles() {
            self.cdt.along_line(from, to).into()
        } else if self.cdt.map().edge_between(start, end).is_some() {
            [start, end].into_iter().collect()
        } else {
            let mut chain = Chain::new();
            for passage in self.cdt.walk(Place::Vertex(start), from, to) {
                if let Passage::Vertex(vertex) = passage {
                    chain.push(vertex);
                }
            }
            chain
        };
        for &ends in chain.array_windows() {
            self.claim_or_queue(Piece { constraint, ends }, repair);
        }
        self.chains.all[constraint] = chain;
    }

    /// Releases all pieces of `constraint`, which is left with just its ends.
    pub(super) fn unroute(&mut self, constraint: ConstraintKey, repair: &mut Repair) {
        let ends = self.chains.ends(constraint).into_iter().collect();
        let chain = std::mem::replace(&mut self.chains.all[constraint], ends);
        for &ends in chain.array_windows() {
            self.release(Piece { constraint, ends });
        }
        repair.to_straighten.extend(chain);
    }

    /// Detaches `vertex`, at which no constraint ends, and lists the pieces that close the gaps in
    /// those that passed it.
    pub(super) fn withdraw(&mut self, vertex: VertexId, repair: &mut Repair) {
        let mut passing = self.constraints_passing(vertex);
        // A piece that is no edge yet may end here too.
        for piece in repair
            .pieces
            .extract_if(.., |piece| piece.ends.contains(&vertex))
        {
            passing.push(piece.constraint);
        }
        passing.sort_unstable();
        passing.dedup();
        for constraint in passing {
            self.bypass(constraint, vertex, repair);
        }
        self.detach(vertex);
    }

    /// Inserts the listed pieces, and undoes the bends and the Steiner points of crossings that
    /// have gone. Undoing a bend lists a new piece, so the two alternate until both lists are
    /// empty.
    pub(super) fn complete(&mut self, repair: &mut Repair) {
        loop {
            while let Some(piece) = repair.pieces.pop() {
                self.insert_piece(piece, repair);
            }
            let Some(vertex) = repair.to_straighten.pop() else {
                return;
            };
            if self.chains.may_be_bent && self.cdt.is_attached(vertex) {
                self.straighten(vertex, repair);
            }
        }
    }

    /// Takes off `vertex` the constraints that have no reason to pass it. If one has a reason after
    /// all, inserting its new piece finds that out and bends it again.
    fn straighten(&mut self, vertex: VertexId, repair: &mut Repair) {
        let p = self.cdt.point(vertex);
        let passing = self.constraints_passing(vertex);
        let segments: Vec<_> = passing
            .iter()
            .map(|&constraint| self.segment(constraint))
            .collect();
        if some_cross_at(&segments, p) {
            return;
        }
        if self.steiner_points.contains(&vertex) {
            self.remove_steiner_point(vertex, &passing, repair);
            return;
        }
        for (constraint, [a, b]) in passing.into_iter().zip(segments) {
            if !orient2d([a, b, p]).is_zero() {
                self.bypass(constraint, vertex, repair);
            }
        }
    }

    /// Removes `vertex`, at which the `passing` constraints have ceased to cross.
    fn remove_steiner_point(
        &mut self,
        vertex: VertexId,
        passing: &[ConstraintKey],
        repair: &mut Repair,
    ) {
        self.withdraw(vertex, repair);
        self.vacate(vertex);

        // Without its last crossing, a constraint also leaves the vertices that it passed only for
        // being bent.
        for &constraint in passing {
            let chain = &self.chains.all[constraint];
            let has_crossing = chain
                .iter()
                .any(|vertex| self.steiner_points.contains(vertex));
            if !has_crossing {
                repair.to_straighten.extend(&chain[1..chain.len() - 1]);
            }
        }
    }

    /// Takes `constraint` off a `vertex` in its middle, and lists the piece that closes the gap.
    fn bypass(&mut self, constraint: ConstraintKey, vertex: VertexId, repair: &mut Repair) {
        let bridge = self.chains.bypass(&self.cdt, constraint, vertex);
        for end in bridge.ends {
            self.release(Piece {
                constraint,
                ends: [end, vertex],
            });
        }
        repair.pieces.push(bridge);
    }

    /// Leads through `vertex` the constraints that it is on, and that miss it only because
    /// crossings have bent them.
    ///
    /// `moved` is the vertex that this edit moves, if it moves one.
    #[inline]
    pub(super) fn catch_bent_constraints(&mut self, vertex: VertexId, moved: Option<VertexId>) {
        if !self.chains.may_be_bent {
            return;
        }
        let map = self.cdt.map();
        let p = self.cdt.point(vertex);

        // Look at the fixed edges that face the vertex across one of its triangles.
        let mut caught = Vec::new();
        for spoke in map.star(vertex) {
            let side = spoke.next();
            if !self.cdt.is_fixed(side) {
                continue;
            }
            let ends = map.ends(side);
            let is_bent = |&constraint: &ConstraintKey| {
                !self.runs_along(constraint, ends.map(|end| self.cdt.point(end)))
            };
            let mut bent = self.chains.owners(ends).iter().copied().filter(is_bent);
            if bent.any(|constraint| self.may_pass(Piece { constraint, ends }, p)) {
                caught.push(ends);
            }
        }
        if caught.is_empty() {
            return;
        }

        let mut repair = Repair::default();
        for ends in caught {
            self.bend_edge(ends, vertex, &mut repair);
        }
        self.complete(&mut repair);
        self.cdt.map_mut().forget_remade(moved);
    }

    /// Marks the edges of all constraints, in triangles that have just been made.
    #[cold]
    pub(super) fn fix_all_edges(&mut self) {
        let map = self.cdt.map_mut();
        for [a, b] in self.chains.edges() {
            let edge = map
                .edge_between(a, b)
                .expect("neighbours on the line are joined");
            map.set_mark(edge, FIXED);
        }
    }

    /// Takes the edge for `piece` if it is there, and otherwise lists the piece in `repair`.
    fn claim_or_queue(&mut self, piece: Piece, repair: &mut Repair) {
        let [a, b] = piece.ends;
        if let Some(edge) = self.cdt.map().edge_between(a, b) {
            self.cdt.map_mut().set_mark(edge, FIXED);
            self.chains.own(piece);
        } else {
            repair.pieces.push(piece);
        }
    }

    /// Gives up the edge of `piece`, if it has one.
    fn release(&mut self, piece: Piece) {
        if self.chains.disown(piece) {
            self.unfix(piece.ends);
        }
    }

    fn unfix(&mut self, [a, b]: [VertexId; 2]) {
        if let Some(edge) = self.cdt.map().edge_between(a, b) {
            self.cdt.unfix(edge);
        }
    }

    /// Makes `piece` an edge, or else leads it past its first obstacle.
    fn insert_piece(&mut self, piece: Piece, repair: &mut Repair) {
        if !self.cdt.has_triangles() {
            let [from, to] = piece.ends.map(|end| self.cdt.point(end));
            match self.cdt.along_line(from, to)[..] {
                [_, vertex, _, ..] => self.bend(piece, vertex, repair),
                _ => self.chains.own(piece),
            }
            return;
        }
        match self.cdt.connect(piece.ends, u64::MAX) {
            Ok(_) => self.chains.own(piece),
            Err(Obstacle::Vertex(vertex)) => self.bend(piece, vertex, repair),
            Err(Obstacle::Edge(edge)) => {
                self.chains.may_be_bent = true;
                let crossed = self.cdt.map().ends(edge);
                let vertex = self.vertex_at(self.meeting_point(piece, crossed));
                self.bend_edge(crossed, vertex, repair);
                self.bend(piece, vertex, repair);
            }
            Err(Obstacle::Budget) => unreachable!("no budget was set"),
        }
    }

    /// Leads a piece that is no edge through `vertex`, which may be one of its ends.
    fn bend(&mut self, piece: Piece, vertex: VertexId, repair: &mut Repair) {
        if piece.ends.contains(&vertex) {
            repair.pieces.push(piece);
            return;
        }
        for half in self.chains.lead_through(&self.cdt, piece, vertex) {
            self.claim_or_queue(half, repair);
        }
    }

    /// Leads all constraints on an edge through `vertex`. It may be one of the ends, or have cut
    /// the edge already.
    fn bend_edge(&mut self, ends: [VertexId; 2], vertex: VertexId, repair: &mut Repair) {
        if ends.contains(&vertex) {
            return;
        }
        for constraint in self.chains.take_owners(ends) {
            self.bend(Piece { constraint, ends }, vertex, repair);
        }
        // This comes last, so that the two halves, which are mostly edges by now, keep the flips
        // from spreading.
        self.unfix(ends);
    }

    /// The point through which `piece` and the edge that it crosses are both led. It is in the
    /// bounding box of each.
    fn meeting_point(&self, piece: Piece, crossed: [VertexId; 2]) -> Point2 {
        let other = Piece {
            constraint: self.chains.owners(crossed)[0],
            ends: crossed,
        };
        let [own_ends, other_ends] =
            [piece.ends, crossed].map(|ends| ends.map(|end| self.cdt.point(end)));

        // Best is an end of one piece that the other passes within rounding, since it adds no
        // vertex.
        for (passer, ends) in [(piece, other_ends), (other, own_ends)] {
            if let Some(end) = ends.into_iter().find(|&end| self.may_pass(passer, end)) {
                return end;
            }
        }

        // Next is the crossing of the whole constraints, which earlier bends do not affect.
        let own_segment = self.segment(piece.constraint);
        let other_segment = self.segment(other.constraint);
        if let Some(Crossing { rounded, .. }) = Crossing::of(own_segment, other_segment)
            && is_in_box(own_ends, rounded)
            && is_in_box(other_ends, rounded)
        {
            return rounded;
        }

        let crossing = Crossing::of(own_ends, other_ends).expect("the piece crosses the edge");
        crossing.rounded
    }

    /// Whether `p` is in the bounding box of `piece`, and within rounding of it or of its
    /// constraint.
    fn may_pass(&self, piece: Piece, p: Point2) -> bool {
        let ends = piece.ends.map(|end| self.cdt.point(end));
        let is_near = |segment| rounds_to(left_first(segment), p);
        is_in_box(ends, p) && (is_near(self.segment(piece.constraint)) || is_near(ends))
    }

    /// The vertex at `p`, which is added for a crossing if there is none.
    fn vertex_at(&mut self, p: Point2) -> VertexId {
        let place = self.locate_near_last_edit(p);
        if let Place::Vertex(vertex) = place {
            return vertex;
        }
        let vertex = self.new_vertex(p);
        self.steiner_points.insert(vertex);
        self.attach(vertex, place);
        vertex
    }
}

/// Whether two of the `segments` have a crossing that rounds to `p`.
fn some_cross_at(segments: &[[Point2; 2]], p: Point2) -> bool {
    for &first in segments {
        for &second in segments {
            if Crossing::of(first, second).is_some_and(|crossing| crossing.rounded == p) {
                return true;
            }
        }
    }
    false
}
