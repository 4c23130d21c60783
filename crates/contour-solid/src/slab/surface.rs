//! Walks on the surface of a slab's solid cells, and finds the [cost](super::bending) of its
//! triangles, as they are or as an edit would leave them.

use geom_predicates::Point3;
use geom_predicates::vector::{along, area_vector, difference, dot};
use smallvec::SmallVec;

use super::bending::{Bending, Cost, CostedFacet};
use super::complex::SlabComplex;
use crate::piece::facets;

pub(super) struct SlabSurface<'a> {
    pub(super) complex: &'a mut SlabComplex,
    pub(super) bending: Bending,
    /// For each plane, the way that the surface is taken to go on beyond it.
    pub(super) onward: [Point3; 2],
}

/// The triangles around a Steiner point, counterclockwise from outside.
pub(super) struct Fan(SmallVec<[Spoke; 12]>);

/// An edge from the centre of a fan, and the triangle that follows it.
#[derive(Clone, Copy)]
pub(super) struct Spoke {
    pub(super) end: u32,
    point: Point3,
    /// What is beyond that triangle's far edge.
    outer: CostedFacet,
}

impl SlabSurface<'_> {
    #[inline(always)]
    pub(super) fn facet(&self, [a, b, c]: [u32; 3]) -> CostedFacet {
        self.bending.facet([
            self.complex.point(a),
            self.complex.point(b),
            self.complex.point(c),
        ])
    }

    #[inline(always)]
    pub(super) fn edge(&self, [a, b]: [u32; 2], facets: [CostedFacet; 2]) -> Cost {
        self.bending
            .edge([self.complex.point(a), self.complex.point(b)], facets)
    }

    /// Turns through the solid around the edge `[u, v]` of the surface triangle `[u, v, w]`, which
    /// has the solid `cell` behind it. Returns the cell and the third corner of the other surface
    /// triangle at that edge.
    pub(super) fn turn(&self, mut cell: u32, [u, v, mut w]: [u32; 3]) -> (u32, u32) {
        loop {
            let next = self.complex.opposite(cell, w);
            w = self.complex.fourth(cell, [u, v, w]);
            if !self.complex.is_solid(next) {
                return (cell, w);
            }
            cell = next;
        }
    }

    /// The triangle across the edge `[u, v]` of the triangle `[u, v, w]`, which has the solid
    /// `cell` behind it.
    pub(super) fn beyond(&self, cell: u32, [u, v, w]: [u32; 3]) -> CostedFacet {
        if let Some(side) = self.complex.plane_of(u)
            && self.complex.is_in_a_plane([u, v])
        {
            // The edge is on a ring, and the triangle beyond it belongs to another slab.
            let [p, q] = [u, v].map(|end| self.complex.point(end));
            return self.bending.guess([q, p, along(p, self.onward[side], 1.0)]);
        }
        let (_, apex) = self.turn(cell, [u, v, w]);
        self.facet([v, u, apex])
    }

    /// Whether the edge `ends` of `cell` could become one of the surface: it is not one yet, nor in
    /// a plane.
    pub(super) fn is_unused(&self, cell: u32, ends: [u32; 2]) -> bool {
        if self.complex.is_in_a_plane(ends) {
            return false;
        }
        let around = self.complex.edge_star(cell, ends);
        let is_solid = self.complex.is_solid(cell);
        let is_alike = |&other: &u32| self.complex.is_solid(other) == is_solid;
        !(is_solid && around.is_open) && around.cells.iter().all(is_alike)
    }

    /// The fan of the Steiner point `v`, whose cells are `star`, unless it is not on the surface.
    pub(super) fn fan(&self, v: u32, star: &[u32]) -> Option<Fan> {
        let complex = &*self.complex;
        let mut solid_cells = star.iter().copied().filter(|&cell| complex.is_solid(cell));
        let (mut cell, [first, mut next]) =
            solid_cells.find_map(|cell| Some((cell, self.exposed_facet(cell, v)?)))?;

        let mut spokes = SmallVec::new();
        let mut end = first;
        loop {
            spokes.push(Spoke {
                end,
                point: complex.point(end),
                outer: self.beyond(cell, [end, next, v]),
            });
            if next == first {
                return Some(Fan(spokes));
            }
            let (next_cell, after) = self.turn(cell, [next, v, end]);
            cell = next_cell;
            end = next;
            next = after;
        }
    }

    /// A facet of the solid `cell` that is on the surface and has the corner `v`, given by its
    /// other two corners, counterclockwise from outside.
    #[inline]
    fn exposed_facet(&self, cell: u32, v: u32) -> Option<[u32; 2]> {
        let corners = self.complex.cells[cell as usize];
        let neighbours = self.complex.neighbours[cell as usize];
        let is_exposed =
            |&slot: &usize| corners[slot] != v && !self.complex.is_solid(neighbours[slot]);
        let facet = facets(corners)[(0..4).find(is_exposed)?];
        let at = facet.iter().position(|&corner| corner == v)?;
        Some([facet[(at + 1) % 3], facet[(at + 2) % 3]])
    }

    /// The cost of `fan` with its centre at `centre`.
    pub(super) fn cost_around(&self, fan: &Fan, centre: Point3) -> Cost {
        let bending = self.bending;
        let closing = fan.spoke(fan.len() - 1);
        let mut last = bending.facet([centre, closing.point, fan.spoke(0).point]);
        let mut cost = Cost::default();
        for at in 0..fan.len() {
            let spoke = fan.spoke(at);
            let next = fan.spoke(at + 1);
            let facet = bending.facet([centre, spoke.point, next.point]);
            cost += facet.cost + bending.edge([centre, spoke.point], [last, facet]);
            cost += bending.edge([spoke.point, next.point], [spoke.outer, facet]);
            last = facet;
        }
        cost
    }

    /// The cost of `fan` with its centre merged into the end of spoke `target`. `None` if that
    /// would put a triangle or a new edge in a plane.
    pub(super) fn cost_merged(&self, fan: &Fan, target: usize) -> Option<Cost> {
        let bending = self.bending;
        let centre = fan.spoke(target);
        let mut last = centre.outer;
        let mut cost = Cost::default();
        for at in 1..fan.len() - 1 {
            let spoke = fan.spoke(target + at);
            let next = fan.spoke(target + at + 1);
            let is_flush = |other: &Spoke| self.complex.is_in_a_plane([centre.end, other.end]);
            // The first spoke is an edge of the surface already, so it alone may lie in a plane.
            if is_flush(spoke) && (at > 1 || is_flush(next)) {
                return None;
            }

            let facet = bending.facet([centre.point, spoke.point, next.point]);
            cost += facet.cost + bending.edge([centre.point, spoke.point], [last, facet]);
            cost += bending.edge([spoke.point, next.point], [spoke.outer, facet]);
            last = facet;
        }
        let closing = fan.spoke(target + fan.len() - 1);
        cost += bending.edge([centre.point, closing.point], [last, closing.outer]);
        Some(cost)
    }
}

impl Fan {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// The spoke `at`, which wraps round once: it may be up to twice the count of spokes.
    pub(super) fn spoke(&self, at: usize) -> &Spoke {
        &self.0[if at < self.len() { at } else { at - self.len() }]
    }

    /// The volume that its triangles sweep, inward and outward together, as its centre goes from
    /// `from` to `to`.
    pub(super) fn swept_volume(&self, from: Point3, to: Point3) -> f64 {
        let way = difference(&to, &from);
        let swept = |at: usize| {
            let triangle = [from, self.spoke(at).point, self.spoke(at + 1).point];
            dot(&area_vector(triangle), &way).abs()
        };
        (0..self.len()).map(swept).sum::<f64>() / 6.0
    }
}
