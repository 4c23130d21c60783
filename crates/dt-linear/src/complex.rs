//! Cells that tile space, and the insertion of one site among them (Bowyer, Watson).
//!
//! A cell is *in conflict* with a site that is inside its sphere. An insertion has three steps:
//!
//! 1. Kill the cells in conflict with the site. They form the *cavity*, and the facets between them
//!    and the live cells are its *walls*.
//! 2. Make a cell from the site and each wall.
//! 3. Link the new cells to each other.
//!
//! A cell keeps its number for life, and the numbers of dead cells are used again. So the cells are
//! compacted only once, when they become a mesh.

use simplex_mesh::{BuildError, Mesh, RIM};

use crate::sites::{GHOST, Sites, ghost_of, replaced};

/// The most cells whose slots fit in a `u32`.
const MAX_CELLS: usize = (1 << 29) - 1;

/// Corner i of cell c, and the facet opposite it, as 8 c + i. A cell has at most seven corners.
#[derive(Clone, Copy, PartialEq)]
struct Slot(u32);

impl Slot {
    /// A link that is still to be made.
    const OPEN: Self = Self(u32::MAX);

    #[inline(always)]
    fn new(cell: u32, facet: usize) -> Self {
        Self(8 * cell + facet as u32)
    }

    #[inline(always)]
    fn cell(self) -> u32 {
        self.0 / 8
    }

    #[inline(always)]
    fn facet(self) -> usize {
        self.0 as usize % 8
    }
}

/// The last test of a cell for conflict, in one word: twice the site, and 1 more if it conflicted.
#[derive(Clone, Copy)]
struct LastTest(u32);

impl LastTest {
    /// For a new cell. Site 0 is a corner of the first cell, and so is never tested.
    const NONE: Self = Self(0);

    #[inline(always)]
    fn new(site: u32, conflicted: bool) -> Self {
        Self(2 * site + u32::from(conflicted))
    }

    #[inline(always)]
    fn site(self) -> u32 {
        self.0 / 2
    }

    #[inline(always)]
    fn conflicted(self) -> bool {
        self.0 % 2 == 1
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Cell<const N: usize> {
    /// Positively oriented.
    pub(crate) corners: [u32; N],
    /// For each facet, its slot in the other cell.
    links: [Slot; N],
    last_test: LastTest,
}

impl<const N: usize> Cell<N> {
    /// The cell beyond facet `i`, and that facet's place in it.
    #[inline(always)]
    pub(crate) fn across(&self, i: usize) -> (u32, usize) {
        (self.links[i].cell(), self.links[i].facet())
    }

    /// The cell beyond facet `i`.
    #[inline(always)]
    pub(crate) fn neighbour(&self, i: usize) -> u32 {
        self.links[i].cell()
    }

    pub(crate) fn is_alive(&self) -> bool {
        !self.last_test.conflicted()
    }

    #[inline(always)]
    fn is_finite(&self) -> bool {
        ghost_of(&self.corners).is_none()
    }

    fn is_in_mesh(&self) -> bool {
        self.is_alive() && self.is_finite()
    }
}

/// A new cell, and the two cells that met at its wall.
pub(crate) struct Parents {
    pub(crate) cell: u32,
    /// The dead cell, in the cavity.
    pub(crate) inside: u32,
    /// The live cell, which is now its neighbour.
    pub(crate) outside: u32,
}

/// The Delaunay cells of the sites so far, with a cell of the ghost on each hull facet.
pub(crate) struct Complex<const N: usize> {
    pub(crate) cells: Vec<Cell<N>>,
    /// The cells that the last insertion killed.
    pub(crate) killed: Vec<u32>,
    /// The walls of its cavity, as slots of the killed cells.
    walls: Vec<Slot>,
    /// The cells that it made, one for each wall.
    pub(crate) made: Vec<u32>,
    /// The numbers of dead cells.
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
            // The ghost is on the other side of the facet, so a swap restores the orientation.
            let mut corners = replaced(first, i, GHOST);
            corners.swap(0, 1);
            all.push(corners);
        }

        let cell = |&corners: &[u32; N]| {
            let link = |corner| {
                first_link(&all, corners, corner).expect("each corner is missing from one cell")
            };
            Cell {
                corners,
                links: corners.map(link),
                last_test: LastTest::NONE,
            }
        };
        Self {
            cells: all.iter().map(cell).collect(),
            killed: Vec::new(),
            walls: Vec::new(),
            made: (0..=N as u32).collect(),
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
        self.find_cavity(sites, site, start);

        let lacking = self.walls.len().saturating_sub(self.free.len());
        if self.cells.len() + lacking > MAX_CELLS || self.cells.try_reserve(lacking).is_err() {
            return Err(BuildError::OutOfMemory);
        }
        self.fill_cavity(site);
        for at in 0..self.made.len() {
            self.link(self.made[at], self.walls[at]);
        }

        // Linking went through the killed cells, so their numbers were not free before.
        self.free.extend(&self.killed);
        Ok(())
    }

    /// The parents of each cell that the last insertion made. The cells on the walls of one dead
    /// cell come together.
    pub(crate) fn parents(&self) -> impl Iterator<Item = Parents> {
        self.made
            .iter()
            .zip(&self.walls)
            .map(|(&cell, &wall)| Parents {
                cell,
                inside: wall.cell(),
                outside: self.cells[cell as usize].neighbour(wall.facet()),
            })
    }

    /// Step 1: kills the cells in conflict with `site`, and lists the walls of that cavity.
    fn find_cavity<const D: usize>(&mut self, sites: &Sites<D, N>, site: u32, start: u32) {
        self.killed.clear();
        self.walls.clear();
        self.killed.push(start);
        self.cells[start as usize].last_test = LastTest::new(site, true);

        // The search is breadth first, with `killed` for its queue.
        let mut next = 0;
        while let Some(&dead) = self.killed.get(next) {
            let cell = self.cells[dead as usize];
            self.finite -= u64::from(cell.is_finite());
            for facet in 0..N {
                let beyond = cell.neighbour(facet);
                let other = &mut self.cells[beyond as usize];
                // A cell can be reached through several facets, and is tested only once.
                if other.last_test.site() != site {
                    other.last_test = LastTest::new(site, sites.conflicts(other.corners, site));
                    if !other.is_alive() {
                        self.killed.push(beyond);
                    }
                }
                if other.is_alive() {
                    self.walls.push(Slot::new(dead, facet));
                }
            }
            next += 1;
        }
    }

    /// Step 2: joins `site` to each wall.
    fn fill_cavity(&mut self, site: u32) {
        self.made.clear();
        for &wall in &self.walls {
            // The new cell is the dead one, with the site in place of the corner off the wall.
            let dead = wall.cell() as usize;
            let facet = wall.facet();
            let outside = self.cells[dead].links[facet];
            let cell = Cell {
                corners: replaced(self.cells[dead].corners, facet, site),
                links: replaced([Slot::OPEN; N], facet, outside),
                last_test: LastTest::NONE,
            };
            let new = self.free.pop().unwrap_or(self.cells.len() as u32);
            match self.cells.get_mut(new as usize) {
                Some(unused) => *unused = cell,
                None => self.cells.push(cell),
            }

            // Both sides of the wall link to it. The link from the dead side is for step 3.
            let slot = Slot::new(new, facet);
            self.cells[dead].links[facet] = slot;
            self.cells[outside.cell() as usize].links[outside.facet()] = slot;
            self.finite += u64::from(cell.is_finite());
            self.made.push(new);
        }
    }

    /// Step 3: links the `new` cell on `wall` to the other new ones.
    ///
    /// Each of its other facets joins the site to a ridge of the wall. Turning around that ridge,
    /// through the dead cells, leads to the only other wall at it, and so to the neighbour.
    #[inline]
    fn link(&mut self, new: u32, wall: Slot) {
        for facet in 0..N {
            if self.cells[new as usize].links[facet] != Slot::OPEN {
                continue;
            }

            // A cell has two corners off the ridge. The turn crosses the facet opposite `leave`,
            // and `keep` is on that facet.
            let mut cell = &self.cells[wall.cell() as usize];
            let mut leave = facet;
            let mut keep = wall.facet();
            let neighbour = loop {
                let (next, apex) = cell.across(leave);
                let kept = cell.corners[keep];
                let beyond = &self.cells[next as usize];
                if beyond.is_alive() {
                    break next;
                }
                leave = position_of(kept, &beyond.corners);
                keep = apex;
                cell = beyond;
            };

            // The neighbour has the corners of the last dead cell in the same places.
            self.cells[new as usize].links[facet] = Slot::new(neighbour, keep);
            self.cells[neighbour as usize].links[keep] = Slot::new(new, facet);
        }
    }

    /// Compacts the live, finite cells into `mesh`, with their neighbours. Site i is written as
    /// `indices[i]`.
    pub(crate) fn write_mesh(self, indices: &[u32], mesh: &mut Mesh<N>) -> Result<(), BuildError> {
        // Number the cells that stay. The others get `RIM`, so that a link to a cell of the ghost
        // becomes the rim of the mesh.
        let mut new_numbers = Vec::with_capacity(self.cells.len());
        let mut count = 0;
        for cell in &self.cells {
            if cell.is_in_mesh() {
                new_numbers.push(count);
                count += 1;
            } else {
                new_numbers.push(RIM);
            }
        }

        let out_of_memory = |_| BuildError::OutOfMemory;
        mesh.cells
            .try_reserve_exact(count as usize)
            .map_err(out_of_memory)?;
        mesh.neighbours
            .try_reserve_exact(count as usize)
            .map_err(out_of_memory)?;

        let input_index = |site: u32| indices[site as usize];
        let new_number = |link: Slot| new_numbers[link.cell() as usize];
        for cell in self.cells.iter().filter(|cell| cell.is_in_mesh()) {
            mesh.cells.push(cell.corners.map(input_index));
            mesh.neighbours.push(cell.links.map(new_number));
        }
        Ok(())
    }
}

/// Among `all` the first cells, the link across the facet of `own` that is opposite `corner`.
///
/// Any two of these cells differ in one corner each, and meet in the facet opposite those corners.
fn first_link<const N: usize>(all: &[[u32; N]], own: [u32; N], corner: u32) -> Option<Slot> {
    let other = all.iter().position(|other| !other.contains(&corner))?;
    let facet = all[other].iter().position(|corner| !own.contains(corner))?;
    Some(Slot::new(other as u32, facet))
}

/// The position of `site`, which is one of `corners`. Only one term of the sum is not zero, and a
/// sum needs no branch.
#[inline(always)]
fn position_of<const N: usize>(site: u32, corners: &[u32; N]) -> usize {
    (0..N).map(|k| k * usize::from(corners[k] == site)).sum()
}
