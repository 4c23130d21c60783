//! What a region has lost and gained since an editor last saw it.
//!
//! The old and the new points are walked in step, and so are the edges. Only where they differ is
//! anything searched for, and the searches are limited, so that a large change is given up early.

use cdt_edit::Place;
use geom_predicates::Point2;
use planar_map::VertexId;

use super::state::{Editor, Link};
use crate::Region;
use crate::region::place;

/// Stands for the name of a vertex that no point is at.
const UNNAMED: u32 = u32::MAX;

pub(super) struct Difference {
    pub(super) lost: Changes,
    /// Its vertices have their points, but are not yet in the triangulation.
    pub(super) gained: Changes,
    /// The vertex of each point of the new region.
    pub(super) vertices: Vec<VertexId>,
    /// The first point of the new region at each vertex, or [`UNNAMED`].
    pub(super) names: Vec<u32>,
    /// Whether a vertex that stays has another first point.
    pub(super) is_renamed: bool,
}

/// What a region has lost or gained.
#[derive(Default)]
pub(super) struct Changes {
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
        let mut lost = Changes::default();
        let mut gained = Changes::default();
        let vertices = self.match_points(region, &mut gained)?;

        // In reverse, so that the first point at each vertex is the one that stays.
        let mut names = vec![UNNAMED; self.cdt.map().vertex_limit()];
        for (name, vertex) in vertices.iter().enumerate().rev() {
            names[vertex.index()] = name as u32;
        }

        let mut is_renamed = false;
        for (vertex, (&before, &after)) in self.names.iter().zip(&names).enumerate() {
            if before == after || before == UNNAMED {
                continue;
            }
            if after == UNNAMED {
                lost.vertices.push(VertexId::new(vertex as u32));
            } else {
                is_renamed = true;
            }
        }

        if !self.match_edges(region, &vertices, &names, &mut lost, &mut gained) {
            return None;
        }
        Some(Difference {
            lost,
            gained,
            vertices,
            names,
            is_renamed,
        })
    }

    /// The vertex of each point of `region`, unless too many points must be searched for. New
    /// vertices are added to `gained`.
    fn match_points(&mut self, region: &Region<D>, gained: &mut Changes) -> Option<Vec<VertexId>> {
        let mut vertices = Vec::with_capacity(region.points.len());
        // Each gained point is looked up, and so is the one after it.
        let mut searches = 2 * small_change(region.points.len());
        // The old point that the next new one most likely is.
        let mut next = 0;
        for point in region.points.iter().map(place) {
            if self.region.points.get(next).map(place) == Some(point) {
                vertices.push(self.vertices[next]);
                next += 1;
                continue;
            }

            searches = searches.checked_sub(1)?;
            let start = self.vertices[next.min(self.vertices.len() - 1)];
            if let Place::Vertex(vertex) = self.cdt.locate(start, point) {
                vertices.push(vertex);
                next = self.names[vertex.index()] as usize + 1;
            } else {
                vertices.push(self.gain_vertex(point, gained));
            }
        }
        Some(vertices)
    }

    /// The gained vertex at `point`, which is made unless an equal point came before.
    fn gain_vertex(&mut self, point: Point2, gained: &mut Changes) -> VertexId {
        let is_at_point = |&&vertex: &&VertexId| self.cdt.point(vertex) == point;
        if let Some(&vertex) = gained.vertices.iter().find(is_at_point) {
            return vertex;
        }
        let map = self.cdt.map_mut();
        let vertex = self
            .free_vertices
            .pop()
            .unwrap_or_else(|| map.push_vertex(point));
        map.set_data(vertex, point);
        gained.vertices.push(vertex);
        vertex
    }

    /// Lists the edges that `region` has lost and gained, or returns `false` if they are too many.
    /// `vertices` and `names` are those of the [`Difference`].
    ///
    /// An edge that is listed as both lost and gained does no harm. So any pairing of old and new
    /// edges that keeps their order is right.
    fn match_edges(
        &self,
        region: &Region<D>,
        vertices: &[VertexId],
        names: &[u32],
        lost: &mut Changes,
        gained: &mut Changes,
    ) -> bool {
        let most = 4 * small_change(region.points.len());
        let has_lost_end = |link: &Link| link.ends.iter().any(|end| names[end.index()] == UNNAMED);
        let mut old = links(&self.region, &self.vertices).peekable();

        for link in links(region, vertices) {
            if old.next_if_eq(&link).is_some() {
                continue;
            }
            while let Some(dead) = old.next_if(has_lost_end) {
                lost.links.push(dead);
            }

            // An edge that is in the triangulation comes later among the old ones, unless it has
            // moved in the list. Those before it then count as lost.
            let lookahead = if self.has_link(link) { most } else { 0 };
            match old.clone().take(lookahead).position(|old| old == link) {
                Some(skipped) => {
                    lost.links.extend(old.by_ref().take(skipped));
                    old.next();
                }
                None => gained.links.push(link),
            }
            if lost.links.len() + gained.links.len() > most {
                return false;
            }
        }

        lost.links.extend(old);
        lost.links.len().max(lost.vertices.len()) <= most
    }
}

/// The edges of `region` that have a length, between the `vertices` of its points.
fn links<const D: usize>(
    region: &Region<D>,
    vertices: &[VertexId],
) -> impl Iterator<Item = Link> + Clone {
    region
        .edges
        .iter()
        .filter_map(|edge| Link::of(edge, vertices))
}
