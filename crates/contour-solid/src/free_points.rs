//! The points that a plane gets beside those of its rings: shadows, and guards for dense rings.
//!
//! The Voronoi diagram of a dense ring is a star of long edges, and two such stars cross in a
//! quadratic number of cells. Guards on both sides of the ring cut those edges short. They stand
//! well beyond its counterparts, so that they take no cell that the surface needs.

use geom_predicates::Point3;
use geom_predicates::vector::along;
use rstar::RTree;

use crate::matching::{Matching, matching};
use crate::outline::{Outline, Role};
use crate::stack::{AFTER, BEFORE, Stack};
use crate::taper::{Behind, Parts};

/// A Voronoi edge is long if it runs this many times the length of its ring's edge to one side.
const LONG: f64 = 48.0;

/// A plane with fewer long Voronoi edges than this has few cells anyway, and gets no guards.
const MOST_UNGUARDED: usize = 512;

/// Guards stand this many times as far from a ring as its counterparts do.
const CLEAR: f64 = 3.0;

impl Stack {
    /// Matches the layers of each slab, and gives each layer its free points. Edges are about
    /// `detail` long.
    ///
    /// Returns the shear of each span.
    pub(crate) fn match_layers(&mut self, detail: f64) -> Vec<Point3> {
        let matchings = work_share::map(self.spans.iter().enumerate(), |(number, span)| {
            let outlines = self.ends(number).map(|at| &self.layers[at].outline);
            if span.is_joined {
                matching(outlines, span.length, detail)
            } else {
                Matching::default()
            }
        });
        let shears: Vec<_> = matchings.iter().map(|matching| matching.shear).collect();
        let free = work_share::map(0..self.layers.len(), |at| {
            self.free_points(at, &matchings, &shears)
        });
        work_share::map(self.layers.iter_mut().zip(&free), |(layer, free)| {
            if let Some(free) = free {
                layer.receive(free);
            }
        });
        shears
    }

    /// The plane that layer `at` is joined to on `side`, given the `shears` of the spans.
    pub(crate) fn behind(&self, at: usize, side: usize, shears: &[Point3]) -> Option<Behind<'_>> {
        let neighbour = self.joined_beside(at, side)?;
        let shear = shears[neighbour.number].map(|x| if side == AFTER { x } else { -x });
        Some(Behind {
            outline: &self.layers[neighbour.layer].outline,
            step: neighbour.span.length,
            shear,
        })
    }

    /// `None` if the layer neither gets any nor casts a shadow.
    fn free_points(
        &self,
        at: usize,
        matchings: &[Matching],
        shears: &[Point3],
    ) -> Option<Vec<(Point3, Role)>> {
        let outline = &self.layers[at].outline;
        let mut spread = Spread::default();
        let mut drifts = vec![0.0_f64; outline.links.len()];
        let mut casts_shadows = false;
        for side in [BEFORE, AFTER] {
            let Some(caster) = self.joined_beside(at, side) else {
                continue;
            };
            // This layer is the second of the slab before it, and the first of the slab after it.
            let matching = &matchings[caster.number];
            for (drift, &in_slab) in drifts.iter_mut().zip(&matching.drifts[1 - side]) {
                *drift = drift.max(in_slab);
            }

            casts_shadows |= !matching.shadows[side].is_empty();

            let mut parts = None;
            for shadow in &matching.shadows[1 - side] {
                // The dome on a thin part that tapers is lowered, or it would be a needle.
                let mut cut = f64::from(shadow.cut);
                if let Some(vertex) = shadow.thin_part {
                    let parts = parts.get_or_insert_with(|| {
                        Parts::of(
                            &self.layers[caster.layer].outline,
                            self.behind(caster.layer, side, shears),
                        )
                    });
                    let taper = parts.tapers[parts.of_points[vertex as usize] as usize];
                    cut *= (2.0 * taper.straight_length() / caster.span.length).min(1.0);
                }
                spread.offer(
                    outline.plane.round(shadow.point),
                    Role::Shadow(cut.ceil().max(1.0) as u8),
                    shadow.room,
                );
            }
        }

        let is_long = |v: u32| {
            let dual = outline.duals[v as usize];
            dual.inward.max(dual.outward) > LONG * outline.edge_length(v)
        };
        if outline.edges().filter(|&[v, _]| is_long(v)).count() > MOST_UNGUARDED {
            for (v, drift) in (0..).zip(drifts) {
                guard(outline, v, CLEAR * drift, &mut spread);
            }
        }
        spread
            .points
            .retain(|&(p, _)| outline.plane.has_room_for(p) && self.is_between_neighbours(at, p));
        (casts_shadows || !spread.points.is_empty()).then_some(spread.points)
    }
}

/// Offers guards along the Voronoi edge of the edge from `v` if it is long, from `clearance` on if
/// it goes that far.
fn guard(outline: &Outline, v: u32, clearance: f64, spread: &mut Spread) {
    let dual = outline.duals[v as usize];
    let long = LONG * outline.edge_length(v);
    for (extent, sign) in [(dual.inward, 1.0), (dual.outward, -1.0)] {
        if extent > long {
            // Up to the end of its Voronoi edge, no other edge is nearer.
            let depth = long.max(clearance).min(extent);
            let p = along(outline.point(v), outline.inward(v), sign * depth);
            spread.offer(outline.plane.round(p), Role::Added, depth / 2.0);
        }
    }
}

/// Points that are not near each other.
#[derive(Default)]
pub(crate) struct Spread {
    pub(crate) points: Vec<(Point3, Role)>,
    tree: RTree<Point3>,
}

impl Spread {
    /// Takes `p` unless another point is within `room`.
    pub(crate) fn offer(&mut self, p: Point3, role: Role, room: f64) {
        if self
            .tree
            .locate_within_distance(p, room * room)
            .next()
            .is_none()
        {
            self.tree.insert(p);
            self.points.push((p, role));
        }
    }
}
