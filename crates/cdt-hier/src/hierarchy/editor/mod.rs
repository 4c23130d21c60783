//! A region's triangulation, kept so that a small change of the region is an edit of it.
//!
//! The new region is compared with the old in one quick pass. Only the triangles near what differs
//! are touched, and mostly only their entries in the mesh. An editor takes no edges that cross or
//! pass through a point. It then gives up, as it does on a large change, and the region is built
//! anew.

mod difference;

use cdt_edit::{Cdt, Place};
use geom_predicates::ties;
use planar_map::{HalfEdge, VertexId};
use rustc_hash::{FxHashMap, FxHashSet};
use site_order::Duplicate;

pub(super) use self::difference::is_small_change;
use self::difference::{Difference, Elements, Link};
use crate::build::complete_from_duplicates;
use crate::graph::Graph;
use crate::insertion::{self, BOUNDARY, Cover};
use crate::region::place;
use crate::triangles::Triangles;
use crate::watch::Watch;
use crate::{Algorithm, Constraint, Region, RegionMesh};

/// The steps for each point that the first build may spend on the edges.
const BUILD_BUDGET: u64 = 32;

#[derive(Clone, Debug)]
pub(super) struct Editor<const D: usize> {
    region: Region<D>,
    cdt: Cdt,
    cover: Cover,
    /// The vertex of each point, and the first point at each vertex.
    vertices: Vec<VertexId>,
    names: Vec<u32>,
    free_vertices: Vec<VertexId>,
    /// For each edge that the region has more than once, how many more times.
    repeats: FxHashMap<[VertexId; 2], u32>,
}

impl<const D: usize> Editor<D> {
    /// An editor of `region`, which has been checked, and its mesh.
    pub(super) fn new(region: &Region<D>, watch: &Watch) -> Option<(Self, RegionMesh<D>)> {
        let graph = Graph::new(&region.points, &region.edges);
        let inserted =
            insertion::triangulate(&graph, BUILD_BUDGET * graph.points.len() as u64, watch)
                .ok()??;
        if !inserted.cdt.has_triangles() {
            return None;
        }
        let mut editor = Self {
            cover: Cover::new(&inserted.cdt, region.outline().is_some()),
            vertices: graph
                .vertices
                .iter()
                .map(|&vertex| inserted.vertices[vertex as usize])
                .collect(),
            names: inserted.names(&graph),
            cdt: inserted.cdt,
            free_vertices: Vec::new(),
            repeats: FxHashMap::default(),
            region: region.clone(),
        };
        // The graph has kept the first of each set of equal edges.
        let mut is_first = vec![false; editor.region.edges.len()];
        for edge in &graph.edges {
            is_first[edge.source as usize] = true;
        }
        for edge in editor
            .region
            .edges
            .iter()
            .filter(|edge| !is_first[edge.source as usize])
        {
            if let Some(link) = Link::of(edge, &editor.vertices) {
                *editor.repeats.entry(link.ends).or_default() += 1;
            }
        }
        let mesh = editor.mesh(
            editor.cover.triangles(&editor.cdt, &editor.names),
            editor.cdt.work(),
        );
        Some((editor, mesh))
    }

    /// The editor and the mesh of `region`, which has been checked. `old` is the last mesh that
    /// this editor gave.
    pub(super) fn edit(
        mut self,
        region: &Region<D>,
        old: RegionMesh<D>,
    ) -> Option<(Self, RegionMesh<D>)> {
        if region.outline().is_some() != self.region.outline().is_some() {
            return None;
        }
        let work_before = self.cdt.work();
        self.cdt.map_mut().clear_journal();
        let Difference {
            lost,
            gained,
            vertices,
            names,
            is_renamed,
        } = self.compare(region)?;
        self.apply(&lost, &gained)?;
        self.region = region.clone();
        self.vertices = vertices;
        self.names = names;

        let mut triangles = Triangles {
            cells: old.cells,
            neighbours: old.neighbours,
            depths: old.depths,
        };
        if self.keeps_parts(&lost, &gained)
            && self.cover.patch(&self.cdt, &self.names, &mut triangles)
        {
            if is_renamed {
                triangles.cells = self.cover.corners(&self.cdt, &self.names);
            }
        } else {
            self.cover = Cover::new(&self.cdt, self.region.outline().is_some());
            triangles = self.cover.triangles(&self.cdt, &self.names);
        }
        let mesh = self.mesh(triangles, self.cdt.work() - work_before);
        Some((self, mesh))
    }

    /// Edits the triangulation, unless something is in the way of an edge or no triangle is left.
    fn apply(&mut self, lost: &Elements, gained: &Elements) -> Option<()> {
        for &link in &lost.links {
            self.unlink(link)?;
        }
        // Vertices come before others go, so that the triangles are less often all gone on the way.
        let mut near = lost.vertices.first().copied().or(self.cdt.some_vertex())?;
        for &vertex in &gained.vertices {
            match self.cdt.locate(near, self.cdt.point(vertex)) {
                Place::Edge(edge) if self.cdt.is_fixed(edge) => return None,
                place => self.cdt.attach(vertex, place),
            }
            near = vertex;
        }
        for &vertex in &lost.vertices {
            self.cdt.detach(vertex);
        }
        self.free_vertices.extend(&lost.vertices);
        if !self.cdt.has_triangles() {
            return None;
        }
        let budget = self.cdt.work() + BUILD_BUDGET * self.vertices.len() as u64;
        for &link in &gained.links {
            if self.has_link(link) {
                *self.repeats.entry(link.ends).or_default() += 1;
            }
            let edge = self.cdt.connect(link.ends, budget).ok()?;
            self.toggle(edge, link);
        }
        Some(())
    }

    fn has_link(&self, link: Link) -> bool {
        self.cdt
            .map()
            .edge_between(link.ends[0], link.ends[1])
            .is_some_and(|edge| self.cdt.is_fixed(edge))
    }

    fn unlink(&mut self, link: Link) -> Option<()> {
        let edge = self.cdt.map().edge_between(link.ends[0], link.ends[1])?;
        self.toggle(edge, link);
        match self.repeats.remove(&link.ends) {
            None => self.cdt.unfix(edge),
            Some(1) => {}
            Some(more) => _ = self.repeats.insert(link.ends, more - 1),
        }
        Some(())
    }

    /// For a boundary `link`, changes whether `edge` is a boundary. The triangles beside it count
    /// as new.
    fn toggle(&mut self, edge: HalfEdge, link: Link) {
        let map = self.cdt.map_mut();
        map.set_mark(
            edge,
            map.mark(edge) ^ if link.boundary { BOUNDARY } else { 0 },
        );
        map.touch(edge.face());
        map.touch(map.twin(edge).face());
    }

    /// Whether the boundary surely cuts the plane into the same parts as before.
    ///
    /// It does if it is as it was, or if one corner of a ring has moved, come or gone between two
    /// that touch no other ring.
    fn keeps_parts(&self, lost: &Elements, gained: &Elements) -> bool {
        let on_boundary = |changed: &Elements| -> Vec<[VertexId; 2]> {
            changed
                .links
                .iter()
                .filter(|link| link.boundary)
                .map(|link| link.ends)
                .collect()
        };
        // The ends of one edge, or of two that meet at a vertex which has come or gone with them.
        let anchors = |changed: &Elements| {
            let mut ends = on_boundary(changed).concat();
            let edges = ends.len() / 2;
            ends.retain(|end| !changed.vertices.contains(end));
            ends.sort_unstable();
            (edges <= 2 && ends.len() == 2).then_some(ends)
        };
        let is_plain = |&vertex: &VertexId| {
            self.cdt
                .map()
                .star(vertex)
                .filter(|&spoke| self.cdt.map().mark(spoke) & BOUNDARY != 0)
                .count()
                == 2
        };
        if on_boundary(lost).is_empty() && on_boundary(gained).is_empty() {
            return true;
        }
        anchors(lost).is_some_and(|ends| {
            Some(&ends) == anchors(gained).as_ref() && ends.iter().all(is_plain)
        })
    }

    fn mesh(&self, triangles: Triangles, work: u64) -> RegionMesh<D> {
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
        complete_from_duplicates(&mut mesh);
        mesh
    }

    fn constraints(&self) -> Vec<Constraint> {
        let mut constraints = Vec::with_capacity(self.region.edges.len());
        let mut listed_repeats = FxHashSet::default();
        for edge in &self.region.edges {
            let Some(link) = Link::of(edge, &self.vertices) else {
                continue;
            };
            let is_repeated = self.repeats.contains_key(&link.ends);
            // One side of a boundary edge is In, so that needs no search.
            let is_used =
                (link.boundary && !is_repeated) || self.cover.has_side(&self.cdt, link.ends);
            if is_used && (!is_repeated || listed_repeats.insert(link.ends)) {
                let [from, to] = edge.ends.map(|end| end as usize);
                let mut ends = [from, to].map(|end| self.names[self.vertices[end].index()]);
                if ties::outranks(
                    &place(&self.region.points[from]),
                    &place(&self.region.points[to]),
                ) {
                    ends.reverse();
                }
                constraints.push(Constraint {
                    ends,
                    source: edge.ends,
                });
            }
        }
        constraints
    }
}
