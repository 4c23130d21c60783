//! Where a large region is cut into strips that threads can build apart.
//!
//! The strips are halves, quarters and so on of the recursion itself. They depend on the region
//! alone, so that the mesh and the order of its triangles are the same on any number of threads.

use std::ops::Range;

use planar_map::UnionFind;

use crate::graph::Graph;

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
pub(super) struct Cuts {
    /// The vertices of the narrowest strip: a power of two.
    pub(super) width: u32,
    /// How many edges a cut may cross. Each is sorted into the sweep line anew, and spliced by one
    /// thread.
    pub(super) most_crossed: u32,
}

impl Cuts {
    /// Strips whose maps stay in the second-level cache, unless that would make more than 256.
    pub(super) fn new(vertices: usize) -> Self {
        let width = (vertices as u32 / 256).next_power_of_two().max(1 << 15);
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
        let narrowest = (0..count)
            .step_by(self.width as usize)
            .map(|low| low..count.min(low + self.width));
        let surveys = work_share::map(narrowest, |vertices| Survey::new(graph, vertices));

        // Cut i runs before the ith of the narrowest strips.
        let mut crossed = vec![0; surveys.len()];
        for &edge in surveys.iter().flat_map(|survey| &survey.leaving) {
            for count in crossed[self.crossed_by(graph, edge)].iter_mut() {
                *count += 1;
            }
        }
        let mut cuts = vec![0];
        self.halve(0..surveys.len(), &crossed, &mut cuts);
        if cuts.len() == 1 {
            return None;
        }
        cuts.push(surveys.len());

        let mut strips = Vec::new();
        let mut entering: Vec<u32> = Vec::new();
        for pair in cuts.windows(2) {
            let surveys = &surveys[pair[0]..pair[1]];
            let vertices = pair[0] as u32 * self.width..count.min(pair[1] as u32 * self.width);
            let outward = entering
                .iter()
                .chain(surveys.iter().flat_map(|survey| &survey.leaving));
            let leaving = outward
                .copied()
                .filter(|&edge| graph.edges[edge as usize].ends[1] >= vertices.end)
                .collect();
            let room = entering.len() + surveys.iter().map(Survey::room).sum::<usize>();
            strips.push(Strip {
                vertices,
                entering,
                room,
            });
            entering = leaving;
        }
        // Half-edges are numbered by a `u32`.
        (strips.iter().map(|strip| strip.room).sum::<usize>() < 1 << 31).then_some(strips)
    }

    fn crossed_by(self, graph: &Graph, edge: u32) -> Range<usize> {
        let [tail, head] = graph.edges[edge as usize]
            .ends
            .map(|end| (end / self.width) as usize);
        tail + 1..head + 1
    }

    /// Appends the cuts within a run of the narrowest strips, as deep as the recursion's cuts cross
    /// few edges.
    fn halve(self, run: Range<usize>, crossed: &[u32], cuts: &mut Vec<usize>) {
        if run.len() < 2 {
            return;
        }
        let middle = run.start + run.len().next_power_of_two() / 2;
        // A strip names the gaps at its left by numbers below its first vertex, so there must be
        // enough of those.
        if crossed[middle] <= self.most_crossed.min(middle as u32 * self.width - 1) {
            self.halve(run.start..middle, crossed, cuts);
            cuts.push(middle);
            self.halve(middle..run.end, crossed, cuts);
        }
    }
}

/// What the edges out of a run of vertices ask of the map.
pub(super) struct Survey {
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

impl Survey {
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
                cycles += usize::from(!joined.unite(tail, head));
            }
        }
        let edges_within = (3 * vertices.len() + 3 * cycles).saturating_sub(boundary);
        Self {
            edges_within,
            leaving,
        }
    }

    /// An edge that leaves may close one more cycle, further right.
    fn room(&self) -> usize {
        self.edges_within + 3 * self.leaving.len()
    }
}
