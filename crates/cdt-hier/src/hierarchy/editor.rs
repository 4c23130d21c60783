//! A region's triangulation, kept so that a small change of the region is an edit of it.
//!
//! The new region is compared with the old in one quick pass. Only the triangles near what differs are touched, and
//! mostly only their entries in the mesh. An editor takes no edges that cross or pass through a point. It then gives up,
//! as it does on a large change, and the region is built anew.

use cdt_edit::{Cdt, Place};
use geom_predicates::ties;
use planar_map::{HalfEdge, VertexId};
use rustc_hash::{FxHashMap, FxHashSet};
use site_order::Duplicate;

use crate::build::complete_from_duplicates;
use crate::graph::Graph;
use crate::insertion::{self, BOUNDARY, Cover};
use crate::region::{Edge, place};
use crate::triangles::Triangles;
use crate::watch::Watch;
use crate::{Algorithm, Constraint, Region, RegionMesh};

/// Stands for the name of a vertex that no point is at.
const UNNAMED: u32 = u32::MAX;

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

/// An edge of a region, between vertices.
#[derive(Clone, Copy, PartialEq)]
struct Link {
    /// The lesser first.
    ends: [VertexId; 2],
    boundary: bool,
}

impl Link {
    /// `None` if `edge` has no length.
    #[inline]
    fn of(edge: &Edge, vertices: &[VertexId]) -> Option<Self> {
        let [a, b] = edge.ends.map(|end| vertices[end as usize]);
        (a != b).then_some(Self { ends: [a.min(b), a.max(b)], boundary: edge.boundary })
    }
}

/// What a region has lost or gained.
#[derive(Default)]
struct Elements {
    vertices: Vec<VertexId>,
    links: Vec<Link>,
}

/// The most points, and the most edges, that a small change of a region of `count` points affects.
///
/// Each costs a walk of about √n steps, so all of them together cost less than a build.
fn small_change(count: usize) -> usize {
    16 + count.isqrt()
}

/// Whether `new` differs from `old` in a few places, or by a short run that is put in or taken out.
pub(super) fn is_small_change<const D: usize>(old: &[[f64; D]], new: &[[f64; D]]) -> bool {
    let is_kept = |(a, b): &(&[f64; D], &[f64; D])| place(a) == place(b);
    let front = old.iter().zip(new).take_while(is_kept).count();
    let back = old.iter().rev().zip(new.iter().rev()).take_while(is_kept).count();
    let kept = (front + back).max(old.iter().zip(new).filter(is_kept).count());
    old.len().max(new.len()).saturating_sub(kept) <= small_change(new.len())
}

impl<const D: usize> Editor<D> {
    /// An editor of `region`, which has been checked, and its mesh.
    pub(super) fn new(region: &Region<D>, watch: &Watch) -> Option<(Self, RegionMesh<D>)> {
        let graph = Graph::new(&region.points, &region.edges);
        let inserted =
            insertion::triangulate(&graph, BUILD_BUDGET * graph.points.len() as u64, watch).ok()??;
        if !inserted.cdt.has_triangles() {
            return None;
        }
        let mut editor = Self {
            cover: Cover::new(&inserted.cdt, region.outline().is_some()),
            vertices: graph.vertices.iter().map(|&vertex| inserted.vertices[vertex as usize]).collect(),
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
        for edge in editor.region.edges.iter().filter(|edge| !is_first[edge.source as usize]) {
            if let Some(link) = Link::of(edge, &editor.vertices) {
                *editor.repeats.entry(link.ends).or_default() += 1;
            }
        }
        let mesh = editor.mesh(editor.cover.triangles(&editor.cdt, &editor.names), editor.cdt.work());
        Some((editor, mesh))
    }

    /// The editor and the mesh of `region`, which has been checked. `old` is the last mesh that this editor gave.
    pub(super) fn edit(mut self, region: &Region<D>, old: RegionMesh<D>) -> Option<(Self, RegionMesh<D>)> {
        if region.outline().is_some() != self.region.outline().is_some() {
            return None;
        }
        let work_before = self.cdt.work();
        self.cdt.map_mut().clear_journal();
        let mut lost = Elements::default();
        let mut gained = Elements::default();
        let vertices = self.match_points(region, &mut gained)?;
        let mut names = vec![UNNAMED; self.cdt.map().vertex_limit()];
        for (name, vertex) in vertices.iter().enumerate().rev() {
            names[vertex.index()] = name as u32;
        }
        let mut is_renamed = false;
        for (vertex, (&before, &after)) in (0..).map(VertexId::new).zip(self.names.iter().zip(&names)) {
            if before != after && before != UNNAMED {
                is_renamed |= after != UNNAMED;
                lost.vertices.extend((after == UNNAMED).then_some(vertex));
            }
        }
        self.match_edges(region, &vertices, &names, [&mut lost, &mut gained])?;
        self.apply(&lost, &gained)?;
        self.region = region.clone();
        self.vertices = vertices;
        self.names = names;

        let mut triangles = Triangles { cells: old.cells, neighbours: old.neighbours, depths: old.depths };
        if self.keeps_parts(&lost, &gained) && self.cover.patch(&self.cdt, &self.names, &mut triangles) {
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

    /// The vertex of each point of `region`. Those that are `gained` are still detached.
    fn match_points(&mut self, region: &Region<D>, gained: &mut Elements) -> Option<Vec<VertexId>> {
        let mut vertices = Vec::with_capacity(region.points.len());
        // Each gained point is looked up, and so is the one after it.
        let mut searches = 2 * small_change(region.points.len());
        // The old point that the next new one most likely is.
        let mut next = 0;
        for p in region.points.iter().map(place) {
            if self.region.points.get(next).map(place) == Some(p) {
                vertices.push(self.vertices[next]);
                next += 1;
                continue;
            }
            searches = searches.checked_sub(1)?;
            if let Place::Vertex(vertex) =
                self.cdt.locate(self.vertices[next.min(self.vertices.len() - 1)], p)
            {
                vertices.push(vertex);
                next = self.names[vertex.index()] as usize + 1;
            } else if let Some(&twin) = gained.vertices.iter().find(|&&vertex| self.cdt.point(vertex) == p) {
                vertices.push(twin);
            } else {
                let map = self.cdt.map_mut();
                let vertex = self.free_vertices.pop().unwrap_or_else(|| map.push_vertex(p));
                map.set_data(vertex, p);
                gained.vertices.push(vertex);
                vertices.push(vertex);
            }
        }
        Some(vertices)
    }

    /// Lists the edges that `region` has lost and gained. It has these `vertices`, and gives them these `names`.
    ///
    /// An edge that is listed as both does no harm, so any pairing of the two lists in order is right.
    fn match_edges(
        &self,
        region: &Region<D>,
        vertices: &[VertexId],
        names: &[u32],
        [lost, gained]: [&mut Elements; 2],
    ) -> Option<()> {
        let most = 4 * small_change(region.points.len());
        let mut old = self.region.edges.iter().filter_map(|edge| Link::of(edge, &self.vertices)).peekable();
        for link in region.edges.iter().filter_map(|edge| Link::of(edge, vertices)) {
            if old.next_if_eq(&link).is_some() {
                continue;
            }
            while let Some(dead) = old.next_if(|old| old.ends.iter().any(|end| names[end.index()] == UNNAMED))
            {
                lost.links.push(dead);
            }
            match old.clone().take(if self.has_link(link) { most } else { 0 }).position(|old| old == link) {
                Some(skipped) => {
                    lost.links.extend(old.by_ref().take(skipped));
                    old.next();
                }
                None => gained.links.push(link),
            }
            if lost.links.len() + gained.links.len() > most {
                return None;
            }
        }
        lost.links.extend(old);
        (lost.links.len().max(lost.vertices.len()) <= most).then_some(())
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
        self.cdt.map().edge_between(link.ends[0], link.ends[1]).is_some_and(|edge| self.cdt.is_fixed(edge))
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

    /// For a boundary `link`, changes whether `edge` is a boundary. The triangles beside it count as new.
    fn toggle(&mut self, edge: HalfEdge, link: Link) {
        let map = self.cdt.map_mut();
        map.set_mark(edge, map.mark(edge) ^ if link.boundary { BOUNDARY } else { 0 });
        map.touch(edge.face());
        map.touch(map.twin(edge).face());
    }

    /// Whether the boundary surely cuts the plane into the same parts as before.
    ///
    /// It does if it is as it was, or if one corner of a ring has moved, come or gone between two that touch no other ring.
    fn keeps_parts(&self, lost: &Elements, gained: &Elements) -> bool {
        let on_boundary = |changed: &Elements| -> Vec<[VertexId; 2]> {
            changed.links.iter().filter(|link| link.boundary).map(|link| link.ends).collect()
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
            self.cdt.map().star(vertex).filter(|&spoke| self.cdt.map().mark(spoke) & BOUNDARY != 0).count()
                == 2
        };
        if on_boundary(lost).is_empty() && on_boundary(gained).is_empty() {
            return true;
        }
        anchors(lost).is_some_and(|ends| Some(&ends) == anchors(gained).as_ref() && ends.iter().all(is_plain))
    }

    fn mesh(&self, triangles: Triangles, work: u64) -> RegionMesh<D> {
        let firsts = (0..)
            .zip(&self.vertices)
            .map(|(index, vertex)| Duplicate { index, first: self.names[vertex.index()] });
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
            let Some(link) = Link::of(edge, &self.vertices) else { continue };
            let is_repeated = self.repeats.contains_key(&link.ends);
            // One side of a boundary edge is In, so that needs no search.
            let is_used = (link.boundary && !is_repeated) || self.cover.has_side(&self.cdt, link.ends);
            if is_used && (!is_repeated || listed_repeats.insert(link.ends)) {
                let [from, to] = edge.ends.map(|end| end as usize);
                let mut ends = [from, to].map(|end| self.names[self.vertices[end].index()]);
                if ties::outranks(&place(&self.region.points[from]), &place(&self.region.points[to])) {
                    ends.reverse();
                }
                constraints.push(Constraint { ends, source: edge.ends });
            }
        }
        constraints
    }
}
