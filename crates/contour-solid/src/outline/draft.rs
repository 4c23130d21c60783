//! Edits one plane's edges until they are disjoint simple rings of Delaunay edges.
//!
//! The region is even-odd, so its boundary is a set of edges modulo 2, and every edit is a change
//! to that set. Each round either splits the edges that the triangulation lacks, or parts the rings
//! where they touch. The new points are added to the triangulation, which is built again only if a
//! repair took some away.
//!
//! A point is added only at a hair or more from the ends of its edge. What is nearer than that to
//! an edge is welded to it.

use geom_predicates::Point3;
use geom_predicates::vector::{key, sides};
use plane_sets::GridPlane;
use rustc_hash::FxHashMap;

use super::delaunay::Delaunay;
use super::missing::{Corners, Split};
use super::tracing::Tracing;
use super::{Outline, Role};
use crate::{Overlaps, Repairs};

/// The rounds in which edges are split at feet. After them they are halved.
const FOOT_ROUNDS: usize = 6;

/// Only welds and partings that undo each other go on for this many rounds. The hair then doubles,
/// and again each time that they have gone on twice as long. That ends, since a hair as wide as the
/// region welds all of it.
const PATIENCE: usize = 32;

/// Splitting strays may multiply the points of a plane by this.
const STRAY_POINTS: usize = 16;

pub(crate) struct Draft {
    pub(super) plane: GridPlane,
    /// The distance under which things count as touching.
    pub(super) hair: f64,
    /// All points ever added, each once.
    pub(super) points: Vec<Point3>,
    pub(super) roles: Vec<Role>,
    numbers: FxHashMap<[u64; 3], u32>,
    pub(super) edges: Vec<[u32; 2]>,
    free: Vec<u32>,
    pub(super) repairs: Repairs,
}

impl Draft {
    /// Rounding to the grid must be small beside a hair.
    pub(crate) fn least_hair(plane: &GridPlane) -> f64 {
        4.0 * plane.coarseness()
    }

    /// With room for `count` points.
    fn new(plane: GridPlane, hair: f64, count: usize) -> Self {
        Self {
            plane,
            hair: hair.max(Self::least_hair(&plane)),
            points: Vec::with_capacity(count),
            roles: Vec::with_capacity(count),
            numbers: FxHashMap::with_capacity_and_hasher(count, Default::default()),
            edges: Vec::with_capacity(count),
            free: Vec::new(),
            repairs: Repairs::default(),
        }
    }

    /// The outline of `rings` as they come, unless their points are on a line, and the repairs that
    /// it took.
    pub(crate) fn of_rings(
        plane: GridPlane,
        hair: f64,
        rings: &[Vec<Point3>],
        overlaps: Overlaps,
    ) -> (Option<Outline>, Repairs) {
        let mut draft = Self::new(plane, hair, rings.iter().map(Vec::len).sum());
        let mut rings_meet = false;
        for ring in rings {
            let earlier_points = draft.points.len() as u32;
            let numbers: Vec<_> = ring.iter().map(|&p| draft.add(p, Role::Given)).collect();
            rings_meet |= numbers.iter().any(|&v| v < earlier_points);
            for edge in sides(&numbers) {
                draft.toggle(edge);
            }
        }
        draft.repairs.retraced_edges = draft.cancel_pairs();
        if rings_meet {
            // They may overlap along edges that have just cancelled, and no round would notice.
            draft.cut_at_crossings(rings, overlaps);
        }
        let Some(tracing) = draft.settle(None, (!rings_meet).then_some((rings, overlaps))) else {
            return (None, draft.repairs);
        };
        let (outline, repairs) = draft.without_strays(tracing, Corners::Spared);
        (Some(outline), repairs)
    }

    /// `outline` with the `free` grid points too, and the repairs that they called for.
    pub(crate) fn with_free_points(
        outline: &Outline,
        hair: f64,
        free: &[(Point3, Role)],
    ) -> Option<(Outline, Repairs)> {
        let mut draft = Self::new(outline.plane, hair, outline.points.len() + free.len());
        for (&p, &role) in outline.points.iter().zip(&outline.roles) {
            draft.add(p, role);
        }
        for edge in outline.edges() {
            draft.toggle(edge);
        }
        draft.add_free(free);
        let tracing = draft.settle(Some(Delaunay::of(&outline.delaunay)), None)?;
        Some(draft.without_strays(tracing, Corners::Split))
    }

    /// An outline of no region, with only the `free` grid points. `None` if they are on a line.
    pub(crate) fn of_free_points(plane: GridPlane, free: &[(Point3, Role)]) -> Option<Outline> {
        let mut draft = Self::new(plane, 0.0, free.len());
        draft.add_free(free);
        Some(draft.settle(None, None)?.into_outline(&draft))
    }

    /// The number of the grid point `p`. A point that is there already keeps its role.
    pub(super) fn add(&mut self, p: Point3, role: Role) -> u32 {
        let next = self.points.len() as u32;
        let number = *self.numbers.entry(key(p)).or_insert(next);
        if number == next {
            self.points.push(p);
            self.roles.push(role);
        }
        number
    }

    fn add_free(&mut self, free: &[(Point3, Role)]) {
        for &(p, role) in free {
            let number = self.add(p, role);
            self.free.push(number);
        }
    }

    /// Adds an edge, or takes it away if it is there.
    pub(super) fn toggle(&mut self, [a, b]: [u32; 2]) {
        if a != b {
            self.edges.push([a.min(b), a.max(b)]);
        }
    }

    /// Runs the rounds, unless the points come to lie on a line.
    ///
    /// `uncut` has the rings of the input, for as long as their crossings have not been looked for.
    fn settle(
        &mut self,
        mut delaunay: Option<Delaunay>,
        mut uncut: Option<(&[Vec<Point3>], Overlaps)>,
    ) -> Option<Tracing> {
        let mut repair_rounds: usize = 0;
        for round in 1.. {
            let repairs = self.repairs;
            self.cancel_pairs();
            let current = self.triangulate(delaunay);
            if !current.cdt.has_triangles() {
                break;
            }
            let tracing = Tracing::new(self, current);
            let intruders = tracing.intruders();
            // Delaunay edges do not cross, so every crossing shows as a missing edge, or as rings
            // that touch.
            let is_in_contact =
                tracing.rings_touch || intruders.iter().any(|intruder| intruder.is_contact);
            if let Some((rings, overlaps)) = uncut.take_if(|_| is_in_contact) {
                self.cut_at_crossings(rings, overlaps);
            } else if !intruders.is_empty() {
                self.split(
                    &tracing,
                    &intruders,
                    if round <= FOOT_ROUNDS {
                        Split::AtFoot
                    } else {
                        Split::InHalf
                    },
                );
            } else if tracing.rings_touch {
                self.part_corners(&tracing);
            } else if !self.merge_short_edges() {
                return Some(tracing);
            }
            delaunay = Some(tracing.delaunay);
            if self.repairs != repairs {
                repair_rounds += 1;
                if repair_rounds >= PATIENCE && repair_rounds.is_power_of_two() {
                    self.hair *= 2.0;
                }
            }
        }
        None
    }

    /// The outline of `settled` with its [strays](Tracing::strays) split. That is only for the sake
    /// of the shape, so if it takes too many points or rounds, or any repair, it is the outline as
    /// it was.
    fn without_strays(mut self, settled: Tracing, corners: Corners) -> (Outline, Repairs) {
        let repairs = self.repairs;
        let most_points = STRAY_POINTS * self.points.len().max(256);
        let mut refined: Option<Tracing> = None;
        for _ in 0..PATIENCE {
            let tracing = refined.as_ref().unwrap_or(&settled);
            let strays = tracing.strays(&self, corners);
            if strays.is_empty() {
                return (refined.unwrap_or(settled).into_outline(&self), repairs);
            }
            self.split(tracing, &strays, Split::AtFoot);
            refined = self.settle(Some(tracing.delaunay.clone()), None);
            if refined.is_none() || self.repairs != repairs || self.points.len() > most_points {
                break;
            }
        }
        (settled.into_outline(&self), repairs)
    }

    /// Leaves each edge once or not at all, and says how many went.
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

    /// The triangulation of the points that are free or on an edge. It is `earlier`, grown, if none
    /// has gone since.
    fn triangulate(&self, earlier: Option<Delaunay>) -> Delaunay {
        let mut is_wanted = vec![false; self.points.len()];
        for &v in self.edges.as_flattened().iter().chain(&self.free) {
            is_wanted[v as usize] = true;
        }
        let wanted = |is_wanted: &[bool]| {
            (0..is_wanted.len() as u32)
                .filter(|&v| is_wanted[v as usize])
                .collect()
        };
        if let Some(earlier) = earlier {
            let present = || {
                earlier
                    .vertices()
                    .map(|vertex| earlier.number(vertex) as usize)
            };
            if present().all(|v| is_wanted[v]) {
                for v in present() {
                    is_wanted[v] = false;
                }
                return earlier.with_points(&self.points, wanted(&is_wanted));
            }
        }
        Delaunay::new(&self.points, wanted(&is_wanted), self.plane.axis())
    }
}
