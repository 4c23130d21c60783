//! The Delaunay tree (Boissonnat and Teillaud): every cell that there ever was. Also the
//! triangulation after each round.
//!
//! A new cell stands on a wall of a cavity. It is a *son* of the dead cell inside that wall, and a
//! *stepson* of the live one outside. Its sphere lies within those two together, so a site in
//! conflict with it is in conflict with one of them. All of a site's conflicts therefore descend,
//! through conflicts, from those that it has at any earlier time.

use simplex_mesh::BuildError;

use crate::complex::{Cell, Complex};
use crate::sites::{GHOST, Sites};

/// Stands for no site, and for no node.
const NONE: u32 = u32::MAX;

struct Node<const N: usize> {
    corners: [u32; N],
    /// Its number in the complex while it lived.
    cell: u32,
    killer: u32,
    /// Its sons are consecutive nodes.
    first_son: u32,
    sons: u8,
    /// The latest of its stepsons, and the one before it among those of its own stepfather.
    last_stepson: u32,
    elder: u32,
    /// The last search that tested it.
    search: u32,
}

/// DT(S_j), the triangulation after round j.
pub(crate) struct Level<const N: usize> {
    pub(crate) cells: Vec<Cell<N>>,
    /// The node of each cell.
    nodes: Vec<u32>,
    /// How many nodes there were.
    end: u32,
    /// A cell at each site.
    pub(crate) incident: Vec<u32>,
}

pub(crate) struct History<const N: usize> {
    nodes: Vec<Node<N>>,
    /// The node of each cell of the complex.
    current: Vec<u32>,
    searches: u32,
    /// Working space: conflicts whose children are yet to be tested, and conflicts of a level whose
    /// neighbours are.
    dead: Vec<u32>,
    around: Vec<u32>,
    /// The links followed.
    pub(crate) steps: u64,
}

impl<const N: usize> Node<N> {
    fn new(complex: &Complex<N>, cell: u32, elder: u32) -> Self {
        let corners = complex.cells[cell as usize].corners;
        Self {
            corners,
            cell,
            killer: NONE,
            first_son: 0,
            sons: 0,
            last_stepson: NONE,
            elder,
            search: 0,
        }
    }
}

impl<const N: usize> History<N> {
    /// The history of a `complex` that is new.
    pub(crate) fn new(complex: &Complex<N>) -> Self {
        let nodes = complex
            .made
            .iter()
            .map(|&cell| Node::new(complex, cell, NONE))
            .collect();
        Self {
            nodes,
            current: complex.made.clone(),
            searches: 0,
            dead: Vec::new(),
            around: Vec::new(),
            steps: 0,
        }
    }

    /// Notes what the insertion of `site` has just done.
    pub(crate) fn record(&mut self, complex: &Complex<N>, site: u32) -> Result<(), BuildError> {
        if self.nodes.len() + complex.made.len() >= NONE as usize
            || self.nodes.try_reserve(complex.made.len()).is_err()
        {
            return Err(BuildError::OutOfMemory);
        }
        for &cell in &complex.killed {
            self.nodes[self.current[cell as usize] as usize].killer = site;
        }
        self.current.resize(complex.cells.len(), 0);
        for (cell, [inside, outside]) in complex.parents() {
            let node = self.nodes.len() as u32;
            let father = &mut self.nodes[self.current[inside as usize] as usize];
            father.first_son = node - u32::from(father.sons);
            father.sons += 1;
            let stepfather = &mut self.nodes[self.current[outside as usize] as usize];
            let elder = std::mem::replace(&mut stepfather.last_stepson, node);
            self.current[cell as usize] = node;
            self.nodes.push(Node::new(complex, cell, elder));
        }
        Ok(())
    }

    /// A copy of the `complex` as it is now, when it has this many `sites`.
    pub(crate) fn level(&self, complex: &Complex<N>, sites: usize) -> Result<Level<N>, BuildError> {
        let mut cells = Vec::new();
        cells
            .try_reserve_exact(complex.cells.len())
            .map_err(|_| BuildError::OutOfMemory)?;
        cells.extend_from_slice(&complex.cells);
        let mut incident = vec![0; sites];
        for (number, cell) in (0..).zip(&cells).filter(|(_, cell)| cell.is_alive()) {
            for site in cell.corners.into_iter().filter(|&site| site != GHOST) {
                incident[site as usize] = number;
            }
        }
        Ok(Level {
            cells,
            nodes: self.current.clone(),
            end: self.nodes.len() as u32,
            incident,
        })
    }

    /// A cell in conflict with `site` among those of the sites before `until`.
    ///
    /// The search starts from the cell `start` of an earlier `level`, which is in conflict with the
    /// site. It tests each node at most once, and only those next to a conflict.
    pub(crate) fn conflict<const D: usize>(
        &mut self,
        sites: &Sites<D, N>,
        (level, start): (&Level<N>, u32),
        site: u32,
        until: u32,
    ) -> u32 {
        // A site is sought once in each round before its own, and the sets of those sought halve.
        // So this cannot wrap.
        self.searches += 1;
        self.nodes[level.nodes[start as usize] as usize].search = self.searches;
        self.around.clear();
        self.around.push(start);
        while let Some(cell) = self.around.pop() {
            if let Some(found) =
                self.descend(sites, level.nodes[cell as usize], level.end, site, until)
            {
                return found;
            }
            // The conflicts at one time are connected.
            for (beside, _) in (0..N).map(|i| level.cells[cell as usize].across(i)) {
                if self.is_new_conflict(sites, level.nodes[beside as usize], site) {
                    self.around.push(beside);
                }
            }
        }
        unreachable!("a site is in conflict with some cell")
    }

    /// The cell of a conflict that outlives the sites before `until`: `node`, or a descendant from
    /// node `since` on.
    fn descend<const D: usize>(
        &mut self,
        sites: &Sites<D, N>,
        node: u32,
        since: u32,
        site: u32,
        until: u32,
    ) -> Option<u32> {
        let survivor = |node: &Node<N>| {
            if node.killer >= until {
                Some(node.cell)
            } else {
                None
            }
        };
        if let Some(cell) = survivor(&self.nodes[node as usize]) {
            return Some(cell);
        }
        self.dead.clear();
        self.dead.push(node);
        while let Some(parent) = self.dead.pop() {
            let Node {
                first_son,
                sons,
                last_stepson,
                ..
            } = self.nodes[parent as usize];
            let mut sons = first_son..first_son + u32::from(sons);
            let mut stepson = last_stepson;
            let older = self.dead.len();
            loop {
                let child = match sons.next() {
                    Some(son) => son,
                    None if (since..NONE).contains(&stepson) => {
                        let elder = self.nodes[stepson as usize].elder;
                        std::mem::replace(&mut stepson, elder)
                    }
                    None => break,
                };
                if self.is_new_conflict(sites, child, site) {
                    if let Some(cell) = survivor(&self.nodes[child as usize]) {
                        return Some(cell);
                    }
                    self.dead.push(child);
                }
            }
            // The latest children are the nearest to the end, so they go first.
            self.dead[older..].reverse();
        }
        None
    }

    #[inline]
    fn is_new_conflict<const D: usize>(
        &mut self,
        sites: &Sites<D, N>,
        node: u32,
        site: u32,
    ) -> bool {
        self.steps += 1;
        let node = &mut self.nodes[node as usize];
        std::mem::replace(&mut node.search, self.searches) != self.searches
            && sites.conflicts(node.corners, site)
    }
}
