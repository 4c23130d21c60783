//! Joining a site to the walls of its cavity.
//!
//! A new cell has the site as its first corner, and then the corners a, b, c of a wall. Two new
//! cells are neighbours when their walls share an edge, which the two walls run along in opposite
//! directions:
//!
//! ```text
//!       b
//!      /|\       The wall abc writes its slot at (b, c) in a table, and reads (c, b).
//!     a | d      The wall dcb writes its slot at (c, b), and reads (b, c).
//!      \|/
//!       c
//! ```
//!
//! The table is indexed by *labels*: small numbers that the corners get as the cavity is dug. It is
//! never cleared, since each entry that is read has just been written.

use std::hint::select_unpredictable;

use crate::slot::cell_of;
use crate::store::View;

/// The most corners for which edges are matched in a square table. Beyond it they are sorted.
const TABLE_SIDE: u32 = 256;

/// A wall of the cavity, kept while the cell that held it is overwritten.
#[derive(Clone, Copy, Default)]
struct Wall {
    corners: [u32; 3],
    /// The wall's slot in the cell outside the cavity.
    outside: u32,
    /// Where the table will hold the three neighbours.
    entries: [u16; 3],
}

/// An edge of a wall, in a cavity that is too large for the table.
#[derive(Clone, Copy)]
struct WallEdge {
    /// The lesser end in the high half, and the greater in the low half.
    ends: u64,
    /// The facet of the new cell that joins the edge to the site.
    slot: u32,
}

impl WallEdge {
    fn new(from: u32, to: u32, slot: u32) -> Self {
        let ends = u64::from(from.min(to)) << 32 | u64::from(from.max(to));
        Self { ends, slot }
    }
}

/// Working space, never shrunk.
pub(super) struct Filler {
    /// The label of each corner. Those of the current cavity run from `first` up to `end`. Lesser
    /// ones are left from earlier cavities, so nothing needs to be cleared between two.
    labels: Vec<u32>,
    first: u32,
    end: u32,
    walls: Vec<Wall>,
    table: Box<[u32; 1 << 16]>,
    edges: Vec<WallEdge>,
}

/// Labels the corners of a cavity as it is dug. Dropping it tells the [`Filler`] where they end.
pub(super) struct Labels<'a> {
    labels: &'a mut [u32],
    first: u32,
    next: u32,
    end: &'a mut u32,
}

impl Labels<'_> {
    /// Gives `corner` the next label, unless it has one in this cavity.
    #[inline(always)]
    pub(super) fn add(&mut self, corner: u32) {
        let label = &mut self.labels[corner as usize];
        let is_new = *label < self.first;
        *label = select_unpredictable(is_new, self.next, *label);
        self.next += u32::from(is_new);
    }
}

impl Drop for Labels<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.end = self.next;
    }
}

impl Filler {
    pub(super) fn new(corners: usize) -> Self {
        let table = vec![0; 1 << 16]
            .try_into()
            .expect("the length is that of the array");
        Self {
            labels: vec![0; corners],
            first: 1,
            end: 1,
            walls: Vec::new(),
            table,
            edges: Vec::new(),
        }
    }

    /// Makes room for so many `corners`.
    pub(super) fn resize(&mut self, corners: usize) {
        self.labels.resize(corners, 0);
    }

    /// Begins a cavity with `cell`: marks it dead, and labels its corners.
    #[inline(always)]
    pub(super) fn start(&mut self, view: View<'_>, cell: u32) -> Labels<'_> {
        // Start the labels afresh long before they could overflow.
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

    /// Makes each of `cells` join `site` to the wall at the same position in `walls`.
    #[inline(always)]
    pub(super) fn fill(&mut self, view: View<'_>, site: u32, walls: &[u32], cells: &[u32]) {
        if self.walls.len() < walls.len() {
            self.walls.resize(2 * walls.len(), Wall::default());
        }
        // The new cells take the places of the cavity's, so all walls are read before any is
        // written.
        self.read_walls(view, walls, cells);
        self.write_cells(view, site, cells);
        if self.end - self.first > TABLE_SIDE {
            self.link_by_sorting(view, cells);
        }
    }

    /// Copies the walls, and enters their edges in the table.
    #[inline(always)]
    fn read_walls(&mut self, view: View<'_>, walls: &[u32], cells: &[u32]) {
        let first = self.first;
        let side = self.end - self.first;
        let labels = &self.labels[..];
        let table = &mut *self.table;
        // With more than `TABLE_SIDE` labels the entries collide, but stay within the table.
        let entry = |from: u32, to: u32| from.wrapping_mul(side).wrapping_add(to) as u16;

        for ((wall, &slot), &cell) in self.walls.iter_mut().zip(walls).zip(cells) {
            // The positions i, i ^ 1, i ^ 2, i ^ 3 are an even permutation. So with the site in
            // place of corner i, the new cell is oriented like the old one.
            let corners = [
                view.corner(slot ^ 1),
                view.corner(slot ^ 2),
                view.corner(slot ^ 3),
            ];
            let label = |i: usize| labels[corners[i] as usize] - first;
            let a = label(0);
            let b = label(1);
            let c = label(2);

            let cell = cell_of(cell);
            table[usize::from(entry(b, c))] = cell + 1;
            table[usize::from(entry(c, a))] = cell + 2;
            table[usize::from(entry(a, b))] = cell + 3;
            *wall = Wall {
                corners,
                outside: view.link(slot),
                entries: [entry(c, b), entry(a, c), entry(b, a)],
            };
        }
    }

    /// Writes the new cells, and links them to each other and to the cells outside.
    #[inline(always)]
    fn write_cells(&self, view: View<'_>, site: u32, cells: &[u32]) {
        let table = &*self.table;
        for (&wall, &cell) in self.walls.iter().zip(cells) {
            let cell = cell_of(cell);
            let [a, b, c] = wall.corners;
            let beyond = |i: usize| table[usize::from(wall.entries[i])];
            let links = [wall.outside, beyond(0), beyond(1), beyond(2)];
            view.set_cell(cell, [site, a, b, c], links);
            view.set_link(wall.outside, cell);
        }
    }

    /// Replaces the links that came from a table too small for the cavity.
    #[cold]
    fn link_by_sorting(&mut self, view: View<'_>, cells: &[u32]) {
        self.edges.clear();
        for (wall, &cell) in self.walls.iter().zip(cells) {
            let cell = cell_of(cell);
            let [a, b, c] = wall.corners;
            self.edges.extend([
                WallEdge::new(b, c, cell + 1),
                WallEdge::new(c, a, cell + 2),
                WallEdge::new(a, b, cell + 3),
            ]);
        }

        // Each edge is in exactly two walls, which sorting puts side by side.
        self.edges.sort_unstable_by_key(|edge| edge.ends);
        for pair in self.edges.chunks_exact(2) {
            view.set_link(pair[0].slot, pair[1].slot);
            view.set_link(pair[1].slot, pair[0].slot);
        }
    }
}
