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
    let (closed, pieces): (Vec<_>, Vec<_>) = data
        .lines
        .iter()
        .map(place)
        .partition(|line| line.len() != 2 && line.first() == line.last());
    let lines = closed
        .into_iter()
        .chain(chains(&pieces))
        .map(|line| (line, false));
    for (line, is_polygon) in lines.chain(data.polygons.iter().map(|cell| (place(cell), true))) {
        let returns = line.len() > 1 && line.first() == line.last();
        file.add_contour(
            &mut structure,
            &line[..line.len() - usize::from(returns)],
            returns || is_polygon,
        );
    }
    file.structures.push(structure);
    file
}

/// Joins pieces of lines at equal ends, whatever their order and direction. A closed chain repeats
/// its first point.
///
/// Chains start first where an odd number of pieces are left. They stop at another such point, and
/// then all that remains is closed. Polylines that close no ring may each be on a plane of their
/// own, and are left apart.
fn chains(pieces: &[Vec<[f64; 3]>]) -> Vec<Vec<[f64; 3]>> {
    let mut network = Network::new(pieces);
    let mut chains = Vec::new();
    for only_open in [true, false] {
        for end in 0..2 * pieces.len() {
            if network.used[end / 2]
                || (only_open && network.degrees[network.nodes[end]].is_multiple_of(2))
            {
                continue;
            }
            let far_ends: Vec<_> = network.walk(end).collect();
            if only_open && far_ends.iter().any(|far| pieces[far / 2].len() > 2) {
                chains.extend(far_ends.iter().map(|far| pieces[far / 2].clone()));
                continue;
            }
            let mut chain = Vec::new();
            for far in far_ends {
                // Each piece starts with the point that the last one ended with.
                chain.pop();
                match far % 2 {
                    1 => chain.extend(&pieces[far / 2]),
                    _ => chain.extend(pieces[far / 2].iter().rev()),
                }
            }
            chains.push(chain);
        }
    }
    chains
}

/// Piece `s` has the ends `2s` and `2s + 1`. Equal ends share a node.
struct Network {
    nodes: Vec<usize>,
    /// The ends at each node, the earliest last. Some may be used.
    ends: Vec<Vec<usize>>,
    /// How many unused ends each node has.
    degrees: Vec<usize>,
    used: Vec<bool>,
}

impl Network {
    fn new(pieces: &[Vec<[f64; 3]>]) -> Self {
        let mut merged = Merged::default();
        let nodes: Vec<_> = pieces
            .iter()
            .flat_map(|piece| [piece[0], piece[piece.len() - 1]])
            .map(|point| merged.index(point) as usize)
            .collect();
        let mut ends = vec![Vec::new(); merged.points.len()];
        for (end, &node) in nodes.iter().enumerate().rev() {
            ends[node].push(end);
        }
        Self {
            nodes,
            degrees: ends.iter().map(Vec::len).collect(),
            ends,
            used: vec![false; pieces.len()],
        }
    }

    /// The far end of each piece on a walk from the end `first` that goes on as long as it can.
    fn walk(&mut self, first: usize) -> impl Iterator<Item = usize> {
        let mut next = Some(first);
        std::iter::from_fn(move || {
            let (near, far) = next.map(|near| (near, near ^ 1))?;
            self.used[near / 2] = true;
            self.degrees[self.nodes[near]] -= 1;
            self.degrees[self.nodes[far]] -= 1;
            next = std::iter::from_fn(|| self.ends[self.nodes[far]].pop())
                .find(|end| !self.used[end / 2]);
            Some(far)
        })
    }
}
