//! The axis of one polygon as nodes and straight edges, and the lines that those make.

use geom_predicates::planar::rounding_at;
use geom_predicates::vector::{closest_on, distance};
use geom_predicates::{Point2, Point3};
use planar_map::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};
use simplex_mesh::BuildError;
use site_order::counting_sort;

use crate::{Axis, Line};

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

    /// How far rounding may have put it from its true place.
    fn blur(&self) -> f64 {
        SAME * self.radius + 2.0 * rounding_at(self.centre)
    }
}

#[derive(Default)]
pub(crate) struct Graph {
    pub(crate) disks: Vec<Disk>,
    pub(crate) edges: Vec<[u32; 2]>,
    /// The node at each corner that has one.
    leaves: FxHashMap<u32, u32>,
}

/// The edges at each node.
pub(crate) struct Stars {
    ends: Vec<u32>,
    /// Each as its position and its other node.
    spokes: Vec<(usize, u32)>,
}

impl Stars {
    pub(crate) fn of(&self, node: u32) -> &[(usize, u32)] {
        let start = node
            .checked_sub(1)
            .map_or(0, |before| self.ends[before as usize]);
        &self.spokes[start as usize..self.ends[node as usize] as usize]
    }
}

impl Graph {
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

    pub(crate) fn add(&mut self, disk: Disk) -> u32 {
        self.disks.push(disk);
        self.disks.len() as u32 - 1
    }

    /// Makes room for a node and an edge, of which a fine tolerance calls for any number.
    pub(crate) fn make_room(&mut self) -> Result<(), BuildError> {
        self.disks
            .try_reserve(1)
            .and(self.edges.try_reserve(1))
            .map_err(|_| BuildError::OutOfMemory)
    }

    /// The node at a `corner` of the polygon, which is at `centre`.
    pub(crate) fn leaf_at(&mut self, corner: u32, centre: Point2) -> u32 {
        let fresh = self.disks.len() as u32;
        let node = *self.leaves.entry(corner).or_insert(fresh);
        if node == fresh {
            self.add(Disk {
                centre,
                radius: 0.0,
            })
        } else {
            node
        }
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
        let mut stars = Stars {
            ends: vec![0; self.disks.len()],
            spokes: vec![(0, 0); 2 * self.edges.len()],
        };
        let halves = self
            .edges
            .iter()
            .enumerate()
            .flat_map(|(edge, &[a, b])| [(a, (edge, b)), (b, (edge, a))]);
        counting_sort(
            halves,
            |half| half.0 as usize,
            &mut stars.ends,
            |at, half| stars.spokes[at] = half.1,
        );
        stars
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
            let is_contracted = !are_corners
                && distance(p.centre, q.centre) <= p.blur().min(q.blur())
                && sets.unite(a, b);
            is_kept.push(!is_contracted);
        }
        self.keep(&is_kept);
        // The least node of a set stands for it, and so a corner for any disk on it.
        for end in self.edges.as_flattened_mut() {
            *end = sets.find(*end);
        }
    }

    /// Joins the edges into lines, and undoes the `scale`.
    pub(crate) fn into_axis(self, polygon: u32, scale: f64) -> Axis {
        let stars = self.stars();
        let mut axis = Axis::default();
        let mut numbers = FxHashMap::default();
        let mut is_walked = vec![false; self.edges.len()];
        // Loops without a fork are what is left when all other lines have been walked.
        let nodes = 0..self.disks.len() as u32;
        for start in nodes
            .clone()
            .filter(|&node| stars.of(node).len() != 2)
            .chain(nodes)
        {
            for &spoke in stars.of(start) {
                let path = self.walk(&stars, start, spoke, &mut is_walked);
                let mut number = |node: u32| {
                    *numbers.entry(node).or_insert_with(|| {
                        axis.points
                            .push(self.disks[node as usize].centre.map(|x| x / scale));
                        axis.radii.push(self.disks[node as usize].radius / scale);
                        axis.points.len() as u32 - 1
                    })
                };
                if path.len() > 1 {
                    let vertices = path.into_iter().map(&mut number).collect();
                    axis.lines.push(Line { polygon, vertices });
                }
            }
        }
        axis
    }

    /// The nodes from `start` along `spoke` to the next end or fork, without those inside a
    /// straight stretch.
    fn walk(
        &self,
        stars: &Stars,
        start: u32,
        spoke: (usize, u32),
        is_walked: &mut [bool],
    ) -> Vec<u32> {
        let mut path = vec![start];
        let (mut edge, mut node) = spoke;
        while !std::mem::replace(&mut is_walked[edge], true) {
            if let [.., first, middle] = path[..] {
                let [first, middle, last] =
                    [first, middle, node].map(|node| self.disks[node as usize]);
                let foot = closest_on([first.lifted(), last.lifted()], middle.lifted());
                if distance(foot, middle.lifted()) <= middle.blur() && middle.radius > 0.0 {
                    path.pop();
                }
            }
            path.push(node);
            let &[one, other] = stars.of(node) else { break };
            (edge, node) = if one.0 == edge { other } else { one };
        }
        path
    }
}
