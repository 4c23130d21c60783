//! From a marked map to flat arrays.
//!
//! The half-edges are put in an order that has the two halves of each edge next to each other. The
//! place of a half-edge in that order is its *slot*, and the *first side* of a triangle is the one
//! with the least slot. Triangles are numbered in the order of their first sides.
//!
//! The first sides are kept as a bit vector with running counts. So any thread can find the number
//! of any triangle from one entry of the map and a table that stays in the cache.

use std::hint::select_unpredictable;

use planar_map::{HalfEdge, PlanarMap};
use simplex_mesh::RIM;

use crate::marked::{Island, Marked, OUT};

/// The slots, and so the edges, that one [`Word`] covers.
const WORD_SLOTS: u32 = u32::BITS;
const WORD_EDGES: usize = WORD_SLOTS as usize / 2;

/// How many words one task takes.
const TASK_WORDS: usize = 1 << 11;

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

        let last_of_task = |words: &[Word]| words[words.len() - 1].after();
        let ends: Vec<u32> = numbers.words.chunks(TASK_WORDS).map(last_of_task).collect();
        let cell_runs = work_share::runs(&mut triangles.cells, &ends);
        let neighbour_runs = work_share::runs(&mut triangles.neighbours, &ends);
        let tasks = cell_runs.zip(neighbour_runs).enumerate();
        work_share::map(tasks, |(task, (cells, neighbours))| {
            numbers.write_triangles(task * TASK_WORDS, names, cells, neighbours);
        });

        for &Island { edge, depth } in &self.islands {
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
            if cell == RIM {
                continue;
            }
            let is_new = self.depths[cell as usize] == 0;
            self.depths[cell as usize] = depth;
            if is_new {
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

/// Which of 32 consecutive slots hold the first sides of triangles.
#[derive(Clone, Copy)]
struct Word {
    bits: u32,
    /// How many triangles have their first sides in earlier words.
    before: u32,
}

impl Word {
    /// How many triangles have their first sides in this word or earlier ones.
    fn after(self) -> u32 {
        self.before + self.bits.count_ones()
    }
}

impl<'a> Numbers<'a> {
    fn new(marked: &'a Marked) -> Self {
        let map = &marked.map;
        let is_first =
            |side: HalfEdge| !marked.has(side, OUT) & (first_slot(map, side) == slot(map, side));
        let edges = map.edge_limit();
        let mut words = work_share::tabulate(edges.div_ceil(WORD_EDGES), |word| {
            let first_edge = WORD_EDGES * word;
            let end_edge = edges.min(first_edge + WORD_EDGES);
            let mut bits = 0;
            for (offset, edge) in (first_edge..end_edge).enumerate() {
                let edge = HalfEdge::new(edge as u32);
                if map.contains(edge) {
                    let own_bit = u32::from(is_first(edge));
                    let twin_bit = u32::from(is_first(map.twin(edge)));
                    bits |= (own_bit | (twin_bit << 1)) << (2 * offset);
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

    /// Fills `cells` and `neighbours` with the triangles from those of `first_word` on.
    #[inline]
    fn write_triangles(
        &self,
        first_word: usize,
        names: &[u32],
        cells: &mut [[u32; 3]],
        neighbours: &mut [[u32; 3]],
    ) {
        let map = self.map;
        // This first pass reads the map's entries in order, so that the second finds most of its
        // own in the cache. It leaves half-edges in `neighbours`: for a triangle abc, the twins of
        // the sides opposite a, b and c.
        for (beside, ab) in neighbours.iter_mut().zip(self.first_sides(first_word)) {
            *beside = [map.next(ab), map.prev(ab), ab].map(|side| map.twin(side).into());
        }
        for (cell, beside) in cells.iter_mut().zip(neighbours) {
            let [cb, ac, ba] = beside.map(HalfEdge::new);
            *cell = [ac, ba, cb].map(|side| names[map.origin(side).index()]);
            *beside = [self.left_of(cb), self.left_of(ac), self.left_of(ba)];
        }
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
            let slot = WORD_SLOTS * word as u32 + bits.trailing_zeros();
            // Clears the lowest bit that is set.
            bits &= bits - 1;
            let edge = HalfEdge::new(slot / 2);
            let twin = self.map.twin(edge);
            Some(select_unpredictable(slot.is_multiple_of(2), edge, twin))
        })
    }

    /// The triangle on the left of `side`, or [`RIM`] if that face is Out.
    #[inline(always)]
    fn left_of(&self, side: HalfEdge) -> u32 {
        let slot = first_slot(self.map, side);
        let word = self.words[(slot / WORD_SLOTS) as usize];
        let bit = 1 << (slot % WORD_SLOTS);
        let earlier_in_word = (word.bits & (bit - 1)).count_ones();
        // No side of a face that is Out has its bit set.
        let is_triangle = word.bits & bit != 0;
        select_unpredictable(is_triangle, word.before + earlier_in_word, RIM)
    }
}

/// The slot of `side`: 2e for the lesser half e of an edge, and 2e + 1 for its twin.
#[inline(always)]
fn slot(map: &PlanarMap, side: HalfEdge) -> u32 {
    let [this, twin] = [side, map.twin(side)].map(u32::from);
    2 * this.min(twin) + u32::from(this > twin)
}

/// The least [`slot`] among `side` and the two sides next to it.
#[inline(always)]
fn first_slot(map: &PlanarMap, side: HalfEdge) -> u32 {
    let next = slot(map, map.next(side));
    let previous = slot(map, map.prev(side));
    slot(map, side).min(next).min(previous)
}
