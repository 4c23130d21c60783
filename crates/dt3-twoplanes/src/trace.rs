//! The overlay in the order of memory, which is how a whole mesh is built fastest.
//!
//! A sweep's front roams over both planes and misses the cache, and it finds each crossing from both of its
//! edges. Here each red edge is traced once through the blue diagram, from the cone at one end. The hinges that
//! this leaves on blue edges are matched without geometry, and those left over point at the blue cones.
//!
//! Tracing can miss cells and has no bound on its searches, so the [sweep](crate::sweep) stands behind it:
//!
//! - Where planes cross, a red edge may have cells though neither of its triangles does. The sweep fills the
//!   gaps around the corners of such triangles.
//! - If searches or gaps exceed a multiple of n, the sweep starts over. So Theorem 1's time holds regardless.

use std::hint::select_unpredictable;

use dt2d::{FaceId, HalfEdge, VertexId};
use geom_predicates::Sign;
use simplex_mesh::{BuildError, Control, RIM};

use crate::assembly::Assembly;
use crate::cache::{BLOCK, Warmth, span, touch};
use crate::cell::{Cell, Facet};
use crate::chart::Chart;
use crate::cones::Cones;
use crate::matching::{Hinge, Matching};
use crate::overlay::{Diagrams, Layer, Overlay, with_overlay};
use crate::pivot::Pivot;
use crate::sheet::Sheet;
use crate::sweep::Sweep;

/// The searches of large faces, and the cells of gaps, that are allowed for each site.
const ALLOWANCE: usize = 16;
/// A triangle with this many crossings is followed by a neighbour, not by the next in memory.
const MANY: usize = 24;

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
    let mut tracer = Tracer::new(overlay, &mut assembly, control)?;
    if !(tracer.trace_red(allowance)? && tracer.complete(allowance)?) {
        let cones = overlay.layers.each_ref().map(|layer| vec![RIM; layer.faces.count()]);
        assembly = Assembly { work: assembly.work, cones, ..Assembly::default() };
        Sweep::from_first_cell(overlay).finish(&mut assembly, usize::MAX, control)?;
    }
    assembly.close_holes();
    control.admit(assembly.cells.len() as u64).map(|()| assembly)
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Unreached,
    Reached,
    Done,
    /// The triangle has no cone.
    Barren,
}

struct Tracer<'a, 'b, C: Chart> {
    overlay: &'a Overlay<'a, C>,
    /// The colour that plays red: the one that has triangles, if only one does.
    colour: usize,
    red: &'a Layer<'a, C>,
    blue: &'a Layer<'a, C>,
    pivot: Pivot<'a, C>,
    assembly: &'b mut Assembly,
    /// The red cones, which are the first cells.
    cones: Cones<'a, C>,
    matching: Matching<'a>,
    /// How far each red triangle has come, and how many are reached and not done.
    visits: Vec<Visit>,
    reached: usize,
    /// The triangle that the pass in memory order has come to, and those reached after it had passed them.
    cursor: FaceId,
    behind: Vec<FaceId>,
    first: Option<Cell>,
    warmth: [Warmth; 2],
    control: &'a Control,
}

impl<'a, 'b, C: Chart> Tracer<'a, 'b, C> {
    fn new(
        overlay: &'a Overlay<'a, C>,
        assembly: &'b mut Assembly,
        control: &'a Control,
    ) -> Result<Self, BuildError> {
        let colour = usize::from(overlay.layers[0].faces.count() == 0 && overlay.layers[1].faces.count() > 0);
        let (red, blue) = (&overlay.layers[colour], &overlay.layers[1 - colour]);
        assembly.reserve(
            2 * (red.faces.count() * blue.occupied.len() + blue.faces.count() * red.occupied.len()),
        )?;
        let cones = Cones::new(red, blue, assembly)?;
        let (pivot, matching, visits) =
            (Pivot::projected(blue), Matching::new(blue.map), vec![Visit::Unreached; red.faces.count()]);
        let (cursor, behind) = (FaceId::new(0), Vec::new());
        Ok(Self {
            overlay,
            colour,
            red,
            blue,
            pivot,
            assembly,
            cones,
            matching,
            visits,
            reached: 0,
            cursor,
            behind,
            first: None,
            control,
            warmth: [red, blue].map(|layer| Warmth::new(layer.map.vertex_count())),
        })
    }

    /// Finds the red cones and the crossings of their edges, unless that takes `allowance` searches.
    fn trace_red(&mut self, allowance: usize) -> Result<bool, BuildError> {
        if self.red.faces.count() == 0 {
            self.trace_lines()?;
        }
        let mut report_at = 0;
        // The first pass leaves a triangle that is not reached to its neighbours, unless there are none to come.
        for (last_pass, face) in
            [false, true].into_iter().flat_map(|last| self.red.faces.iter().map(move |face| (last, face)))
        {
            let state = self.visits[face.index()];
            if state == Visit::Reached || (state == Visit::Unreached && (last_pass || self.reached == 0)) {
                self.cursor = face;
                self.behind.push(face);
            }
            while let Some(face) = self.behind.pop().filter(|_| self.pivot.searches < allowance) {
                self.visit(face)?;
                if self.assembly.cells.len() > report_at {
                    report_at = self.assembly.cells.len() + (1 << 16);
                    self.report(self.cursor.index() as f64 / self.visits.len() as f64)?;
                }
            }
        }
        self.assembly.work += self.pivot.tests;
        Ok(self.pivot.searches < allowance)
    }

    fn report(&self, done: f64) -> Result<(), BuildError> {
        self.control.report(self.assembly.cells.len() as u64 - u64::from(self.cones.cells().end), Some(done))
    }

    /// Two skew lines have no cones, and each red edge crosses every blue one.
    fn trace_lines(&mut self) -> Result<(), BuildError> {
        let start = self.blue.planar.hull()[0];
        let blue_edge =
            self.blue.map.outgoing(start).expect("sheets that span space without a triangle are lines");
        for (done, edge) in self.red.map.edges().enumerate() {
            let forwards = self.blue.faces_line(blue_edge, &self.red.line_of(edge));
            let edge = if forwards { edge } else { self.red.map.twin(edge) };
            self.first.get_or_insert(Cell::Crossing([edge, blue_edge]));
            self.trace(edge, start, None)?;
            self.report(done as f64 / self.red.map.edge_count() as f64)?;
        }
        Ok(())
    }

    /// Finds the cones of the red `face`, and traces from their hinges that are still open.
    #[inline(always)]
    fn visit(&mut self, face: FaceId) -> Result<(), BuildError> {
        match std::mem::replace(&mut self.visits[face.index()], Visit::Done) {
            Visit::Done => return Ok(()),
            state => self.reached -= usize::from(state == Visit::Reached),
        }
        if self.blue.occupied.is_empty() {
            self.visits[face.index()] = Visit::Barren;
        }
        let (start, mut nearest) = (self.assembly.cells.len(), (usize::MAX, None));
        for &side in &self.blue.occupied {
            let cone = self.cones.cell(face, side);
            let Some(apex) = self.cones.apex(cone).or_else(|| self.locate(face, side)) else {
                return Ok(());
            };
            self.warm(face, apex);
            let (hinges, slots) = (self.red.hinges(face, side), [4 * cone + 2, 4 * cone, 4 * cone + 1]);
            let mut open = (0..3).map(|i| u32::from(self.is_open(slots[i])) << i).sum::<u32>();
            while open != 0 {
                let (i, before) = (open.trailing_zeros() as usize, self.assembly.cells.len());
                let end = self.trace(hinges[i], apex, Some(slots[i]))?;
                let length = end.map_or(u32::MAX as usize, |_| self.assembly.cells.len() - before);
                nearest = select_unpredictable(length < nearest.0, (length, end), nearest);
                open &= open - 1;
            }
        }
        // Long traces match in the table only if each runs beside the last.
        if self.assembly.cells.len() - start >= MANY {
            self.behind.extend(nearest.1);
        }
        Ok(())
    }

    #[inline(always)]
    fn warm(&mut self, face: FaceId, apex: VertexId) {
        let (red, blue) = (face.index() / (2 * BLOCK), apex.index() / BLOCK);
        if self.warmth[0].is_cold(red) {
            self.red.warm(red);
            self.red.warm_points(red);
            let cones = span(red, 2 * self.blue.occupied.len(), self.cones.cells().len());
            touch(cones, 4, |cone| (self.assembly.neighbours[cone as usize][0], self.cones.apex(cone)));
        }
        if self.warmth[1].is_cold(blue) {
            self.pivot.warm(blue);
            self.matching.warm(blue);
        }
    }

    /// Whether the hinge of a red cone at `slot` has not been traced from its other end.
    #[inline(always)]
    fn is_open(&self, slot: u32) -> bool {
        let beyond = self.assembly.neighbours.as_flattened()[slot as usize];
        // The red cones come first. Anything else is looked up as the cone itself, which is done.
        let cone = select_unpredictable(beyond < self.cones.cells().end, beyond, slot >> 2);
        (self.visits[self.cones.face(cone).index()] != Visit::Done) | (beyond == RIM)
    }

    /// The apex of a cone that no trace has reached.
    #[inline(never)]
    fn locate(&mut self, face: FaceId, side: Sign) -> Option<VertexId> {
        let hint = self.red.planar.sides(face).into_iter().find_map(|edge| {
            self.cones.apex(self.cones.cell(self.red.faces.left_of(self.red.map.twin(edge))?, side))
        });
        hint.into_iter().for_each(|site| self.pivot.remember(site, side));
        let Some(apex) = self.pivot.apex(self.red, face, side) else {
            // Its pencil has no empty circle, so it has no cone on the other side either.
            self.visits[face.index()] = Visit::Barren;
            return None;
        };
        let cone = self.cones.cell(face, side);
        self.cones.set_apex(cone, apex);
        self.first.get_or_insert(Cell::Cone { colour: self.colour, face, apex });
        Some(apex)
    }

    /// Follows the red `edge` from the face for `apex`, with a crossing for each blue edge, to a cone or the hull.
    #[inline(always)]
    fn trace(
        &mut self,
        edge: HalfEdge,
        mut apex: VertexId,
        start: Option<u32>,
    ) -> Result<Option<FaceId>, BuildError> {
        let (red, blue, line) = (self.red, self.blue, self.red.line_of(edge));
        let [a, b] = [red.planar.input_index(line.ends[0]), red.planar.input_index(line.ends[1])];
        self.assembly.reserve(blue.map.edge_count())?;
        let (mut entry, mut behind, mut end) = (None, start, red.ahead(edge, blue.side(apex)));
        // If the cone at the end is known from another of its edges, the trace ends at its apex and no sooner.
        let goal = end.and_then(|face| self.cones.apex(self.cones.cell(face, blue.side(apex))));
        while Some(apex) != goal
            && let Some(crossed) =
                self.pivot.crossing(&line, apex, entry, (red, end.filter(|_| goal.is_none())))
        {
            let next = blue.map.head(crossed);
            let corners = [a, b, blue.planar.input_index(apex), blue.planar.input_index(next)];
            let slot = self.assembly.push(corners, [RIM, RIM, RIM, behind.map_or(RIM, |slot| slot >> 2)]);
            if let Some(behind) = behind {
                self.assembly.neighbours.as_flattened_mut()[behind as usize] = slot >> 2;
            }
            self.matching.add(crossed, line.ends, slot, self.assembly);
            if blue.side(next) != blue.side(apex) {
                end = red.ahead(edge, blue.side(next));
            }
            (apex, entry, behind) = (next, Some(blue.map.twin(crossed)), Some(slot + 2));
        }
        if let (Some(face), Some(behind)) = (end, behind) {
            let slot = self.cones.slot(face, blue.side(apex), edge);
            self.assembly.link(slot, behind);
            self.cones.set_apex(slot >> 2, apex);
            self.reach(face);
        }
        Ok(end)
    }

    #[inline(always)]
    fn reach(&mut self, face: FaceId) {
        let unreached = self.visits[face.index()] == Visit::Unreached;
        self.visits[face.index()] = if unreached { Visit::Reached } else { self.visits[face.index()] };
        self.reached += usize::from(unreached);
        if unreached & (face < self.cursor) {
            self.behind.push(face);
        }
    }

    /// Finds the blue cones and fills the gaps, unless those have more than `allowance` cells.
    #[inline(never)]
    fn complete(self, allowance: usize) -> Result<bool, BuildError> {
        let (Some(first), doubtful) = (self.first, self.doubtful_sites()) else { return Ok(false) };
        let Self { red, blue, assembly, cones: red_cones, pivot, .. } = self;
        // The blue cones can take the memory of the blue diagram.
        drop(pivot);
        let mut cones = Cones::new(blue, red, assembly)?;
        let (colour, mut open) = (1 - self.colour, Vec::new());
        // No crossing lies beyond a hinge that met none, so the cone of the triangle ahead does.
        self.matching.finish(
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
                open.push((
                    Facet::Base { colour, face: cones.face(hole), side: -red.side(apex) },
                    4 * other + 3,
                ));
                assembly.neighbours[other as usize][3] = RIM;
            }
        }
        if red.occupied.len() == 1 && blue.occupied.len() == 1 {
            (assembly.cones[1 - colour], assembly.cones[colour]) =
                (red_cones.cells().collect(), cones.cells().collect());
        }
        let mut sweep = Sweep::new(self.overlay, first);
        sweep.resume(open, assembly);
        sweep.finish(assembly, allowance, self.control)
    }

    /// Which red sites may have an edge that went untraced, or are on the common line.
    fn doubtful_sites(&self) -> Vec<bool> {
        let mut doubtful: Vec<_> =
            self.red.map.vertices().map(|site| self.red.side(site).is_zero()).collect();
        for face in self.red.faces.iter().filter(|face| self.visits[face.index()] == Visit::Barren) {
            self.red.planar.corners(face).into_iter().for_each(|site| doubtful[site.index()] = true);
        }
        doubtful
    }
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
