//! Where tracing may have missed cells, which the [sweep](crate::sweep) must then find.
//!
//! A trace starts from a cone. Where the planes cross, a red triangle may have no cone, since every
//! sphere through it holds a blue site. Its edges may still have crossings, which no trace reaches.

use dt2d::VertexId;

use crate::cell::Facet;
use crate::chart::Chart;
use crate::cones::{Cones, UNKNOWN};
use crate::part::TracedPart;
use crate::planar::Planar;
use crate::slot::Slot;
use crate::sweep::OpenFacet;

/// Which red sites may have an edge that went untraced, or are on the common line.
pub(crate) fn doubtful_sites<C: Chart>(
    red_cones: &Cones<'_, C>,
    parts: &[TracedPart],
) -> Vec<bool> {
    let red = red_cones.diagram;
    let is_on_common_line = |site| red.side(site).is_zero();
    let mut doubtful: Vec<_> = red.planar.sites().map(is_on_common_line).collect();
    for &face in parts.iter().flat_map(|part| &part.coneless) {
        for site in red.planar.corners(face) {
            doubtful[site.index()] = true;
        }
    }
    doubtful
}

/// The hinges of red cones that nobody traced from. Their edge belongs to an earlier part, but that
/// part's triangle on the edge has no cone.
pub(crate) fn hinges_between_parts<C: Chart>(
    colour: usize,
    cones: &Cones<'_, C>,
    apexes: &[VertexId],
    parts: &[TracedPart],
) -> Vec<OpenFacet> {
    let planar = cones.diagram.planar;
    let mut open = Vec::new();
    for part in parts {
        for twin in part.coneless.iter().flat_map(|&face| planar.twins(face)) {
            let Some(neighbour) = planar.left_of(twin) else {
                continue;
            };
            let is_in_later_part = u32::from(neighbour) >= part.faces.end;
            if !is_in_later_part {
                continue;
            }
            for &side in &cones.other.occupied {
                let apex = apexes[cones.cell(neighbour, side) as usize];
                if apex == UNKNOWN {
                    continue;
                }
                let edge = if side.is_positive() {
                    twin
                } else {
                    planar.twin(twin)
                };
                open.push(OpenFacet {
                    facet: Facet::hinge(colour, edge, apex),
                    slot: cones.slot(neighbour, side, planar.position(twin)),
                });
            }
        }
    }
    open
}

/// The bases of the blue cones that were found, where the cone on the other side is among the
/// `holes`.
pub(crate) fn bases_over_holes<C: Chart>(
    colour: usize,
    cones: &Cones<'_, C>,
    apexes: &[VertexId],
    holes: &[u32],
) -> Vec<OpenFacet> {
    let mut open = Vec::new();
    for &hole in holes.iter().filter(|hole| cones.cells().contains(hole)) {
        let (face, side) = cones.base(hole);
        // If a triangle has only one cone, this is the hole itself, which has no apex.
        let opposite = cones.cell(face, -side);
        if apexes[(opposite - cones.cells().start) as usize] != UNKNOWN {
            open.push(OpenFacet {
                facet: Facet::Base { colour, face, side },
                // The base is opposite the apex, which is the last corner.
                slot: Slot::new(opposite, 3),
            });
        }
    }
    open
}
