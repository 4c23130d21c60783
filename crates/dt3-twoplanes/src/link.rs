//! Pass 2: from the traces to the crossings with their neighbours, and to the apexes of the blue
//! cones. This needs no geometry.
//!
//! Along its red edge, a crossing's neighbours are the ones before and after it in its trace. Along
//! its blue edge they are found red site by red site, among the traces around that site's face:
//!
//! ```text
//!         \   /
//!     +----x-x----+
//!     |     o     |      The box is a red face, and each x is a crossing.
//!     |     |     |      Two crossings of one blue edge are neighbours, as at the bottom left.
//!   --x     |     |      A crossing that is the only one of its blue edge leads to a blue vertex,
//!     |\    |     |      o, in the face. The site of the face is the apex of that vertex's cone.
//!     +-x---x-----+
//!        \  |
//! ```
//!
//! A crossing's corners are the tail and the head of its red edge, and then the origin and the head
//! of its blue edge. So its facets 0 and 1 are the hinges on the blue edge, whose apexes are the
//! red head and the red tail. Facet 2 leads forward along the trace, and facet 3 back.
//!
//! Each link is written by one site, so blocks of sites are linked in parallel. The ends of the
//! traces come to their sites by two counting sorts: each part sorts its own by block, and each
//! block sorts its share by site. The arrays are atomic only so that they can be shared. Two flood
//! fills may meet, but then they store the same apex.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use circle_space::Triangulated;
use dt2d::{HalfEdge, VertexId};
use simplex_mesh::RIM;

use crate::chart::Chart;
use crate::cones::{Cones, UNCROSSED, UNKNOWN};
use crate::matching::{BlueHinge, Matching};
use crate::part::TracedPart;
use crate::planar::Planar;
use crate::slot::Slot;

/// How many blue cones one task finds the apexes of.
const CONES_PER_TASK: u32 = 1 << 15;

/// One end of a trace's red edge: twice the number of the trace in its part, and one more for the
/// head.
#[derive(Clone, Copy)]
struct TraceEnd(u32);

impl TraceEnd {
    #[inline(always)]
    fn trace(self) -> usize {
        self.0 as usize / 2
    }

    /// 0 for the tail and 1 for the head. It is a number, so that linking need not branch on it.
    #[inline(always)]
    fn at_head(self) -> u32 {
        self.0 % 2
    }

    /// The red site at this end.
    #[inline(always)]
    fn site(self, part: &TracedPart) -> VertexId {
        part.traces[self.trace()].sites[self.at_head() as usize]
    }
}

/// The ends of one part's traces, sorted by the block of their sites.
struct EndsByBlock<'a> {
    /// The numbers of the [`TraceEnd`]s.
    sorted: &'a [u32],
    /// Where the ends of each block stop.
    stops: Vec<u32>,
}

impl EndsByBlock<'_> {
    #[inline]
    fn of_block(&self, block: usize) -> &[u32] {
        let start = if block == 0 { 0 } else { self.stops[block - 1] };
        &self.sorted[start as usize..self.stops[block] as usize]
    }
}

/// The end of a trace of any part.
#[derive(Clone, Copy)]
struct PartEnd {
    part: u32,
    end: TraceEnd,
}

/// A hinge on a blue edge whose far side may have gone untraced.
pub(crate) struct OpenHinge {
    pub(crate) edge: HalfEdge,
    pub(crate) apex: VertexId,
    pub(crate) slot: Slot,
}

/// What linking reads, and the shared arrays that it writes.
pub(crate) struct Linker<'a, C: Chart> {
    pub(crate) blue_cones: &'a Cones<'a, C>,
    pub(crate) parts: &'a [TracedPart],
    /// The number of each part's first crossing among all cells.
    pub(crate) first_crossings: &'a [u32],
    /// Which red sites may have an edge that went untraced, or are on the common line.
    pub(crate) doubtful: &'a [bool],
    /// The neighbour at each slot.
    pub(crate) links: &'a [AtomicU32],
    /// The apex of each blue cone, as [`load_apex`] reads it.
    pub(crate) apexes: &'a [AtomicU32],
}

impl<C: Chart> Linker<'_, C> {
    /// Writes the corners of all crossings into `cells`, and all links that lead to or from them.
    /// Returns the hinges of the doubtful sites that are left open.
    pub(crate) fn run(&self, cells: &mut [[u32; 4]]) -> Vec<OpenHinge> {
        // The parts share one large array, which goes back to the system when it is freed. Many
        // small ones would stay in the heap.
        let end_counts = self.parts.iter().map(|part| 2 * part.traces.len());
        let mut all_ends = vec![0; end_counts.clone().sum()];
        let shares = work_share::runs_of(&mut all_ends, end_counts);
        let ends = work_share::map(self.parts.iter().zip(shares), |(part, share)| {
            self.ends_by_block(part, share)
        });

        let crossing_counts = self.parts.iter().map(|part| part.crossed.len());
        let cells_by_part = work_share::runs_of(cells, crossing_counts);
        let open = work_share::map(cells_by_part.enumerate(), |(number, cells)| {
            // Part i and block i cover about the same region of the plane, so writing the corners
            // also brings the block's traces into the cache.
            self.write_corners(&self.parts[number], cells);
            self.link_block(number, &ends)
        });

        let cones = self.blue_cones.cells();
        work_share::map(cones.clone().step_by(CONES_PER_TASK as usize), |start| {
            self.spread_apexes(start..cones.end.min(start + CONES_PER_TASK))
        });
        open.into_iter().flatten().collect()
    }

    /// How many red sites make a block. There are as many blocks as parts.
    fn block_size(&self) -> u32 {
        let red = self.blue_cones.other.planar;
        red.site_count().div_ceil(self.parts.len()) as u32
    }

    /// Sorts the ends of the traces of `part` into `sorted`, which has a place for each.
    fn ends_by_block<'a>(&self, part: &TracedPart, sorted: &'a mut [u32]) -> EndsByBlock<'a> {
        let block_size = self.block_size();
        let block = |&end: &u32| (u32::from(TraceEnd(end).site(part)) / block_size) as usize;
        let ends = 0..sorted.len() as u32;
        let mut stops = vec![0; self.parts.len()];
        site_order::counting_sort(ends, block, &mut stops, |at, end| sorted[at] = end);
        EndsByBlock { sorted, stops }
    }

    /// Writes the corners of the crossings of `part`, by input index.
    fn write_corners(&self, part: &TracedPart, cells: &mut [[u32; 4]]) {
        let red = self.blue_cones.other.planar;
        let blue = self.blue_cones.diagram.planar;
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

    /// Links the hinges whose apex is a red site of `block`. `ends` has an entry for each part.
    #[inline(never)]
    fn link_block(&self, block: usize, ends: &[EndsByBlock<'_>]) -> Vec<OpenHinge> {
        // Gather the block's ends from all parts, and sort them by site.
        let first_site = block as u32 * self.block_size();
        let in_block = ends.iter().enumerate().flat_map(|(part, ends)| {
            let part = part as u32;
            ends.of_block(block).iter().map(move |&end| PartEnd {
                part,
                end: TraceEnd(end),
            })
        });
        let site_in_block = |&PartEnd { part, end }: &PartEnd| {
            end.site(&self.parts[part as usize]).index() - first_site as usize
        };
        let mut stops = vec![0; self.block_size() as usize];
        let blank = PartEnd {
            part: 0,
            end: TraceEnd(0),
        };
        let mut sorted = vec![blank; in_block.clone().count()];
        site_order::counting_sort(in_block, site_in_block, &mut stops, |at, end| {
            sorted[at] = end
        });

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
    /// `around` its face.
    #[inline(always)]
    fn link_site(
        &self,
        site: VertexId,
        around: &[PartEnd],
        matching: &mut Matching,
        open: &mut Vec<OpenHinge>,
    ) {
        let crossing_count = |&PartEnd { part, end }: &PartEnd| {
            self.parts[part as usize].crossings(end.trace()).len()
        };
        matching.reserve(around.iter().map(crossing_count).sum());
        for &end in around {
            self.link_trace(end, matching);
        }

        // No crossing lies beyond an unpaired hinge. So the cell there is the cone on the blue
        // triangle ahead, with `site` for its apex, unless an edge of `site` went untraced.
        let side = self.blue_cones.other.side(site);
        let is_doubtful = self.doubtful[site.index()];
        let first_cone = self.blue_cones.cells().start;
        matching.drain_unpaired(
            #[inline(always)]
            |BlueHinge { edge, twin, slot }| {
                if is_doubtful {
                    self.set(slot, RIM);
                    open.push(OpenHinge {
                        edge,
                        apex: site,
                        slot,
                    });
                    return;
                }
                // On the positive side, the cone lies on the left of the hinge's edge as the cone
                // sees it, which is reversed. The negative side is its mirror image.
                let ahead = if side.is_positive() { twin } else { edge };
                if let Some(cone) = self.blue_cones.slot_at(ahead, side) {
                    self.join(slot, cone);
                    store_apex(&self.apexes[(cone.cell() - first_cone) as usize], site);
                } else {
                    self.set(slot, RIM);
                }
            },
        );
    }

    /// Does one end's half of the linking of a trace. Each crossing gets its link in one direction
    /// along the trace, and its hinge with this end for apex goes to `matching`.
    #[inline(always)]
    fn link_trace(&self, PartEnd { part, end }: PartEnd, matching: &mut Matching) {
        let blue = self.blue_cones.diagram.planar;
        let traced = &self.parts[part as usize];
        let crossings = traced.crossings(end.trace());
        let first_cell = self.first_crossings[part as usize] + crossings.start;
        let crossed = &traced.crossed[crossings.start as usize..crossings.end as usize];

        // The tail has the hinges in facet 1, and writes the links back, in facet 3. The head has
        // those in facet 0, and writes the links forward, in facet 2.
        let at_head = end.at_head();
        let hinge_facet = 1 - at_head;
        let along_facet = 3 - at_head;
        for (cell, &forward) in (first_cell..).zip(crossed) {
            let previous_or_next = cell + 2 * at_head - 1;
            self.set(Slot::new(cell, along_facet), previous_or_next);

            let back = blue.twin(forward);
            let [edge, twin] =
                std::hint::select_unpredictable(at_head == 1, [forward, back], [back, forward]);
            let slot = Slot::new(cell, hinge_facet);
            if let Some(partner) = matching.pair(BlueHinge { edge, twin, slot }) {
                self.join(slot, partner);
            }
        }

        // The link that leaves the trace was written wrongly above. It leads to a cone or the hull.
        let first_or_last = first_cell + at_head * (crossed.len() as u32 - 1);
        let outward = Slot::new(first_or_last, along_facet);
        match traced.traces[end.trace()].cones[at_head as usize] {
            Slot::NONE => self.set(outward, RIM),
            cone => self.join(outward, cone),
        }
    }

    /// Finds the apexes of those blue `cones` that no crossing is next to, by a flood fill. Two
    /// cones with no crossing between them have the same apex.
    fn spread_apexes(&self, cones: Range<u32>) {
        let planar = self.blue_cones.diagram.planar;
        let first_cone = self.blue_cones.cells().start;
        let entry = |cone: u32| &self.apexes[(cone - first_cone) as usize];
        let is_unknown = |cone: u32| load_apex(entry(cone)) == UNKNOWN;
        // The slots by which the cones on the three neighbouring triangles face `cone`.
        let slots_beside = |cone: u32| {
            let (face, side) = self.blue_cones.base(cone);
            planar
                .twins(face)
                .into_iter()
                .filter_map(move |twin| self.blue_cones.slot_at(twin, side))
        };

        let mut stack = Vec::new();
        for cone in cones {
            if !is_unknown(cone) {
                continue;
            }
            // Take the apex of a neighbour, unless a crossing lies between the two. Ask the
            // neighbour about that: if this cone's apex is a doubtful site, the crossing was linked
            // to the neighbour alone.
            let known_apex = slots_beside(cone)
                .filter(|slot| self.links[slot.index()].load(Relaxed) == UNCROSSED)
                .map(|slot| load_apex(entry(slot.cell())))
                .find(|&apex| apex != UNKNOWN);
            let Some(apex) = known_apex else {
                continue;
            };

            // The fill needs no such test. `apex` is not doubtful, so an edge that left its face
            // would have a crossing, and linking that would have given the edge's cone its apex.
            // Every edge of a cone that is still unknown thus stays in the face.
            stack.push(cone);
            while let Some(cone) = stack.pop() {
                store_apex(entry(cone), apex);
                let beside = slots_beside(cone).map(Slot::cell);
                stack.extend(beside.filter(|&other| is_unknown(other)));
            }
        }
    }

    #[inline(always)]
    fn set(&self, slot: Slot, neighbour: u32) {
        self.links[slot.index()].store(neighbour, Relaxed);
    }

    #[inline(always)]
    fn join(&self, first: Slot, second: Slot) {
        self.set(first, second.cell());
        self.set(second, first.cell());
    }
}

/// Reads an entry of [`Linker::apexes`]. An entry holds its apex plus one, so that zeroed memory
/// reads as [`UNKNOWN`].
#[inline(always)]
pub(crate) fn load_apex(entry: &AtomicU32) -> VertexId {
    VertexId::new(entry.load(Relaxed).wrapping_sub(1))
}

#[inline(always)]
fn store_apex(entry: &AtomicU32, apex: VertexId) {
    entry.store(u32::from(apex) + 1, Relaxed);
}
