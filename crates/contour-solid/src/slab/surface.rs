//! Walks on the surface of a slab's solid cells, and prices its triangles as they are or could be.

use geom_predicates::Point3;
use geom_predicates::vector::{along, area_vector, difference, dot};
use smallvec::SmallVec;

use super::bending::{Bending, Cost, Facet};
use super::complex::Complex;
use crate::piece::facets;

pub(super) struct Surface<'a> {
    pub(super) complex: &'a mut Complex,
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
    outer: Facet,
}

impl Surface<'_> {
    #[inline(always)]
    pub(super) fn facet(&self, [a, b, c]: [u32; 3]) -> Facet {
        self.bending.facet([
            self.complex.point(a),
            self.complex.point(b),
            self.complex.point(c),
        ])
    }

    #[inline(always)]
    pub(super) fn edge(&self, [a, b]: [u32; 2], facets: [Facet; 2]) -> Cost {
        self.bending
            .edge([self.complex.point(a), self.complex.point(b)], facets)
    }

    /// From the triangle `[u, v, w]`, which has the solid `cell` behind it, to the one across its
    /// edge `[u, v]`: its cell, and its third corner.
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
    pub(super) fn beyond(&self, cell: u32, [u, v, w]: [u32; 3]) -> Facet {
        match self.complex.plane_of(u) {
            Some(side) if self.complex.is_in_a_plane([u, v]) => {
                let [p, q] = [u, v].map(|end| self.complex.point(end));
                self.bending.guess([q, p, along(p, self.onward[side], 1.0)])
            }
            _ => self.facet([v, u, self.turn(cell, [u, v, w]).1]),
        }
    }

    /// Whether the edge `ends` of `cell` could become one of the surface: it is not one yet, nor in
    /// a plane.
    pub(super) fn is_unused(&self, cell: u32, ends: [u32; 2]) -> bool {
        if self.complex.is_in_a_plane(ends) {
            return false;
        }
        let wheel = self.complex.wheel(cell, ends);
        let is_solid = self.complex.is_solid(cell);
        let is_alike = |&other: &u32| self.complex.is_solid(other) == is_solid;
        !(is_solid && wheel.is_open) && wheel.cells.iter().all(is_alike)
    }

    /// The fan of the Steiner point `v`, whose cells are `star`, unless it is not on the surface.
    pub(super) fn fan(&self, v: u32, star: &[u32]) -> Option<Fan> {
        let complex = &*self.complex;
        let exposed_facet = |cell: u32| {
            let corners = complex.cells[cell as usize];
            let is_exposed =
                |&slot: &usize| !complex.is_solid(complex.neighbours[cell as usize][slot]);
            let facet =
                facets(corners)[(0..4).filter(|&slot| corners[slot] != v).find(is_exposed)?];
            let at = facet.iter().position(|&corner| corner == v)?;
            Some((cell, facet[(at + 1) % 3], facet[(at + 2) % 3]))
        };
        let mut solid_cells = star.iter().copied().filter(|&cell| complex.is_solid(cell));
        let (mut cell, first, mut next) = solid_cells.find_map(exposed_facet)?;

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

    /// The cost of `fan` with its centre at `centre`.
    pub(super) fn cost_around(&self, fan: &Fan, centre: Point3) -> Cost {
        let mut last =
            self.bending
                .facet([centre, fan.spoke(fan.len() - 1).point, fan.spoke(0).point]);
        let mut cost = Cost::default();
        for at in 0..fan.len() {
            let spoke = fan.spoke(at);
            let next = fan.spoke(at + 1);
            let facet = self.bending.facet([centre, spoke.point, next.point]);
            cost += facet.cost + self.bending.edge([centre, spoke.point], [last, facet]);
            cost += self
                .bending
                .edge([spoke.point, next.point], [spoke.outer, facet]);
            last = facet;
        }
        cost
    }

    /// The cost of `fan` with its centre merged into the end of spoke `target`. `None` if that
    /// would put a triangle or a new edge in a plane.
    pub(super) fn cost_merged(&self, fan: &Fan, target: usize) -> Option<Cost> {
        let centre = fan.spoke(target);
        let mut last = centre.outer;
        let mut cost = Cost::default();
        for at in 1..fan.len() - 1 {
            let spoke = fan.spoke(target + at);
            let next = fan.spoke(target + at + 1);
            let is_flush = |other: &Spoke| self.complex.is_in_a_plane([centre.end, other.end]);
            if is_flush(spoke) && (at > 1 || is_flush(next)) {
                return None;
            }
            let facet = self.bending.facet([centre.point, spoke.point, next.point]);
            cost += facet.cost
                + self
                    .bending
                    .edge([centre.point, spoke.point], [last, facet]);
            cost += self
                .bending
                .edge([spoke.point, next.point], [spoke.outer, facet]);
            last = facet;
        }
        let closing = fan.spoke(target + fan.len() - 1);
        Some(
            cost + self
                .bending
                .edge([centre.point, closing.point], [last, closing.outer]),
        )
    }
}

impl Fan {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// Counting goes on into a second round.
    pub(super) fn spoke(&self, at: usize) -> &Spoke {
        &self.0[if at < self.len() { at } else { at - self.len() }]
    }

    /// The volume that its triangles sweep, inward and outward together, as its centre goes from
    /// `from` to `to`.
    pub(super) fn swept_volume(&self, from: Point3, to: Point3) -> f64 {
        let way = difference(&to, &from);
        let swept = |at: usize| {
            dot(
                &area_vector([from, self.spoke(at).point, self.spoke(at + 1).point]),
                &way,
            )
            .abs()
        };
        (0..self.len()).map(swept).sum::<f64>() / 6.0
    }
}
