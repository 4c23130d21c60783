//! A region's triangulation, kept so that a small change of the region is an edit of it.
//!
//! 1. The new region is [compared](difference) with the old in one pass.
//! 2. What was lost is taken out of the triangulation, and what was gained is put in.
//! 3. If the boundary still cuts the plane into the same parts, only the entries of the changed
//!    triangles are rewritten in the mesh. Otherwise all are.
//!
//! An editor gives up on edges that cross or pass through a point, and on a large change. The
//! region is then built anew.

mod difference;
mod state;

use cdt_edit::Place;
use planar_map::{HalfEdge, VertexId};
use rustc_hash::FxHashMap;

pub(super) use self::difference::is_small_change;
use self::difference::{Changes, Difference};
pub(super) use self::state::Editor;
use self::state::Link;
use crate::graph::Graph;
use crate::insertion::{self, BOUNDARY, Cover};
use crate::triangles::Triangles;
use crate::watch::Watch;
use crate::{Region, RegionMesh};

/// The steps for each point that a build or an edit may spend on the edges.
const BUILD_BUDGET: u64 = 32;

impl<const D: usize> Editor<D> {
    /// An editor of `region`, which has been checked, and its mesh. `None` if the region has no
    /// triangles, or its edges cannot be inserted within the budget.
    pub(super) fn new(region: &Region<D>, watch: &Watch) -> Option<(Self, RegionMesh<D>)> {
        let graph = Graph::new(&region.points, &region.edges);
        let budget = BUILD_BUDGET * graph.points.len() as u64;
        let Ok(Some(inserted)) = insertion::triangulate(&graph, budget, watch) else {
            return None;
        };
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
        editor.count_repeats(&graph);

        let triangles = editor.cover.triangles(&editor.cdt, &editor.names);
        let mesh = editor.mesh(triangles, editor.cdt.work());
        Some((editor, mesh))
    }

    /// Fills `repeats`. `graph` is that of the region, and has kept the first of each set of equal
    /// edges.
    fn count_repeats(&mut self, graph: &Graph) {
        let mut is_first = vec![false; self.region.edges.len()];
        for edge in &graph.edges {
            is_first[edge.source as usize] = true;
        }
        for edge in &self.region.edges {
            if !is_first[edge.source as usize]
                && let Some(link) = Link::of(edge, &self.vertices)
            {
                *self.repeats.entry(link.ends).or_default() += 1;
            }
        }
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
        let is_patched = self.keeps_parts(&lost, &gained)
            && self.cover.patch(&self.cdt, &self.names, &mut triangles);
        if !is_patched {
            self.cover = Cover::new(&self.cdt, self.region.outline().is_some());
            triangles = self.cover.triangles(&self.cdt, &self.names);
        } else if is_renamed {
            triangles.cells = self.cover.corners(&self.cdt, &self.names);
        }

        let mesh = self.mesh(triangles, self.cdt.work() - work_before);
        Some((self, mesh))
    }

    /// Edits the triangulation, unless something is in the way of an edge or no triangle is left.
    fn apply(&mut self, lost: &Changes, gained: &Changes) -> Option<()> {
        for &link in &lost.links {
            self.unlink(link)?;
        }
        // New vertices go in before old ones go out, which makes it less likely that no triangle is
        // left in between.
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

    /// Takes one copy of `link` out. Its edge stays a constraint while other copies are left.
    fn unlink(&mut self, link: Link) -> Option<()> {
        let edge = self.cdt.map().edge_between(link.ends[0], link.ends[1])?;
        self.toggle(edge, link);
        match self.repeats.remove(&link.ends) {
            None => self.cdt.unfix(edge),
            Some(1) => {}
            Some(more) => {
                self.repeats.insert(link.ends, more - 1);
            }
        }
        Some(())
    }

    /// If `link` is a boundary, changes whether `edge` is one. In any case the triangles beside
    /// `edge` go into the journal.
    fn toggle(&mut self, edge: HalfEdge, link: Link) {
        let map = self.cdt.map_mut();
        let flipped = if link.boundary { BOUNDARY } else { 0 };
        map.set_mark(edge, map.mark(edge) ^ flipped);
        map.touch(edge.face());
        map.touch(map.twin(edge).face());
    }

    /// Whether the boundary surely cuts the plane into the same parts as before.
    ///
    /// It does if it is as it was, or if one corner of a ring has moved, come or gone between two
    /// that touch no other ring.
    fn keeps_parts(&self, lost: &Changes, gained: &Changes) -> bool {
        let changes_boundary = |changes: &Changes| changes.links.iter().any(|link| link.boundary);
        if !changes_boundary(lost) && !changes_boundary(gained) {
            return true;
        }

        // The ring must leave its old course and rejoin it at the same two vertices.
        let Some(ends) = boundary_path_ends(lost) else {
            return false;
        };
        boundary_path_ends(gained) == Some(ends)
            && ends.iter().all(|&end| self.boundary_degree(end) == 2)
    }

    /// How many boundary edges meet at `vertex`.
    fn boundary_degree(&self, vertex: VertexId) -> usize {
        let map = self.cdt.map();
        let spokes = map.star(vertex);
        spokes
            .filter(|&spoke| map.mark(spoke) & BOUNDARY != 0)
            .count()
    }
}

/// The sorted ends of the boundary edges among `changes`, if those are one edge, or two that meet
/// at a vertex which has come or gone with them.
fn boundary_path_ends(changes: &Changes) -> Option<[VertexId; 2]> {
    let boundary = changes.links.iter().filter(|link| link.boundary);
    if boundary.clone().count() > 2 {
        return None;
    }
    let mut ends: Vec<_> = boundary.flat_map(|link| link.ends).collect();
    ends.retain(|end| !changes.vertices.contains(end));
    ends.sort_unstable();
    ends.try_into().ok()
}
