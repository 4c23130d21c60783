//! Joining a site to the facets of its cavity.
//!
//! A new cell has the site first, and then a facet of the cavity. Two new cells are neighbours when
//! those facets share an edge. Edges are matched through a table.

use std::hint::select_unpredictable;

use crate::store::View;

/// The most corners for which edges are matched in a square table. Beyond it they are sorted.
const TABLE_SIDE: u32 = 256;

/// A facet of the cavity, kept while the cell that held it is overwritten.
#[derive(Clone, Copy, Default)]
struct Facet {
    corners: [u32; 3],
    outside: u32,
    /// Where the table will hold the three neighbours.
    entries: [u16; 3],
}

/// Working space, never shrunk.
pub(crate) struct Filler {
    /// Each corner's number in the cavity, counted from `first`.
    labels: Vec<u32>,
    first: u32,
    end: u32,
    facets: Vec<Facet>,
    table: Box<[u32; 1 << 16]>,
    edges: Vec<(u64, u32)>,
}

/// Numbers the corners of a cavity as it is dug.
pub(crate) struct Labels<'a> {
    labels: &'a mut [u32],
    first: u32,
    next: u32,
    end: &'a mut u32,
}

impl Labels<'_> {
    #[inline(always)]
    pub(crate) fn add(&mut self, corner: u32) {
        let label = &mut self.labels[corner as usize];
        let fresh = *label < self.first;
        *label = select_unpredictable(fresh, self.next, *label);
        self.next += u32::from(fresh);
    }
}

impl Drop for Labels<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.end = self.next;
    }
}

impl Filler {
    pub(crate) fn new(corners: usize) -> Self {
        let table = vec![0; 1 << 16]
            .try_into()
            .expect("the length is that of the array");
        Self {
            labels: vec![0; corners],
            first: 1,
            end: 1,
            facets: Vec::new(),
            table,
            edges: Vec::new(),
        }
    }

    /// Makes room for so many `corners`.
    pub(crate) fn resize(&mut self, corners: usize) {
        self.labels.resize(corners, 0);
    }

    /// Begins a cavity with `cell`.
    #[inline(always)]
    pub(crate) fn start(&mut self, view: View<'_>, cell: u32) -> Labels<'_> {
        if self.end > u32::MAX / 2 {
            self.labels.fill(0);
            self.end = 1;
        }
        self.first = self.end;
        let mut labels = Labels {
            labels: &mut self.labels,
            first: self.first,
            next: self.first,
            end: &mut self.end,
        };
        view.set_dead(cell, true);
        for corner in view.corners(cell) {
            labels.add(corner);
        }
        labels
    }

    /// Makes each of `cells` join `site` to the facet beside it in `boundary`.
    #[inline(always)]
    pub(crate) fn fill(&mut self, view: View<'_>, site: u32, boundary: &[u32], cells: &[u32]) {
        if self.facets.len() < boundary.len() {
            self.facets.resize(2 * boundary.len(), Facet::default());
        }
        self.fill_tetrahedra(view, site, boundary, cells);
        if self.end - self.first > TABLE_SIDE {
            self.link_by_sorting(view, cells);
        }
    }

    #[inline(always)]
    fn fill_tetrahedra(&mut self, view: View<'_>, site: u32, boundary: &[u32], cells: &[u32]) {
        let first = self.first;
        let side = self.end - self.first;
        let labels = &self.labels[..];
        let table = &mut *self.table;
        let entry = |from: u32, to: u32| from.wrapping_mul(side).wrapping_add(to) as u16;
        for ((facet, &slot), &cell) in self.facets.iter_mut().zip(boundary).zip(cells) {
            let corners = [
                view.corner(slot ^ 1),
                view.corner(slot ^ 2),
                view.corner(slot ^ 3),
            ];
            let label = |i: usize| labels[corners[i] as usize] - first;
            let a = label(0);
            let b = label(1);
            let c = label(2);
            let cell = cell & !3;
            table[usize::from(entry(b, c))] = cell + 1;
            table[usize::from(entry(c, a))] = cell + 2;
            table[usize::from(entry(a, b))] = cell + 3;
            *facet = Facet {
                corners,
                outside: view.link(slot),
                entries: [entry(c, b), entry(a, c), entry(b, a)],
            };
        }
        for (
            &Facet {
                corners: [a, b, c],
                outside,
                entries,
            },
            &cell,
        ) in self.facets.iter().zip(cells)
        {
            let beyond = |i: usize| table[usize::from(entries[i])];
            view.set_cell(
                cell & !3,
                [site, a, b, c],
                [outside, beyond(0), beyond(1), beyond(2)],
            );
            view.set_link(outside, cell & !3);
        }
    }

    /// Replaces the links that came from a table too small for the cavity.
    #[cold]
    fn link_by_sorting(&mut self, view: View<'_>, cells: &[u32]) {
        self.edges.clear();
        for (
            &Facet {
                corners: [a, b, c], ..
            },
            &cell,
        ) in self.facets.iter().zip(cells)
        {
            let edge = |u: u32, v: u32, i: u32| {
                (
                    u64::from(u.min(v)) << 32 | u64::from(u.max(v)),
                    cell & !3 | i,
                )
            };
            self.edges
                .extend([edge(b, c, 1), edge(c, a, 2), edge(a, b, 3)]);
        }
        self.edges.sort_unstable_by_key(|&(edge, _)| edge);
        for pair in self.edges.chunks_exact(2) {
            view.set_link(pair[0].1, pair[1].1);
            view.set_link(pair[1].1, pair[0].1);
        }
    }
}
