//! The lines and polygons of a `.vtp` file as the contours of one structure.

use super::polydata::PolyData;
use crate::data::merge::Merged;
use crate::{PointFile, Structure};

/// Adds to `structure` the single vertices, the closed polylines, chains of the other lines, and
/// then the polygons.
pub(super) fn contours(data: &PolyData, mut structure: Structure) -> PointFile {
    let mut file = PointFile::for_contours();
    let place = |cell: &Vec<u32>| {
        cell.iter()
            .map(|&i| data.points[i as usize])
            .collect::<Vec<[f64; 3]>>()
    };
    for cell in &data.vertices {
        file.add_contour(&mut structure, &place(cell), false);
    }

    let is_closed = |line: &Vec<[f64; 3]>| line.len() != 2 && line.first() == line.last();
    let (closed, pieces): (Vec<_>, Vec<_>) = data.lines.iter().map(place).partition(is_closed);
    for line in closed.into_iter().chain(chains(&pieces)) {
        let points = without_repeat(&line);
        file.add_contour(&mut structure, points, points.len() < line.len());
    }

    for cell in &data.polygons {
        file.add_contour(&mut structure, without_repeat(&place(cell)), true);
    }
    file.structures.push(structure);
    file
}

/// `line` without its last point, if that repeats the first.
fn without_repeat(line: &[[f64; 3]]) -> &[[f64; 3]] {
    match line {
        [first, .., last] if first == last => &line[..line.len() - 1],
        _ => line,
    }
}

/// Joins pieces of lines at equal ends, whatever their order and direction. A closed chain repeats
/// its first point.
///
/// A walk that starts where an odd number of pieces are left stops at another such point, and so is
/// open. Those walks go first, and then all that remains is closed.
fn chains(pieces: &[Vec<[f64; 3]>]) -> Vec<Vec<[f64; 3]>> {
    let mut graph = PieceGraph::new(pieces);
    let mut chains = Vec::new();
    for start in End::all(pieces.len()) {
        if graph.is_used[start.piece()] || !graph.has_odd_degree(start) {
            continue;
        }
        // Polylines that close no ring may each be on a plane of their own, and are left apart.
        let walk = graph.walk(start);
        if walk.iter().any(|end| pieces[end.piece()].len() > 2) {
            chains.extend(walk.iter().map(|end| pieces[end.piece()].clone()));
        } else {
            chains.push(joined(pieces, &walk));
        }
    }

    for start in End::all(pieces.len()) {
        if !graph.is_used[start.piece()] {
            chains.push(joined(pieces, &graph.walk(start)));
        }
    }
    chains
}

/// The points along a `walk`, which is the ends by which it enters each of its pieces.
fn joined(pieces: &[Vec<[f64; 3]>], walk: &[End]) -> Vec<[f64; 3]> {
    let mut chain = Vec::new();
    for entry in walk {
        // Each piece starts with the point that the last one ended with.
        chain.pop();
        let points = &pieces[entry.piece()];
        if entry.is_first_point() {
            chain.extend(points);
        } else {
            chain.extend(points.iter().rev());
        }
    }
    chain
}

/// One end of a piece. The piece `s` starts at the end `2s`, and stops at `2s + 1`.
#[derive(Clone, Copy)]
struct End(usize);

impl End {
    /// The ends of so many `pieces`, in order.
    fn all(pieces: usize) -> impl DoubleEndedIterator<Item = Self> {
        (0..2 * pieces).map(Self)
    }

    fn piece(self) -> usize {
        self.0 / 2
    }

    fn is_first_point(self) -> bool {
        self.0.is_multiple_of(2)
    }

    fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The graph whose edges are the pieces. Equal ends share a node.
struct PieceGraph {
    /// The node of each end.
    nodes: Vec<usize>,
    /// The ends at each node, the earliest last. Some may belong to used pieces.
    ends: Vec<Vec<End>>,
    /// How many ends of unused pieces each node has.
    degrees: Vec<usize>,
    /// Whether a walk has taken each piece.
    is_used: Vec<bool>,
}

impl PieceGraph {
    fn new(pieces: &[Vec<[f64; 3]>]) -> Self {
        let mut merged = Merged::default();
        let nodes: Vec<_> = pieces
            .iter()
            .flat_map(|piece| [piece[0], piece[piece.len() - 1]])
            .map(|point| merged.index(point) as usize)
            .collect();
        let mut ends = vec![Vec::new(); merged.points.len()];
        for end in End::all(pieces.len()).rev() {
            ends[nodes[end.0]].push(end);
        }
        Self {
            nodes,
            degrees: ends.iter().map(Vec::len).collect(),
            ends,
            is_used: vec![false; pieces.len()],
        }
    }

    /// Walks from `start` along unused pieces for as long as it can, and uses them up. Returns the
    /// end by which it entered each.
    fn walk(&mut self, start: End) -> Vec<End> {
        let mut entries = Vec::new();
        let mut next = Some(start);
        while let Some(entry) = next {
            entries.push(entry);
            self.is_used[entry.piece()] = true;

            let near = self.node(entry);
            let far = self.node(entry.opposite());
            self.degrees[near] -= 1;
            self.degrees[far] -= 1;
            next = self.take_unused_end(far);
        }
        entries
    }

    /// The earliest end at `node` whose piece is unused.
    fn take_unused_end(&mut self, node: usize) -> Option<End> {
        while let Some(end) = self.ends[node].pop() {
            if !self.is_used[end.piece()] {
                return Some(end);
            }
        }
        None
    }

    fn node(&self, end: End) -> usize {
        self.nodes[end.0]
    }

    fn has_odd_degree(&self, end: End) -> bool {
        !self.degrees[self.node(end)].is_multiple_of(2)
    }
}
