//! One plane's points and edges while they are being [repaired](super::repair).
//!
//! The region is even-odd, so its boundary is a set of edges modulo 2, and every edit is a change
//! to that set: adding an edge that is there already takes it away.

use geom_predicates::Point3;
use geom_predicates::vector::key;
use plane_sets::GridPlane;
use rustc_hash::FxHashMap;

use super::delaunay::DraftDelaunay;
use super::{FreePoint, PointRole};
use crate::Repairs;

pub(crate) struct OutlineDraft {
    pub(super) plane: GridPlane,
    /// Points and edges that are nearer than this count as touching.
    pub(super) weld_distance: f64,
    /// All points ever added, each once.
    pub(super) points: Vec<Point3>,
    pub(super) roles: Vec<PointRole>,
    /// The place of each point in `points`, by its coordinates.
    numbers: FxHashMap<[u64; 3], u32>,
    /// Each with its lesser end first. An edge may be listed many times until
    /// [`cancel_pairs`](Self::cancel_pairs) runs.
    pub(super) edges: Vec<[u32; 2]>,
    /// The points that are kept although no edge uses them.
    free: Vec<u32>,
    pub(super) repairs: Repairs,
}

impl OutlineDraft {
    /// The least weld distance on `plane`. Rounding to the grid must be small beside it.
    pub(crate) fn least_weld_distance(plane: &GridPlane) -> f64 {
        4.0 * plane.coarseness()
    }

    /// An empty draft, with room for `count` points.
    pub(super) fn new(plane: GridPlane, weld_distance: f64, count: usize) -> Self {
        Self {
            plane,
            weld_distance: weld_distance.max(Self::least_weld_distance(&plane)),
            points: Vec::with_capacity(count),
            roles: Vec::with_capacity(count),
            numbers: FxHashMap::with_capacity_and_hasher(count, Default::default()),
            edges: Vec::with_capacity(count),
            free: Vec::new(),
            repairs: Repairs::default(),
        }
    }

    /// The number of the grid point `p`. A point that is there already keeps its role.
    pub(super) fn add(&mut self, p: Point3, role: PointRole) -> u32 {
        let next = self.points.len() as u32;
        let number = *self.numbers.entry(key(p)).or_insert(next);
        if number == next {
            self.points.push(p);
            self.roles.push(role);
        }
        number
    }

    pub(super) fn add_free(&mut self, free: &[FreePoint]) {
        for &FreePoint { point, role } in free {
            let number = self.add(point, role);
            self.free.push(number);
        }
    }

    /// Adds an edge, or takes it away if it is there.
    pub(super) fn toggle(&mut self, [a, b]: [u32; 2]) {
        if a != b {
            self.edges.push([a.min(b), a.max(b)]);
        }
    }

    /// Cancels equal edges in pairs, and returns how many edges that removed.
    pub(super) fn cancel_pairs(&mut self) -> usize {
        self.edges.sort();
        let count = self.edges.len();
        let copies = self.edges.chunk_by(PartialEq::eq);
        self.edges = copies
            .filter(|copies| copies.len() % 2 == 1)
            .map(|copies| copies[0])
            .collect();
        count - self.edges.len()
    }

    /// The triangulation of the points that are free or on an edge.
    ///
    /// A triangulation can only grow, so `earlier` is reused if all its points are still wanted.
    pub(super) fn triangulate(&self, earlier: Option<DraftDelaunay>) -> DraftDelaunay {
        let mut is_wanted = vec![false; self.points.len()];
        for &v in self.edges.as_flattened().iter().chain(&self.free) {
            is_wanted[v as usize] = true;
        }

        if let Some(earlier) = earlier
            && earlier.numbers().iter().all(|&v| is_wanted[v as usize])
        {
            for &v in earlier.numbers() {
                is_wanted[v as usize] = false;
            }
            return earlier.with_points(&self.points, places_of_true(&is_wanted));
        }
        DraftDelaunay::new(&self.points, places_of_true(&is_wanted), self.plane.axis())
    }
}

fn places_of_true(flags: &[bool]) -> Vec<u32> {
    (0..flags.len() as u32)
        .filter(|&at| flags[at as usize])
        .collect()
}
