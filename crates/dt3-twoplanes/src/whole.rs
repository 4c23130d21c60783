//! A whole mesh, built in the order of memory, which is fastest.
//!
//! A sweep's front roams over both planes and misses the cache, and it finds each crossing from
//! both of its edges. Here there are three passes, each in parallel, and each number of the mesh is
//! written once:
//!
//! 1. Each red edge is [traced](crate::trace) through the blue diagram. That gives the number of
//!    cells.
//! 2. The crossings are [linked](crate::link), which also gives the apexes of the blue cones.
//! 3. The [cones](crate::cones) are written.
//!
//! Tracing can miss cells and has no bound on its searches, so the [sweep](crate::sweep) stands
//! behind it:
//!
//! - Where planes cross, a red edge may have cells though neither of its triangles does. The sweep
//!   fills the gaps around the corners of such triangles.
//! - If searches or gaps exceed a multiple of n, the sweep starts over. So Theorem 1's time holds
//!   regardless.

use std::sync::atomic::AtomicU32;

use circle_space::Triangulated;
use dt2d::VertexId;
use simplex_mesh::{BuildError, Control, MAX_CELLS, RIM};

use crate::assembly::{Assembly, ConeCells, zeroed};
use crate::cell::{Cell, Facet};
use crate::chart::Chart;
use crate::cones::{Cones, UNKNOWN};
use crate::diagram::Diagram;
use crate::lines;
use crate::link::{self, Linker, OpenHinge};
use crate::overlay::Overlay;
use crate::planar::Planar;
use crate::sweep::Sweep;
use crate::trace::{self, Part, Traced};

/// The tests that costly searches may take for each site. Gaps may have a quarter as many cells.
const ALLOWANCE: u64 = 64;

/// All the cells of an overlay.
pub(crate) fn assemble<C: Chart>(
    overlay: &Overlay<'_, C>,
    control: &Control,
) -> Result<Assembly, BuildError> {
    let planes = overlay.layers.each_ref().map(|layer| layer.planar);
    if planes.iter().all(|planar| planar.face_count() == 0) {
        return lines::join(planes, control);
    }
    let sites: usize = planes.iter().map(|planar| planar.site_count()).sum();
    assemble_within(overlay, ALLOWANCE * sites as u64, control)
}

fn assemble_within<C: Chart>(
    overlay: &Overlay<'_, C>,
    allowance: u64,
    control: &Control,
) -> Result<Assembly, BuildError> {
    let mut assembly = Assembly::default();
    if !by_tracing(overlay, &mut assembly, allowance, control)? {
        let cones = overlay
            .layers
            .each_ref()
            .map(|layer| ConeCells::Listed(vec![RIM; layer.planar.face_count()]));
        assembly = Assembly {
            work: assembly.work,
            cones,
            ..Assembly::default()
        };
        let diagrams = overlay.layers.each_ref().map(Diagram::new);
        Sweep::from_first_cell(overlay, &diagrams).finish(&mut assembly, u64::MAX, control)?;
    }
    assembly.close_holes();
    control
        .admit(assembly.cells.len() as u64)
        .map(|()| assembly)
}

/// Fills `assembly`, unless the searches or the gaps exceed `allowance`.
fn by_tracing<C: Chart>(
    overlay: &Overlay<'_, C>,
    assembly: &mut Assembly,
    allowance: u64,
    control: &Control,
) -> Result<bool, BuildError> {
    // Red is played by the colour that has triangles, if only one does.
    let colour = usize::from(overlay.layers[0].planar.face_count() == 0);
    let red = &overlay.layers[colour];
    let blue = &overlay.layers[1 - colour];
    let red_cones = Cones::new(red, blue, 0);
    let blue_cones = Cones::new(blue, red, red_cones.cells().end);

    // Taken before the traces, so that those are last on the heap, which can then shrink when they
    // are freed.
    let blue_apexes = zeroed(blue_cones.cells().len())?;
    let traced = trace::trace(&red_cones, allowance, control)?;
    assembly.work = traced.parts.iter().map(|part| part.tests).sum();
    let found = (0..)
        .zip(&traced.apexes)
        .find(|(_, apex)| **apex != UNKNOWN);
    let Some((cell, &apex)) = found.filter(|_| traced.is_within_allowance) else {
        return Ok(false);
    };
    let first = Cell::Cone {
        colour,
        face: red_cones.base(cell).0,
        apex,
    };

    let open = write(
        colour,
        [&red_cones, &blue_cones],
        traced,
        blue_apexes,
        assembly,
    )?;
    if red.occupied.len() == 1 && blue.occupied.len() == 1 {
        assembly.cones[colour] = ConeCells::Consecutive(red_cones.cells());
        assembly.cones[1 - colour] = ConeCells::Consecutive(blue_cones.cells());
    }
    let diagrams = [Diagram::empty(), Diagram::empty()];
    let mut sweep = Sweep::new(overlay, &diagrams, first);
    sweep.resume(open, assembly);
    sweep.finish(assembly, allowance / 4, control)
}

/// Writes the cells that were traced, and returns the facets that lead into gaps, with their slots.
///
/// `colour` is the one that plays red.
fn write<C: Chart>(
    colour: usize,
    [red_cones, blue_cones]: [&Cones<'_, C>; 2],
    Traced {
        parts,
        apexes: red_apexes,
        ..
    }: Traced,
    blue_apexes: Vec<AtomicU32>,
    assembly: &mut Assembly,
) -> Result<Vec<(Facet, u32)>, BuildError> {
    let cone_count = blue_cones.cells().end as usize;
    let mut firsts = Vec::new();
    let mut count = cone_count;
    for part in &parts {
        firsts.push(count as u32);
        count += part.crossed.len();
    }
    if count as u64 > MAX_CELLS {
        return Err(BuildError::TooManyCells { limit: MAX_CELLS });
    }

    let links: Vec<[AtomicU32; 4]> = zeroed(count)?;
    assembly.cells = zeroed(count)?;
    let linker = Linker {
        blue_cones,
        parts: &parts,
        firsts: &firsts,
        doubtful: &doubtful_sites(red_cones, &parts),
        links: links.as_flattened(),
        apexes: &blue_apexes,
    };
    let open_hinges = linker.run(&mut assembly.cells[cone_count..]);
    // This reuses the memory, and compiles to nothing.
    assembly.neighbours = links
        .into_iter()
        .map(|row| row.map(AtomicU32::into_inner))
        .collect();
    let blue_apexes: Vec<_> = blue_apexes
        .into_iter()
        .map(|entry| link::apex(&entry))
        .collect();

    let blue_hinge = |OpenHinge { edge, apex, slot }| {
        (
            Facet::Hinge {
                colour: 1 - colour,
                edge,
                apex,
                entry: None,
            },
            slot,
        )
    };
    let mut open: Vec<_> = open_hinges.into_iter().map(blue_hinge).collect();
    open.extend(hinges_between_parts(colour, red_cones, &red_apexes, &parts));
    // The cones' corners can take the memory of the traces.
    drop(parts);
    red_cones.fill(&red_apexes, assembly);
    blue_cones.fill(&blue_apexes, assembly);
    open.extend(bases_over_holes(
        1 - colour,
        blue_cones,
        &blue_apexes,
        &assembly.holes,
    ));
    for &(_, slot) in &open {
        assembly.neighbours.as_flattened_mut()[slot as usize] = RIM;
    }
    Ok(open)
}

/// Which red sites may have an edge that went untraced, or are on the common line.
fn doubtful_sites<C: Chart>(red_cones: &Cones<'_, C>, parts: &[Part]) -> Vec<bool> {
    let red = red_cones.layer;
    let mut doubtful: Vec<_> = red
        .planar
        .sites()
        .map(|site| red.side(site).is_zero())
        .collect();
    for &face in parts.iter().flat_map(|part| &part.coneless) {
        for site in red.planar.corners(face) {
            doubtful[site.index()] = true;
        }
    }
    doubtful
}

/// The hinges of red cones that were left to an earlier part, whose triangle there had no cone to
/// trace from.
fn hinges_between_parts<C: Chart>(
    colour: usize,
    cones: &Cones<'_, C>,
    apexes: &[VertexId],
    parts: &[Part],
) -> Vec<(Facet, u32)> {
    let planar = cones.layer.planar;
    let mut open = Vec::new();
    for part in parts {
        for twin in part.coneless.iter().flat_map(|&face| planar.twins(face)) {
            let Some(face) = planar
                .left_of(twin)
                .filter(|&face| u32::from(face) >= part.faces.end)
            else {
                continue;
            };
            for &side in &cones.other.occupied {
                let apex = apexes[cones.cell(face, side) as usize];
                if apex != UNKNOWN {
                    let edge = if side.is_positive() {
                        twin
                    } else {
                        planar.twin(twin)
                    };
                    let slot = cones.slot(face, side, planar.position(twin));
                    open.push((
                        Facet::Hinge {
                            colour,
                            edge,
                            apex,
                            entry: None,
                        },
                        slot,
                    ));
                }
            }
        }
    }
    open
}

/// The bases of the blue cones that were found, where the cone on the other side is among the
/// `holes`.
fn bases_over_holes<C: Chart>(
    colour: usize,
    cones: &Cones<'_, C>,
    apexes: &[VertexId],
    holes: &[u32],
) -> Vec<(Facet, u32)> {
    let mut open = Vec::new();
    for &hole in holes.iter().filter(|hole| cones.cells().contains(hole)) {
        let (face, side) = cones.base(hole);
        // With only one side, this is the hole itself.
        let other = cones.cell(face, -side);
        if apexes[(other - cones.cells().start) as usize] != UNKNOWN {
            open.push((Facet::Base { colour, face, side }, 4 * other + 3));
        }
    }
    open
}

#[cfg(test)]
mod tests {
    use dt2d::Triangles;
    use plane_sets::PlaneSet;
    use simplex_mesh::{Cover, check};
    use test_kit::{Random, canonical, samples};

    use super::*;
    use crate::sheet::triangulate_planes;

    #[test]
    fn past_its_allowance_the_tracer_yields_to_the_sweep() {
        let random = &mut Random::new(1);
        let contours = (
            samples::contours(random, 2, 400),
            (0..800).map(|i| i / 400).collect::<Vec<_>>(),
        );
        for (points, labels) in [
            contours,
            (
                samples::wedge(random, 800),
                (0..800).map(|i| i % 2).collect(),
            ),
        ] {
            let planes = PlaneSet::from_labels(&points, &labels).unwrap();
            let sheets = triangulate_planes::<Triangles>(&points, &planes).unwrap();
            let overlay = Overlay::projected([&sheets[0], &sheets[1]]);
            let [swept, traced] = [0, u64::MAX].map(|allowance| {
                assemble_within(&overlay, allowance, &Control::default()).unwrap()
            });
            assert_ne!(
                swept.cells, traced.cells,
                "the order shows which of the two ran"
            );
            assert_eq!(canonical(&swept.cells), canonical(&traced.cells));
            assert_eq!(
                check(&points, &swept.cells, Some(&swept.neighbours), Cover::Hull)
                    .unwrap()
                    .violation,
                None
            );
        }
    }
}
