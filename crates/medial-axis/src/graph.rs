//! The axis of one polygon, as nodes and straight edges.

use geom_predicates::planar::rounding_at;
use geom_predicates::vector::distance;
use geom_predicates::{Point2, Point3};
use planar_map::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};
use simplex_mesh::BuildError;
use site_order::counting_sort;

/// Disks are equal but for rounding if they are within this share of their radius.
const SAME: f64 = 1e-10;

/// A maximal disk: a node of the axis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Disk {
    pub(crate) centre: Point2,
    pub(crate) radius: f64,
}

impl Disk {
    /// The centre, with the radius as its height.
    pub(crate) fn lifted(&self) -> Point3 {
        [self.centre[0], self.centre[1], self.radius]
    }

    /// How far rounding may have put the centre from its true place.
    pub(crate) fn uncertainty(&self) -> f64 {
        SAME * self.radius + 2.0 * rounding_at(self.centre)
    }
}

/// The nodes are numbered by their positions in `disks`.
#[derive(Default)]
pub(crate) struct AxisGraph {
    pub(crate) disks: Vec<Disk>,
    pub(crate) edges: Vec<[u32; 2]>,
    /// The node at each corner that has one.
    leaves: FxHashMap<u32, u32>,
}

/// The edges at each node.
pub(crate) struct Stars {
    /// Where the spokes of each node end.
    ends: Vec<u32>,
    spokes: Vec<Spoke>,
}

/// An edge, as it is seen from one of its nodes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Spoke {
    pub(crate) edge: usize,
    /// The node at the other end.
    pub(crate) to: u32,
}

impl Stars {
    pub(crate) fn of(&self, node: u32) -> &[Spoke] {
        let node = node as usize;
        let start = if node == 0 { 0 } else { self.ends[node - 1] };
        &self.spokes[start as usize..self.ends[node] as usize]
    }
}

impl AxisGraph {
    /// A graph with a node at each *joint*: a corner that is among `corners` more than once, since
    /// rings touch there.
    pub(crate) fn with_joints(
        corners: impl Iterator<Item = u32>,
        place: impl Fn(u32) -> Point2,
    ) -> Self {
        let mut graph = Self::default();
        let mut passed = FxHashSet::default();
        for corner in corners {
            if !passed.insert(corner) {
                graph.leaf_at(corner, place(corner));
            }
        }
        graph
    }

    /// Adds a node, and returns its number.
    pub(crate) fn add(&mut self, disk: Disk) -> u32 {
        self.disks.push(disk);
        self.disks.len() as u32 - 1
    }

    /// Makes room for a node and an edge, so that a lack of memory is an error. A fine tolerance
    /// can call for any number of them.
    pub(crate) fn make_room(&mut self) -> Result<(), BuildError> {
        self.disks
            .try_reserve(1)
            .and(self.edges.try_reserve(1))
            .map_err(|_| BuildError::OutOfMemory)
    }

    /// The node at a `corner` of the polygon, which is at `centre`. It is added if it is not there
    /// yet.
    pub(crate) fn leaf_at(&mut self, corner: u32, centre: Point2) -> u32 {
        if let Some(node) = self.leaf(corner) {
            return node;
        }
        let node = self.add(Disk {
            centre,
            radius: 0.0,
        });
        self.leaves.insert(corner, node);
        node
    }

    /// The node at `corner`, if it has one yet.
    pub(crate) fn leaf(&self, corner: u32) -> Option<u32> {
        self.leaves.get(&corner).copied()
    }

    pub(crate) fn length(&self, edge: usize) -> f64 {
        let [a, b] = self.edges[edge].map(|end| self.disks[end as usize].centre);
        distance(a, b)
    }

    pub(crate) fn stars(&self) -> Stars {
        let mut ends = vec![0; self.disks.len()];
        let mut spokes = vec![Spoke::default(); 2 * self.edges.len()];
        let both_ways = |(edge, &[a, b]): (usize, &[u32; 2])| {
            [(a, Spoke { edge, to: b }), (b, Spoke { edge, to: a })]
        };
        let halves = self.edges.iter().enumerate().flat_map(both_ways);
        let by_origin = |&(from, _): &(u32, Spoke)| from as usize;
        counting_sort(halves, by_origin, &mut ends, |at, (_, spoke)| {
            spokes[at] = spoke
        });
        Stars { ends, spokes }
    }

    /// Keeps the edges that are marked.
    pub(crate) fn keep(&mut self, is_kept: &[bool]) {
        self.edges = self
            .edges
            .iter()
            .zip(is_kept)
            .filter(|(_, is_kept)| **is_kept)
            .map(|(&edge, _)| edge)
            .collect();
    }

    /// Contracts the edges that have no length, as where a disk touches in four places. No loop is
    /// lost, nor the last edge.
    pub(crate) fn merge_equal_disks(&mut self) {
        let mut sets = UnionFind::new(self.disks.len());
        let mut is_kept = Vec::with_capacity(self.edges.len());
        for &[a, b] in &self.edges {
            let [p, q] = [a, b].map(|end| self.disks[sets.find(end) as usize]);
            let are_corners = p.radius == 0.0 && q.radius == 0.0 && p.centre != q.centre;
            let are_equal = !are_corners
                && distance(p.centre, q.centre) <= p.uncertainty().min(q.uncertainty());
            // An edge within one set would close a loop, and so is kept.
            let is_contracted = are_equal && sets.unite(a, b);
            is_kept.push(!is_contracted);
        }
        self.keep(&is_kept);

        // The least node of a set stands for it. The node of a corner is less than that of any disk
        // at the corner, so the corner stays.
        for end in self.edges.as_flattened_mut() {
            *end = sets.find(*end);
        }
    }
}
