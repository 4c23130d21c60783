//! Adds *free points* to the sections: points that are on no ring, and only steer the cells.
//!
//! There are two kinds. *Shadows* come from the [matching](mod@crate::matching) of neighbouring
//! sections. *Guards* bound the number of cells. The Voronoi diagram of a dense ring is a star of
//! long edges, and two such stars cross in a quadratic number of cells. Guards on both sides of the
//! ring cut those edges short. They stand well beyond the ring's counterparts on the neighbouring
//! sections, so that they take no cell that the surface needs.

use std::cell::LazyCell;

use geom_predicates::Point3;
use geom_predicates::vector::along;

use crate::matching::{Shadow, SlabMatching, matching};
use crate::outline::{FreePoint, Outline, PointRole};
use crate::sparse_points::SparsePoints;
use crate::stack::{AFTER, BEFORE, Neighbour, Stack};
use crate::taper::{Behind, RegionParts};

/// A Voronoi edge is long if it runs this many times the length of its ring's edge to one side.
const LONG: f64 = 48.0;

/// A plane with fewer long Voronoi edges than this has few cells anyway, and gets no guards.
const MOST_UNGUARDED: usize = 512;

/// Guards stand this many times as far from a ring as its counterparts do.
const CLEAR: f64 = 3.0;

impl Stack {
    /// Matches the sections of each slab, and gives each section its free points. Edges are about
    /// `detail` long.
    ///
    /// Returns the shear of each span.
    pub(crate) fn match_sections(&mut self, detail: f64) -> Vec<Point3> {
        let matchings = work_share::map(self.spans.iter().enumerate(), |(number, span)| {
            let outlines = self.ends(number).map(|at| &self.sections[at].outline);
            if span.is_joined {
                matching(outlines, span.length, detail)
            } else {
                SlabMatching::default()
            }
        });
        let shears: Vec<_> = matchings.iter().map(|matching| matching.shear).collect();
        let free = work_share::map(0..self.sections.len(), |at| {
            self.free_points(at, &matchings, &shears)
        });
        work_share::map(self.sections.iter_mut().zip(&free), |(section, free)| {
            if let Some(free) = free {
                section.add_free_points(free);
            }
        });
        shears
    }

    /// The plane that section `at` is joined to on `side`, given the `shears` of the spans.
    pub(crate) fn behind(&self, at: usize, side: usize, shears: &[Point3]) -> Option<Behind<'_>> {
        let neighbour = self.joined_beside(at, side)?;
        let shear = shears[neighbour.number].map(|x| if side == AFTER { x } else { -x });
        Some(Behind {
            outline: &self.sections[neighbour.section].outline,
            step: neighbour.span.length,
            shear,
        })
    }

    /// The free points of section `at`. `None` if its outline can stay as it is: it gets no free
    /// points, and casts no shadows.
    fn free_points(
        &self,
        at: usize,
        matchings: &[SlabMatching],
        shears: &[Point3],
    ) -> Option<Vec<FreePoint>> {
        let outline = &self.sections[at].outline;
        let mut free = SparsePoints::default();
        let mut drifts = vec![0.0_f64; outline.links.len()];
        let mut casts_shadows = false;
        for side in [BEFORE, AFTER] {
            let Some(caster) = self.joined_beside(at, side) else {
                continue;
            };
            let matching = &matchings[caster.number];
            // This section is the second of the slab before it, and the first of the slab after it.
            let own = 1 - side;
            let other = side;

            for (drift, &in_slab) in drifts.iter_mut().zip(&matching.drifts[own]) {
                *drift = drift.max(in_slab);
            }
            casts_shadows |= !matching.shadows[other].is_empty();

            let shadows = &matching.shadows[own];
            let cuts = self.shadow_cuts(shadows, caster, side, shears);
            for (shadow, cut) in shadows.iter().zip(cuts) {
                let point = outline.plane.round(shadow.point);
                free.offer(point, PointRole::Shadow(cut), shadow.room);
            }
        }

        if needs_guards(outline) {
            for (v, drift) in (0..).zip(drifts) {
                guard(outline, v, CLEAR * drift, &mut free);
            }
        }

        let mut points = free.points;
        points.retain(|free| {
            outline.plane.has_room_for(free.point) && self.is_between_neighbours(at, free.point)
        });
        (casts_shadows || !points.is_empty()).then_some(points)
    }

    /// For each of the `shadows` that the neighbour `caster` on `side` casts, after how many
    /// sixteenths its rungs are cut.
    fn shadow_cuts(
        &self,
        shadows: &[Shadow],
        caster: Neighbour,
        side: usize,
        shears: &[Point3],
    ) -> Vec<u8> {
        // Most slabs have no thin orphan, so the caster's parts are measured only on demand.
        let parts = LazyCell::new(|| {
            let behind = self.behind(caster.section, side, shears);
            RegionParts::of(&self.sections[caster.section].outline, behind)
        });
        let cut = |shadow: &Shadow| {
            let mut cut = f64::from(shadow.cut);
            // The dome on a thin part that tapers is lowered, or it would be a needle.
            if let Some(vertex) = shadow.thin_part {
                let taper = parts.tapers[parts.of_points[vertex as usize] as usize];
                cut *= (2.0 * taper.straight_length() / caster.span.length).min(1.0);
            }
            cut.ceil().max(1.0) as u8
        };
        shadows.iter().map(cut).collect()
    }
}

/// Whether `outline` has enough long Voronoi edges for guards to be worth their points.
fn needs_guards(outline: &Outline) -> bool {
    let is_long = |&[v, _]: &[u32; 2]| {
        let dual = outline.duals[v as usize];
        dual.inward.max(dual.outward) > LONG * outline.edge_length(v)
    };
    outline.edges().filter(is_long).count() > MOST_UNGUARDED
}

/// Offers a guard on each side of the edge from `v` where its Voronoi edge is long. The guard is at
/// least `clearance` from the ring, if the Voronoi edge goes that far.
fn guard(outline: &Outline, v: u32, clearance: f64, free: &mut SparsePoints) {
    let dual = outline.duals[v as usize];
    let long = LONG * outline.edge_length(v);
    for (extent, sign) in [(dual.inward, 1.0), (dual.outward, -1.0)] {
        if extent > long {
            // Up to the end of its Voronoi edge, no other edge is nearer.
            let depth = long.max(clearance).min(extent);
            let p = along(outline.point(v), outline.inward(v), sign * depth);
            free.offer(outline.plane.round(p), PointRole::Added, depth / 2.0);
        }
    }
}
