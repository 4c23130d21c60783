//! A large region, built strip by strip in parallel, and then joined by the top levels of the
//! recursion.

use planar_map::{HalfEdge, PlanarMap, Slot};

use super::merges::{Merges, Piece};
use super::nesting::Nesting;
use super::strips::Strip;
use super::sweep::{Floor, Sweep};
use crate::graph::Graph;
use crate::marked::{Marked, NO_EDGE};
use crate::watch::{Failure, Tally};

pub(super) fn triangulate(
    graph: &Graph,
    bounded: bool,
    strips: &[Strip],
    tally: &Tally<'_>,
) -> Result<Marked, Failure> {
    let room = strips.iter().map(|strip| strip.room).sum();
    let mut marked = Marked::new(PlanarMap::new(graph.points.len(), room), 0);
    marked.halves = vec![NO_EDGE; graph.edges.len()];
    let places = places(graph, strips, &mut marked);
    let built = work_share::map(strips.iter().zip(places), |(strip, place)| {
        build(graph, bounded, strip, place, tally)
    });
    let built = built.into_iter().collect::<Result<Vec<Built>, Failure>>()?;
    for part in &built {
        marked.map.release(&part.unused);
        marked.work += part.work;
    }
    for (strip, part) in strips.iter().zip(&built) {
        splice_copies(strip, part, &mut marked);
    }

    let mut merges = Merges::default();
    let mut nesting = Nesting::new();
    // The gaps on the line before the strip. There is only the outer face before the first.
    let mut gaps = vec![Gap { opener: 0, face: 0 }];
    for (strip, part) in strips.iter().zip(built) {
        // What the strip could not know: the last vertex before it in each gap.
        let resolve = |opener: u32| {
            if opener < strip.vertices.start {
                gaps[opener as usize].opener
            } else {
                opener
            }
        };
        for piece in &part.pieces {
            let gap = piece.left as usize;
            let half = |gap: usize| {
                part.entry
                    .get(gap)
                    .map_or(NO_EDGE, |floor| floor.original(&marked))
            };
            merges.add(Piece {
                left: resolve(piece.left),
                right: piece.right,
                floor: half(gap),
                ceiling: half(gap + 1),
            });
        }
        let first_face = nesting.append(part.nesting);
        for (gap, floor) in gaps.iter().zip(&part.entry) {
            nesting.border([gap.face, first_face + floor.face], false);
        }
        let continued = |floor: &Floor| Gap {
            opener: resolve(floor.opener),
            face: first_face + floor.face,
        };
        gaps = part.exit.iter().map(continued).collect();
        let is_last = strip.vertices.end as usize == graph.points.len();
        merges.make(
            if is_last {
                u32::BITS
            } else {
                strip.vertices.end.trailing_zeros()
            },
            graph,
            &mut marked,
        )?;
    }
    marked.islands = nesting.islands();
    Ok(marked)
}

/// What a strip hands to the next about a gap between two edges.
struct Gap {
    opener: u32,
    face: u32,
}

/// The parts of the whole map that one strip fills.
struct Place<'a> {
    slot: Slot<'a>,
    front_marks: &'a mut [u8],
    back_marks: &'a mut [u8],
    halves: &'a mut [HalfEdge],
}

fn places<'a>(graph: &Graph, strips: &[Strip], marked: &'a mut Marked) -> Vec<Place<'a>> {
    let slots = marked.map.slots(
        strips
            .iter()
            .map(|strip| (strip.vertices.len(), strip.room)),
    );
    let mut marks = &mut marked.marks[..];
    let mut halves = &mut marked.halves[..];
    let place = |(strip, slot): (&Strip, Slot<'a>)| {
        Some(Place {
            slot,
            front_marks: marks.split_off_mut(..strip.room)?,
            back_marks: marks.split_off_mut(marks.len() - strip.room..)?,
            halves: halves.split_off_mut(..graph.fans(strip.vertices.clone()).len())?,
        })
    };
    strips
        .iter()
        .zip(slots)
        .map(place)
        .collect::<Option<_>>()
        .expect("the map has the room of all the strips")
}

/// What is left to do for a strip that is in the whole map, whose names its half-edges now have.
struct Built {
    /// The sweep line before the strip, from the ground up. Its half-edges are the strip's own
    /// copies.
    entry: Vec<Floor>,
    /// The sweep line after it. Only the openers and the faces count.
    exit: Vec<Floor>,
    /// The pieces that face a vertex further left. In its place they have the number of their gap
    /// in `entry`.
    pieces: Vec<Piece>,
    nesting: Nesting,
    unused: Vec<HalfEdge>,
    work: u64,
}

/// Triangulates `strip` in a small map of its own, and copies that to its `place` while it is in
/// the cache.
fn build(
    graph: &Graph,
    bounded: bool,
    strip: &Strip,
    place: Place<'_>,
    tally: &Tally<'_>,
) -> Result<Built, Failure> {
    let mut part = Marked::new(
        PlanarMap::part(strip.vertices.clone(), strip.room),
        place.halves.len(),
    );
    let mut sweep = Sweep::new(graph, bounded, strip.vertices.clone());
    sweep.enter(&strip.entering, &mut part)?;
    let mut entry = sweep.line();
    let mut merges = Merges::default();
    sweep.run(&mut part, &mut merges, tally)?;
    let exit = sweep.line();
    let mut nesting = sweep.finish(&mut part);

    let renaming = place.slot.renaming();
    nesting.rename(renaming);
    for floor in &mut entry {
        floor.half = renaming.apply(floor.half);
    }
    for (renamed, &half) in place.halves.iter_mut().zip(&part.halves) {
        *renamed = renaming.apply(half);
    }
    place.front_marks.copy_from_slice(&part.marks[..strip.room]);
    place.back_marks.copy_from_slice(&part.marks[strip.room..]);
    let unused = place.slot.fill(part.map);
    Ok(Built {
        entry,
        exit,
        pieces: merges.into_pieces().collect(),
        nesting,
        unused,
        work: part.work,
    })
}

/// Replaces a strip's copies of the edges that enter it by the edges themselves.
fn splice_copies(strip: &Strip, part: &Built, marked: &mut Marked) {
    for floor in part.entry.iter().filter(|floor| floor.half != NO_EDGE) {
        if strip.vertices.contains(&floor.ends[1]) {
            marked.map.splice(floor.original(marked), floor.half);
        } else {
            marked.map.discard(floor.half);
        }
    }
}
