//! Every cell that there ever was, and the triangulation at the end of each round.
//!
//! A dead cell leads to the cells that its killer made. A site in conflict with it is in conflict with one of those
//! too: a sphere that holds just these two sites shows that they will be joined by an edge.

use simplex_mesh::BuildError;

use crate::complex::{Cell, Complex};
use crate::sites::{GHOST, Sites};

/// The killer of a cell that is alive.
const NOBODY: u32 = u32::MAX;

struct Node<const N: usize> {
    corners: [u32; N],
    /// Its number in the complex while it lived.
    cell: u32,
    killer: u32,
}

/// DT(S_j), the triangulation after round j.
pub(crate) struct Level<const N: usize> {
    pub(crate) cells: Vec<Cell<N>>,
    /// The node of each cell.
    pub(crate) nodes: Vec<u32>,
    /// A cell at each site.
    pub(crate) incident: Vec<u32>,
}

pub(crate) struct History<const N: usize> {
    nodes: Vec<Node<N>>,
    /// Where the nodes that each site made start, and then their number. The first cells are those of site `N - 1`.
    starts: Vec<u32>,
    /// The node of each cell of the complex.
    current: Vec<u32>,
    /// The steps taken from a dead cell to a later one.
    pub(crate) steps: u64,
}

impl<const N: usize> History<N> {
    /// The history of a `complex` that is new.
    pub(crate) fn new(complex: &Complex<N>) -> Result<Self, BuildError> {
        let mut history = Self { nodes: Vec::new(), starts: vec![0; N], current: Vec::new(), steps: 0 };
        history.record(complex, N as u32 - 1).map(|()| history)
    }

    /// Notes what the insertion of `site` has just done.
    pub(crate) fn record(&mut self, complex: &Complex<N>, site: u32) -> Result<(), BuildError> {
        let end = u32::try_from(self.nodes.len() + complex.made.len()).ok();
        let end = end
            .filter(|_| self.nodes.try_reserve(complex.made.len()).is_ok())
            .ok_or(BuildError::OutOfMemory)?;
        complex
            .killed
            .iter()
            .for_each(|&cell| self.nodes[self.current[cell as usize] as usize].killer = site);
        self.current.resize(complex.cells.len(), 0);
        for &cell in &complex.made {
            self.current[cell as usize] = self.nodes.len() as u32;
            self.nodes.push(Node { corners: complex.cells[cell as usize].corners, cell, killer: NOBODY });
        }
        self.starts.push(end);
        Ok(())
    }

    /// A copy of the `complex` as it is now.
    pub(crate) fn level(&self, complex: &Complex<N>) -> Result<Level<N>, BuildError> {
        let (mut cells, mut incident) = (Vec::new(), vec![0; self.starts.len() - 1]);
        cells.try_reserve_exact(complex.cells.len()).map_err(|_| BuildError::OutOfMemory)?;
        cells.extend_from_slice(&complex.cells);
        for (number, cell) in (0..).zip(&cells).filter(|(_, cell)| cell.is_alive()) {
            cell.corners
                .iter()
                .filter(|&&site| site != GHOST)
                .for_each(|&site| incident[site as usize] = number);
        }
        Ok(Level { cells, nodes: self.current.clone(), incident })
    }

    /// A cell in conflict with `site` among those of the sites before `until`.
    ///
    /// The search starts from an earlier `node` in conflict with it, or else from the top.
    pub(crate) fn conflict<const D: usize>(
        &mut self,
        sites: &Sites<D, N>,
        node: Option<u32>,
        site: u32,
        until: u32,
    ) -> u32 {
        let mut heir = |killer: u32| {
            let heirs = self.starts[killer as usize] as usize..self.starts[killer as usize + 1] as usize;
            self.steps += 1;
            self.nodes[heirs]
                .iter()
                .find(|heir| sites.conflicts(heir.corners, site))
                .expect("a conflict has an heir")
        };
        let mut node = node.map_or_else(|| heir(N as u32 - 1), |node| &self.nodes[node as usize]);
        while node.killer < until {
            node = heir(node.killer);
        }
        node.cell
    }
}
