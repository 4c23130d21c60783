//! A large region, built strip by strip in parallel, and then joined by the top levels of the
//! recursion.
//!
//! 1. Each [strip](super::strips) is swept in a small map of its own. The edges that enter the
//!    strip from the left are in that map as *copies*. The small map is then moved into its slot in
//!    the whole map.
//! 2. The copies are replaced by the edges themselves, which belong to the strips of their tails.
//! 3. One thread passes over the strips from left to right, and makes the merges that span several.

use planar_map::{HalfEdge, PlanarMap, Slot};

use super::floor::Floor;
use super::merges::MergeQueue;
use super::nesting::{Nesting, OUTER_FACE};
use super::piece::Piece;
use super::strips::Strip;
use super::sweep::Sweep;
use crate::graph::Graph;
use crate::marked::{Marked, NO_EDGE};
use crate::watch::{Failure, Tally};

/// Triangulates `graph`, whose vertices are cut into `strips`.
pub(super) fn triangulate(
    graph: &Graph,
    bounded: bool,
    strips: &[Strip],
    tally: &Tally<'_>,
) -> Result<Marked, Failure> {
    let room = strips.iter().map(|strip| strip.room).sum();
    let mut marked = Marked::new(PlanarMap::new(graph.points.len(), room), 0);
    marked.halves = vec![NO_EDGE; graph.edges.len()];

    let slots = strip_slots(graph, strips, &mut marked);
    let built = work_share::map(strips.iter().zip(slots), |(strip, slot)| {
        build_strip(graph, bounded, strip, slot, tally)
    });
    let built = built.into_iter().collect::<Result<Vec<_>, Failure>>()?;

    for part in &built {
        marked.map.release(&part.unused);
        marked.work += part.work;
    }
    for (strip, part) in strips.iter().zip(&built) {
        splice_copies(strip, part, &mut marked);
    }

    merge_strips(graph, strips, built, &mut marked)?;
    Ok(marked)
}

/// Makes the merges between strips, and finds the depths of the faces.
fn merge_strips(
    graph: &Graph,
    strips: &[Strip],
    built: Vec<BuiltStrip>,
    marked: &mut Marked,
) -> Result<(), Failure> {
    let mut merges = MergeQueue::default();
    let mut nesting = Nesting::new();
    // The gaps of the sweep line just before the current strip. Before the first strip, the line
    // has no edges, and so one gap.
    let mut gaps = vec![Gap {
        last_vertex: 0,
        face: OUTER_FACE,
    }];

    for (strip, part) in strips.iter().zip(built) {
        // The strip could not know the last vertex of a gap that it entered by, and has put the
        // number of the gap in its place. Those numbers are below all its vertices.
        let resolve = |vertex_or_gap: u32| {
            if vertex_or_gap < strip.vertices.start {
                gaps[vertex_or_gap as usize].last_vertex
            } else {
                vertex_or_gap
            }
        };

        for piece in &part.pieces {
            let gap = piece.left as usize;
            merges.add(Piece {
                left: resolve(piece.left),
                right: piece.right,
                floor: part.original_floor(gap, marked),
                ceiling: part.original_floor(gap + 1, marked),
            });
        }

        // A gap has one face, although the strips on its two sides have each given it a number.
        let first_face = nesting.append(part.nesting);
        for (gap, floor) in gaps.iter().zip(&part.entry) {
            nesting.unite(gap.face, first_face + floor.face);
        }

        let gap_above = |floor: &Floor| Gap {
            last_vertex: resolve(floor.last_vertex),
            face: first_face + floor.face,
        };
        gaps = part.exit.iter().map(gap_above).collect();

        let is_last = strip.vertices.end as usize == graph.points.len();
        let due_levels = if is_last {
            u32::BITS
        } else {
            strip.vertices.end.trailing_zeros()
        };
        merges.merge_below(due_levels, graph, marked)?;
    }

    marked.islands = nesting.islands();
    Ok(())
}

/// What a strip hands to the next about a gap between two edges. See [`Floor`].
struct Gap {
    last_vertex: u32,
    face: u32,
}

/// The parts of the whole [`Marked`] map that one strip fills.
struct StripSlot<'a> {
    map: Slot<'a>,
    /// The marks of the strip's half-edges in the front half of the array.
    front_marks: &'a mut [u8],
    /// The marks of their twins, which lie as far from the end of the array.
    back_marks: &'a mut [u8],
    halves: &'a mut [HalfEdge],
}

/// Divides `marked` among the `strips`, so that threads can fill it without locks.
fn strip_slots<'a>(graph: &Graph, strips: &[Strip], marked: &'a mut Marked) -> Vec<StripSlot<'a>> {
    const HAS_ROOM: &str = "the map has the room of all the strips";

    let sizes = strips
        .iter()
        .map(|strip| (strip.vertices.len(), strip.room));
    let map_slots = marked.map.slots(sizes);
    let mut marks = &mut marked.marks[..];
    let mut halves = &mut marked.halves[..];

    let mut slots = Vec::with_capacity(strips.len());
    for (strip, map) in strips.iter().zip(map_slots) {
        let edge_count = graph.fans(strip.vertices.clone()).len();
        let front_marks = marks.split_off_mut(..strip.room).expect(HAS_ROOM);
        let back_start = marks.len() - strip.room;
        slots.push(StripSlot {
            map,
            front_marks,
            back_marks: marks.split_off_mut(back_start..).expect(HAS_ROOM),
            halves: halves.split_off_mut(..edge_count).expect(HAS_ROOM),
        });
    }
    slots
}

/// What joining needs to know of a strip. Its half-edges are numbered as in the whole map, except
/// those of `exit` and `pieces`, which are not read.
struct BuiltStrip {
    /// The sweep line before the strip, from the ground up. Its half-edges are the strip's own
    /// copies.
    entry: Vec<Floor>,
    /// The sweep line after the strip. Only the last vertices and the faces are read.
    exit: Vec<Floor>,
    /// The pieces whose left vertex is in an earlier strip. In place of that vertex they have the
    /// number of their gap in `entry`.
    pieces: Vec<Piece>,
    nesting: Nesting,
    /// The edges of the strip's slot that are still free.
    unused: Vec<HalfEdge>,
    work: u64,
}

impl BuiltStrip {
    /// The half-edge of `whole` below a gap of `entry`, or [`NO_EDGE`] if there is no such gap.
    fn original_floor(&self, gap: usize, whole: &Marked) -> HalfEdge {
        match self.entry.get(gap) {
            Some(floor) => floor.original(whole),
            None => NO_EDGE,
        }
    }
}

/// Triangulates `strip` in a small map of its own, and copies that map to `slot` while it is in the
/// cache.
fn build_strip(
    graph: &Graph,
    bounded: bool,
    strip: &Strip,
    slot: StripSlot<'_>,
    tally: &Tally<'_>,
) -> Result<BuiltStrip, Failure> {
    let map = PlanarMap::part(strip.vertices.clone(), strip.room);
    let mut part = Marked::new(map, slot.halves.len());

    let mut sweep = Sweep::new(graph, bounded, strip.vertices.clone());
    sweep.enter(&strip.entering, &mut part)?;
    let mut entry = sweep.line();
    let mut merges = MergeQueue::default();
    sweep.run(&mut part, &mut merges, tally)?;
    let exit = sweep.line();
    let mut nesting = sweep.finish(&mut part);

    let renaming = slot.map.renaming();
    nesting.rename(renaming);
    for floor in &mut entry {
        floor.half = renaming.apply(floor.half);
    }
    for (renamed, &half) in slot.halves.iter_mut().zip(&part.halves) {
        *renamed = renaming.apply(half);
    }
    slot.front_marks.copy_from_slice(&part.marks[..strip.room]);
    slot.back_marks.copy_from_slice(&part.marks[strip.room..]);
    let unused = slot.map.fill(part.map);

    Ok(BuiltStrip {
        entry,
        exit,
        pieces: merges.into_pieces().collect(),
        nesting,
        unused,
        work: part.work,
    })
}

/// Replaces a strip's copies of the edges that enter it by the edges themselves.
fn splice_copies(strip: &Strip, part: &BuiltStrip, marked: &mut Marked) {
    for floor in part.entry.iter().filter(|floor| floor.half != NO_EDGE) {
        // A copy that only passes through the strip is in the star of no vertex.
        let ends_here = strip.vertices.contains(&floor.ends[1]);
        if ends_here {
            marked.map.splice(floor.original(marked), floor.half);
        } else {
            marked.map.discard(floor.half);
        }
    }
}
