//! Pass 1: following the line of each red edge through the blue diagram. This is all the geometry
//! of a mesh.
//!
//! A line runs from the vertex for one red triangle to the vertex for its neighbour. It starts in
//! the blue face of the first cone's apex. Each blue edge that it crosses is a crossing, and the
//! face that it ends in gives the second cone's apex:
//!
//! ```text
//!        p     |     q     |     r          p, q, r: blue sites
//!     o--------x-----------x--------o       o: red vertices, whose cones have the apexes p and r
//!              |           |                x: crossings
//! ```
//!
//! So one apex is found by a search (Lemma 1 of Boissonnat, Cérézo, Devillers and Teillaud, 1991),
//! and the traces carry it from triangle to triangle. All that is kept of a crossing is its blue
//! edge.
//!
//! The red triangles are cut into *parts*, each a run in memory, which are traced independently.
//! An edge between two parts belongs to the earlier one.

use std::ops::Range;

use circle_space::Triangulated;
use dt2d::{FaceId, HalfEdge, VertexId};
use geom_predicates::Sign;
use simplex_mesh::{BuildError, Control};

use crate::chart::Chart;
use crate::cones::{Cones, UNKNOWN};
use crate::coordinates::{Coordinates, PREFETCH_BLOCK};
use crate::overlay::{EdgeLine, SectionDiagram};
use crate::part::{Trace, TracedPart};
use crate::passages::{Passage, Passages};
use crate::pivot::Pivot;
use crate::planar::Planar;
use crate::progress::{PartCounts, Totals};
use crate::slot::Slot;

/// The crossings, triangles and tests of searches after which a part reports: about a millisecond's
/// worth.
const REPORT_INTERVAL: usize = 1 << 15;
/// A trace counts as long from this many crossings on. Tuned on uniform points and on contours.
const LONG_TRACE: usize = 6;
/// The fewest triangles in a part, other than the last.
const MIN_PART_LEN: u32 = 2048;
/// What the bisection of a large face adds to the search cost, in tests of an apex search.
const BISECTION_COST: u64 = 4;

/// What tracing found.
pub(crate) struct Traced {
    pub(crate) parts: Vec<TracedPart>,
    /// The apex of each red cone.
    pub(crate) apexes: Vec<VertexId>,
    /// If this is false, tracing was given up, and the rest is incomplete.
    pub(crate) is_within_allowance: bool,
}

/// Traces all red edges that have a cone, unless the costly searches take more than `allowance`
/// tests.
pub(crate) fn trace<C: Chart>(
    cones: &Cones<'_, C>,
    allowance: u64,
    control: &Control,
) -> Result<Traced, BuildError> {
    let face_count = cones.diagram.planar.face_count() as u32;
    let coordinates = Coordinates::new(cones.other);
    let totals = Totals::new(face_count, allowance, control);

    // The length of a part depends on the input alone, so that the order of the cells does not
    // depend on the threads.
    let part_len = (8 * face_count.isqrt()).max(MIN_PART_LEN);
    let runs = (0..face_count)
        .step_by(part_len as usize)
        .map(|start| start..face_count.min(start + part_len));
    let cones_per_part = cones.cells_of(0..part_len).len();

    let mut apexes = vec![UNKNOWN; cones.cells().len()];
    let tasks = runs.zip(apexes.chunks_mut(cones_per_part));
    let parts = work_share::map(tasks, |(faces, apexes)| {
        Tracer::new(cones, &coordinates, &totals, faces, apexes).run()
    });
    Ok(Traced {
        parts: parts.into_iter().collect::<Result<_, _>>()?,
        apexes,
        is_within_allowance: totals.is_within_allowance(),
    })
}

/// How far a red triangle has come.
#[derive(Clone, Copy, PartialEq)]
enum FaceState {
    Unreached,
    /// A trace has ended at one of its cones, whose apex is therefore known.
    Reached,
    /// Its edges are traced.
    Done,
}

/// A set of the three edges of a triangle, by their positions.
#[derive(Clone, Copy, Default)]
struct EdgeSet(u8);

impl EdgeSet {
    #[inline(always)]
    fn from_fn(contains: impl Fn(usize) -> bool) -> Self {
        let bit = |position: usize| u8::from(contains(position)) << position;
        Self(bit(0) | bit(1) | bit(2))
    }

    #[inline(always)]
    fn insert(&mut self, position: usize) {
        self.0 |= 1 << position;
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// Removes and returns the lowest position.
    #[inline(always)]
    fn pop(&mut self) -> Option<usize> {
        if self.0 == 0 {
            return None;
        }
        let position = self.0.trailing_zeros() as usize;
        self.0 &= self.0 - 1;
        Some(position)
    }
}

/// The cone that a trace is heading for.
#[derive(Clone, Copy)]
struct Destination {
    /// Its triangle. A line that goes to infinity has none.
    face: Option<FaceId>,
    /// Its apex, or [`UNKNOWN`].
    apex: VertexId,
}

impl Destination {
    const HULL: Self = Self {
        face: None,
        apex: UNKNOWN,
    };
}

/// The state of the tracing of one part.
struct Tracer<'a, C: Chart> {
    red: &'a SectionDiagram<'a, C>,
    blue: &'a SectionDiagram<'a, C>,
    cones: &'a Cones<'a, C>,
    blue_coordinates: &'a Coordinates<C>,
    pivot: Pivot<'a, C>,
    passages: Passages,
    part: TracedPart,
    /// The apexes of the part's cones.
    apexes: &'a mut [VertexId],
    /// The number of the part's first cone.
    first_cone: u32,
    /// The vertices of the part's triangles.
    vertices: Vec<C::Vertex>,
    /// For each cone, the edges along which a trace has come in. They need no trace of their own.
    entered: Vec<EdgeSet>,
    states: Vec<FaceState>,
    /// How many triangles have been reached, and how many of those are done.
    reached: usize,
    done: usize,
    /// The triangle that the scan through memory has come to.
    cursor: FaceId,
    /// The triangles that were reached after the scan had passed them.
    behind: Vec<FaceId>,
    /// Which blocks of blue sites have been prefetched.
    prefetched: Vec<bool>,
    /// The tests that the searches for apexes have taken.
    locate_tests: u64,
    totals: &'a Totals<'a>,
    reported: PartCounts,
}

impl<'a, C: Chart> Tracer<'a, C> {
    fn new(
        cones: &'a Cones<'a, C>,
        blue_coordinates: &'a Coordinates<C>,
        totals: &'a Totals<'a>,
        faces: Range<u32>,
        apexes: &'a mut [VertexId],
    ) -> Self {
        let red = cones.diagram;
        let blue = cones.other;
        let cells = cones.cells_of(faces.clone());
        Self {
            red,
            blue,
            cones,
            blue_coordinates,
            pivot: Pivot::new(blue, blue_coordinates),
            passages: Passages::default(),
            apexes,
            first_cone: cells.start,
            vertices: faces
                .clone()
                .map(|face| red.chart.vertex(FaceId::new(face)))
                .collect(),
            entered: vec![EdgeSet::default(); cells.len()],
            states: vec![FaceState::Unreached; faces.len()],
            reached: 0,
            done: 0,
            cursor: FaceId::new(0),
            behind: Vec::new(),
            prefetched: vec![false; blue.planar.site_count() / PREFETCH_BLOCK + 1],
            locate_tests: 0,
            totals,
            reported: PartCounts::default(),
            part: TracedPart {
                traces: Vec::with_capacity(cells.len()),
                crossed: Vec::with_capacity(2 * cells.len()),
                faces,
                ..TracedPart::default()
            },
        }
    }

    #[inline(never)]
    fn run(mut self) -> Result<TracedPart, BuildError> {
        let faces = self.part.faces.clone();
        let [first_corner, ..] = self.red.planar.triangle(FaceId::new(faces.start));
        self.pivot.start_near(first_corner);

        // A triangle that no trace has reached costs a search. So the first scan skips it as long
        // as a reached triangle is waiting, whose traces may yet lead to it. The second takes the
        // rest.
        'scans: for is_last_scan in [false, true] {
            for face in faces.clone() {
                let state = self.states[(face - faces.start) as usize];
                let can_wait = !is_last_scan && self.reached > self.done;
                if state == FaceState::Done || (state == FaceState::Unreached && can_wait) {
                    continue;
                }

                // Visit this triangle, and then all those behind the cursor that it leads to.
                self.cursor = FaceId::new(face);
                let mut next = Some(self.cursor);
                while let Some(face) = next {
                    self.visit(face);
                    if self.is_report_due() {
                        self.report()?;
                        if !self.totals.is_within_allowance() {
                            break 'scans;
                        }
                    }
                    next = self.behind.pop();
                }
            }
        }
        self.report()?;
        self.part.tests = self.pivot.tests;

        // The next part can use the memory that is left over.
        self.part.traces.shrink_to_fit();
        self.part.crossed.shrink_to_fit();
        Ok(self.part)
    }

    #[inline(always)]
    fn counts(&self) -> PartCounts {
        PartCounts {
            done: self.done,
            crossings: self.part.crossed.len(),
            search_cost: self.locate_tests + BISECTION_COST * self.pivot.bisections,
        }
    }

    #[inline(always)]
    fn is_report_due(&self) -> bool {
        self.counts().effort() > self.reported.effort() + REPORT_INTERVAL
    }

    /// Adds what was done since the last report to the totals.
    #[inline(never)]
    fn report(&mut self) -> Result<(), BuildError> {
        let now = self.counts();
        let before = std::mem::replace(&mut self.reported, now);
        self.totals.add(before, now)
    }

    /// The position of `face` in the part's arrays. For a face of a later part it is out of range.
    #[inline(always)]
    fn local_face(&self, face: FaceId) -> usize {
        face.index() - self.part.faces.start as usize
    }

    /// As [`Self::local_face`], for the cone on `side` of `face`.
    #[inline(always)]
    fn local_cone(&self, face: FaceId, side: Sign) -> usize {
        (self.cones.cell(face, side) - self.first_cone) as usize
    }

    /// Finds the cones of the red `face`, and traces from those of their hinges that are still
    /// open.
    #[inline(always)]
    fn visit(&mut self, face: FaceId) {
        let local = self.local_face(face);
        let state = std::mem::replace(&mut self.states[local], FaceState::Done);
        self.reached += usize::from(state == FaceState::Unreached);
        self.done += 1;

        // An edge that is shared with an earlier part is traced by that part.
        let planar = self.red.planar;
        let twins = planar.twins(face);
        let first_face = self.part.faces.start as usize;
        let owned = EdgeSet::from_fn(
            #[inline(always)]
            |position| planar.row(twins[position]) >= first_face,
        );

        for &side in &self.blue.occupied {
            let cone = self.local_cone(face, side);
            if self.apexes[cone] == UNKNOWN {
                let Some(apex) = self.locate(face, side) else {
                    // No sphere through the triangle is empty, so the other side has no cone
                    // either.
                    self.part.coneless.push(face);
                    return;
                };
                self.apexes[cone] = apex;
            }
            let apex = self.apexes[cone];
            self.prefetch_around(apex);

            let mut open = owned.without(self.entered[cone]);
            while let Some(position) = open.pop() {
                self.trace(face, position, twins[position], side, apex);
            }
        }
    }

    /// Prefetches the block of the blue `site`, unless this part has done so before.
    #[inline(always)]
    fn prefetch_around(&mut self, site: VertexId) {
        let block = site.index() / PREFETCH_BLOCK;
        let was_prefetched = std::mem::replace(&mut self.prefetched[block], true);
        if !was_prefetched {
            self.blue_coordinates.prefetch(self.blue, block);
        }
    }

    /// Searches for the apex of a cone that no trace has reached.
    #[inline(never)]
    fn locate(&mut self, face: FaceId, side: Sign) -> Option<VertexId> {
        // The apex of a neighbour in this part is a good start. For a neighbour in an earlier part
        // the index wraps out of range.
        for twin in self.red.planar.twins(face) {
            let Some(slot) = self.cones.slot_at(twin, side) else {
                continue;
            };
            let neighbour = slot.cell().wrapping_sub(self.first_cone) as usize;
            if let Some(&apex) = self.apexes.get(neighbour)
                && apex != UNKNOWN
            {
                self.pivot.set_hint(apex, side);
            }
        }

        let tests_before = self.pivot.tests;
        let apex = self.pivot.apex(self.red, face, side);
        self.locate_tests += self.pivot.tests - tests_before;
        apex
    }

    /// Follows the line of edge number `position` of `face`, whose twin is `twin`. It starts from
    /// the cone on `start_side`, which has this `apex`.
    #[inline(always)]
    fn trace(
        &mut self,
        face: FaceId,
        position: usize,
        twin: HalfEdge,
        start_side: Sign,
        mut apex: VertexId,
    ) {
        let red = self.red;
        let blue = self.blue;
        // The trace is in the face of `apex`. It heads for the cone on `side` of the triangle on
        // the left of `facing`.
        let mut facing = twin;
        let mut side = start_side;
        let mut destination = self.destination(facing, side);

        // If both cones are known to have one apex, the line stays in one face and crosses nothing.
        if apex != destination.apex {
            let first_crossing = self.part.crossed.len();
            let head = red.planar.origin(twin);
            let tail = red.planar.head(twin);
            // The diagram of the negative side is a mirror image. Reversing the edge there makes
            // the line lead away from `face` on both sides.
            let ends = if side.is_positive() {
                [tail, head]
            } else {
                [head, tail]
            };
            let line = red.line(ends);
            let mut entry = None;
            let mut end_vertex = self.vertex_to_test(destination);
            loop {
                // Find where the line, if it went on for ever, would leave the face.
                let is_long = self.part.crossed.len() >= first_crossing + LONG_TRACE;
                let Some(passage) = self.pass(&line, apex, entry, is_long) else {
                    break;
                };

                // The line may reach its end vertex first.
                let blue_edge = [apex, passage.next];
                if let Some((end_face, vertex)) = &end_vertex
                    && !self
                        .pivot
                        .is_crossed_before(red, *end_face, vertex, blue_edge, side)
                {
                    break;
                }

                // It crosses into the next face. If the last apex is known from another edge, the
                // trace ends in the face of that apex and no sooner.
                self.part.crossed.push(passage.exit);
                apex = passage.next;
                if apex == destination.apex {
                    break;
                }
                entry = Some(passage.twin);

                // The blue edge has passed through the red plane. The cells around a red edge form
                // a cycle, whose halves on the two sides of that plane project onto the same line.
                // The trace now follows the other half, and so runs back along the line.
                if blue.side(apex) != side {
                    std::hint::cold_path();
                    side = blue.side(apex);
                    facing = if side == start_side {
                        twin
                    } else {
                        let edges = red.planar.sides(face);
                        edges[position]
                    };
                    destination = self.destination_after_turn(facing, side);
                    end_vertex = self.vertex_to_test(destination);
                }
            }

            if self.part.crossed.len() > first_crossing {
                let last_cone = match destination.face {
                    Some(end_face) => self.cones.slot(end_face, side, red.planar.position(facing)),
                    None => Slot::NONE,
                };
                self.part.traces.push(Trace {
                    sites: line.ends,
                    cones: [self.cones.slot(face, start_side, position), last_cone],
                    end: self.part.crossed.len() as u32,
                });
            }
        }

        if let Some(end_face) = destination.face {
            self.arrive(end_face, red.planar.position(facing), side, apex);
        }
    }

    /// What is known of the cone on `side` of the triangle on the left of `facing`.
    #[inline(always)]
    fn destination(&self, facing: HalfEdge, side: Sign) -> Destination {
        let Some(face) = self.red.planar.left_of(facing) else {
            return Destination::HULL;
        };
        let apex = self.apexes.get(self.local_cone(face, side));
        Destination {
            face: Some(face),
            apex: apex.copied().unwrap_or(UNKNOWN),
        }
    }

    /// The destination of a trace that has just changed to `side` of the red plane.
    #[inline(always)]
    fn destination_after_turn(&self, facing: HalfEdge, side: Sign) -> Destination {
        // A site on the common line is the apex of no cone.
        if side.is_zero() {
            return Destination::HULL;
        }
        // The trace may already be in the face of the last apex, where it would not be noticed. So
        // the apex counts as unknown, and the end vertex is tested.
        Destination {
            apex: UNKNOWN,
            ..self.destination(facing, side)
        }
    }

    /// The triangle and the vertex at which a trace ends. There is nothing to test if the line goes
    /// to infinity, or if the last apex is known.
    #[inline(always)]
    fn vertex_to_test(&self, destination: Destination) -> Option<(FaceId, C::Vertex)> {
        let face = destination.face?;
        if destination.apex != UNKNOWN {
            return None;
        }
        match self.vertices.get(self.local_face(face)) {
            Some(&vertex) => Some((face, vertex)),
            // The triangle is in a later part.
            None => Some((face, self.red.chart.vertex(face))),
        }
    }

    /// The way of `line` through the face for `site`, unless it stays there.
    #[inline(always)]
    fn pass(
        &mut self,
        line: &EdgeLine<'_, C>,
        site: VertexId,
        entry: Option<HalfEdge>,
        is_long: bool,
    ) -> Option<Passage> {
        // Only long traces use the cache of passages.
        let cache_key = if is_long { entry } else { None };
        if let Some(entry) = cache_key
            && let Some(passage) = self.passages.get(entry)
            && self.pivot.leaves_by(passage.exit, passage.twin, line)
        {
            return Some(passage);
        }
        let exit = self.pivot.way_out(line, site, entry)?;
        let passage = Passage {
            exit,
            twin: self.blue.planar.twin(exit),
            next: self.blue.planar.head(exit),
        };
        if let Some(entry) = cache_key {
            self.passages.insert(entry, passage);
        }
        Some(passage)
    }

    /// Notes that a trace has come to the cone on `side` of `face`, if that is in this part.
    #[inline(always)]
    fn arrive(&mut self, face: FaceId, position: usize, side: Sign, apex: VertexId) {
        let local = self.local_face(face);
        let Some(state) = self.states.get_mut(local) else {
            return;
        };

        // This is written without branches on `is_new`.
        let is_new = *state == FaceState::Unreached;
        *state = if is_new { FaceState::Reached } else { *state };
        self.reached += usize::from(is_new);
        if is_new & (face < self.cursor) {
            self.behind.push(face);
        }

        let cone = self.local_cone(face, side);
        self.entered[cone].insert(position);
        self.apexes[cone] = apex;
    }
}
