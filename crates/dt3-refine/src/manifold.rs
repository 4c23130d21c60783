//! Tests whether the surfaces of the materials are manifolds at a vertex.
//!
//! Each triangle of a material's surface at the vertex has one edge opposite the vertex. These
//! directed edges are the *link* of the vertex in that surface. The surface is a manifold there if
//! the link is one simple loop. Anything else is a *pinch*.

use std::borrow::Borrow;
use std::hint::select_unpredictable;

use bowyer_watson::Complex;
use smallvec::SmallVec;

use crate::tetrahedra::{Facet, Tetrahedra, facet_of};

/// An edge of the link of a vertex in the surface of one material.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct LinkEdge {
    material: u32,
    from: u32,
    to: u32,
}

impl<C: Borrow<Complex>> Tetrahedra<C> {
    /// Whether the surface of some material is not a manifold at `vertex`.
    #[inline]
    pub(crate) fn is_pinched(&self, vertex: u32) -> bool {
        self.pinch_count(vertex, &self.star(vertex)) > 0
    }

    /// How far the surfaces at `vertex`, which has this `star`, are from being manifolds. It is 0
    /// if the link of each material is one loop, or is empty.
    pub(crate) fn pinch_count(&self, vertex: u32, star: &[u32]) -> usize {
        let mut edges: SmallVec<[LinkEdge; 32]> = SmallVec::new();
        for &cell in star {
            let material = self.material(cell);
            let place = self.facing(cell, vertex).opposite();
            let [a, b, c] = facet_of(self.corners(cell), place);
            // These are opposite a, b and c, in that order.
            let facets = facet_of(Facet::all(cell), place);
            for (facet, [from, to]) in facets.into_iter().zip([[b, c], [c, a], [a, b]]) {
                if self.material_beyond(facet) != material {
                    edges.push(LinkEdge { material, from, to });
                }
            }
        }

        // Nearly always there is no surface, or one loop between two materials. The link of the one
        // material is then that of the other in reverse, so only one needs to be followed.
        if edges.is_empty() || (has_two_materials(&edges) && is_one_loop(&edges)) {
            return 0;
        }

        edges.sort_unstable();
        let links = edges.chunk_by_mut(|a, b| a.material == b.material);
        links.map(defect_count).sum()
    }
}

/// Whether `edges` belong to no more than two materials.
#[inline]
fn has_two_materials(edges: &[LinkEdge]) -> bool {
    let first = edges[0].material;
    let materials = edges.iter().map(|edge| edge.material);
    let mut others = materials.filter(|&material| material != first);
    let second = others.next();
    others.all(|material| Some(material) == second)
}

/// Whether the link of the material of the first edge is one simple loop. That material must have
/// half of the `edges`.
fn is_one_loop(edges: &[LinkEdge]) -> bool {
    let material = edges[0].material;
    let start = edges[0].from;
    let mut end = edges[0].to;
    for _ in 1..edges.len() / 2 {
        if end == start {
            return false;
        }

        // Search backward and without branches, so that the first edge out of `end` wins. Since
        // the walk always leaves a vertex by the same edge, a walk that meets any vertex twice
        // never gets back to its start.
        let mut next = end;
        for edge in edges.iter().rev() {
            let continues = (edge.material == material) & (edge.from == end);
            next = select_unpredictable(continues, edge.to, next);
        }
        end = next;
    }
    end == start
}

/// The number of edges of one material's sorted `link` that start where another does, plus the
/// number of its loops beyond the first.
fn defect_count(link: &mut [LinkEdge]) -> usize {
    let starts_together = |[first, second]: &&[LinkEdge; 2]| first.from == second.from;
    let mut count = link.array_windows().filter(starts_together).count();

    // Put the edges in the order of a walk. Where the walk cannot go on, another loop begins.
    for done in 1..link.len() {
        let end = link[done - 1].to;
        match link[done..].iter().position(|edge| edge.from == end) {
            Some(next) => link.swap(done, done + next),
            None => count += 1,
        }
    }
    count
}
