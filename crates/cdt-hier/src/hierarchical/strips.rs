//! Where a large region is cut into strips that threads can build apart.
//!
//! The strips are halves, quarters and so on of the recursion itself. They depend on the region
//! alone, so that the mesh and the order of its triangles are the same on any number of threads.

use std::ops::Range;

use planar_map::UnionFind;

use crate::graph::Graph;

/// The most strips that a region is cut into, but for rounding.
const MOST_STRIPS: u32 = 256;

/// The fewest vertices of a strip. Its map then stays in the second-level cache.
const LEAST_WIDTH: u32 = 1 << 15;

/// A map has fewer edges than this, since its half-edges are numbered by a `u32`.
const EDGE_LIMIT: usize = 1 << 31;

/// A run of vertices, and the edges that come to it or pass it from further left.
pub(super) struct Strip {
    pub(super) vertices: Range<u32>,
    /// Positions in the graph's edges, ascending.
    pub(super) entering: Vec<u32>,
    /// Room for the strip's own edges, and for its share of those that later merges add.
    pub(super) room: usize,
}

/// How finely a region may be cut.
#[derive(Clone, Copy)]
pub(super) struct CutLimits {
    /// The number of vertices of a *unit*, the narrowest strip. It is a power of two.
    pub(super) width: u32,
    /// How many edges a cut may cross. Each is sorted into the sweep line anew, and spliced by one
    /// thread.
    pub(super) most_crossed: u32,
}

impl CutLimits {
    /// The limits for a region of so many `vertices`.
    pub(super) fn new(vertices: usize) -> Self {
        let width = (vertices as u32 / MOST_STRIPS)
            .next_power_of_two()
            .max(LEAST_WIDTH);
        Self {
            width,
            most_crossed: width / 4,
        }
    }

    /// The strips of `graph` from left to right, unless it is better built whole.
    pub(super) fn strips(self, graph: &Graph) -> Option<Vec<Strip>> {
        let count = graph.points.len() as u32;
        if count < 2 * self.width {
            return None;
        }

        let units = (0..count)
            .step_by(self.width as usize)
            .map(|first| first..count.min(first + self.width));
        let censuses = work_share::map(units, |vertices| EdgeCensus::new(graph, vertices));

        // Cut i runs just before unit i.
        let crossed = self.count_crossed_edges(graph, &censuses);
        let mut cuts = vec![0];
        self.halve(0..censuses.len(), &crossed, &mut cuts);
        if cuts.len() == 1 {
            return None;
        }
        cuts.push(censuses.len());

        let mut strips = Vec::new();
        let mut entering: Vec<u32> = Vec::new();
        for &[first_unit, end_unit] in cuts.array_windows() {
            let censuses = &censuses[first_unit..end_unit];
            let vertices = first_unit as u32 * self.width..count.min(end_unit as u32 * self.width);

            // An edge that enters the strip, or leaves one of its units, may end within the strip.
            let leaving_units = censuses.iter().flat_map(|census| &census.leaving);
            let ends_beyond = |&edge: &u32| graph.edges[edge as usize].ends[1] >= vertices.end;
            let leaving = entering
                .iter()
                .chain(leaving_units)
                .copied()
                .filter(ends_beyond)
                .collect();

            let room = entering.len() + censuses.iter().map(EdgeCensus::room).sum::<usize>();
            strips.push(Strip {
                vertices,
                entering,
                room,
            });
            entering = leaving;
        }

        let room: usize = strips.iter().map(|strip| strip.room).sum();
        (room < EDGE_LIMIT).then_some(strips)
    }

    /// How many edges the cut before each unit would cross.
    fn count_crossed_edges(self, graph: &Graph, censuses: &[EdgeCensus]) -> Vec<u32> {
        let mut crossed = vec![0; censuses.len()];
        for &edge in censuses.iter().flat_map(|census| &census.leaving) {
            let ends = graph.edges[edge as usize].ends;
            let [tail_unit, head_unit] = ends.map(|end| (end / self.width) as usize);
            for count in &mut crossed[tail_unit + 1..=head_unit] {
                *count += 1;
            }
        }
        crossed
    }

    /// Appends the cuts within a run of `units`, in order. A run is halved as the recursion would
    /// halve it, unless that cut crosses too many edges.
    fn halve(self, units: Range<usize>, crossed: &[u32], cuts: &mut Vec<usize>) {
        if units.len() < 2 {
            return;
        }
        let middle = units.start + units.len().next_power_of_two() / 2;
        // A strip tells the numbers of the gaps at its left from vertices by their being below its
        // first vertex, so those gaps must not be too many.
        let first_vertex = middle as u32 * self.width;
        if crossed[middle] <= self.most_crossed.min(first_vertex - 1) {
            self.halve(units.start..middle, crossed, cuts);
            cuts.push(middle);
            self.halve(middle..units.end, crossed, cuts);
        }
    }
}

/// How much room in the map a run of vertices and the edges out of them need.
pub(super) struct EdgeCensus {
    /// The paper's N_E = 2 N_P + 3 N_VE + 2 N_H + 3 h - 3, which is 3 V - B + 3 (h + 1) - 6,
    /// without the 6.
    ///
    /// B counts the boundary edges. Rings that touch share vertices and may enclose further faces,
    /// so h + 1 is taken as the number of independent cycles of the boundary. That is exact for a
    /// valid polygon, and otherwise too much.
    pub(super) edges_within: usize,
    /// The edges whose heads lie beyond the run.
    leaving: Vec<u32>,
}

impl EdgeCensus {
    pub(super) fn new(graph: &Graph, vertices: Range<u32>) -> Self {
        let mut joined = UnionFind::new(vertices.len());
        let mut boundary = 0;
        let mut cycles = 0;
        let mut leaving = Vec::new();
        for position in graph.fans(vertices.clone()) {
            let edge = graph.edges[position];
            if edge.ends[1] >= vertices.end {
                leaving.push(position as u32);
            } else if edge.boundary {
                let [tail, head] = edge.ends.map(|end| end - vertices.start);
                boundary += 1;
                // An edge between vertices that are already connected closes a cycle.
                if !joined.unite(tail, head) {
                    cycles += 1;
                }
            }
        }
        let edges_within = (3 * vertices.len() + 3 * cycles).saturating_sub(boundary);
        Self {
            edges_within,
            leaving,
        }
    }

    /// The room for the run's edges. Each edge that leaves may close one more cycle, further right.
    fn room(&self) -> usize {
        self.edges_within + 3 * self.leaving.len()
    }
}
