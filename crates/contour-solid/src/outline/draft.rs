//! Edits one plane's edges until they are disjoint simple rings of Delaunay edges.
//!
//! The region is even-odd, so its boundary is a set of edges modulo 2, and every edit is a change to that set.
//! Each round triangulates the points, and then either splits the edges that the triangulation lacks, or parts
//! the rings where they touch. A point is added only at a hair or more from the ends of its edge. What is nearer
//! than that to an edge is welded to it.

use cdt_hier::{Constrained, Crossings, RIM, Region};
use geom_predicates::Point3;
use plane_sets::GridPlane;
use rustc_hash::FxHashMap;

use super::tracing::Tracing;
use super::{Mark, Outline};
use crate::Repairs;
use crate::rings::sides;
use crate::vector::key;

/// Splitting halves what is left to do, so only welds and partings that undo each other last this many rounds.
/// The hair then grows, and after three such spells the plane is given up.
const PATIENCE: usize = 32;

/// The rounds did not end.
pub(crate) struct Tangled;

pub(crate) struct Draft {
    pub(super) plane: GridPlane,
    /// The distance under which things count as touching.
    pub(super) hair: f64,
    /// All points ever added, each once.
    pub(super) points: Vec<Point3>,
    pub(super) marks: Vec<Mark>,
    numbers: FxHashMap<[u64; 3], u32>,
    pub(super) edges: Vec<[u32; 2]>,
    free: Vec<u32>,
    pub(super) repairs: Repairs,
}

impl Draft {
    /// With room for `count` points.
    pub(crate) fn new(plane: GridPlane, hair: f64, count: usize) -> Self {
        Self {
            plane,
            hair: hair.max(4.0 * plane.coarseness()),
            points: Vec::with_capacity(count),
            marks: Vec::with_capacity(count),
            numbers: FxHashMap::with_capacity_and_hasher(count, Default::default()),
            edges: Vec::with_capacity(count),
            free: Vec::new(),
            repairs: Repairs::default(),
        }
    }

    /// The number of the grid point `p`.
    pub(crate) fn add(&mut self, p: Point3, mark: Mark) -> u32 {
        let v = *self.numbers.entry(key(p)).or_insert(self.points.len() as u32);
        match self.marks.get_mut(v as usize) {
            Some(known) => *known = known.or(mark),
            None => {
                self.points.push(p);
                self.marks.push(mark);
            }
        }
        v
    }

    /// Adds a point that is on no ring.
    pub(crate) fn add_free(&mut self, p: Point3) {
        let v = self.add(p, Mark::default());
        self.free.push(v);
    }

    /// Adds an edge, or takes it away if it is there.
    pub(crate) fn toggle(&mut self, [a, b]: [u32; 2]) {
        if a != b {
            self.edges.push([a.min(b), a.max(b)]);
        }
    }

    /// The outline of `rings` as they come. `None` if they enclose nothing.
    pub(crate) fn outline(
        plane: GridPlane,
        hair: f64,
        rings: &[Vec<Point3>],
    ) -> Result<(Option<Outline>, Repairs), Tangled> {
        let mut draft = Self::new(plane, hair, rings.iter().map(Vec::len).sum());
        for ring in rings {
            let numbers: Vec<_> = ring.iter().map(|&p| draft.add(p, Mark::GIVEN)).collect();
            sides(&numbers).for_each(|edge| draft.toggle(edge));
        }
        draft.repairs.retraced_edges = draft.cancel_pairs();
        draft.settle(Some(rings))
    }

    /// The outline of edges that do not cross.
    pub(crate) fn finish(self) -> Result<(Option<Outline>, Repairs), Tangled> {
        self.settle(None)
    }

    fn settle(
        mut self,
        mut may_cross: Option<&[Vec<Point3>]>,
    ) -> Result<(Option<Outline>, Repairs), Tangled> {
        for round in 1..=4 * PATIENCE {
            self.cancel_pairs();
            let Some(tracing) = Tracing::new(&self, self.members()) else { return Ok((None, self.repairs)) };
            // Delaunay edges do not cross, so rings that lack none need no search for crossings.
            match (tracing.missing.is_empty(), may_cross.take()) {
                (false, Some(rings)) => self.cut_at_crossings(rings)?,
                (false, None) => self.split_missing(&tracing),
                (true, _) => {
                    let inside = tracing.inside();
                    if let Some(outline) = tracing.outline(&self, &inside) {
                        return Ok(((!outline.links.is_empty()).then_some(outline), self.repairs));
                    }
                    self.part_corners(&tracing, &inside);
                }
            }
            if round % PATIENCE == 0 {
                self.hair *= 4.0;
            }
        }
        Err(Tangled)
    }

    /// Leaves each edge once or not at all, and says how many went.
    fn cancel_pairs(&mut self) -> usize {
        self.edges.sort();
        let count = self.edges.len();
        self.edges =
            self.edges.chunk_by(PartialEq::eq).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect();
        count - self.edges.len()
    }

    /// The points that are free or on an edge.
    fn members(&self) -> Vec<u32> {
        let mut is_used = vec![false; self.points.len()];
        self.edges.as_flattened().iter().chain(&self.free).for_each(|&v| is_used[v as usize] = true);
        (0..).zip(is_used).filter_map(|(v, is_used)| is_used.then_some(v)).collect()
    }

    /// Replaces the edges by the rim of the constrained triangulation of `rings`.
    fn cut_at_crossings(&mut self, rings: &[Vec<Point3>]) -> Result<(), Tangled> {
        let axis = self.plane.axis();
        let upright = |ring: &Vec<Point3>| ring.iter().map(|&p| axis.move_last(p)).collect::<Vec<_>>();
        let region = rings.iter().fold(Region::new(), |region, ring| region.ring(&upright(ring)));
        let mesh = Constrained::new().crossings(Crossings::Split).mesh(&region).map_err(|_| Tangled)?;
        let given = mesh.points.len() - mesh.added;
        let number = |(at, &p): (usize, &Point3)| {
            let p = axis.move_back(p);
            self.add(if at < given { p } else { self.plane.round(p) }, Mark::default())
        };
        let numbers: Vec<_> = mesh.points.iter().enumerate().map(number).collect();
        self.repairs.crossings += mesh.added;
        self.edges.clear();
        for (cell, neighbours) in mesh.cells.iter().zip(&mesh.neighbours) {
            for corner in (0..3).filter(|&corner| neighbours[corner] == RIM) {
                self.toggle([1, 2].map(|step| numbers[cell[(corner + step) % 3] as usize]));
            }
        }
        Ok(())
    }
}
