//! The Delaunay triangulation of the vertices, with the edges put in one by one by `cdt-edit`.
//!
//! The edges go in in random order, so that the early ones keep the later ones from crossing many
//! triangles. Last, a flood from outside finds what is In: the [`Cover`].

mod cover;

use cdt_edit::{Cdt, FIXED, Obstacle};
use geom_predicates::Axis;
use planar_map::{HalfEdge, VertexId};
use rand_pcg::{Pcg64Mcg, rand_core::Rng};
use simplex_mesh::BuildError;
use site_order::Sites;

pub(crate) use self::cover::{BOUNDARY, Cover};
use crate::graph::Graph;
use crate::watch::{Failure, Watch};

/// The steps after which the progress is reported: a few milliseconds' worth.
const REPORT_WORK: u64 = 1 << 17;

/// The constrained triangulation of the hull of a graph.
pub(crate) struct Inserted {
    pub(crate) cdt: Cdt,
    /// For each vertex of the graph, its vertex here.
    pub(crate) vertices: Vec<VertexId>,
}

/// Triangulates the hull of `graph`. Gives up once the edges have cost more than `budget`.
pub(crate) fn triangulate(
    graph: &Graph,
    budget: u64,
    watch: &Watch,
) -> Result<Option<Inserted>, Failure> {
    // The vertices are inserted in an order of their own, and numbered in that order.
    let all_vertices = (0..graph.points.len() as u32).collect();
    let order = Sites::among(all_vertices, |vertex| graph.point(vertex)).order;
    let sites = order.iter().map(|&vertex| graph.point(vertex));
    // The hull may have more triangles than the region, so the limit does not apply to it.
    let control = watch.for_part().max_cells(u64::MAX);
    let cdt = Cdt::of_sites(sites, Axis::Z, &control);
    if matches!(cdt, Err(BuildError::Stopped)) {
        watch.stop();
    }

    let mut inserted = Inserted {
        cdt: cdt?,
        vertices: vec![VertexId::new(0); order.len()],
    };
    // Vertex 0 is the ghost.
    for (vertex, &at) in (1..).map(VertexId::new).zip(&order) {
        inserted.vertices[at as usize] = vertex;
    }

    if inserted.cdt.has_triangles() && !inserted.fix_edges(graph, budget, watch)? {
        return Ok(None);
    }
    watch.pass(graph.points.len())?;
    Ok(Some(inserted))
}

impl Inserted {
    /// For each vertex here, the first input point at it.
    pub(crate) fn names(&self, graph: &Graph) -> Vec<u32> {
        let mut names = vec![u32::MAX; self.cdt.map().vertex_limit()];
        for (vertex, &name) in self.vertices.iter().zip(&graph.names) {
            names[vertex.index()] = name;
        }
        names
    }

    /// The ends of the graph's edge at `position`.
    pub(crate) fn ends(&self, graph: &Graph, position: usize) -> [VertexId; 2] {
        graph.edges[position]
            .ends
            .map(|end| self.vertices[end as usize])
    }

    /// Puts in the edges of `graph`, and says whether the `budget` sufficed.
    fn fix_edges(&mut self, graph: &Graph, budget: u64, watch: &Watch) -> Result<bool, Failure> {
        // Edges that are there already are fixed first, so that no later insertion removes them.
        let mut missing = Vec::new();
        for position in 0..graph.edges.len() {
            let [a, b] = self.ends(graph, position);
            match self.cdt.map().edge_between(a, b) {
                Some(edge) => self.fix(graph, position, edge),
                None => missing.push(position),
            }
        }

        let limit = budget.saturating_add(self.cdt.work());
        let mut next_report = 0;
        let mut random = Pcg64Mcg::new(0x5eed);
        while !missing.is_empty() {
            if self.cdt.work() >= next_report {
                next_report = self.cdt.work() + REPORT_WORK;
                watch.report()?;
            }
            let position = missing.swap_remove(random.next_u32() as usize % missing.len());
            match self.cdt.connect(self.ends(graph, position), limit) {
                Ok(edge) => self.fix(graph, position, edge),
                Err(Obstacle::Budget) => return Ok(false),
                Err(Obstacle::Vertex(_) | Obstacle::Edge(_)) => return Err(Failure::Tangled),
            }
            self.cdt.map_mut().clear_journal();
        }
        Ok(true)
    }

    /// Marks `edge` as the graph's edge at `position`.
    fn fix(&mut self, graph: &Graph, position: usize, edge: HalfEdge) {
        let mark = if graph.edges[position].boundary {
            FIXED | BOUNDARY
        } else {
            FIXED
        };
        self.cdt.map_mut().set_mark(edge, mark);
    }
}
