//! Following each red edge through the blue diagram, from the cone at one end, triangle by triangle in memory.

use std::hint::select_unpredictable;

use dt2d::{FaceId, HalfEdge, VertexId};
use geom_predicates::Sign;
use simplex_mesh::RIM;

use crate::cache::{BLOCK, Warmth};
use crate::cell::Cell;
use crate::chart::Chart;
use crate::cones::Cones;
use crate::linker::Crossing;
use crate::overlay::{Layer, Overlay};
use crate::pivot::Pivot;

/// A triangle with this many crossings is followed by a neighbour, not by the next in memory.
const MANY: usize = 24;
/// The crossings that are handed over at a time.
const BATCH: usize = 1 << 13;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Unreached,
    Reached,
    Done,
    /// The triangle has no cone.
    Barren,
}

pub(crate) struct Tracer<'a, C: Chart> {
    /// The colour that plays red.
    colour: usize,
    red: &'a Layer<'a, C>,
    blue: &'a Layer<'a, C>,
    pivot: Pivot<'a, C>,
    /// The searches of large faces after which it gives up.
    allowance: usize,
    /// The red cones, which are the first cells.
    cones: Cones<'a, C>,
    /// For each cone, a bit for each facet that a trace has come in through.
    entered: Vec<u8>,
    /// How far each red triangle has come, and how many are reached and not done.
    visits: Vec<Visit>,
    reached: usize,
    /// How many triangles the two passes in memory order have come to, or how many edges if there are none.
    turns: usize,
    /// The triangle that a pass has come to, and those reached after it had passed them.
    cursor: FaceId,
    behind: Vec<FaceId>,
    /// The crossings in hand, and the number of cells before them.
    crossings: Vec<Crossing>,
    cells: usize,
    first: Option<Cell>,
    warmth: [Warmth; 2],
}

/// What is known once all that can be traced has been.
pub(crate) struct Traced<'a, C: Chart> {
    pub(crate) colour: usize,
    pub(crate) cones: Cones<'a, C>,
    pub(crate) first: Cell,
    /// Which red sites may have an edge that went untraced, or are on the common line.
    pub(crate) doubtful: Vec<bool>,
}

impl<'a, C: Chart> Tracer<'a, C> {
    pub(crate) fn new(
        overlay: &'a Overlay<'a, C>,
        colour: usize,
        cones: Cones<'a, C>,
        allowance: usize,
    ) -> Self {
        let (red, blue, cells) = (&overlay.layers[colour], &overlay.layers[1 - colour], cones.cells().len());
        Self {
            colour,
            red,
            blue,
            pivot: Pivot::projected(blue),
            allowance,
            cones,
            entered: vec![0; cells],
            visits: vec![Visit::Unreached; red.faces.count()],
            reached: 0,
            turns: 0,
            cursor: FaceId::new(0),
            behind: Vec::new(),
            crossings: Vec::new(),
            cells,
            first: None,
            warmth: [red, blue].map(|layer| Warmth::new(layer.map.vertex_count())),
        }
    }

    /// Replaces `batch` by the next crossings, in the order of their cells. There are none once it has ended.
    #[inline(never)]
    pub(crate) fn advance(&mut self, batch: &mut Vec<Crossing>) {
        while self.crossings.len() < BATCH && self.pivot.searches < self.allowance {
            if let Some(face) = self.behind.pop().or_else(|| self.next_in_memory()) {
                self.visit(face);
            } else if self.visits.is_empty() && self.turns < self.red.map.edge_count() {
                self.trace_line();
            } else {
                break;
            }
        }
        self.cells += self.crossings.len();
        batch.clear();
        std::mem::swap(batch, &mut self.crossings);
    }

    /// Roughly the part that is done.
    pub(crate) fn progress(&self) -> f64 {
        let all = if self.visits.is_empty() { self.red.map.edge_count() } else { self.visits.len() };
        (self.turns as f64 / all as f64).min(1.0)
    }

    pub(crate) fn tests(&self) -> u64 {
        self.pivot.tests
    }

    /// `None` if it gave up, or found no cell.
    pub(crate) fn finish(self) -> Option<Traced<'a, C>> {
        let first = self.first.filter(|_| self.pivot.searches < self.allowance)?;
        let mut doubtful: Vec<_> =
            self.red.map.vertices().map(|site| self.red.side(site).is_zero()).collect();
        for face in self.red.faces.iter().filter(|face| self.visits[face.index()] == Visit::Barren) {
            self.red.planar.corners(face).into_iter().for_each(|site| doubtful[site.index()] = true);
        }
        Some(Traced { colour: self.colour, cones: self.cones, first, doubtful })
    }

    /// The first pass leaves a triangle that is not reached to its neighbours, unless there are none to come.
    #[inline(always)]
    fn next_in_memory(&mut self) -> Option<FaceId> {
        while self.turns < 2 * self.visits.len() {
            let again = self.turns.checked_sub(self.visits.len());
            let face = FaceId::new(again.unwrap_or(self.turns) as u32);
            self.turns += 1;
            let state = self.visits[face.index()];
            if state == Visit::Reached
                || (state == Visit::Unreached && (again.is_some() || self.reached == 0))
            {
                self.cursor = face;
                return Some(face);
            }
        }
        None
    }

    /// Two skew lines have no cones, and each red edge crosses every blue one.
    #[inline(never)]
    fn trace_line(&mut self) {
        let ends = self.blue.planar.outer_edge();
        let blue_edge = ends.expect("sheets that span space without a triangle are lines");
        let edge = HalfEdge::new(self.turns as u32);
        self.turns += 1;
        let forwards = self.blue.faces_line(blue_edge, &self.red.line_of(edge));
        let edge = if forwards { edge } else { self.red.map.twin(edge) };
        self.first.get_or_insert(Cell::Crossing([edge, blue_edge]));
        self.trace(edge, self.blue.map.origin(blue_edge), RIM);
    }

    /// Finds the cones of the red `face`, and traces from their hinges that are still open.
    #[inline(always)]
    fn visit(&mut self, face: FaceId) {
        match std::mem::replace(&mut self.visits[face.index()], Visit::Done) {
            Visit::Done => return,
            state => self.reached -= usize::from(state == Visit::Reached),
        }
        if self.blue.occupied.is_empty() {
            self.visits[face.index()] = Visit::Barren;
        }
        let (start, mut nearest) = (self.crossings.len(), (usize::MAX, None));
        for &side in &self.blue.occupied {
            let cone = self.cones.cell(face, side);
            let Some(apex) = self.cones.apex(cone).or_else(|| self.locate(face, side)) else { return };
            self.warm(face, apex);
            let [ab, bc, ca] = self.red.hinges(face, side);
            let (hinges, mut open) = ([bc, ca, ab], !self.entered[cone as usize] & 7);
            while open != 0 {
                let (i, before) = (open.trailing_zeros(), self.crossings.len());
                let end = self.trace(hinges[i as usize], apex, 4 * cone + i);
                let length = end.map_or(u32::MAX as usize, |_| self.crossings.len() - before);
                nearest = select_unpredictable(length < nearest.0, (length, end), nearest);
                open &= open - 1;
            }
        }
        // Long traces match in the table only if each runs beside the last.
        if self.crossings.len() - start >= MANY {
            self.behind.extend(nearest.1);
        }
    }

    #[inline(always)]
    fn warm(&mut self, face: FaceId, apex: VertexId) {
        let (red, blue) = (face.index() / (2 * BLOCK), apex.index() / BLOCK);
        if self.warmth[0].is_cold(red) {
            self.red.warm(red);
            self.red.warm_points(red);
            self.cones.warm(red);
        }
        if self.warmth[1].is_cold(blue) {
            self.pivot.warm(blue);
        }
    }

    /// The apex of a cone that no trace has reached.
    #[inline(never)]
    fn locate(&mut self, face: FaceId, side: Sign) -> Option<VertexId> {
        let hint = self.red.planar.sides(face).into_iter().find_map(|edge| {
            self.cones.apex(self.cones.cell(self.red.faces.left_of(self.red.map.twin(edge))?, side))
        });
        hint.into_iter().for_each(|site| self.pivot.remember(site, side));
        let Some(apex) = self.pivot.apex(self.red, face, side) else {
            // Its pencil has no empty circle, so it has no cone on the other side either.
            self.visits[face.index()] = Visit::Barren;
            return None;
        };
        let cone = self.cones.cell(face, side);
        self.cones.set_apex(cone, apex);
        self.first.get_or_insert(Cell::Cone { colour: self.colour, face, apex });
        Some(apex)
    }

    /// Follows the red `edge` from the face for `apex` and the slot `behind`, to a cone or the hull.
    ///
    /// Two cones with no crossing between them are linked already.
    #[inline(always)]
    fn trace(&mut self, edge: HalfEdge, mut apex: VertexId, mut behind: u32) -> Option<FaceId> {
        let (red, blue, line) = (self.red, self.blue, self.red.line_of(edge));
        let (mut entry, mut end) = (None, red.ahead(edge, blue.side(apex)));
        // If the cone at the end is known from another of its edges, the trace ends at its apex and no sooner.
        let goal = end.and_then(|face| self.cones.apex(self.cones.cell(face, blue.side(apex))));
        while Some(apex) != goal
            && let Some(crossed) =
                self.pivot.crossing(&line, apex, entry, (red, end.filter(|_| goal.is_none())))
        {
            let (next, cell) = (blue.map.head(crossed), self.cells + self.crossings.len());
            self.crossings.push(Crossing { red: line.ends, blue: crossed, behind, ahead: RIM });
            if blue.side(next) != blue.side(apex) {
                end = red.ahead(edge, blue.side(next));
            }
            (apex, entry, behind) = (next, Some(blue.map.twin(crossed)), (cell << 2 | 2) as u32);
        }
        let face = end?;
        let slot = self.cones.slot(face, blue.side(apex), edge);
        if let Some(last) = self.crossings.last_mut() {
            last.ahead = select_unpredictable(entry.is_some(), slot, last.ahead);
        }
        self.entered[slot as usize >> 2] |= 1 << (slot & 3);
        self.cones.set_apex(slot >> 2, apex);
        self.reach(face);
        end
    }

    #[inline(always)]
    fn reach(&mut self, face: FaceId) {
        let unreached = self.visits[face.index()] == Visit::Unreached;
        self.visits[face.index()] = if unreached { Visit::Reached } else { self.visits[face.index()] };
        self.reached += usize::from(unreached);
        if unreached & (face < self.cursor) {
            self.behind.push(face);
        }
    }
}
