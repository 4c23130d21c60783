//! From a facet to the cell beyond it.
//!
//! A hinge (ab, c) is a piece of the line for ab, inside the other diagram's convex face for c. It
//! ends in one of two ways. The line leaves that face through the edge for some cd, and the next
//! cell is the crossing abcd. Or the line first reaches its own end, the vertex for a triangle abx,
//! and the next cell is the cone abxc.
//!
//! ```text
//!            +------------+  negative
//!           /              \
//!   -------x------- c ------x------->    the line for ab
//!     entry \              / exit
//!            +------------+  positive
//! ```
//!
//! The edges of the face are dual to the *star* of c: the half-edges out of c. The exit is the one
//! whose left vertex is on the negative side of the line, and whose right vertex is on the positive
//! side. A short scan finds it in a small face. A large face is searched by bisection, and the exit
//! is remembered with the entry. Lines do not cross each other inside a face, so a face of m edges
//! has O(m) pairs of an entry and an exit. If the lines come to each entry in their order along it,
//! all the searches together take O(n log n).

use circle_space::Triangulated;
use dt2d::{FaceId, HalfEdge, VertexId};
use geom_predicates::exact::{difference, dot};
use geom_predicates::{Point3, Sign, orient2d, ties};
use rustc_hash::FxHashMap;

use crate::cell::{Cell, Facet};
use crate::chart::Chart;
use crate::coordinates::Coordinates;
use crate::overlay::{EdgeLine, Overlay, SectionDiagram};
use crate::planar::Planar;

/// How many edges of a star are scanned before it counts as large.
const SCAN_LIMIT: u64 = 16;

/// The search of one diagram's faces, with what it remembers.
pub(crate) struct Pivot<'a, C: Chart> {
    pub(crate) diagram: &'a SectionDiagram<'a, C>,
    vertices: &'a [C::Vertex],
    sites: &'a [C::Site],
    /// The other diagram's vertex at which a line last ended. It is kept since all the hinges along
    /// a line test the same one.
    last_end: Option<(FaceId, C::Vertex)>,
    /// Large stars, each cut into its [`half_turns`].
    stars: FxHashMap<VertexId, [Vec<HalfEdge>; 2]>,
    /// The last two exits for each entry into a large face: a sweep may come along an edge from
    /// both ends.
    exits: FxHashMap<HalfEdge, [HalfEdge; 2]>,
    /// Where the next search for an apex starts, on the negative side and on the positive.
    hints: [Option<VertexId>; 2],
    pub(crate) tests: u64,
    /// How many times a large face was bisected.
    pub(crate) bisections: u64,
}

impl<'a, C: Chart> Pivot<'a, C> {
    pub(crate) fn new(diagram: &'a SectionDiagram<'a, C>, coordinates: &'a Coordinates<C>) -> Self {
        Self {
            diagram,
            vertices: &coordinates.vertices,
            sites: &coordinates.sites,
            last_end: None,
            stars: FxHashMap::default(),
            exits: FxHashMap::default(),
            hints: [None; 2],
            tests: 0,
            bisections: 0,
        }
    }

    /// The edge through which `line` leaves the face for `site`, unless it ends first, at the
    /// vertex for the triangle `end` of its own diagram.
    #[inline(always)]
    fn crossing(
        &mut self,
        line: &EdgeLine<'_, C>,
        site: VertexId,
        entry: Option<HalfEdge>,
        end: Option<FaceId>,
    ) -> Option<HalfEdge> {
        let exit = self.way_out(line, site, entry)?;
        let Some(face) = end else { return Some(exit) };

        let vertex = match self.last_end {
            Some((known, vertex)) if known == face => vertex,
            _ => {
                let vertex = line.diagram.chart.vertex(face);
                self.last_end = Some((face, vertex));
                vertex
            }
        };
        let ends = [site, self.diagram.planar.head(exit)];
        let side = self.diagram.side(site);
        let is_crossed = self.is_crossed_before(line.diagram, face, &vertex, ends, side);
        is_crossed.then_some(exit)
    }

    /// Whether a line of the `other` diagram crosses the edge between `ends` before it ends at
    /// `vertex`, for `face`.
    ///
    /// The first of the ends is on `side`.
    #[inline(always)]
    pub(crate) fn is_crossed_before(
        &mut self,
        other: &SectionDiagram<'_, C>,
        face: FaceId,
        vertex: &C::Vertex,
        ends: [VertexId; 2],
        side: Sign,
    ) -> bool {
        self.tests += 1;
        if let Some(from) = self.sites.get(ends[0].index())
            && let Some(to) = self.sites.get(ends[1].index())
        {
            // An edge walked the other way has its sides exchanged.
            let [from, to] =
                std::hint::select_unpredictable(side.is_positive(), [from, to], [to, from]);
            let edge = C::edge(from, to);
            if C::is_on(Sign::Positive, &edge, vertex) {
                return true;
            } else if C::is_on(Sign::Negative, &edge, vertex) {
                return false;
            }
        }
        // The filter could not decide, or has no coordinates.
        other.exactly_beside(face, self.diagram, ends) == side
    }

    /// The site of this diagram that makes a cone on `side` of the `other` diagram's `face`.
    pub(crate) fn apex(
        &mut self,
        other: &SectionDiagram<'_, C>,
        face: FaceId,
        side: Sign,
    ) -> Option<VertexId> {
        if !self.diagram.occupied.contains(&side) {
            return None;
        }
        let hint = self.hints[usize::from(side.is_positive())];
        let search = self.diagram.chart.locate(&other.chart, face, side, hint);
        self.tests += search.tests;

        let apex = search.apex?;
        self.set_hint(apex, side);
        Some(apex)
    }

    /// Sets the hint on each side to the site nearest to `place`, among a sample of about √n / 2.
    pub(crate) fn start_near(&mut self, place: Point3) {
        let planar = self.diagram.planar;
        let count = planar.site_count();
        let sample = (0..count as u32).step_by(2 * count.isqrt() + 1);
        let mut least_by_side = [f64::INFINITY; 2];
        for site in sample.map(VertexId::new) {
            let offset = difference(&planar.place(site), &place);
            let squared_distance = dot(&offset, &offset);
            let side = self.diagram.side(site);
            let least = &mut least_by_side[usize::from(side.is_positive())];
            if !side.is_zero() && squared_distance < *least {
                *least = squared_distance;
                self.set_hint(site, side);
            }
        }
    }

    /// Starts the next search for an apex on `side` from `site`.
    #[inline]
    pub(crate) fn set_hint(&mut self, site: VertexId, side: Sign) {
        self.hints[usize::from(side.is_positive())] = Some(site);
    }

    /// The edge through which `line` leaves the face for `site`, having come in through `entry`.
    #[inline(always)]
    pub(crate) fn way_out(
        &mut self,
        line: &EdgeLine<'_, C>,
        site: VertexId,
        entry: Option<HalfEdge>,
    ) -> Option<HalfEdge> {
        let planar = self.diagram.planar;
        // The fast path scans for the place where the vertices change from positive to negative.
        let found = match entry {
            // The line came in with the vertex on the left of `entry` on its positive side.
            Some(entry) if planar.left_of(entry).is_some() => {
                self.first_on(Sign::Negative, entry, line)
            }
            // That vertex is at infinity.
            Some(_) => None,
            // The line starts in this face, so a positive vertex must be found first.
            None => match self.first_on(Sign::Positive, planar.outgoing(site)?, line) {
                Some(edge) => self.first_on(Sign::Negative, edge, line),
                None => None,
            },
        };
        if found.is_some() {
            found
        } else {
            self.way_out_in_general(line, site, entry)
        }
    }

    /// The first edge counterclockwise after `edge` whose left vertex is on `side` of `line`.
    ///
    /// It gives up at a vertex that is at infinity or has no coordinates, and in a large face.
    #[inline(always)]
    fn first_on(
        &mut self,
        side: Sign,
        mut edge: HalfEdge,
        line: &EdgeLine<'_, C>,
    ) -> Option<HalfEdge> {
        let planar = self.diagram.planar;
        let vertices = self.vertices;
        for step in 1..SCAN_LIMIT + 1 {
            edge = planar.turn_left(edge);
            let face = planar.row(edge);
            let vertex = vertices.get(face)?;
            if C::is_on(-side, &line.carrier, vertex) {
                continue;
            }
            let face = FaceId::new(face as u32);
            if C::is_on(side, &line.carrier, vertex)
                || self.diagram.exactly_beside(face, line.diagram, line.ends) == side
            {
                self.tests += step;
                return Some(edge);
            }
        }
        None
    }

    /// Whether `line` leaves a face through `edge`, whose twin is `twin`.
    #[inline(always)]
    pub(crate) fn leaves_by(
        &mut self,
        edge: HalfEdge,
        twin: HalfEdge,
        line: &EdgeLine<'_, C>,
    ) -> bool {
        if let Some(left) = self.vertices.get(self.diagram.planar.row(edge))
            && let Some(right) = self.vertices.get(self.diagram.planar.row(twin))
            && C::is_on(Sign::Negative, &line.carrier, left)
            && C::is_on(Sign::Positive, &line.carrier, right)
        {
            self.tests += 2;
            return true;
        }
        let ends = [
            self.side_of_left_vertex(edge, line),
            self.side_of_left_vertex(twin, line),
        ];
        self.is_exit_between(edge, line, ends)
    }

    /// [`Pivot::way_out`] for a face that may be unbounded or large.
    #[inline(never)]
    fn way_out_in_general(
        &mut self,
        line: &EdgeLine<'_, C>,
        site: VertexId,
        entry: Option<HalfEdge>,
    ) -> Option<HalfEdge> {
        let planar = self.diagram.planar;
        // Going counterclockwise, the left vertex of one edge is the right vertex of the next.
        let first;
        let mut right;
        if let Some(entry) = entry {
            first = planar.turn_left(entry);
            right = planar.left_of(entry).map(|_| Sign::Positive);
        } else {
            first = planar.outgoing(site)?;
            right = self.side_of_left_vertex(planar.twin(first), line);
        }

        let mut edge = first;
        for _ in 0..SCAN_LIMIT {
            let left = self.side_of_left_vertex(edge, line);
            if self.is_exit_between(edge, line, [left, right]) {
                return Some(edge);
            }
            right = left;
            edge = planar.turn_left(edge);
            if edge == first {
                return None;
            }
        }
        self.way_out_of_large(line, site, entry.unwrap_or(first))
    }

    /// The side of `line` that the vertex on the left of `edge` is on, unless it is at infinity.
    #[inline(always)]
    fn side_of_left_vertex(&mut self, edge: HalfEdge, line: &EdgeLine<'_, C>) -> Option<Sign> {
        self.tests += 1;
        if let Some(vertex) = self.vertices.get(self.diagram.planar.row(edge)) {
            if C::is_on(Sign::Positive, &line.carrier, vertex) {
                return Some(Sign::Positive);
            } else if C::is_on(Sign::Negative, &line.carrier, vertex) {
                return Some(Sign::Negative);
            }
        }
        let face = self.diagram.planar.left_of(edge)?;
        Some(self.diagram.exactly_beside(face, line.diagram, line.ends))
    }

    /// Whether `line` leaves through `edge`, whose left and right vertices are on these sides of
    /// it. `None` is a vertex at infinity.
    #[inline(always)]
    fn is_exit_between(
        &self,
        edge: HalfEdge,
        line: &EdgeLine<'_, C>,
        ends: [Option<Sign>; 2],
    ) -> bool {
        match ends {
            [Some(left), Some(right)] => left.is_negative() & right.is_positive(),
            // No finite vertex rules it out, so the direction of the unbounded edge decides.
            [Some(Sign::Negative) | None, Some(Sign::Positive) | None] => {
                self.diagram.faces_line(edge, line)
            }
            _ => false,
        }
    }

    fn is_way_out(&mut self, edge: HalfEdge, line: &EdgeLine<'_, C>) -> bool {
        self.leaves_by(edge, self.diagram.planar.twin(edge), line)
    }

    /// [`Pivot::way_out`] for a large face. It tries the exits of the last two lines that came in
    /// through `entry`, and the edges beside the last of them, before it bisects.
    #[inline(never)]
    fn way_out_of_large(
        &mut self,
        line: &EdgeLine<'_, C>,
        site: VertexId,
        entry: HalfEdge,
    ) -> Option<HalfEdge> {
        let [last, older] = self.exits.get(&entry).copied().unwrap_or([entry; 2]);
        if self.is_way_out(last, line) {
            return Some(last);
        }
        let near = [
            older,
            self.diagram.planar.turn_left(last),
            self.diagram.planar.turn_right(last),
        ];
        let exit = near
            .into_iter()
            .find(|&edge| self.is_way_out(edge, line))
            .or_else(|| self.bisect(line, site))?;
        self.exits.insert(entry, [exit, last]);
        Some(exit)
    }

    /// Finds the exit from the face for `site` in O(log n) tests, once its star is sorted.
    fn bisect(&mut self, line: &EdgeLine<'_, C>, site: VertexId) -> Option<HalfEdge> {
        self.bisections += 1;
        // The star is taken out of the table for the search, which borrows all of `self`.
        let halves = match self.stars.remove(&site) {
            Some(halves) => halves,
            None => half_turns(self.diagram, site),
        };
        let exit = halves
            .iter()
            .find_map(|half| self.bisect_half_turn(line, half));
        self.stars.insert(site, halves);
        exit
    }

    /// The exit of `line`, if it is among the edges of `half`.
    fn bisect_half_turn(&mut self, line: &EdgeLine<'_, C>, half: &[HalfEdge]) -> Option<HalfEdge> {
        let diagram = self.diagram;
        let &first = half.first()?;
        self.tests += u64::from(half.len().ilog2() + 2);

        // In a half turn, the edges that face the line are a run at one end.
        let first_faces = diagram.faces_line(first, line);
        let change = half.partition_point(|&edge| diagram.faces_line(edge, line) == first_faces);
        let facing = if first_faces {
            &half[..change]
        } else {
            &half[change..]
        };

        // Along that run the vertices change side once.
        let is_before_exit =
            |&edge: &HalfEdge| self.side_of_left_vertex(edge, line) == Some(Sign::Positive);
        let &edge = facing.get(facing.partition_point(is_before_exit))?;
        self.is_way_out(edge, line).then_some(edge)
    }
}

/// The star of `site`, counterclockwise, in two runs of less than a half turn each.
fn half_turns<C: Chart>(diagram: &SectionDiagram<'_, C>, site: VertexId) -> [Vec<HalfEdge>; 2] {
    let point = |edge: HalfEdge| diagram.planar.place(diagram.planar.head(edge));
    let centre = diagram.planar.place(site);
    let axis = diagram.planar.axis();
    // The sites that outrank the centre lie in an open half-plane, with one ray of its boundary.
    let outranks_centre = |&edge: &HalfEdge| ties::outranks(&point(edge), &centre);
    let (later, earlier): (Vec<_>, Vec<_>) = diagram.planar.star(site).partition(outranks_centre);
    [later, earlier].map(|mut half| {
        half.sort_by(|&a, &b| {
            orient2d([centre, point(b), point(a)].map(|p| axis.project(p))).into()
        });
        half
    })
}

impl<C: Chart> Overlay<'_, C> {
    /// The cell beyond `facet`, unless it is on the hull. `pivots` are those of the two diagrams.
    #[inline]
    pub(crate) fn beyond(&self, facet: Facet, pivots: &mut [Pivot<'_, C>; 2]) -> Option<Cell> {
        match facet {
            Facet::Base { colour, face, side } => {
                let apex = pivots[1 - colour].apex(&self.diagrams[colour], face, side)?;
                Some(Cell::Cone { colour, face, apex })
            }
            Facet::Hinge {
                colour,
                edge,
                apex,
                entry,
            } => {
                let diagram = &self.diagrams[colour];
                let end = diagram.ahead(edge, self.diagrams[1 - colour].side(apex));
                let line = diagram.line_of(edge);
                match pivots[1 - colour].crossing(&line, apex, entry, end) {
                    Some(exit) if colour == 0 => Some(Cell::Crossing([edge, exit])),
                    Some(exit) => Some(Cell::Crossing([exit, edge])),
                    None => end.map(|face| Cell::Cone { colour, face, apex }),
                }
            }
        }
    }
}
