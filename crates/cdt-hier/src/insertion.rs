//! The Delaunay triangulation of the vertices, with the edges put in one by one.
//!
//! An edge removes those that it crosses. The polygon on each side is then filled again, from the new edge
//! outward, by the corner whose circle is empty. For k corners that takes up to k² steps. The edges go in at
//! random, so that the early ones shield the later ones from long crossings. Last, a flood from outside finds what
//! is In.

use geom_predicates::{Point2, Sign, orient2d, ties};
use planar_map::{End, HalfEdge, VertexId};
use rand_pcg::{Pcg64Mcg, rand_core::Rng};

use crate::graph::{Graph, Tangled};
use crate::marked::{FIXED, Marked, NO_EDGE, OUT};

/// Marks both halves of an edge that parts In from Out.
const BOUNDARY: u8 = 4;
/// Marks a half-edge whose face the flood has reached.
const REACHED: u8 = 8;

/// Triangulates what is inside the boundary edges if `bounded`, and otherwise the convex hull.
///
/// Also returns the graph's vertex for each of the map's. Gives up once the edges have cost more than `budget`.
pub(crate) fn triangulate(
    graph: &Graph,
    bounded: bool,
    budget: u64,
) -> Result<Option<(Marked, Vec<u32>)>, Tangled> {
    let delaunay = dt2d::triangulate(&graph.points).expect("the points were checked");
    let Some(outer) = delaunay.outer_edge().filter(|_| delaunay.dimension() == 2) else {
        return Ok(Some(Default::default()));
    };
    let (work, (map, order)) = (delaunay.work(), delaunay.into_map());
    let mut vertices = vec![VertexId::new(0); order.len()];
    order.iter().zip(map.vertices()).for_each(|(&at, vertex)| vertices[at as usize] = vertex);
    let marked = Marked::new(map, graph.edges.len());
    let mut inserter =
        Inserter { graph, order: &order, marked, budget, sides: Default::default(), tasks: Vec::new() };
    let ends = |edge: usize| graph.edges[edge].ends.map(|end| vertices[end as usize]);
    let (mut missing, mut random) = (Vec::new(), Pcg64Mcg::new(0x5eed));
    inserter.marked.halves.resize(graph.edges.len(), NO_EDGE);
    for edge in 0..graph.edges.len() {
        match inserter.find(ends(edge)) {
            Some(half) => inserter.fix(edge, half),
            None => missing.push(edge),
        }
    }
    while !missing.is_empty() {
        let edge = missing.swap_remove(random.next_u32() as usize % missing.len());
        let Some(half) = inserter.insert(ends(edge))? else { return Ok(None) };
        inserter.fix(edge, half);
    }
    let mut marked = inserter.marked;
    marked.work += work;
    flood(&mut marked, outer, bounded);
    Ok(Some((marked, order)))
}

struct Inserter<'a> {
    graph: &'a Graph,
    order: &'a [u32],
    marked: Marked,
    budget: u64,
    /// The half-edges around the cavity: on the right of the new edge, and on its left.
    sides: [Vec<HalfEdge>; 2],
    /// Polygons to fill: a base, and the range of a side that closes it.
    tasks: Vec<(HalfEdge, usize, usize)>,
}

impl Inserter<'_> {
    /// The half-edge from `a` to `b`, if it is there.
    fn find(&mut self, [a, b]: [VertexId; 2]) -> Option<HalfEdge> {
        let (map, work) = (&self.marked.map, &mut self.marked.work);
        // Both ends are searched in step, so that a vertex of great degree costs nothing.
        map.star(a).zip(map.star(b)).inspect(|_| *work += 1).find_map(|(from_a, from_b)| {
            (map.head(from_a) == b)
                .then_some(from_a)
                .or_else(|| (map.head(from_b) == a).then(|| map.twin(from_b)))
        })
    }

    /// Records that `half` is the graph's `edge`.
    fn fix(&mut self, edge: usize, half: HalfEdge) {
        let mark = if self.graph.edges[edge].boundary { FIXED | BOUNDARY } else { FIXED };
        self.marked.mark(half, mark);
        self.marked.mark(self.marked.map.twin(half), mark);
        self.marked.halves[edge] = half;
    }

    /// Makes the half-edge from `a` to `b`, unless the budget runs out.
    fn insert(&mut self, [a, b]: [VertexId; 2]) -> Result<Option<HalfEdge>, Tangled> {
        if let Some(half) = self.find([a, b]) {
            return Ok(Some(half));
        }
        self.dig([a, b])?;
        let [right, left] = &self.sides;
        let half = self.marked.map.insert_edge(End::Before(right[0]), End::Before(left[0]));
        let filled = self.fill(self.marked.map.twin(half), 0) && self.fill(half, 1);
        Ok(filled.then_some(half))
    }

    /// Removes the edges that cross the segment, and lists the sides of that cavity counterclockwise.
    ///
    /// ```text
    ///        q
    ///      / ^ \
    ///    a - | - - -> b
    ///      \ | /
    ///        p
    /// ```
    fn dig(&mut self, [a, b]: [VertexId; 2]) -> Result<(), Tangled> {
        let line = [self.point(a), self.point(b)];
        let side = |inserter: &Self, vertex| orient2d([line[0], line[1], inserter.point(vertex)]);
        let (map, mut turns) = (&self.marked.map, 0);
        // If no triangle at `a` holds the direction, the segment runs along an edge and through its end.
        let ap = map.star(a).inspect(|_| turns += 1).find(|&ap| {
            side(self, map.head(ap)).is_negative() && side(self, map.origin(map.prev(ap))).is_positive()
        });
        let ap = ap.ok_or(Tangled)?;
        let mut pq = map.next(ap);
        self.sides.iter_mut().for_each(Vec::clear);
        self.sides[0].push(ap);
        self.sides[1].push(map.prev(ap));
        self.marked.work += turns;
        loop {
            let map = &self.marked.map;
            let (pr, rq) = (map.next(map.twin(pq)), map.prev(map.twin(pq)));
            let r = map.origin(rq);
            if self.marked.has(pq, FIXED) {
                return Err(Tangled);
            }
            let turn = if r == b { Sign::Zero } else { side(self, r) };
            self.marked.map.remove_edge(pq);
            self.marked.work += 1;
            match turn {
                Sign::Negative => self.sides[0].push(pr),
                Sign::Positive => self.sides[1].push(rq),
                Sign::Zero if r != b => return Err(Tangled),
                Sign::Zero => {
                    self.sides[0].push(pr);
                    self.sides[1].push(rq);
                    self.sides[1].reverse();
                    return Ok(());
                }
            }
            pq = if turn.is_negative() { rq } else { pr };
        }
    }

    /// Triangulates the polygon of `base` and one of the sides, and says whether the budget sufficed.
    fn fill(&mut self, base: HalfEdge, side: usize) -> bool {
        self.tasks.push((base, 0, self.sides[side].len()));
        while let Some((base, start, end)) = self.tasks.pop() {
            self.marked.work += (end - start) as u64;
            if self.marked.work > self.budget {
                return false;
            }
            let (map, chain) = (&self.marked.map, &self.sides[side]);
            let corner = |i: usize| self.point(map.origin(chain[i]));
            let (u, v) = (self.point(map.origin(base)), corner(start));
            let best = (start + 2..end).fold(start + 1, |best, i| {
                let better = corner(i) != corner(best)
                    && ties::in_circle([u, v, corner(best)], corner(i)).is_positive();
                if better { i } else { best }
            });
            let (first, apex, map) = (chain[start], End::Before(chain[best]), &mut self.marked.map);
            if best - start > 1 {
                self.tasks.push((map.insert_edge(apex, End::Before(first)), start, best));
            }
            if end - best > 1 {
                self.tasks.push((map.insert_edge(End::Before(base), apex), best, end));
            }
        }
        true
    }

    #[inline]
    fn point(&self, vertex: VertexId) -> Point2 {
        self.graph.point(self.order[vertex.index()])
    }
}

/// Marks the faces that an even number of boundary edges part from `outer`, or only that one if not `bounded`.
fn flood(marked: &mut Marked, outer: HalfEdge, bounded: bool) {
    let Marked { map, marks, islands, .. } = marked;
    if !bounded {
        return map.boundary(outer).for_each(|edge| marks[edge.index()] |= OUT);
    }
    let (mut seeds, mut stack, mut rings) = (vec![outer], Vec::new(), 0u32);
    while !seeds.is_empty() {
        let mark = if rings.is_multiple_of(2) { REACHED | OUT } else { REACHED };
        for seed in std::mem::take(&mut seeds) {
            if mark == REACHED && rings > 1 && marks[seed.index()] & REACHED == 0 {
                islands.push((seed, rings / 2));
            }
            stack.push(seed);
            while let Some(first) = stack.pop() {
                if marks[first.index()] & REACHED != 0 {
                    continue;
                }
                for edge in map.boundary(first) {
                    marks[edge.index()] |= mark;
                    match marks[map.twin(edge).index()] & (REACHED | BOUNDARY) {
                        0 => stack.push(map.twin(edge)),
                        BOUNDARY => seeds.push(map.twin(edge)),
                        _ => {}
                    }
                }
            }
        }
        rings += 1;
    }
}
