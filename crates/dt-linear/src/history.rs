//! The Delaunay tree (Boissonnat and Teillaud), which has a *node* for every cell that there ever
//! was, and a copy of the triangulation after each round.
//!
//! A new cell stands on a wall of a cavity. It is a *son* of the dead cell inside that wall, and a
//! *stepson* of the live one outside. Its sphere lies within the union of their spheres, so a site
//! in conflict with it is in conflict with one of them. All of a site's conflicts therefore
//! descend, through conflicts, from those that it has at any earlier time.

use simplex_mesh::BuildError;

use crate::complex::{Cell, Complex, Parents};
use crate::sites::{GHOST, Sites};

/// Stands for no site, and for no node.
const NONE: u32 = u32::MAX;

struct Node<const N: usize> {
    corners: [u32; N],
    /// Its number in the complex while it lived.
    cell: u32,
    /// The site that killed it, or [`NONE`] while it lives.
    killed_by: u32,
    /// Its sons are consecutive nodes.
    first_son: u32,
    son_count: u8,
    /// The head of the linked list of its stepsons, which runs from the latest to the earliest.
    last_stepson: u32,
    /// The next node in the list that this node is in, as a stepson.
    elder_stepbrother: u32,
    /// The last search that tested it.
    search: u32,
}

/// DT(S_j), the triangulation after round j.
pub(crate) struct Level<const N: usize> {
    pub(crate) cells: Vec<Cell<N>>,
    /// The node of each cell.
    nodes: Vec<u32>,
    /// How many nodes there were.
    node_count: u32,
    /// A cell at each site.
    pub(crate) incident: Vec<u32>,
}

pub(crate) struct History<const N: usize> {
    nodes: Vec<Node<N>>,
    /// The node of each cell of the complex.
    current: Vec<u32>,
    /// How many searches there have been, which is the number of the present one.
    searches: u32,
    /// Working space: nodes in conflict, whose children are yet to be tested.
    to_descend: Vec<u32>,
    /// Working space: cells of a level that are in conflict, whose neighbours are yet to be tested.
    to_spread: Vec<u32>,
    /// The links followed.
    pub(crate) steps: u64,
}

/// What a search through the history looks for: a cell that is in conflict with `site`, in the
/// triangulation of the sites before `until`.
#[derive(Clone, Copy)]
pub(crate) struct Sought {
    pub(crate) site: u32,
    pub(crate) until: u32,
}

impl<const N: usize> Node<N> {
    fn new(complex: &Complex<N>, cell: u32, elder_stepbrother: u32) -> Self {
        Self {
            corners: complex.cells[cell as usize].corners,
            cell,
            killed_by: NONE,
            first_son: 0,
            son_count: 0,
            last_stepson: NONE,
            elder_stepbrother,
            search: 0,
        }
    }

    /// Its cell, unless a site before `until` killed it.
    #[inline]
    fn surviving_cell(&self, until: u32) -> Option<u32> {
        (self.killed_by >= until).then_some(self.cell)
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
            to_descend: Vec::new(),
            to_spread: Vec::new(),
            steps: 0,
        }
    }

    /// Notes what the insertion of `site` has just done.
    pub(crate) fn record(&mut self, complex: &Complex<N>, site: u32) -> Result<(), BuildError> {
        let more = complex.made.len();
        if self.nodes.len() + more >= NONE as usize || self.nodes.try_reserve(more).is_err() {
            return Err(BuildError::OutOfMemory);
        }
        for &cell in &complex.killed {
            self.node_of(cell).killed_by = site;
        }

        self.current.resize(complex.cells.len(), 0);
        for Parents {
            cell,
            inside,
            outside,
        } in complex.parents()
        {
            let node = self.nodes.len() as u32;

            // A father's sons come one after another, so this gives the same `first_son` for each.
            let father = self.node_of(inside);
            father.first_son = node - u32::from(father.son_count);
            father.son_count += 1;

            let stepfather = self.node_of(outside);
            let elder_stepbrother = std::mem::replace(&mut stepfather.last_stepson, node);

            self.current[cell as usize] = node;
            self.nodes.push(Node::new(complex, cell, elder_stepbrother));
        }
        Ok(())
    }

    /// The node of a `cell` of the complex.
    #[inline]
    fn node_of(&mut self, cell: u32) -> &mut Node<N> {
        &mut self.nodes[self.current[cell as usize] as usize]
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
            node_count: self.nodes.len() as u32,
            incident,
        })
    }

    /// Finds the `sought` cell, from the cell `start` of an earlier `level`, which is in conflict
    /// with the site. It tests each node at most once, and only those next to a conflict.
    pub(crate) fn conflict<const D: usize>(
        &mut self,
        sites: &Sites<D, N>,
        level: &Level<N>,
        start: u32,
        sought: Sought,
    ) -> u32 {
        // A site is sought once in each round before its own, and the sets of those sought halve.
        // So this cannot wrap.
        self.searches += 1;
        self.nodes[level.nodes[start as usize] as usize].search = self.searches;

        self.to_spread.clear();
        self.to_spread.push(start);
        while let Some(cell) = self.to_spread.pop() {
            let node = level.nodes[cell as usize];
            if let Some(found) = self.descend(sites, node, level.node_count, sought) {
                return found;
            }

            // The answer descends from another of the level's conflicts, and those are connected.
            for facet in 0..N {
                let beside = level.cells[cell as usize].neighbour(facet);
                if self.is_new_conflict(sites, level.nodes[beside as usize], sought.site) {
                    self.to_spread.push(beside);
                }
            }
        }
        unreachable!("a site is in conflict with some cell")
    }

    /// Looks for the `sought` cell at `node`, which is in conflict with the site, and among its
    /// descendants from node number `since` on.
    fn descend<const D: usize>(
        &mut self,
        sites: &Sites<D, N>,
        node: u32,
        since: u32,
        sought: Sought,
    ) -> Option<u32> {
        if let Some(cell) = self.nodes[node as usize].surviving_cell(sought.until) {
            return Some(cell);
        }

        self.to_descend.clear();
        self.to_descend.push(node);
        while let Some(parent) = self.to_descend.pop() {
            let parent = &self.nodes[parent as usize];
            let sons = parent.first_son..parent.first_son + u32::from(parent.son_count);
            let mut stepson = parent.last_stepson;
            let first_child = self.to_descend.len();

            for son in sons {
                if let Some(cell) = self.try_child(sites, son, sought) {
                    return Some(cell);
                }
            }
            // The list runs back in time, so it can be left at the first node before `since`.
            while stepson != NONE && stepson >= since {
                if let Some(cell) = self.try_child(sites, stepson, sought) {
                    return Some(cell);
                }
                stepson = self.nodes[stepson as usize].elder_stepbrother;
            }

            // The children were tried from the latest to the earliest. The latest are the nearest
            // in time to the answer, so they are to be popped first.
            self.to_descend[first_child..].reverse();
        }
        None
    }

    /// The cell of `child`, if it is the one sought. A child in conflict that died too early is
    /// kept, to be descended from.
    #[inline(always)]
    fn try_child<const D: usize>(
        &mut self,
        sites: &Sites<D, N>,
        child: u32,
        sought: Sought,
    ) -> Option<u32> {
        if !self.is_new_conflict(sites, child, sought.site) {
            return None;
        }
        let cell = self.nodes[child as usize].surviving_cell(sought.until);
        if cell.is_none() {
            self.to_descend.push(child);
        }
        cell
    }

    /// Whether `node` is in conflict with `site`, and has not been tested in this search before.
    #[inline]
    fn is_new_conflict<const D: usize>(
        &mut self,
        sites: &Sites<D, N>,
        node: u32,
        site: u32,
    ) -> bool {
        self.steps += 1;
        let node = &mut self.nodes[node as usize];
        let last_search = std::mem::replace(&mut node.search, self.searches);
        last_search != self.searches && sites.conflicts(node.corners, site)
    }
}
