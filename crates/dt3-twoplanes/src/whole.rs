//! A whole mesh, built in the order of memory: first the red cones, then the blue cones, and then
//! the crossings.
//!
//! A sweep's front roams over both planes and misses the cache, and it finds each crossing from
//! both of its edges. Here there are three passes, each in parallel, and almost every number of the
//! mesh is written once:
//!
//! 1. Each red edge is [traced](crate::trace) through the blue diagram. That gives the number of
//!    cells, apart from gaps and holes.
//! 2. The crossings are [linked](crate::link), which also gives the apexes of the blue cones.
//! 3. The [cones](crate::cones) are written.
//!
//! Tracing can miss cells and has no bound on its searches, so the [sweep](crate::sweep) is its
//! fallback:
//!
//! - Where planes cross, a red edge may have cells though neither of its triangles does. The sweep
//!   fills the [gaps] around the corners of such triangles.
//! - If searches or gaps exceed a multiple of n, the sweep starts over. So Theorem 1's time holds
//!   regardless.

use std::sync::atomic::AtomicU32;

use circle_space::Triangulated;
use simplex_mesh::{BuildError, Control, MAX_CELLS, Mesh, RIM};

use crate::assembly::{Assembly, ConeCells, zeroed};
use crate::cell::{Cell, Facet};
use crate::chart::Chart;
use crate::cones::{Cones, UNKNOWN};
use crate::coordinates::Coordinates;

use crate::link::{self, Linker, OpenHinge};
use crate::overlay::Overlay;
use crate::planar::Planar;
use crate::section::{Preamble, Section};
use crate::sweep::{OpenFacet, Sweep};
use crate::trace::{self, Traced};
use crate::{gaps, lines};

/// The tests that costly searches may take for each site. Gaps may have a quarter as many cells.
const ALLOWANCE: u64 = 64;

/// The mesh of at most two `sections`. If they span space, `assemble` is called to find its cells.
pub(crate) fn mesh<P: Planar>(
    sections: &[Section<P>],
    assemble: impl FnOnce([&Section<P>; 2]) -> Result<Assembly, BuildError>,
) -> Result<Mesh, BuildError> {
    let mut mesh = Preamble::of(sections).into_mesh();
    if let [red, blue] = sections
        && mesh.dimension == 3
    {
        let assembly = assemble([red, blue])?;
        mesh.cells = assembly.cells;
        mesh.neighbours = assembly.neighbours;
        mesh.work += assembly.work;
    }
    Ok(mesh)
}

/// All the cells of an overlay.
pub(crate) fn assemble<C: Chart>(
    overlay: &Overlay<'_, C>,
    control: &Control,
) -> Result<Assembly, BuildError> {
    let planes = overlay.diagrams.each_ref().map(|diagram| diagram.planar);
    if planes.iter().all(|planar| planar.face_count() == 0) {
        return lines::join(planes, control);
    }
    let sites: usize = planes.iter().map(|planar| planar.site_count()).sum();
    assemble_within(overlay, ALLOWANCE * sites as u64, control)
}

/// Traces, and sweeps instead if that exceeds `allowance`.
fn assemble_within<C: Chart>(
    overlay: &Overlay<'_, C>,
    allowance: u64,
    control: &Control,
) -> Result<Assembly, BuildError> {
    let mut assembly = Assembly::default();
    let is_complete = by_tracing(overlay, &mut assembly, allowance, control)?;
    if !is_complete {
        // Start over, and keep only the count of the work. The sweep takes cones in no fixed
        // order, so it has to list them.
        let diagrams = overlay.diagrams.each_ref();
        let cones =
            diagrams.map(|diagram| ConeCells::Listed(vec![RIM; diagram.planar.face_count()]));
        assembly = Assembly {
            work: assembly.work,
            cones,
            ..Assembly::default()
        };
        let coordinates = diagrams.map(Coordinates::new);
        Sweep::from_first_cell(overlay, &coordinates).finish(&mut assembly, u64::MAX, control)?;
    }
    assembly.close_holes();
    control.admit(assembly.cells.len() as u64)?;
    Ok(assembly)
}

/// Fills `assembly`, and says whether it is complete. It is not if the searches or the gaps exceed
/// `allowance`, or if there is no red cone to start from.
fn by_tracing<C: Chart>(
    overlay: &Overlay<'_, C>,
    assembly: &mut Assembly,
    allowance: u64,
    control: &Control,
) -> Result<bool, BuildError> {
    // Traces start from triangles. If the first section has none, the second is traced as red.
    let red_colour = usize::from(overlay.diagrams[0].planar.face_count() == 0);
    let blue_colour = 1 - red_colour;
    let red = &overlay.diagrams[red_colour];
    let blue = &overlay.diagrams[blue_colour];
    let red_cones = Cones::new(red, blue, 0);
    let blue_cones = Cones::new(blue, red, red_cones.cells().end);

    // This is allocated before the traces, so that those are last on the heap, which can then
    // shrink when they are freed.
    let blue_apexes = zeroed(blue_cones.cells().len())?;
    let traced = trace::trace(&red_cones, allowance, control)?;
    assembly.work = traced.parts.iter().map(|part| part.tests).sum();
    if !traced.is_within_allowance {
        return Ok(false);
    }

    // The sweep of the gaps needs a cell for its observer. Any cone will do.
    let Some(cone) = traced.apexes.iter().position(|&apex| apex != UNKNOWN) else {
        return Ok(false);
    };
    let (face, _) = red_cones.base(cone as u32);
    let observer_cell = Cell::Cone {
        colour: red_colour,
        face,
        apex: traced.apexes[cone],
    };

    let cones = [&red_cones, &blue_cones];
    let open = write(red_colour, cones, traced, blue_apexes, assembly)?;
    // If each plane's sites are all on one side of the other plane, each triangle has just one
    // cone, so the cones are numbered as the triangles are.
    if red.occupied.len() == 1 && blue.occupied.len() == 1 {
        assembly.cones[red_colour] = ConeCells::Consecutive(red_cones.cells());
        assembly.cones[blue_colour] = ConeCells::Consecutive(blue_cones.cells());
    }

    let coordinates = [Coordinates::empty(), Coordinates::empty()];
    let mut sweep = Sweep::new(overlay, &coordinates, observer_cell);
    sweep.resume(open, assembly);
    sweep.finish(assembly, allowance / 4, control)
}

/// Passes 2 and 3: writes the cells that were traced, and returns the facets that lead into gaps.
///
/// `red_colour` is the colour in the overlay of the section that was traced as red.
fn write<C: Chart>(
    red_colour: usize,
    [red_cones, blue_cones]: [&Cones<'_, C>; 2],
    traced: Traced,
    blue_apexes: Vec<AtomicU32>,
    assembly: &mut Assembly,
) -> Result<Vec<OpenFacet>, BuildError> {
    let blue_colour = 1 - red_colour;
    let parts = traced.parts;
    let red_apexes = traced.apexes;

    // The crossings are numbered after the cones, part by part.
    let cone_count = blue_cones.cells().end as usize;
    let mut first_crossings = Vec::new();
    let mut count = cone_count;
    for part in &parts {
        first_crossings.push(count as u32);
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
        first_crossings: &first_crossings,
        doubtful: &gaps::doubtful_sites(red_cones, &parts),
        links: links.as_flattened(),
        apexes: &blue_apexes,
    };
    let open_hinges = linker.run(&mut assembly.cells[cone_count..]);

    // The arrays need no more sharing. Collecting reuses their memory, and for the links it
    // compiles to nothing.
    assembly.neighbours = links
        .into_iter()
        .map(|row| row.map(AtomicU32::into_inner))
        .collect();
    let blue_apexes: Vec<_> = blue_apexes
        .into_iter()
        .map(|entry| link::load_apex(&entry))
        .collect();

    let blue_hinge = |OpenHinge { edge, apex, slot }| OpenFacet {
        facet: Facet::hinge(blue_colour, edge, apex),
        slot,
    };
    let mut open: Vec<_> = open_hinges.into_iter().map(blue_hinge).collect();
    open.extend(gaps::hinges_between_parts(
        red_colour,
        red_cones,
        &red_apexes,
        &parts,
    ));

    // The cones' corners can take the memory of the traces.
    drop(parts);
    red_cones.fill(&red_apexes, assembly);
    blue_cones.fill(&blue_apexes, assembly);
    let bases = gaps::bases_over_holes(blue_colour, blue_cones, &blue_apexes, &assembly.holes);
    open.extend(bases);

    // An open facet is on the hull unless the sweep finds a cell beyond it.
    for facet in &open {
        assembly.neighbours.as_flattened_mut()[facet.slot.index()] = RIM;
    }
    Ok(open)
}

#[cfg(test)]
mod tests {
    use dt2d::Triangles;
    use plane_sets::PlaneSet;
    use simplex_mesh::{Cover, check};
    use test_kit::{Random, canonical, samples};

    use super::*;
    use crate::section::triangulate_planes;

    #[test]
    fn past_its_allowance_the_tracer_yields_to_the_sweep() {
        let random = &mut Random::new(1);
        let contours = samples::contours(random, 2, 400);
        let contour_labels: Vec<_> = (0..800).map(|i| i / 400).collect();
        let wedge = samples::wedge(random, 800);
        let wedge_labels: Vec<_> = (0..800).map(|i| i % 2).collect();
        for (points, labels) in [(contours, contour_labels), (wedge, wedge_labels)] {
            let planes = PlaneSet::from_labels(&points, &labels).unwrap();
            let sections = triangulate_planes::<Triangles>(&points, &planes).unwrap();
            let overlay = Overlay::projected([&sections[0], &sections[1]]);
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
