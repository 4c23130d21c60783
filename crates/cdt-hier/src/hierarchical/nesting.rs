//! How many holes lie around each face of the boundary, found without triangles in the holes.
//!
//! The sweep gives each new gap a new face number, and a union-find joins the numbers that prove to
//! be one face. The faces and the boundary edges between them form a graph. A face at distance d
//! from the outer one has d / 2 holes around it.

use std::collections::VecDeque;

use planar_map::{HalfEdge, Renaming, UnionFind};

use crate::marked::Island;

/// The face around everything. It stays the root of its set in the union-find.
pub(super) const OUTER_FACE: u32 = 0;

/// The distance of a face that the search has not reached.
const UNREACHED: u32 = u32::MAX;

/// The faces that the sweep has met.
pub(super) struct Nesting {
    faces: UnionFind,
    /// Pairs of faces with a boundary edge between them.
    borders: Vec<[u32; 2]>,
    /// At least one half-edge of each face that is In.
    samples: Vec<Sample>,
}

/// A face that is In, and a half-edge that has the face on its left.
struct Sample {
    face: u32,
    edge: HalfEdge,
}

impl Nesting {
    pub(super) fn new() -> Self {
        Self {
            faces: UnionFind::new(1),
            borders: Vec::new(),
            samples: Vec::new(),
        }
    }

    /// Numbers the face of a gap that has just opened.
    pub(super) fn add_face(&mut self) -> u32 {
        self.faces.add()
    }

    /// Notes that two numbers are those of one face.
    pub(super) fn unite(&mut self, first: u32, second: u32) {
        self.faces.unite(first, second);
    }

    /// Notes that a boundary edge lies between two faces.
    pub(super) fn add_border(&mut self, below: u32, above: u32) {
        self.borders.push([below, above]);
    }

    /// Notes that `face` is In, and on the left of `edge`.
    pub(super) fn add_sample(&mut self, face: u32, edge: HalfEdge) {
        self.samples.push(Sample { face, edge });
    }

    /// Renumbers the half-edges of a strip as they are in the whole map.
    pub(super) fn rename(&mut self, renaming: Renaming) {
        for sample in &mut self.samples {
            sample.edge = renaming.apply(sample.edge);
        }
    }

    /// Takes in the faces of a strip, and returns the offset that is added to their numbers.
    pub(super) fn append(&mut self, mut strip: Self) -> u32 {
        let offset = self.faces.count() as u32;
        for face in 0..strip.faces.count() as u32 {
            let added = self.faces.add();
            self.faces.unite(added, offset + strip.faces.find(face));
        }
        for [below, above] in strip.borders {
            self.add_border(offset + below, offset + above);
        }
        for sample in strip.samples {
            self.add_sample(offset + sample.face, sample.edge);
        }
        offset
    }

    /// The samples that lie within holes.
    pub(super) fn islands(mut self) -> Vec<Island> {
        // An island needs a second face that is In, around its hole.
        let faces = &mut self.faces;
        let mut pairs = self.samples.windows(2);
        if pairs.all(|pair| faces.find(pair[0].face) == faces.find(pair[1].face)) {
            return Vec::new();
        }

        let distances = self.distances_from_outside();
        let mut islands = Vec::new();
        for &Sample { face, edge } in &self.samples {
            let depth = distances[self.faces.find(face) as usize] / 2;
            if depth > 0 {
                islands.push(Island { edge, depth });
            }
        }
        islands
    }

    /// For each face that is a root, the fewest boundary edges between it and the outer face, by a
    /// breadth-first search.
    fn distances_from_outside(&mut self) -> Vec<u32> {
        // Each border in both directions, sorted so that those out of one face are adjacent.
        let mut arcs = Vec::with_capacity(2 * self.borders.len());
        for border in &self.borders {
            let [below, above] = border.map(|face| self.faces.find(face));
            arcs.extend([[below, above], [above, below]]);
        }
        arcs.sort_unstable();

        let mut distances = vec![UNREACHED; self.faces.count()];
        distances[OUTER_FACE as usize] = 0;
        let mut queue = VecDeque::from([OUTER_FACE]);
        while let Some(face) = queue.pop_front() {
            let first = arcs.partition_point(|&[from, _]| from < face);
            let outgoing = arcs[first..].iter().take_while(|&&[from, _]| from == face);
            for &[_, next] in outgoing {
                if distances[next as usize] == UNREACHED {
                    distances[next as usize] = distances[face as usize] + 1;
                    queue.push_back(next);
                }
            }
        }
        distances
    }
}
