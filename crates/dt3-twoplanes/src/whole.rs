//! A whole mesh, built in the order of memory, which is fastest.
//!
//! A sweep's front roams over both planes and misses the cache, and it finds each crossing from both of its
//! edges. Here each red edge is [traced](crate::trace) once through the blue diagram. The hinges that this leaves
//! on blue edges are [matched](crate::matching) without geometry, and those left over point at the blue cones.
//!
//! Tracing can miss cells and has no bound on its searches, so the [sweep](crate::sweep) stands behind it:
//!
//! - Where planes cross, a red edge may have cells though neither of its triangles does. The sweep fills the
//!   gaps around the corners of such triangles.
//! - If searches or gaps exceed a multiple of n, the sweep starts over. So Theorem 1's time holds regardless.

use simplex_mesh::{BuildError, Control, RIM};

use crate::assembly::Assembly;
use crate::cell::Facet;
use crate::chart::Chart;
use crate::cones::Cones;
use crate::linker::Linker;
use crate::matching::{Hinge, Matching};
use crate::overlay::{Diagrams, Overlay, with_overlay};
use crate::sheet::Sheet;
use crate::sweep::Sweep;
use crate::trace::{Traced, Tracer};

/// The searches of large faces, and the cells of gaps, that are allowed for each site.
const ALLOWANCE: usize = 16;

/// All the cells of two sheets that span space.
pub(crate) fn assemble(
    sheets: [&Sheet; 2],
    diagrams: Diagrams,
    control: &Control,
) -> Result<Assembly, BuildError> {
    let sites: usize = sheets.iter().map(|sheet| sheet.planar().map().vertex_count()).sum();
    with_overlay!(sheets, diagrams, |overlay| assemble_within(&overlay, ALLOWANCE * sites, control))
}

fn assemble_within<C: Chart>(
    overlay: &Overlay<'_, C>,
    allowance: usize,
    control: &Control,
) -> Result<Assembly, BuildError> {
    let mut assembly = Assembly::default();
    if !by_tracing(overlay, &mut assembly, allowance, control)? {
        let cones = overlay.layers.each_ref().map(|layer| vec![RIM; layer.faces.count()]);
        assembly = Assembly { work: assembly.work, cones, ..Assembly::default() };
        Sweep::from_first_cell(overlay).finish(&mut assembly, usize::MAX, control)?;
    }
    assembly.close_holes();
    control.admit(assembly.cells.len() as u64).map(|()| assembly)
}

/// Fills `assembly`, unless the searches or the gaps exceed `allowance`.
fn by_tracing<C: Chart>(
    overlay: &Overlay<'_, C>,
    assembly: &mut Assembly,
    allowance: usize,
    control: &Control,
) -> Result<bool, BuildError> {
    // Red is played by the colour that has triangles, if only one does.
    let colour = usize::from(overlay.layers[0].faces.count() == 0 && overlay.layers[1].faces.count() > 0);
    let (red, blue) = (&overlay.layers[colour], &overlay.layers[1 - colour]);
    assembly
        .reserve(2 * (red.faces.count() * blue.occupied.len() + blue.faces.count() * red.occupied.len()))?;
    let mut tracer = Tracer::new(overlay, colour, Cones::new(red, blue, assembly)?, allowance);
    let (cones, matching) = (assembly.cells.len(), Matching::new(blue.map));
    let mut linker = Linker { red, blue, matching, assembly };
    let (mut found, mut next) = (Vec::new(), Vec::new());
    loop {
        work_share::join(|| tracer.advance(&mut next), || linker.add(&found)).1?;
        if next.is_empty() {
            break;
        }
        control.report((linker.assembly.cells.len() - cones) as u64, Some(tracer.progress()))?;
        std::mem::swap(&mut found, &mut next);
    }
    linker.assembly.work += tracer.tests();
    // The blue cones can take the memory of the tracer's diagram.
    let Some(traced) = tracer.finish() else { return Ok(false) };
    let mut sweep = Sweep::new(overlay, traced.first);
    sweep.resume(add_blue_cones(traced, linker)?, assembly);
    sweep.finish(assembly, allowance, control)
}

/// Finishes the cones of both colours, and returns the facets that lead into gaps, with their slots.
fn add_blue_cones<C: Chart>(
    Traced { colour, cones: red_cones, doubtful, .. }: Traced<'_, C>,
    Linker { red, blue, matching, assembly }: Linker<'_, '_, C>,
) -> Result<Vec<(Facet, u32)>, BuildError> {
    let mut cones = Cones::new(blue, red, assembly)?;
    let (colour, mut open) = (1 - colour, Vec::new());
    // No crossing lies beyond a hinge that met none, so the cone of the triangle ahead does.
    matching.finish(
        doubtful.len(),
        assembly,
        #[inline(always)]
        |Hinge { edge, apex, slot }, assembly| {
            if doubtful[apex.index()] {
                open.push((Facet::Hinge { colour, edge, apex, entry: None }, slot));
            } else if let Some(face) = blue.ahead(edge, red.side(apex)) {
                let cone = cones.slot(face, red.side(apex), edge);
                assembly.link(cone, slot);
                cones.set_apex(cone >> 2, apex);
            }
        },
    );
    cones.spread(assembly);
    assembly.holes = red_cones.finish(assembly);
    for hole in cones.finish(assembly) {
        assembly.holes.push(hole);
        let other = assembly.neighbours[hole as usize][3];
        if let Some(apex) = (other != RIM).then(|| cones.apex(other)).flatten() {
            open.push((Facet::Base { colour, face: cones.face(hole), side: -red.side(apex) }, 4 * other + 3));
            assembly.neighbours[other as usize][3] = RIM;
        }
    }
    if red.occupied.len() == 1 && blue.occupied.len() == 1 {
        (assembly.cones[1 - colour], assembly.cones[colour]) =
            (red_cones.cells().collect(), cones.cells().collect());
    }
    Ok(open)
}

#[cfg(test)]
mod tests {
    use plane_sets::PlaneSet;
    use simplex_mesh::{Cover, check};
    use test_kit::{Random, canonical, samples};

    use super::*;
    use crate::sheet::triangulate_planes;

    #[test]
    fn past_its_allowance_the_tracer_yields_to_the_sweep() {
        let random = &mut Random::new(1);
        let contours = (samples::contours(random, 2, 400), (0..800).map(|i| i / 400).collect::<Vec<_>>());
        for (points, labels) in [contours, (samples::wedge(random, 800), (0..800).map(|i| i % 2).collect())] {
            let sheets =
                triangulate_planes(&points, &PlaneSet::from_labels(&points, &labels).unwrap()).unwrap();
            let pair = [&sheets[0], &sheets[1]];
            let overlay = Overlay::new(pair, crate::projected::charts(pair));
            let [swept, traced] = [0, usize::MAX]
                .map(|allowance| assemble_within(&overlay, allowance, &Control::default()).unwrap());
            assert_ne!(swept.cells, traced.cells, "the order shows which of the two ran");
            assert_eq!(canonical(&swept.cells), canonical(&traced.cells));
            assert_eq!(
                check(&points, &swept.cells, Some(&swept.neighbours), Cover::Hull).unwrap().violation,
                None
            );
        }
    }
}
