//! Cells that tile space, and the insertion of one site among them (Bowyer, Watson).
//!
//! A *slot* is 8 c + i, for corner i of cell c and the facet opposite. A cell keeps its number for
//! life, and the numbers of dead cells are used again.

use simplex_mesh::{BuildError, RIM};

use crate::sites::{GHOST, Sites, ghost_of, replaced};

/// The most cells whose slots fit in a `u32`.
const MAX_CELLS: usize = (1 << 29) - 1;
/// A link that is still to be made.
const OPEN: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(crate) struct Cell<const N: usize> {
    /// Positively oriented.
    pub(crate) corners: [u32; N],
    /// For each facet, its slot in the other cell.
    links: [u32; N],
    /// Twice the last site that was tested against the cell, and 1 more if that killed it.
    mark: u32,
}

impl<const N: usize> Cell<N> {
    /// The cell beyond facet `i`, and that facet's place in it.
    #[inline(always)]
    pub(crate) fn across(&self, i: usize) -> (u32, usize) {
        (self.links[i] >> 3, self.links[i] as usize & 7)
    }

    pub(crate) fn is_alive(&self) -> bool {
        self.mark & 1 == 0
    }

    fn is_in_mesh(&self) -> bool {
        self.is_alive() && ghost_of(&self.corners).is_none()
    }
}

/// The Delaunay cells of the sites so far, with a cell of the ghost on each hull facet.
pub(crate) struct Complex<const N: usize> {
    pub(crate) cells: Vec<Cell<N>>,
    /// The cells that the last insertion killed.
    pub(crate) killed: Vec<u32>,
    /// The slots, in those, of the facets around them.
    walls: Vec<u32>,
    /// The cells that it made, one for each wall.
    pub(crate) made: Vec<u32>,
    free: Vec<u32>,
    /// How many cells are alive and without the ghost.
    pub(crate) finite: u64,
}

impl<const N: usize> Complex<N> {
    /// The cell of the first `N` sites, which is cell 0, and those of the ghost.
    pub(crate) fn new<const D: usize>(sites: &Sites<D, N>) -> Self {
        let mut first: [u32; N] = std::array::from_fn(|i| i as u32);
        if sites.orientation(first).is_negative() {
            first.swap(0, 1);
        }
        let mut all = vec![first];
        for i in 0..N {
            all.push(replaced(first, i, GHOST));
            all[i + 1].swap(0, 1);
        }
        // Any two of these cells differ in one corner each, and meet opposite those.
        let link = |own: &[u32; N], corner: u32| {
            let other = all.iter().position(|other| !other.contains(&corner))?;
            Some((8 * other + all[other].iter().position(|corner| !own.contains(corner))?) as u32)
        };
        let cell = |own: &[u32; N]| {
            let links =
                own.map(|corner| link(own, corner).expect("each corner is missing from one cell"));
            Cell {
                corners: *own,
                links,
                mark: 0,
            }
        };
        let cells = all.iter().map(cell).collect();
        let made = (0..=N as u32).collect();
        Self {
            cells,
            killed: Vec::new(),
            walls: Vec::new(),
            made,
            free: Vec::new(),
            finite: 1,
        }
    }

    /// Inserts `site`, which is in conflict with the cell `start`.
    pub(crate) fn insert<const D: usize>(
        &mut self,
        sites: &Sites<D, N>,
        site: u32,
        start: u32,
    ) -> Result<(), BuildError> {
        self.dig(sites, site, start);
        let lacking = self.walls.len().saturating_sub(self.free.len());
        if self.cells.len() + lacking > MAX_CELLS || self.cells.try_reserve(lacking).is_err() {
            return Err(BuildError::OutOfMemory);
        }
        self.fill(site);
        for at in 0..self.made.len() {
            self.link(self.made[at], self.walls[at]);
        }
        self.free.extend(&self.killed);
        Ok(())
    }

    /// Each cell that the last insertion made, with the cells that were inside and outside its
    /// wall.
    ///
    /// Those on the walls of one dead cell come together.
    pub(crate) fn parents(&self) -> impl Iterator<Item = (u32, [u32; 2])> {
        let outside = |cell: u32, wall: u32| self.cells[cell as usize].across(wall as usize & 7).0;
        self.made
            .iter()
            .zip(&self.walls)
            .map(move |(&cell, &wall)| (cell, [wall >> 3, outside(cell, wall)]))
    }

    /// Kills the cells in conflict with `site`, and lists the walls of that cavity.
    fn dig<const D: usize>(&mut self, sites: &Sites<D, N>, site: u32, start: u32) {
        self.killed.clear();
        self.walls.clear();
        self.killed.push(start);
        self.cells[start as usize].mark = 2 * site + 1;
        let mut next = 0;
        while let Some(&dead) = self.killed.get(next) {
            let cell = self.cells[dead as usize];
            self.finite -= u64::from(ghost_of(&cell.corners).is_none());
            for i in 0..N {
                let beyond = cell.across(i).0;
                let other = &mut self.cells[beyond as usize];
                if other.mark >> 1 != site {
                    other.mark = 2 * site + u32::from(sites.conflicts(other.corners, site));
                    if !other.is_alive() {
                        self.killed.push(beyond);
                    }
                }
                if other.is_alive() {
                    self.walls.push(8 * dead + i as u32);
                }
            }
            next += 1;
        }
    }

    /// Joins `site` to each wall. The new cell is a copy of the dead one there, and both sides of
    /// the wall link to it.
    fn fill(&mut self, site: u32) {
        self.made.clear();
        for &wall in &self.walls {
            let dead = wall as usize >> 3;
            let i = wall as usize & 7;
            let corners = replaced(self.cells[dead].corners, i, site);
            let outside = self.cells[dead].links[i];
            let cell = Cell {
                corners,
                links: replaced([OPEN; N], i, outside),
                mark: 0,
            };
            let new = self.free.pop().unwrap_or(self.cells.len() as u32);
            match self.cells.get_mut(new as usize) {
                Some(unused) => *unused = cell,
                None => self.cells.push(cell),
            }
            self.cells[dead].links[i] = 8 * new + i as u32;
            self.cells[outside as usize >> 3].links[outside as usize & 7] = 8 * new + i as u32;
            self.finite += u64::from(ghost_of(&corners).is_none());
            self.made.push(new);
        }
    }

    /// Links the `new` cell on `wall` to the other new ones, by turning around each ridge through
    /// the cavity.
    #[inline]
    fn link(&mut self, new: u32, wall: u32) {
        for facet in 0..N {
            if self.cells[new as usize].links[facet] != OPEN {
                continue;
            }
            // The two corners off the ridge: the facet opposite `leave` is crossed, and `keep` is
            // on it.
            let mut cell = &self.cells[wall as usize >> 3];
            let mut leave = facet;
            let mut keep = wall as usize & 7;
            let other = loop {
                let (next, apex) = cell.across(leave);
                let kept = cell.corners[keep];
                let beyond = &self.cells[next as usize];
                if beyond.is_alive() {
                    break next;
                }
                leave = (0..N)
                    .map(|k| k * usize::from(beyond.corners[k] == kept))
                    .sum();
                cell = beyond;
                keep = apex;
            };
            self.cells[new as usize].links[facet] = 8 * other + keep as u32;
            self.cells[other as usize].links[keep] = 8 * new + facet as u32;
        }
    }

    /// The finite cells, with site i written as `indices[i]`, and the cell opposite each corner.
    pub(crate) fn into_arrays(self, indices: &[u32]) -> Result<[Vec<[u32; N]>; 2], BuildError> {
        let mut count = 0;
        let number = |cell: &Cell<N>| {
            if cell.is_in_mesh() {
                (count, count += 1).0
            } else {
                RIM
            }
        };
        let numbers: Vec<u32> = self.cells.iter().map(number).collect();
        let mut cells = Vec::new();
        let mut neighbours = Vec::new();
        let room = cells
            .try_reserve_exact(count as usize)
            .and(neighbours.try_reserve_exact(count as usize));
        room.map_err(|_| BuildError::OutOfMemory)?;
        for cell in self.cells.iter().filter(|cell| cell.is_in_mesh()) {
            cells.push(cell.corners.map(|site| indices[site as usize]));
            neighbours.push(cell.links.map(|slot| numbers[slot as usize >> 3]));
        }
        Ok([cells, neighbours])
    }
}
