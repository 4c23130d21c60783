//! From a marked map to flat arrays.
//!
//! A triangle is numbered by the rank of its first side. The first sides are kept as bits, so any
//! thread can find the number of any triangle from one entry of the map and a table that stays in
//! the cache.

use std::hint::select_unpredictable;

use planar_map::{HalfEdge, PlanarMap};
use simplex_mesh::RIM;

use crate::marked::{Marked, OUT};

/// How many words of first sides one task takes.
const RUN: usize = 1 << 11;

/// The triangles of a [`Marked`] map.
#[derive(Default)]
pub(crate) struct Triangles {
    pub(crate) cells: Vec<[u32; 3]>,
    pub(crate) neighbours: Vec<[u32; 3]>,
    pub(crate) depths: Vec<u32>,
}

impl Marked {
    /// The triangles, with each vertex written as its entry in `names`.
    pub(crate) fn triangles(&self, names: &[u32]) -> Triangles {
        let numbers = Numbers::new(self);
        let count = numbers.count as usize;
        let mut triangles = Triangles {
            cells: vec![[0; 3]; count],
            neighbours: vec![[0; 3]; count],
            depths: vec![0; count],
        };
        let ends: Vec<u32> = numbers
            .words
            .chunks(RUN)
            .map(|run| run[run.len() - 1].after())
            .collect();
        let rows = work_share::runs(&mut triangles.cells, &ends)
            .zip(work_share::runs(&mut triangles.neighbours, &ends));
        work_share::map(rows.enumerate(), |(run, (cells, neighbours))| {
            let map = &self.map;
            // This first pass reads the run's entries in order, so the second finds most of its own
            // in the cache.
            for (beside, ab) in neighbours.iter_mut().zip(numbers.first_sides(run * RUN)) {
                // The twins of the sides that are opposite the corners a, b and c.
                *beside = [map.next(ab), map.prev(ab), ab].map(|side| map.twin(side).into());
            }
            for (cell, beside) in cells.iter_mut().zip(neighbours) {
                let [cb, ac, ba] = beside.map(HalfEdge::new);
                *cell = [ac, ba, cb].map(|side| names[map.origin(side).index()]);
                *beside = [
                    numbers.left_of(cb),
                    numbers.left_of(ac),
                    numbers.left_of(ba),
                ];
            }
        });
        for &(edge, depth) in &self.islands {
            triangles.flood(numbers.left_of(edge), depth);
        }
        triangles
    }
}

impl Triangles {
    /// Gives a `depth` other than zero to `first` and all that is connected to it.
    fn flood(&mut self, first: u32, depth: u32) {
        let mut stack = vec![first];
        while let Some(cell) = stack.pop() {
            if cell != RIM && std::mem::replace(&mut self.depths[cell as usize], depth) == 0 {
                stack.extend(self.neighbours[cell as usize]);
            }
        }
    }
}

/// The numbers of the triangles of a map.
struct Numbers<'a> {
    map: &'a PlanarMap,
    words: Vec<Word>,
    count: u32,
}

/// Which of 32 half-edges in [`turn`] are the first sides of triangles, and how many triangles come
/// before them.
#[derive(Clone, Copy)]
struct Word {
    bits: u32,
    before: u32,
}

impl Word {
    fn after(self) -> u32 {
        self.before + self.bits.count_ones()
    }
}

impl<'a> Numbers<'a> {
    fn new(marked: &'a Marked) -> Self {
        let map = &marked.map;
        let is_first =
            |side: HalfEdge| !marked.has(side, OUT) & (first_turn(map, side) == turn(map, side));
        let edges = map.edge_limit();
        let mut words = work_share::tabulate(edges.div_ceil(16), |word| {
            let mut bits = 0;
            for (i, edge) in (16 * word..edges.min(16 * word + 16)).enumerate() {
                let edge = HalfEdge::new(edge as u32);
                if map.contains(edge) {
                    bits |= (u32::from(is_first(edge)) | u32::from(is_first(map.twin(edge))) << 1)
                        << (2 * i);
                }
            }
            Word { bits, before: 0 }
        });
        let mut count = 0;
        for word in &mut words {
            word.before = count;
            count = word.after();
        }
        Self { map, words, count }
    }

    /// The first sides of the triangles, from those of the word at `start` on.
    #[inline]
    fn first_sides(&self, start: usize) -> impl Iterator<Item = HalfEdge> {
        let mut word = start;
        let mut bits = self.words[start].bits;
        std::iter::from_fn(move || {
            while bits == 0 {
                word += 1;
                bits = self.words.get(word)?.bits;
            }
            let turn = 32 * word as u32 + bits.trailing_zeros();
            bits &= bits - 1;
            let edge = HalfEdge::new(turn / 2);
            Some(select_unpredictable(
                turn.is_multiple_of(2),
                edge,
                self.map.twin(edge),
            ))
        })
    }

    /// The triangle on the left of `side`, or [`RIM`] if that face is Out.
    #[inline(always)]
    fn left_of(&self, side: HalfEdge) -> u32 {
        let turn = first_turn(self.map, side);
        let word = self.words[turn as usize / 32];
        let bit = 1 << (turn % 32);
        // No side of a face that is Out has its bit.
        select_unpredictable(
            word.bits & bit != 0,
            word.before + (word.bits & (bit - 1)).count_ones(),
            RIM,
        )
    }
}

/// The place of `side` in an order that has the two halves of each edge next to each other.
#[inline(always)]
fn turn(map: &PlanarMap, side: HalfEdge) -> u32 {
    let [this, twin] = [side, map.twin(side)].map(u32::from);
    2 * this.min(twin) + u32::from(this > twin)
}

/// The least [`turn`] among `side` and the two sides next to it.
#[inline(always)]
fn first_turn(map: &PlanarMap, side: HalfEdge) -> u32 {
    turn(map, side)
        .min(turn(map, map.next(side)))
        .min(turn(map, map.prev(side)))
}
