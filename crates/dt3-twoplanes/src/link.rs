//! From the traces to the crossings with their neighbours, and to the apexes of the blue cones.
//! This needs no geometry.
//!
//! Along its red edge, a crossing's neighbours are the ones before and after it in its trace. Along
//! its blue edge they are found red site by red site, among the traces around that site's face:
//!
//! ```text
//!        \     /
//!     +---x---x---+
//!     |    \ /    |      Two crossings of one blue edge are neighbours.
//!     |     o     |      A crossing that is the only one of its blue edge leads to a blue vertex, o, in the face.
//!   --x-----|-----x--    The site of the face is the apex of that vertex's cone.
//!     +-----x-----+
//! ```
//!
//! Each link is written by one site, so blocks of sites are linked in parallel. The arrays are
//! atomic only so that they can be shared.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use circle_space::Triangulated;
use dt2d::{HalfEdge, VertexId};
use simplex_mesh::RIM;

use crate::chart::Chart;
use crate::cones::{Cones, UNCROSSED, UNKNOWN};
use crate::matching::{Hinge, Matching};
use crate::planar::Planar;
use crate::trace::Part;

/// One end of a trace's red edge: twice the number of the trace in its part, and one more for the
/// head.
type TraceEnd = u32;

/// The ends of a part's traces, by the block of their sites.
struct Ends<'a> {
    sorted: &'a [TraceEnd],
    /// Where the ends of each block stop.
    stops: Vec<u32>,
}

/// A hinge on a blue edge whose far side may have gone untraced.
pub(crate) struct OpenHinge {
    pub(crate) edge: HalfEdge,
    pub(crate) apex: VertexId,
    pub(crate) slot: u32,
}

pub(crate) struct Linker<'a, C: Chart> {
    pub(crate) blue_cones: &'a Cones<'a, C>,
    pub(crate) parts: &'a [Part],
    /// The number of each part's first crossing among all cells.
    pub(crate) firsts: &'a [u32],
    /// Which red sites may have an edge that went untraced, or are on the common line.
    pub(crate) doubtful: &'a [bool],
    /// The neighbour at each slot.
    pub(crate) links: &'a [AtomicU32],
    /// For each blue cone, its apex plus one. Zeroed memory thus holds [`UNKNOWN`].
    pub(crate) apexes: &'a [AtomicU32],
}

impl<C: Chart> Linker<'_, C> {
    /// Writes the corners of all crossings into `cells`, and all links that lead to or from them.
    pub(crate) fn run(&self, cells: &mut [[u32; 4]]) -> Vec<OpenHinge> {
        // One large array goes back to the system when it is freed. Many small ones would stay in
        // the heap.
        let end_counts = self.parts.iter().map(|part| 2 * part.traces.len());
        let mut all_ends = vec![0; end_counts.clone().sum()];
        let places = work_share::runs_of(&mut all_ends, end_counts);
        let ends = work_share::map(self.parts.iter().zip(places), |(part, place)| {
            self.ends_by_block(part, place)
        });
        let cells = work_share::runs_of(cells, self.parts.iter().map(|part| part.crossed.len()));
        let open = work_share::map(cells.enumerate(), |(number, cells)| {
            // A part and the block of its number are in one region, so this also brings that into
            // the cache.
            self.write_corners(&self.parts[number], cells);
            self.link_block(number, &ends)
        });
        let blue = self.blue_cones.cells();
        work_share::map(blue.clone().step_by(1 << 15), |start| {
            self.spread(start..blue.end.min(start + (1 << 15)))
        });
        open.into_iter().flatten().collect()
    }

    /// How many red sites make a block. There are as many blocks as parts.
    fn block_size(&self) -> u32 {
        self.blue_cones
            .other
            .planar
            .site_count()
            .div_ceil(self.parts.len()) as u32
    }

    /// Sorts the ends of the traces of `part` into `sorted`, which has a place for each.
    fn ends_by_block<'a>(&self, part: &Part, sorted: &'a mut [TraceEnd]) -> Ends<'a> {
        let size = self.block_size();
        let mut stops = vec![0; self.parts.len()];
        let block = |&end: &TraceEnd| (u32::from(site_at(part, end)) / size) as usize;
        site_order::counting_sort(0..sorted.len() as u32, block, &mut stops, |at, end| {
            sorted[at] = end
        });
        Ends { sorted, stops }
    }

    fn write_corners(&self, part: &Part, cells: &mut [[u32; 4]]) {
        let red = self.blue_cones.other.planar;
        let blue = self.blue_cones.layer.planar;
        for (cell, &edge) in cells.iter_mut().zip(&part.crossed) {
            cell[2] = blue.input_index(blue.origin(edge));
            cell[3] = blue.input_index(blue.head(edge));
        }
        for (number, trace) in part.traces.iter().enumerate() {
            let ends = [
                red.input_index(trace.sites[0]),
                red.input_index(trace.sites[1]),
            ];
            for at in part.crossings(number) {
                cells[at as usize][..2].copy_from_slice(&ends);
            }
        }
    }

    #[inline(never)]
    fn link_block(&self, block: usize, ends: &[Ends<'_>]) -> Vec<OpenHinge> {
        let first_site = block as u32 * self.block_size();
        let here = ends.iter().enumerate().flat_map(|(part, ends)| {
            let start = block.checked_sub(1).map_or(0, |before| ends.stops[before]);
            ends.sorted[start as usize..ends.stops[block] as usize]
                .iter()
                .map(move |&end| (part as u32, end))
        });
        let site = |&(part, end): &(u32, TraceEnd)| site_at(&self.parts[part as usize], end);
        let mut stops = vec![0; self.block_size() as usize];
        let mut sorted = vec![(0, 0); here.clone().count()];
        let offset = |end: &(u32, TraceEnd)| site(end).index() - first_site as usize;
        site_order::counting_sort(here, offset, &mut stops, |at, end| sorted[at] = end);

        let mut matching = Matching::default();
        let mut open = Vec::new();
        let mut start = 0;
        for (site, stop) in (first_site..).zip(stops) {
            let around = &sorted[start..stop as usize];
            start = stop as usize;
            if !around.is_empty() {
                self.link_site(VertexId::new(site), around, &mut matching, &mut open);
            }
        }
        open
    }

    /// Links the hinges that have the red `site` for their apex. They are those of the traces
    /// `around` it.
    #[inline(always)]
    fn link_site(
        &self,
        site: VertexId,
        around: &[(u32, TraceEnd)],
        matching: &mut Matching,
        open: &mut Vec<OpenHinge>,
    ) {
        let blue = self.blue_cones.layer.planar;
        let length = |&(part, end): &(u32, TraceEnd)| {
            self.parts[part as usize].crossings(end as usize / 2).len()
        };
        matching.reserve(around.iter().map(length).sum());
        for &(part_number, end) in around {
            let part = &self.parts[part_number as usize];
            let at_head = end & 1;
            let crossings = part.crossings(end as usize / 2);
            let first = self.firsts[part_number as usize] + crossings.start;
            let crossed = &part.crossed[crossings.start as usize..crossings.end as usize];
            // The tail also writes the links back along the trace, in slot 3, and the head those
            // forward, in slot 2.
            let along = 3 - at_head;
            for (cell, &edge) in (first..).zip(crossed) {
                self.set(4 * cell + along, cell + 2 * at_head - 1);
                let back = blue.twin(edge);
                let [edge, twin] =
                    std::hint::select_unpredictable(at_head == 1, [edge, back], [back, edge]);
                let slot = 4 * cell + 1 - at_head;
                if let Some(other) = matching.meet(Hinge { edge, twin, slot }) {
                    self.join(slot, other);
                }
            }
            let outermost = first + at_head * (crossed.len() as u32 - 1);
            match part.traces[end as usize / 2].cones[at_head as usize] {
                RIM => self.set(4 * outermost + along, RIM),
                cone => self.join(4 * outermost + along, cone),
            }
        }

        let side = self.blue_cones.other.side(site);
        let is_doubtful = self.doubtful[site.index()];
        let first_cone = self.blue_cones.cells().start;
        // No crossing lies beyond a hinge that met none, so the cone of the triangle ahead does.
        matching.finish(
            #[inline(always)]
            |Hinge { edge, twin, slot }| {
                if is_doubtful {
                    self.set(slot, RIM);
                    open.push(OpenHinge {
                        edge,
                        apex: site,
                        slot,
                    });
                } else if let Some(cone) = self
                    .blue_cones
                    .slot_at(if side.is_positive() { twin } else { edge }, side)
                {
                    self.join(slot, cone);
                    self.apexes[((cone >> 2) - first_cone) as usize]
                        .store(u32::from(site) + 1, Relaxed);
                } else {
                    self.set(slot, RIM);
                }
            },
        );
    }

    /// Finds the apexes of those blue `cones` that no crossing is next to. Each has the apex of its
    /// neighbours.
    fn spread(&self, cones: std::ops::Range<u32>) {
        let planar = self.blue_cones.layer.planar;
        let first_cone = self.blue_cones.cells().start;
        let apex_of = |cone: u32| &self.apexes[(cone - first_cone) as usize];
        let slots_beside = |cone: u32| {
            let (face, side) = self.blue_cones.base(cone);
            planar
                .twins(face)
                .into_iter()
                .filter_map(move |twin| self.blue_cones.slot_at(twin, side))
        };
        let mut stack = Vec::new();
        for cone in cones.filter(|&cone| apex(apex_of(cone)) == UNKNOWN) {
            // Beside a gap, a crossing may lie between the two that only the neighbour knows of.
            let uncrossed = slots_beside(cone)
                .filter(|&slot| self.links[slot as usize].load(Relaxed) == UNCROSSED);
            let Some(found) = uncrossed
                .map(|slot| apex(apex_of(slot >> 2)))
                .find(|&apex| apex != UNKNOWN)
            else {
                continue;
            };
            stack.push(cone);
            while let Some(cone) = stack.pop() {
                apex_of(cone).store(u32::from(found) + 1, Relaxed);
                let beside = slots_beside(cone).map(|slot| slot >> 2);
                stack.extend(beside.filter(|&other| apex(apex_of(other)) == UNKNOWN));
            }
        }
    }

    #[inline(always)]
    fn set(&self, slot: u32, cell: u32) {
        self.links[slot as usize].store(cell, Relaxed);
    }

    #[inline(always)]
    fn join(&self, first: u32, second: u32) {
        self.set(first, second >> 2);
        self.set(second, first >> 2);
    }
}

/// Reads an entry of [`Linker::apexes`].
#[inline(always)]
pub(crate) fn apex(entry: &AtomicU32) -> VertexId {
    VertexId::new(entry.load(Relaxed).wrapping_sub(1))
}

#[inline(always)]
fn site_at(part: &Part, end: TraceEnd) -> VertexId {
    part.traces[end as usize / 2].sites[end as usize & 1]
}
