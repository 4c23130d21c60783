//! From a facet to the cell beyond it.
//!
//! A hinge (ab, c) is a piece of the diagram's edge for ab, inside the other diagram's convex face
//! for c. It ends where it leaves that face, through the edge for some cd, or at its own end, the
//! vertex for a triangle abx.
//!
//! The way out is the edge of c's star that has a vertex on each side of the line, in the right
//! order. A short scan finds it in a small face. A large face is searched by bisection, and the
//! answer is kept with the way in. Lines do not cross each other inside a face, so a face of m
//! edges has O(m) pairs of ways in and out. If the lines come to each way in by their order along
//! it, all the searches together take O(n log n).

use circle_space::Triangulated;
use dt2d::{FaceId, HalfEdge, VertexId};
use geom_predicates::exact::{difference, dot};
use geom_predicates::{Point3, Sign, orient2d, ties};
use rustc_hash::FxHashMap;

use crate::cell::{Cell, Facet};
use crate::chart::Chart;
use crate::diagram::Diagram;
use crate::overlay::{Layer, Line, Overlay};
use crate::planar::Planar;

/// How many edges of a star are scanned before it counts as large.
const SCAN: u64 = 16;

/// The search of one layer's faces, with what it remembers.
pub(crate) struct Pivot<'a, C: Chart> {
    pub(crate) layer: &'a Layer<'a, C>,
    vertices: &'a [C::Vertex],
    sites: &'a [C::Site],
    /// The other layer's vertex at which a line last ended.
    end: Option<(FaceId, C::Vertex)>,
    /// Large stars, each cut into the half turn of later sites and the half turn of earlier ones.
    stars: FxHashMap<VertexId, [Vec<HalfEdge>; 2]>,
    /// The last two ways out for each way in: a sweep may come along an edge from both ends.
    exits: FxHashMap<HalfEdge, [HalfEdge; 2]>,
    /// The last apex found on each side.
    hints: [Option<VertexId>; 2],
    pub(crate) tests: u64,
    pub(crate) searches: u64,
}

impl<'a, C: Chart> Pivot<'a, C> {
    pub(crate) fn new(layer: &'a Layer<'a, C>, diagram: &'a Diagram<C>) -> Self {
        Self {
            layer,
            vertices: &diagram.vertices,
            sites: &diagram.sites,
            end: None,
            stars: FxHashMap::default(),
            exits: FxHashMap::default(),
            hints: [None; 2],
            tests: 0,
            searches: 0,
        }
    }

    /// The edge out of `site` that `line`, of the `other` layer, crosses before it ends at the
    /// vertex for `end`.
    #[inline(always)]
    pub(crate) fn crossing(
        &mut self,
        line: &Line<'_, C>,
        site: VertexId,
        entry: Option<HalfEdge>,
        (other, end): (&Layer<'_, C>, Option<FaceId>),
    ) -> Option<HalfEdge> {
        let exit = self.way_out(line, site, entry)?;
        let Some(face) = end else { return Some(exit) };
        let vertex = match self.end {
            Some((known, vertex)) if known == face => vertex,
            _ => self.end.insert((face, other.chart.vertex(face))).1,
        };
        if self.is_crossed_before(
            other,
            face,
            &vertex,
            [site, self.layer.planar.head(exit)],
            self.layer.side(site),
        ) {
            Some(exit)
        } else {
            None
        }
    }

    /// Whether a line of the `other` layer crosses the edge between `ends` before it ends at
    /// `vertex`, for `face`.
    ///
    /// The first of the ends is on `side`.
    #[inline(always)]
    pub(crate) fn is_crossed_before(
        &mut self,
        other: &Layer<'_, C>,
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
        other.exactly_beside(face, self.layer, ends) == side
    }

    /// The site of this layer that makes a cone on `side` of the `other` layer's `face`.
    pub(crate) fn apex(
        &mut self,
        other: &Layer<'_, C>,
        face: FaceId,
        side: Sign,
    ) -> Option<VertexId> {
        if !self.layer.occupied.contains(&side) {
            return None;
        }
        let (apex, tests) = self.layer.chart.locate(
            &other.chart,
            face,
            side,
            self.hints[usize::from(side.is_positive())],
        );
        self.tests += tests;
        apex.inspect(|&apex| self.remember(apex, side))
    }

    /// Starts the next search for an apex on each side from the nearest to `place` of a sample of
    /// the sites.
    pub(crate) fn start_near(&mut self, place: Point3) {
        let planar = self.layer.planar;
        let count = planar.site_count();
        let mut least = [f64::INFINITY; 2];
        for site in (0..count as u32)
            .step_by(2 * count.isqrt() + 1)
            .map(VertexId::new)
        {
            let offset = difference(&planar.place(site), &place);
            let side = self.layer.side(site);
            let least = &mut least[usize::from(side.is_positive())];
            if !side.is_zero() && dot(&offset, &offset) < *least {
                *least = dot(&offset, &offset);
                self.remember(site, side);
            }
        }
    }

    /// Starts the next search for an apex on `side` from `site`.
    #[inline]
    pub(crate) fn remember(&mut self, site: VertexId, side: Sign) {
        self.hints[usize::from(side.is_positive())] = Some(site);
    }

    /// The edge through which `line` leaves the face for `site`, having come in through `entry`.
    #[inline(always)]
    pub(crate) fn way_out(
        &mut self,
        line: &Line<'_, C>,
        site: VertexId,
        entry: Option<HalfEdge>,
    ) -> Option<HalfEdge> {
        let planar = self.layer.planar;
        let found = match entry {
            // The line came in with the vertex on the left of `entry` on its positive side.
            Some(entry) if planar.left_of(entry).is_some() => {
                self.first_on(Sign::Negative, entry, line)
            }
            Some(_) => None,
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
    /// It gives up at a vertex that is at infinity or not worked out, and in a large face.
    #[inline(always)]
    fn first_on(&mut self, side: Sign, mut edge: HalfEdge, line: &Line<'_, C>) -> Option<HalfEdge> {
        let planar = self.layer.planar;
        let vertices = self.vertices;
        for step in 1..SCAN + 1 {
            edge = planar.turn_left(edge);
            let face = planar.row(edge);
            let vertex = vertices.get(face)?;
            if C::is_on(-side, &line.carrier, vertex) {
                continue;
            }
            if C::is_on(side, &line.carrier, vertex)
                || self
                    .layer
                    .exactly_beside(FaceId::new(face as u32), line.layer, line.ends)
                    == side
            {
                self.tests += step;
                return Some(edge);
            }
        }
        None
    }

    /// Whether `line` leaves a face through `edge`, whose twin is `twin`.
    #[inline(always)]
    pub(crate) fn leaves_by(&mut self, edge: HalfEdge, twin: HalfEdge, line: &Line<'_, C>) -> bool {
        if let Some(left) = self.vertices.get(self.layer.planar.row(edge))
            && let Some(right) = self.vertices.get(self.layer.planar.row(twin))
            && C::is_on(Sign::Negative, &line.carrier, left)
            && C::is_on(Sign::Positive, &line.carrier, right)
        {
            self.tests += 2;
            return true;
        }
        let ends = [self.left_of(edge, line), self.left_of(twin, line)];
        self.parts(edge, line, ends)
    }

    /// [`Pivot::way_out`] for a face that may be unbounded or large.
    #[inline(never)]
    fn way_out_in_general(
        &mut self,
        line: &Line<'_, C>,
        site: VertexId,
        entry: Option<HalfEdge>,
    ) -> Option<HalfEdge> {
        let planar = self.layer.planar;
        let (first, mut right) = match entry {
            Some(entry) => (
                planar.turn_left(entry),
                planar.left_of(entry).map(|_| Sign::Positive),
            ),
            None => planar
                .outgoing(site)
                .map(|first| (first, self.left_of(planar.twin(first), line)))?,
        };
        let mut edge = first;
        for _ in 0..SCAN {
            let left = self.left_of(edge, line);
            if self.parts(edge, line, [left, right]) {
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
    fn left_of(&mut self, edge: HalfEdge, line: &Line<'_, C>) -> Option<Sign> {
        self.tests += 1;
        if let Some(vertex) = self.vertices.get(self.layer.planar.row(edge)) {
            if C::is_on(Sign::Positive, &line.carrier, vertex) {
                return Some(Sign::Positive);
            } else if C::is_on(Sign::Negative, &line.carrier, vertex) {
                return Some(Sign::Negative);
            }
        }
        Some(
            self.layer
                .exactly_beside(self.layer.planar.left_of(edge)?, line.layer, line.ends),
        )
    }

    /// Whether `line` leaves through `edge`, whose ends are on these sides of it.
    #[inline(always)]
    fn parts(&self, edge: HalfEdge, line: &Line<'_, C>, ends: [Option<Sign>; 2]) -> bool {
        match ends {
            [Some(left), Some(right)] => left.is_negative() & right.is_positive(),
            [Some(Sign::Negative) | None, Some(Sign::Positive) | None] => {
                self.layer.faces_line(edge, line)
            }
            _ => false,
        }
    }

    fn is_way_out(&mut self, edge: HalfEdge, line: &Line<'_, C>) -> bool {
        self.leaves_by(edge, self.layer.planar.twin(edge), line)
    }

    #[inline(never)]
    fn way_out_of_large(
        &mut self,
        line: &Line<'_, C>,
        site: VertexId,
        entry: HalfEdge,
    ) -> Option<HalfEdge> {
        let [last, older] = self.exits.get(&entry).copied().unwrap_or([entry; 2]);
        if self.is_way_out(last, line) {
            return Some(last);
        }
        let near = [
            older,
            self.layer.planar.turn_left(last),
            self.layer.planar.turn_right(last),
        ];
        let exit = near
            .into_iter()
            .find(|&edge| self.is_way_out(edge, line))
            .or_else(|| self.search(line, site))?;
        self.exits.insert(entry, [exit, last]);
        Some(exit)
    }

    /// In a half turn, the edges that face the line are a run at one end. Along it the vertices
    /// change side once.
    fn search(&mut self, line: &Line<'_, C>, site: VertexId) -> Option<HalfEdge> {
        let layer = self.layer;
        self.searches += 1;
        let halves = self
            .stars
            .remove(&site)
            .unwrap_or_else(|| half_turns(layer, site));
        let exit = halves
            .iter()
            .filter(|half| !half.is_empty())
            .find_map(|half| {
                self.tests += u64::from(half.len().ilog2() + 2);
                let leading = layer.faces_line(half[0], line);
                let (front, back) = half.split_at(
                    half.partition_point(|&edge| layer.faces_line(edge, line) == leading),
                );
                let run = if leading { front } else { back };
                let at =
                    run.partition_point(|&edge| self.left_of(edge, line) == Some(Sign::Positive));
                run.get(at)
                    .copied()
                    .filter(|&edge| self.is_way_out(edge, line))
            });
        self.stars.insert(site, halves);
        exit
    }
}

/// The star of `site`, counterclockwise, in two runs of less than a half turn each.
fn half_turns<C: Chart>(layer: &Layer<'_, C>, site: VertexId) -> [Vec<HalfEdge>; 2] {
    let point = |edge: HalfEdge| layer.planar.place(layer.planar.head(edge));
    let centre = layer.planar.place(site);
    let axis = layer.planar.axis();
    let halves: (Vec<_>, _) = layer
        .planar
        .star(site)
        .partition(|&edge| ties::outranks(&point(edge), &centre));
    <[_; 2]>::from(halves).map(|mut half| {
        half.sort_by(|&a, &b| {
            orient2d([centre, point(b), point(a)].map(|p| axis.project(p))).into()
        });
        half
    })
}

impl<C: Chart> Overlay<'_, C> {
    /// The cell beyond `facet`, unless it is on the hull. `pivots` are those of the two layers.
    #[inline]
    pub(crate) fn beyond(&self, facet: Facet, pivots: &mut [Pivot<'_, C>; 2]) -> Option<Cell> {
        match facet {
            Facet::Base { colour, face, side } => pivots[1 - colour]
                .apex(&self.layers[colour], face, side)
                .map(|apex| Cell::Cone { colour, face, apex }),
            Facet::Hinge {
                colour,
                edge,
                apex,
                entry,
            } => {
                let layer = &self.layers[colour];
                let end = layer.ahead(edge, self.layers[1 - colour].side(apex));
                match pivots[1 - colour].crossing(&layer.line_of(edge), apex, entry, (layer, end)) {
                    Some(other) => Some(Cell::Crossing(if colour == 0 {
                        [edge, other]
                    } else {
                        [other, edge]
                    })),
                    None => end.map(|face| Cell::Cone { colour, face, apex }),
                }
            }
        }
    }
}
