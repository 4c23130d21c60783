//! Laying constraints as edges, and taking them up again. Nothing here can fail: the checks have
//! come before.
//!
//! Where two pieces cross, both are led through one vertex. That is the rounded crossing of the two
//! whole constraints if it can be, so that bends do not add up, and several constraints through one
//! point get one vertex.
//!
//! Rounding bends a piece, which may then cross others. That ends. A piece is only led through a
//! point of its bounding box, so the steps of all chains through the grid of `f64` keep their
//! number, and each piece has at least one. Each crossing makes more pieces, since its vertex
//! cannot be an end of both.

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
    pub(super) fn draw(&mut self, constraint: ConstraintKey, repair: &mut Repair) {
        let [start, end] = self.chains.ends(constraint);
        let [from, to] = self.segment(constraint);
        let chain: Chain = if !self.cdt.has_triangles() {
            self.cdt.along_line(from, to).into()
        } else if self.cdt.map().edge_between(start, end).is_some() {
            [start, end].into_iter().collect()
        } else {
            let vertex = |passage| {
                if let Passage::Vertex(vertex) = passage {
                    Some(vertex)
                } else {
                    None
                }
            };
            self.cdt
                .walk(Place::Vertex(start), from, to)
                .filter_map(vertex)
                .collect()
        };
        for pair in chain.windows(2) {
            self.offer(
                Piece {
                    constraint,
                    ends: [pair[0], pair[1]],
                },
                repair,
            );
        }
        self.chains.all[constraint] = chain;
    }

    /// Takes up all pieces of `constraint`, which is left with just its ends.
    pub(super) fn lift(&mut self, constraint: ConstraintKey, repair: &mut Repair) {
        let ends = self.chains.ends(constraint).into_iter().collect();
        let chain = std::mem::replace(&mut self.chains.all[constraint], ends);
        for pair in chain.windows(2) {
            self.release(Piece {
                constraint,
                ends: [pair[0], pair[1]],
            });
        }
        repair.deserted.extend(chain);
    }

    /// Detaches `vertex`, at which no constraint ends, and lists the pieces that close the gaps in
    /// those that passed it.
    pub(super) fn withdraw(&mut self, vertex: VertexId, repair: &mut Repair) {
        // A piece that is still to be laid may end here too.
        let mut passing = self.constraints_passing(vertex);
        passing.extend(
            repair
                .pieces
                .extract_if(.., |piece| piece.ends.contains(&vertex))
                .map(|piece| piece.constraint),
        );
        passing.sort_unstable();
        passing.dedup();
        for constraint in passing {
            self.bypass(constraint, vertex, repair);
        }
        self.detach(vertex);
    }

    /// Lays the pieces, and undoes the bends and the vertices of crossings that are no more.
    pub(super) fn complete(&mut self, repair: &mut Repair) {
        loop {
            while let Some(piece) = repair.pieces.pop() {
                self.lay(piece, repair);
            }
            let Some(vertex) = repair.deserted.pop() else {
                return;
            };
            if self.chains.may_be_bent && self.cdt.is_attached(vertex) {
                self.straighten(vertex, repair);
            }
        }
    }

    /// Takes off `vertex` the constraints that have no reason to pass it. If one has after all,
    /// laying it finds that.
    fn straighten(&mut self, vertex: VertexId, repair: &mut Repair) {
        let p = self.cdt.point(vertex);
        let passing = self.constraints_passing(vertex);
        let segments: Vec<_> = passing
            .iter()
            .map(|&constraint| self.segment(constraint))
            .collect();
        let cross_here = |first, second| {
            Crossing::of(first, second).is_some_and(|crossing| crossing.rounded == p)
        };
        if segments
            .iter()
            .any(|&first| segments.iter().any(|&second| cross_here(first, second)))
        {
            return;
        }
        if self.steiner_points.contains(&vertex) {
            self.withdraw(vertex, repair);
            self.vacate(vertex);
            for chain in passing
                .iter()
                .map(|&constraint| &self.chains.all[constraint])
            {
                // Without its last crossing, a constraint also leaves the vertices that it passed
                // only for being bent.
                if !chain
                    .iter()
                    .any(|vertex| self.steiner_points.contains(vertex))
                {
                    repair.deserted.extend(&chain[1..chain.len() - 1]);
                }
            }
            return;
        }
        for (constraint, [a, b]) in passing.into_iter().zip(segments) {
            if !orient2d([a, b, p]).is_zero() {
                self.bypass(constraint, vertex, repair);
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
        let mut caught = Vec::new();
        for side in map
            .star(vertex)
            .map(|spoke| spoke.next())
            .filter(|&side| self.cdt.is_fixed(side))
        {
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

    /// Takes the edge for `piece` if it is there, and else leaves the piece to be laid.
    fn offer(&mut self, piece: Piece, repair: &mut Repair) {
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
    fn lay(&mut self, piece: Piece, repair: &mut Repair) {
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
            return repair.pieces.push(piece);
        }
        for half in self.chains.lead_through(&self.cdt, piece, vertex) {
            self.offer(half, repair);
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

        // A vertex that both pass within rounding serves, and adds none.
        for (passer, ends) in [(piece, other_ends), (other, own_ends)] {
            if let Some(end) = ends.into_iter().find(|&end| self.may_pass(passer, end)) {
                return end;
            }
        }
        if let Some(crossing) = Crossing::of(
            self.segment(piece.constraint),
            self.segment(other.constraint),
        ) && is_in_box(own_ends, crossing.rounded)
            && is_in_box(other_ends, crossing.rounded)
        {
            return crossing.rounded;
        }
        Crossing::of(own_ends, other_ends)
            .expect("the piece crosses the edge")
            .rounded
    }

    /// Whether `p` is in the bounding box of `piece`, and within rounding of it or of its
    /// constraint.
    fn may_pass(&self, piece: Piece, p: Point2) -> bool {
        let ends = piece.ends.map(|end| self.cdt.point(end));
        let segments = [self.segment(piece.constraint), ends];
        is_in_box(ends, p)
            && segments
                .into_iter()
                .any(|segment| rounds_to(left_first(segment), p))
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
