//! What a region has lost and gained since an editor last saw it.

use cdt_edit::Place;
use planar_map::VertexId;

use super::Editor;
use crate::Region;
use crate::region::{Edge, place};

/// Stands for the name of a vertex that no point is at.
const UNNAMED: u32 = u32::MAX;

pub(super) struct Difference {
    pub(super) lost: Elements,
    /// Its vertices are still detached.
    pub(super) gained: Elements,
    /// The vertex of each point of the new region, and the first point at each vertex.
    pub(super) vertices: Vec<VertexId>,
    pub(super) names: Vec<u32>,
    /// Whether a vertex that stays has another first point.
    pub(super) is_renamed: bool,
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

/// What a region has lost or gained.
#[derive(Default)]
pub(super) struct Elements {
    pub(super) vertices: Vec<VertexId>,
    pub(super) links: Vec<Link>,
}

/// The most points, and the most edges, that a small change of a region of `count` points affects.
///
/// Each costs a walk of about √n steps, so all of them together cost less than a build.
fn small_change(count: usize) -> usize {
    16 + count.isqrt()
}

/// Whether `new` differs from `old` in a few places, or by a short run that is put in or taken out.
pub(crate) fn is_small_change<const D: usize>(old: &[[f64; D]], new: &[[f64; D]]) -> bool {
    let is_kept = |(a, b): &(&[f64; D], &[f64; D])| place(a) == place(b);
    let front = old.iter().zip(new).take_while(is_kept).count();
    let back = old
        .iter()
        .rev()
        .zip(new.iter().rev())
        .take_while(is_kept)
        .count();
    let kept = (front + back).max(old.iter().zip(new).filter(is_kept).count());
    old.len().max(new.len()).saturating_sub(kept) <= small_change(new.len())
}

impl<const D: usize> Editor<D> {
    /// How `region` differs from this editor's, unless that is too much.
    pub(super) fn compare(&mut self, region: &Region<D>) -> Option<Difference> {
        let mut lost = Elements::default();
        let mut gained = Elements::default();
        let vertices = self.match_points(region, &mut gained)?;
        let mut names = vec![UNNAMED; self.cdt.map().vertex_limit()];
        for (name, vertex) in vertices.iter().enumerate().rev() {
            names[vertex.index()] = name as u32;
        }
        let mut is_renamed = false;
        for (vertex, (&before, &after)) in
            (0..).map(VertexId::new).zip(self.names.iter().zip(&names))
        {
            if before != after && before != UNNAMED {
                is_renamed |= after != UNNAMED;
                lost.vertices.extend((after == UNNAMED).then_some(vertex));
            }
        }
        self.match_edges(region, &vertices, &names, [&mut lost, &mut gained])?;
        Some(Difference {
            lost,
            gained,
            vertices,
            names,
            is_renamed,
        })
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
            if let Place::Vertex(vertex) = self
                .cdt
                .locate(self.vertices[next.min(self.vertices.len() - 1)], p)
            {
                vertices.push(vertex);
                next = self.names[vertex.index()] as usize + 1;
            } else if let Some(&twin) = gained
                .vertices
                .iter()
                .find(|&&vertex| self.cdt.point(vertex) == p)
            {
                vertices.push(twin);
            } else {
                let map = self.cdt.map_mut();
                let vertex = self
                    .free_vertices
                    .pop()
                    .unwrap_or_else(|| map.push_vertex(p));
                map.set_data(vertex, p);
                gained.vertices.push(vertex);
                vertices.push(vertex);
            }
        }
        Some(vertices)
    }

    /// Lists the edges that `region` has lost and gained. It has these `vertices`, and gives them
    /// these `names`.
    ///
    /// An edge that is listed as both does no harm, so any pairing of the two lists in order is
    /// right.
    fn match_edges(
        &self,
        region: &Region<D>,
        vertices: &[VertexId],
        names: &[u32],
        [lost, gained]: [&mut Elements; 2],
    ) -> Option<()> {
        let most = 4 * small_change(region.points.len());
        let mut old = self
            .region
            .edges
            .iter()
            .filter_map(|edge| Link::of(edge, &self.vertices))
            .peekable();
        for link in region
            .edges
            .iter()
            .filter_map(|edge| Link::of(edge, vertices))
        {
            if old.next_if_eq(&link).is_some() {
                continue;
            }
            while let Some(dead) =
                old.next_if(|old| old.ends.iter().any(|end| names[end.index()] == UNNAMED))
            {
                lost.links.push(dead);
            }
            match old
                .clone()
                .take(if self.has_link(link) { most } else { 0 })
                .position(|old| old == link)
            {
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
}
