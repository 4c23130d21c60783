//! Edits one plane's edges until they are disjoint simple rings of Delaunay edges.
//!
//! Each round triangulates the points of the [`OutlineDraft`], and makes the first of these edits
//! that is needed:
//!
//! 1. Cut the input rings where they cross. This happens at most once.
//! 2. Split the edges that the triangulation lacks.
//! 3. Separate the rings where they touch.
//! 4. Merge the ends of very short edges.
//!
//! New points are inserted into the triangulation, which is built again only if an edit took some
//! away. A point is added only at the *weld distance* or more from the ends of its edge. A point
//! that is nearer than that to an edge is *welded* to it: the edge is bent to pass through the
//! point.

use geom_predicates::Point3;
use geom_predicates::vector::sides;
use plane_sets::GridPlane;

use super::delaunay::DraftDelaunay;
use super::missing::{NestedCorners, Split};
use super::tracing::Tracing;
use super::{FreePoint, Outline, OutlineDraft, PointRole};
use crate::{Overlaps, Repairs};

/// The rounds in which edges are split at the feet of their intruders. After them they are halved.
const FOOT_ROUNDS: usize = 6;

/// Only welds and separations that undo each other go on for this many rounds. The weld distance
/// then doubles, and again each time that they have gone on twice as long. That ends, since a weld
/// distance as wide as the region welds all of it.
const MOST_ROUNDS: usize = 32;

/// Splitting encroached edges may multiply the points of a plane by this.
const MOST_GROWTH: usize = 16;

/// The input rings, while they have not been searched for crossings.
struct UncutRings<'a> {
    rings: &'a [Vec<Point3>],
    overlaps: Overlaps,
}

impl Outline {
    /// The outline of `rings` as they come, unless their points are on a line, and the repairs that
    /// it took.
    pub(crate) fn of_rings(
        plane: GridPlane,
        weld_distance: f64,
        rings: &[Vec<Point3>],
        overlaps: Overlaps,
    ) -> (Option<Self>, Repairs) {
        let mut draft = OutlineDraft::new(plane, weld_distance, rings.iter().map(Vec::len).sum());
        let mut rings_meet = false;
        for ring in rings {
            let earlier_points = draft.points.len() as u32;
            let numbers: Vec<_> = ring
                .iter()
                .map(|&p| draft.add(p, PointRole::Given))
                .collect();
            rings_meet |= numbers.iter().any(|&v| v < earlier_points);
            for edge in sides(&numbers) {
                draft.toggle(edge);
            }
        }
        draft.repairs.retraced_edges = draft.cancel_pairs();

        let mut uncut = None;
        if rings_meet {
            // Rings that share a point may overlap along edges that have just cancelled, and no
            // round would notice.
            draft.cut_at_crossings(rings, overlaps);
        } else {
            // Cutting takes a constrained triangulation, so it waits until a round finds a contact.
            uncut = Some(UncutRings { rings, overlaps });
        }

        let Some(tracing) = draft.settle(None, uncut) else {
            return (None, draft.repairs);
        };
        let (outline, repairs) = draft.refine(tracing, NestedCorners::Spared);
        (Some(outline), repairs)
    }

    /// This outline with the `free` points too, and the repairs that they caused.
    pub(crate) fn with_free_points(
        &self,
        weld_distance: f64,
        free: &[FreePoint],
    ) -> Option<(Self, Repairs)> {
        let mut draft =
            OutlineDraft::new(self.plane, weld_distance, self.points.len() + free.len());
        for (&p, &role) in self.points.iter().zip(&self.roles) {
            draft.add(p, role);
        }
        for edge in self.edges() {
            draft.toggle(edge);
        }
        draft.add_free(free);

        let tracing = draft.settle(Some(DraftDelaunay::of(&self.delaunay)), None)?;
        Some(draft.refine(tracing, NestedCorners::Split))
    }

    /// An outline of no region, with only the `free` grid points. `None` if they are on a line.
    pub(crate) fn of_free_points(plane: GridPlane, free: &[FreePoint]) -> Option<Self> {
        let mut draft = OutlineDraft::new(plane, 0.0, free.len());
        draft.add_free(free);
        Some(draft.settle(None, None)?.into_outline(&draft))
    }
}

impl OutlineDraft {
    /// Runs rounds until one needs no edit. `None` if the points come to lie on a line.
    fn settle(
        &mut self,
        mut delaunay: Option<DraftDelaunay>,
        mut uncut: Option<UncutRings<'_>>,
    ) -> Option<Tracing> {
        let mut repair_rounds: usize = 0;
        for round in 1.. {
            let repairs_before = self.repairs;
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

            if is_in_contact && let Some(input) = uncut.take() {
                self.cut_at_crossings(input.rings, input.overlaps);
            } else if !intruders.is_empty() {
                let how = if round <= FOOT_ROUNDS {
                    Split::AtFoot
                } else {
                    Split::InHalf
                };
                self.split(&tracing, &intruders, how);
            } else if tracing.rings_touch {
                self.part_corners(&tracing);
            } else if !self.merge_short_edges() {
                return Some(tracing);
            }
            delaunay = Some(tracing.delaunay);

            if self.repairs != repairs_before {
                repair_rounds += 1;
                if repair_rounds >= MOST_ROUNDS && repair_rounds.is_power_of_two() {
                    self.weld_distance *= 2.0;
                }
            }
        }
        None
    }

    /// The outline of `settled`, with its [encroached edges](Tracing::encroached) split.
    ///
    /// That only improves the shape of the solid. So if it takes too many points or rounds, or any
    /// repair, the outline of `settled` is returned as it is.
    fn refine(mut self, settled: Tracing, corners: NestedCorners) -> (Outline, Repairs) {
        let repairs = self.repairs;
        let most_points = MOST_GROWTH * self.points.len().max(256);
        let mut refined: Option<Tracing> = None;
        for _ in 0..MOST_ROUNDS {
            let tracing = refined.as_ref().unwrap_or(&settled);
            let encroached = tracing.encroached(&self, corners);
            if encroached.is_empty() {
                return (refined.unwrap_or(settled).into_outline(&self), repairs);
            }
            self.split(tracing, &encroached, Split::AtFoot);
            refined = self.settle(Some(tracing.delaunay.clone()), None);
            if refined.is_none() || self.repairs != repairs || self.points.len() > most_points {
                break;
            }
        }
        (settled.into_outline(&self), repairs)
    }
}
