//! Following each red edge through the blue diagram, from the cone at one end. This is all the
//! geometry of a mesh.
//!
//! The red triangles are cut into *parts*, each a run in memory, and a part is traced with no word
//! from any other. It finds one apex by Lemma 1, and each trace then ends at the apex of another
//! triangle. An edge between two parts belongs to the earlier one. All that is kept of a crossing
//! is its blue edge.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use circle_space::Triangulated;
use dt2d::{FaceId, HalfEdge, VertexId};
use geom_predicates::Sign;
use simplex_mesh::{BuildError, Control, RIM};

use crate::chart::Chart;
use crate::cones::{Cones, UNKNOWN};
use crate::diagram::{BLOCK, Diagram};
use crate::overlay::{Layer, Line};
use crate::passages::{Passage, Passages};
use crate::pivot::Pivot;
use crate::planar::Planar;

/// The crossings and triangles after which a part reports: about a millisecond's worth.
const REPORT: usize = 1 << 15;
/// A trace counts as long from this many crossings on. Tuned on uniform points and on contours.
const LONG: usize = 6;
/// What the search of a large face is charged, in tests of Lemma 1.
const SEARCH: u64 = 4;

/// The crossings of one red edge between two cones, or a cone and the hull.
#[derive(Clone, Copy)]
pub(crate) struct Trace {
    /// The tail and the head of the red edge.
    pub(crate) sites: [VertexId; 2],
    /// The slots of the cones before the first crossing and after the last, or [`RIM`].
    pub(crate) cones: [u32; 2],
    /// Where its crossings end among those of its part.
    end: u32,
}

/// What tracing found for a run of red triangles.
#[derive(Default)]
pub(crate) struct Part {
    pub(crate) faces: Range<u32>,
    /// The triangles that have no cone. Only planes that cross have any.
    pub(crate) coneless: Vec<FaceId>,
    /// The traces that have crossings.
    pub(crate) traces: Vec<Trace>,
    /// The blue edge of each crossing, out of the face that the trace leaves.
    pub(crate) crossed: Vec<HalfEdge>,
    pub(crate) tests: u64,
}

impl Part {
    /// The positions in [`Part::crossed`] of trace number `trace`.
    #[inline(always)]
    pub(crate) fn crossings(&self, trace: usize) -> Range<u32> {
        let start = self
            .traces
            .get(trace.wrapping_sub(1))
            .map_or(0, |before| before.end);
        start..self.traces[trace].end
    }
}

/// What tracing found.
pub(crate) struct Traced {
    pub(crate) parts: Vec<Part>,
    /// The apex of each red cone.
    pub(crate) apexes: Vec<VertexId>,
    /// If not, tracing was given up.
    pub(crate) is_within_allowance: bool,
}

/// Traces all red edges that have a cone, unless the costly searches take more than `allowance`
/// tests.
pub(crate) fn trace<C: Chart>(
    cones: &Cones<'_, C>,
    allowance: u64,
    control: &Control,
) -> Result<Traced, BuildError> {
    let count = cones.layer.planar.face_count() as u32;
    let diagram = Diagram::new(cones.other);
    let totals = Totals {
        allowance,
        control,
        faces: count,
        done: 0.into(),
        crossings: 0.into(),
        cost: 0.into(),
    };
    // The size rests on the input alone, so that the order of the cells does not depend on the
    // threads.
    let size = (8 * count.isqrt()).max(2048);
    let runs = (0..count)
        .step_by(size as usize)
        .map(|start| start..count.min(start + size));
    let mut apexes = vec![UNKNOWN; cones.cells().len()];
    let tasks = runs.zip(apexes.chunks_mut(cones.cells_of(0..size).len()));
    let parts = work_share::map(tasks, |(faces, apexes)| {
        Tracer::new(cones, &diagram, &totals, faces, apexes).run()
    });
    let parts = parts.into_iter().collect::<Result<_, _>>()?;
    Ok(Traced {
        parts,
        apexes,
        is_within_allowance: totals.is_within_allowance(),
    })
}

/// The counts of all parts together.
struct Totals<'a> {
    allowance: u64,
    control: &'a Control,
    faces: u32,
    done: AtomicU64,
    crossings: AtomicU64,
    cost: AtomicU64,
}

impl Totals<'_> {
    fn is_within_allowance(&self) -> bool {
        self.cost.load(Relaxed) <= self.allowance
    }
}

/// A part's own share of the [`Totals`].
#[derive(Clone, Copy, Default)]
struct Counts {
    done: usize,
    crossings: usize,
    cost: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Unreached,
    Reached,
    Done,
}

struct Tracer<'a, C: Chart> {
    red: &'a Layer<'a, C>,
    blue: &'a Layer<'a, C>,
    cones: &'a Cones<'a, C>,
    diagram: &'a Diagram<C>,
    pivot: Pivot<'a, C>,
    passages: Passages,
    part: Part,
    /// The apexes of the part's cones.
    apexes: &'a mut [VertexId],
    /// The number of the part's first cone.
    first_cone: u32,
    /// The vertices of the part's triangles.
    vertices: Vec<C::Vertex>,
    /// For each cone, a bit for each facet that a trace has come in through.
    entered: Vec<u8>,
    visits: Vec<Visit>,
    /// How many triangles have been reached, and how many of those are done.
    reached: usize,
    done: usize,
    /// The triangle that the pass through memory has come to, and those reached after it had passed
    /// them.
    cursor: FaceId,
    behind: Vec<FaceId>,
    prefetched: Vec<bool>,
    /// The tests that Lemma 1 has taken.
    located: u64,
    totals: &'a Totals<'a>,
    reported: Counts,
}

impl<'a, C: Chart> Tracer<'a, C> {
    fn new(
        cones: &'a Cones<'a, C>,
        diagram: &'a Diagram<C>,
        totals: &'a Totals<'a>,
        faces: Range<u32>,
        apexes: &'a mut [VertexId],
    ) -> Self {
        let red = cones.layer;
        let blue = cones.other;
        let cells = cones.cells_of(faces.clone());
        Self {
            red,
            blue,
            cones,
            diagram,
            pivot: Pivot::new(blue, diagram),
            passages: Passages::default(),
            apexes,
            first_cone: cells.start,
            vertices: faces
                .clone()
                .map(|face| red.chart.vertex(FaceId::new(face)))
                .collect(),
            entered: vec![0; cells.len()],
            visits: vec![Visit::Unreached; faces.len()],
            reached: 0,
            done: 0,
            cursor: FaceId::new(0),
            behind: Vec::new(),
            prefetched: vec![false; blue.planar.site_count() / BLOCK + 1],
            located: 0,
            totals,
            reported: Counts::default(),
            part: Part {
                traces: Vec::with_capacity(cells.len()),
                crossed: Vec::with_capacity(2 * cells.len()),
                faces,
                ..Part::default()
            },
        }
    }

    #[inline(never)]
    fn run(mut self) -> Result<Part, BuildError> {
        let faces = self.part.faces.clone();
        self.pivot
            .start_near(self.red.planar.triangle(FaceId::new(faces.start))[0]);
        // The first pass leaves a triangle that is not reached to its neighbours, unless there are
        // none to come.
        'passes: for is_last_pass in [false, true] {
            for face in faces.clone() {
                let state = self.visits[(face - faces.start) as usize];
                let can_wait = !is_last_pass && self.reached > self.done;
                if state == Visit::Done || (state == Visit::Unreached && can_wait) {
                    continue;
                }
                self.cursor = FaceId::new(face);
                let mut next = Some(self.cursor);
                while let Some(face) = next {
                    self.visit(face);
                    if self.is_report_due() && !self.report()? {
                        break 'passes;
                    }
                    next = self.behind.pop();
                }
            }
        }
        self.report()?;
        self.part.tests = self.pivot.tests;
        // The next part can use the rest.
        self.part.traces.shrink_to_fit();
        self.part.crossed.shrink_to_fit();
        Ok(self.part)
    }

    #[inline(always)]
    fn counts(&self) -> Counts {
        let cost = self.located + SEARCH * self.pivot.searches;
        Counts {
            done: self.done,
            crossings: self.part.crossed.len(),
            cost,
        }
    }

    #[inline(always)]
    fn is_report_due(&self) -> bool {
        let total = |counts: Counts| counts.done + counts.crossings + counts.cost as usize;
        total(self.counts()) > total(self.reported) + REPORT
    }

    /// Adds to the totals, and says whether tracing may go on.
    #[inline(never)]
    fn report(&mut self) -> Result<bool, BuildError> {
        let add = |total: &AtomicU64, more: u64| total.fetch_add(more, Relaxed) + more;
        let totals = self.totals;
        let now = self.counts();
        let before = std::mem::replace(&mut self.reported, now);
        let done = add(&totals.done, (now.done - before.done) as u64);
        let crossings = add(&totals.crossings, (now.crossings - before.crossings) as u64);
        add(&totals.cost, now.cost - before.cost);
        totals
            .control
            .report(crossings, Some(done as f64 / f64::from(totals.faces)))?;
        Ok(totals.is_within_allowance())
    }

    /// Finds the cones of the red `face`, and traces from their hinges that are still open.
    #[inline(always)]
    fn visit(&mut self, face: FaceId) {
        let planar = self.red.planar;
        let first_face = self.part.faces.start as usize;
        let state = std::mem::replace(&mut self.visits[face.index() - first_face], Visit::Done);
        self.reached += usize::from(state == Visit::Unreached);
        self.done += 1;

        let twins = planar.twins(face);
        let is_ours = |i: usize| u8::from(planar.row(twins[i]) >= first_face) << i;
        let ours = is_ours(0) | is_ours(1) | is_ours(2);
        for &side in &self.blue.occupied {
            let cone = (self.cones.cell(face, side) - self.first_cone) as usize;
            if self.apexes[cone] == UNKNOWN {
                let Some(apex) = self.locate(face, side) else {
                    // Its pencil has no empty circle, so it has no cone on the other side either.
                    self.part.coneless.push(face);
                    return;
                };
                self.apexes[cone] = apex;
            }
            let apex = self.apexes[cone];
            if !std::mem::replace(&mut self.prefetched[apex.index() / BLOCK], true) {
                self.diagram.prefetch(self.blue, apex.index() / BLOCK);
            }
            let mut open = ours & !self.entered[cone];
            while open != 0 {
                let position = open.trailing_zeros() as usize;
                self.trace(face, position, twins[position], side, apex);
                open &= open - 1;
            }
        }
    }

    /// The apex of a cone that no trace has reached.
    #[inline(never)]
    fn locate(&mut self, face: FaceId, side: Sign) -> Option<VertexId> {
        for twin in self.red.planar.twins(face) {
            if let Some(slot) = self.cones.slot_at(twin, side)
                && let Some(&apex) = self
                    .apexes
                    .get((slot >> 2).wrapping_sub(self.first_cone) as usize)
                && apex != UNKNOWN
            {
                self.pivot.remember(apex, side);
            }
        }
        let before = self.pivot.tests;
        let apex = self.pivot.apex(self.red, face, side);
        self.located += self.pivot.tests - before;
        apex
    }

    /// Follows side number `position` of `face`, whose twin is `twin`, from the cone with this
    /// `apex` on `side`.
    #[inline(always)]
    fn trace(
        &mut self,
        face: FaceId,
        position: usize,
        twin: HalfEdge,
        start: Sign,
        mut apex: VertexId,
    ) {
        let red = self.red;
        let blue = self.blue;
        // The half-edge of the triangle at which the trace will end, and the side of it.
        let mut facing = twin;
        let mut side = start;
        let mut end = self.end(facing, side);
        let before = self.part.crossed.len();

        // If the apex at the end is known from another edge, the trace ends there and no sooner.
        if apex != end.apex {
            let head = red.planar.origin(twin);
            let tail = red.planar.head(twin);
            let line = red.line(if side.is_positive() {
                [tail, head]
            } else {
                [head, tail]
            });
            let mut entry = None;
            let mut vertex = self.vertex_to_test(end);
            loop {
                let is_long = self.part.crossed.len() >= before + LONG;
                let Some(Passage {
                    exit,
                    twin: back,
                    next,
                }) = self.pass(&line, apex, entry, is_long)
                else {
                    break;
                };
                if let Some((face, vertex)) = &vertex
                    && !self
                        .pivot
                        .is_crossed_before(red, *face, vertex, [apex, next], side)
                {
                    break;
                }
                self.part.crossed.push(exit);
                apex = next;
                if apex == end.apex {
                    break;
                }
                entry = Some(back);
                if blue.side(apex) != side {
                    // The edge has passed through the red plane, and turns back towards the
                    // triangle that it left.
                    std::hint::cold_path();
                    side = blue.side(apex);
                    facing = if side == start {
                        twin
                    } else {
                        red.planar.sides(face)[position]
                    };
                    end = if side.is_zero() {
                        End::HULL
                    } else {
                        End {
                            apex: UNKNOWN,
                            ..self.end(facing, side)
                        }
                    };
                    vertex = self.vertex_to_test(end);
                }
            }
            if self.part.crossed.len() > before {
                let last = end.face.map_or(RIM, |end| {
                    self.cones.slot(end, side, red.planar.position(facing))
                });
                self.part.traces.push(Trace {
                    sites: line.ends,
                    cones: [self.cones.slot(face, start, position), last],
                    end: self.part.crossed.len() as u32,
                });
            }
        }
        if let Some(end) = end.face {
            self.arrive(end, red.planar.position(facing), side, apex);
        }
    }

    /// What is known of the cone on `side` of the triangle on the left of `facing`.
    #[inline(always)]
    fn end(&self, facing: HalfEdge, side: Sign) -> End {
        let Some(face) = self.red.planar.left_of(facing) else {
            return End::HULL;
        };
        let cone = self.cones.cell(face, side) - self.first_cone;
        End {
            face: Some(face),
            apex: self.apexes.get(cone as usize).copied().unwrap_or(UNKNOWN),
        }
    }

    /// The triangle and the vertex at which a trace ends, unless its apex is known or it goes on
    /// for ever.
    #[inline(always)]
    fn vertex_to_test(&self, end: End) -> Option<(FaceId, C::Vertex)> {
        let face = end.face.filter(|_| end.apex == UNKNOWN)?;
        match self
            .vertices
            .get(face.index() - self.part.faces.start as usize)
        {
            Some(&vertex) => Some((face, vertex)),
            None => Some((face, self.red.chart.vertex(face))),
        }
    }

    /// The way of `line` through the face for `site`, unless it stays there.
    #[inline(always)]
    fn pass(
        &mut self,
        line: &Line<'_, C>,
        site: VertexId,
        entry: Option<HalfEdge>,
        is_long: bool,
    ) -> Option<Passage> {
        let remembered = entry.filter(|_| is_long);
        if let Some(entry) = remembered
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
        if let Some(entry) = remembered {
            self.passages.insert(entry, passage);
        }
        Some(passage)
    }

    /// Notes that a trace has come to the cone on `side` of `face`, if that is in this part.
    #[inline(always)]
    fn arrive(&mut self, face: FaceId, position: usize, side: Sign, apex: VertexId) {
        let Some(visit) = self
            .visits
            .get_mut(face.index() - self.part.faces.start as usize)
        else {
            return;
        };
        let is_new = *visit == Visit::Unreached;
        *visit = if is_new { Visit::Reached } else { *visit };
        self.reached += usize::from(is_new);
        if is_new & (face < self.cursor) {
            self.behind.push(face);
        }
        let cone = (self.cones.cell(face, side) - self.first_cone) as usize;
        self.entered[cone] |= 1 << position;
        self.apexes[cone] = apex;
    }
}

/// The cone that a trace is heading for.
#[derive(Clone, Copy)]
struct End {
    face: Option<FaceId>,
    apex: VertexId,
}

impl End {
    const HULL: Self = Self {
        face: None,
        apex: UNKNOWN,
    };
}
