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

use dt2d::{FaceId, HalfEdge, VertexId};
use geom_predicates::Sign;
use simplex_mesh::{BuildError, Control, RIM};

use crate::assembly::Assembly;
use crate::cell::{Cell, Facet};
use crate::overlay::{Layer, Overlay};
use crate::pivot::Pivot;
use crate::sweep::Sweep;
use crate::waiting::{Hinge, Waiting};

/// The searches of large faces, and the cells of gaps, that are allowed for each site.
const ALLOWANCE: usize = 16;

/// All the cells of `overlay`.
pub(crate) fn assemble(overlay: &Overlay<'_>, control: &Control) -> Result<Assembly, BuildError> {
    let sites: usize = overlay.layers.iter().map(|layer| layer.map.vertex_count()).sum();
    assemble_within(overlay, ALLOWANCE * sites, control)
}

fn assemble_within(
    overlay: &Overlay<'_>,
    allowance: usize,
    control: &Control,
) -> Result<Assembly, BuildError> {
    let mut tracer = Tracer::new(overlay, allowance, control);
    if tracer.trace_red()? && tracer.complete()? {
        return Ok(tracer.assembly);
    }
    let mut assembly = Assembly { work: tracer.assembly.work, ..Assembly::new(overlay) };
    drop(tracer);
    Sweep::from_first_cell(overlay).finish(&mut assembly, usize::MAX, control)?;
    Ok(assembly)
}

struct Tracer<'a> {
    overlay: &'a Overlay<'a>,
    /// The colour that plays red: the one that has triangles, if only one does.
    colour: usize,
    red: &'a Layer<'a>,
    blue: &'a Layer<'a>,
    pivot: Pivot<'a>,
    assembly: Assembly,
    /// Hinges that have reached a red triangle yet to be visited.
    arrivals: Waiting,
    /// Hinges on blue edges, and those that had to make room in the table.
    unmatched: Waiting,
    evicted: Vec<Hinge>,
    /// The red sites at which an edge may have gone untraced.
    doubtful: Vec<bool>,
    first: Option<Cell>,
    allowance: usize,
    control: &'a Control,
}

impl<'a> Tracer<'a> {
    fn new(overlay: &'a Overlay<'a>, allowance: usize, control: &'a Control) -> Self {
        let colour = usize::from(overlay.layers[0].faces.count() == 0 && overlay.layers[1].faces.count() > 0);
        let (red, blue) = (&overlay.layers[colour], &overlay.layers[1 - colour]);
        Self {
            overlay,
            colour,
            red,
            blue,
            pivot: Pivot::new(blue),
            assembly: Assembly::new(overlay),
            arrivals: Waiting::new(red, blue),
            unmatched: Waiting::new(blue, red),
            evicted: Vec::new(),
            doubtful: red.map.vertices().map(|site| red.side(site).is_zero()).collect(),
            first: None,
            allowance,
            control,
        }
    }

    /// Finds the red cones and the crossings of their edges, unless that takes too many searches.
    fn trace_red(&mut self) -> Result<bool, BuildError> {
        let (red, blue) = (self.red, self.blue);
        self.assembly.reserve(2 * (red.faces.count() + blue.faces.count()))?;
        if red.faces.count() == 0 {
            return self.trace_lines().map(|()| true);
        }
        let mut reported = 0;
        for face in red.faces.iter() {
            for &side in &blue.occupied {
                self.visit(face, side)?;
            }
            if self.assembly.cones[self.colour][face.index()] == RIM {
                red.planar.corners(face).into_iter().for_each(|site| self.doubtful[site.index()] = true);
            }
            if self.assembly.cells.len() > reported {
                reported = self.assembly.cells.len() + (1 << 16);
                self.control.report(
                    self.assembly.cells.len() as u64,
                    Some(face.index() as f64 / red.faces.count() as f64),
                )?;
            }
            if self.pivot.searches >= self.allowance {
                break;
            }
        }
        self.assembly.work += self.pivot.tests;
        Ok(self.pivot.searches < self.allowance)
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
            self.control.report(
                self.assembly.cells.len() as u64,
                Some(done as f64 / self.red.map.edge_count() as f64),
            )?;
        }
        self.assembly.work += self.pivot.tests;
        Ok(())
    }

    /// Adds the cone on `side` of the red `face`, if there is one, and traces from its hinges that are still open.
    #[inline(always)]
    fn visit(&mut self, face: FaceId, side: Sign) -> Result<(), BuildError> {
        let (red, hinges) = (self.red, self.red.hinges(face, side));
        let arrived = hinges.map(|edge| self.arrivals.get(red.map.twin(edge), side));
        let known = arrived[0].or(arrived[1]).or(arrived[2]).map(|hinge| hinge.apex);
        let Some(apex) = known.or_else(|| self.pivot.apex(red, face, side)) else { return Ok(()) };
        self.pivot.remember(apex, side);
        self.first.get_or_insert(Cell::Cone { colour: self.colour, face, apex });
        let cone = self.push_cone(self.colour, face, hinges, apex);
        for i in 0..3 {
            let slot = cone + (i as u32 + 2) % 3;
            match self.arrivals.get(red.map.twin(hinges[i]), side) {
                Some(other) => self.assembly.link(slot, other.slot),
                None => self.trace(hinges[i], apex, Some(slot))?,
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn push_cone(&mut self, colour: usize, face: FaceId, hinges: [HalfEdge; 3], apex: VertexId) -> u32 {
        let (layer, other) = (&self.overlay.layers[colour], &self.overlay.layers[1 - colour]);
        let corner = |i: usize| layer.planar.input_index(layer.map.origin(hinges[i]));
        let slot = self.assembly.push([corner(0), corner(1), corner(2), other.planar.input_index(apex)]);
        self.assembly.note_cone(colour, face, slot);
        slot
    }

    /// Follows the red `edge` from the face for `apex`, with a crossing for each blue edge, to a cone or the hull.
    #[inline(always)]
    fn trace(
        &mut self,
        edge: HalfEdge,
        mut apex: VertexId,
        mut behind: Option<u32>,
    ) -> Result<(), BuildError> {
        let (red, blue, line) = (self.red, self.blue, self.red.line_of(edge));
        let [a, b] = line.ends;
        self.assembly.reserve(blue.map.edge_count() + 1)?;
        let mut entry = None;
        while let Some(crossed) =
            self.pivot.crossing(&line, apex, entry, (red, red.ahead(edge, blue.side(apex))))
        {
            let (back, next) = (blue.map.twin(crossed), blue.map.head(crossed));
            let (red_index, blue_index) =
                (|site| red.planar.input_index(site), |site| blue.planar.input_index(site));
            let slot = self.assembly.push([red_index(a), red_index(b), blue_index(apex), blue_index(next)]);
            behind.into_iter().for_each(|behind| self.assembly.link(slot + 3, behind));
            self.match_blue(Hinge { edge: back, apex: a, slot: slot + 1 });
            self.match_blue(Hinge { edge: crossed, apex: b, slot });
            (apex, entry, behind) = (next, Some(back), Some(slot + 2));
        }
        if let Some(slot) = behind.filter(|_| !blue.side(apex).is_zero()) {
            self.arrivals.put(Hinge { edge, apex, slot }, blue.side(apex));
        }
        Ok(())
    }

    /// Links a hinge on a blue edge to its other side, or leaves it to wait.
    #[inline(always)]
    fn match_blue(&mut self, hinge: Hinge) {
        let (back, side) = (self.blue.map.twin(hinge.edge), self.red.side(hinge.apex));
        match self.unmatched.get(back, side).filter(|other| other.apex == hinge.apex) {
            Some(other) => {
                self.unmatched.take(back, side);
                self.assembly.link(hinge.slot, other.slot);
            }
            None => self.evicted.extend(self.unmatched.put(hinge, side)),
        }
    }

    /// Adds the blue cones and fills the gaps, unless those are too large.
    fn complete(&mut self) -> Result<bool, BuildError> {
        let Some(first) = self.first else { return Ok(false) };
        let loose = self.match_evicted();
        let blue = 1 - self.colour;
        let hinge =
            |Hinge { edge, apex, slot }| (Facet::Hinge { colour: blue, edge, apex, entry: None }, slot);
        let mut open: Vec<_> = loose.into_iter().map(hinge).collect();
        self.add_blue_cones(&mut open)?;
        self.control.admit(self.assembly.cells.len() as u64)?;
        let mut sweep = Sweep::new(self.overlay, first);
        sweep.resume(open, &mut self.assembly);
        sweep.finish(&mut self.assembly, self.allowance, self.control)
    }

    /// Matches the hinges that did not meet in the table, and returns those left over at doubtful sites.
    ///
    /// Any other hinge that is left over ends the crossings along its edge, so it has its place to itself.
    fn match_evicted(&mut self) -> Vec<Hinge> {
        let (red, map, mut hinges) = (self.red, self.blue.map, std::mem::take(&mut self.evicted));
        for i in 0..hinges.len() {
            let (edge, side) = (hinges[i].edge, red.side(hinges[i].apex));
            hinges.extend(
                [edge, map.twin(edge)].into_iter().filter_map(|edge| self.unmatched.take(edge, side)),
            );
        }
        if self.doubtful.contains(&true) {
            hinges.extend(self.unmatched.extract(|apex| self.doubtful[apex.index()]));
        }
        let key = |hinge: &Hinge| {
            (hinge.edge.min(map.twin(hinge.edge)).index() as u64) << 32 | hinge.apex.index() as u64
        };
        hinges.sort_unstable_by_key(key);
        let mut loose = Vec::new();
        for group in hinges.chunk_by(|a, b| key(a) == key(b)) {
            match *group {
                [hinge] if self.doubtful[hinge.apex.index()] => loose.push(hinge),
                [hinge] => assert!(
                    self.unmatched.put(hinge, red.side(hinge.apex)).is_none(),
                    "an edge has one end each way"
                ),
                _ => self.assembly.link(group[0].slot, group[1].slot),
            }
        }
        loose
    }

    /// No crossing lies beyond a hinge that is still unmatched, so the cone of the triangle ahead does.
    fn add_blue_cones(&mut self, open: &mut Vec<(Facet, u32)>) -> Result<(), BuildError> {
        let (blue, colour) = (self.blue, 1 - self.colour);
        self.assembly.reserve(blue.faces.count() * self.red.occupied.len())?;
        let start = self.assembly.cells.len();
        let (mut cones, mut behind) = (Vec::new(), Vec::new());
        for cursor in blue.faces.iter() {
            for &side in &self.red.occupied {
                let mut next = Some(cursor);
                while let Some(face) = next {
                    if self
                        .add_blue_cone(face, side, |ahead| behind.extend((ahead < cursor).then_some(ahead)))
                    {
                        cones.extend((self.red.occupied.len() == 2).then_some((face, -side)));
                    }
                    next = behind.pop();
                }
            }
        }
        let bases = (start..).zip(cones).filter(|&(cell, _)| self.assembly.neighbours[cell][3] == RIM);
        open.extend(
            bases.map(|(cell, (face, side))| (Facet::Base { colour, face, side }, 4 * cell as u32 + 3)),
        );
        Ok(())
    }

    /// Adds the cone on `side` of `face` if a hinge points at it, and passes on each triangle that it points at in turn.
    #[inline(always)]
    fn add_blue_cone(&mut self, face: FaceId, side: Sign, mut wake: impl FnMut(FaceId)) -> bool {
        let (blue, hinges) = (self.blue, self.blue.hinges(face, side));
        let arrived = hinges.map(|edge| self.unmatched.take(blue.map.twin(edge), side));
        let Some(Hinge { apex, .. }) = arrived[0].or(arrived[1]).or(arrived[2]) else { return false };
        let cone = self.push_cone(1 - self.colour, face, hinges, apex);
        for i in 0..3 {
            let slot = cone + (i as u32 + 2) % 3;
            match arrived[i] {
                Some(other) => self.assembly.link(slot, other.slot),
                None => {
                    self.unmatched.put(Hinge { edge: hinges[i], apex, slot }, side);
                    blue.ahead(hinges[i], side).into_iter().for_each(&mut wake);
                }
            }
        }
        true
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
            let overlay = Overlay::new([&sheets[0], &sheets[1]]);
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
