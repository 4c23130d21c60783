//! What an editor keeps of a region, and the mesh that is read from it.

use cdt_edit::Cdt;
use geom_predicates::ties;
use planar_map::VertexId;
use rustc_hash::{FxHashMap, FxHashSet};
use site_order::Duplicate;

use crate::insertion::Cover;
use crate::region::{Edge, place};
use crate::triangles::Triangles;
use crate::{Algorithm, Constraint, Region, RegionMesh};

/// A region, with the constrained triangulation of its hull.
#[derive(Clone, Debug)]
pub(crate) struct Editor<const D: usize> {
    pub(super) region: Region<D>,
    pub(super) cdt: Cdt,
    pub(super) cover: Cover,
    /// The vertex of each point.
    pub(super) vertices: Vec<VertexId>,
    /// The first point at each vertex.
    pub(super) names: Vec<u32>,
    /// Vertices that edits have taken out, for reuse.
    pub(super) free_vertices: Vec<VertexId>,
    /// For each edge that the region has more than once, how many more times.
    pub(super) repeats: FxHashMap<[VertexId; 2], u32>,
}

/// An edge of a region, between vertices.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Link {
    /// The lesser first.
    pub(super) ends: [VertexId; 2],
    pub(super) boundary: bool,
}

impl Link {
    /// `None` if `edge` has no length.
    #[inline]
    pub(super) fn of(edge: &Edge, vertices: &[VertexId]) -> Option<Self> {
        let [a, b] = edge.ends.map(|end| vertices[end as usize]);
        (a != b).then_some(Self {
            ends: [a.min(b), a.max(b)],
            boundary: edge.boundary,
        })
    }
}

impl<const D: usize> Editor<D> {
    /// Whether `link` is a constraint of the triangulation.
    pub(super) fn has_link(&self, link: Link) -> bool {
        let edge = self.cdt.map().edge_between(link.ends[0], link.ends[1]);
        edge.is_some_and(|edge| self.cdt.is_fixed(edge))
    }

    /// The mesh of the region, which has these `triangles`.
    pub(super) fn mesh(&self, triangles: Triangles, work: u64) -> RegionMesh<D> {
        let firsts = (0..).zip(&self.vertices).map(|(index, vertex)| Duplicate {
            index,
            first: self.names[vertex.index()],
        });
        let mut mesh = RegionMesh {
            points: self.region.points.clone(),
            cells: triangles.cells,
            neighbours: triangles.neighbours,
            depths: triangles.depths,
            constraints: self.constraints(),
            duplicates: firsts.filter(|point| point.index != point.first).collect(),
            algorithm: Algorithm::Insertion,
            work,
            ..RegionMesh::default()
        };
        mesh.complete_from_duplicates();
        mesh
    }

    /// The region's edges that are sides of triangles, each once.
    fn constraints(&self) -> Vec<Constraint> {
        let mut constraints = Vec::with_capacity(self.region.edges.len());
        let mut listed_repeats = FxHashSet::default();
        for edge in &self.region.edges {
            let Some(link) = Link::of(edge, &self.vertices) else {
                continue;
            };
            let is_repeated = self.repeats.contains_key(&link.ends);
            // One side of a boundary edge is In, so it needs no search, unless a repeat cancels it.
            let is_used =
                (link.boundary && !is_repeated) || self.cover.has_side(&self.cdt, link.ends);
            if !is_used {
                continue;
            }
            if is_repeated && !listed_repeats.insert(link.ends) {
                continue;
            }

            let mut ends = edge
                .ends
                .map(|end| self.names[self.vertices[end as usize].index()]);
            let [from, to] = edge
                .ends
                .map(|end| place(&self.region.points[end as usize]));
            if ties::outranks(&from, &to) {
                ends.reverse();
            }
            constraints.push(Constraint {
                ends,
                source: edge.ends,
            });
        }
        constraints
    }
}
