//! Where to cut a set of points into tiles, judged from a sample. No cell depends on the choice.
//!
//! The cuts form a k-d tree. Each is put where the sample is sparse. That cuts the longest side of
//! an even cloud, and keeps off the cuts of earlier rounds, along which a border is dense.

use crate::TileError;

/// Tiles are planned to be this full.
const PLANNED_FILL: f64 = 0.78;
/// A tile that the sample shows to be fuller than this is cut again. The rest of the capacity is
/// for the error of the sample.
const MAX_FILL: f64 = 0.9;
/// The share of a set on either side of a cut by which its sparseness is judged.
const WINDOW: f64 = 0.06;
/// How much sparser a place must be to win over the one that gives the fewest tiles.
const PREFERENCE: f64 = 1.6;
/// A round is *stalled* if its border is more than this share of its input.
const STALLED: f64 = 0.95;
/// The work is stuck if more than this share is left after all ways to cut have had a round.
const STUCK: f64 = 0.9;

/// A division of all space into boxes.
#[derive(Clone, Debug, PartialEq)]
pub struct Cuts {
    /// Each cut is followed by the nodes of its lower side.
    nodes: Vec<Node>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Node {
    Tile(usize),
    /// A point below `place` along `axis` goes on to the next node, and any other to the node
    /// `upper`.
    Cut {
        axis: usize,
        place: f64,
        upper: usize,
    },
}

impl Cuts {
    /// How many points of the sample each tile should have.
    pub const SAMPLE: usize = 400;

    /// How many rounds have stalled in a row, if these were the `counts` of points that went into
    /// each, up to the next one.
    ///
    /// # Errors
    /// All ways to cut in `dimension` dimensions have been tried in vain, and a tile of `capacity`
    /// points will not do.
    pub fn stalls(counts: &[u64], dimension: usize, capacity: u64) -> Result<usize, TileError> {
        // One round with free cuts, one for each spared axis, and one more, since a caller may have
        // chosen the first tiles.
        let tries = dimension + 2;
        if counts.len() > tries
            && let [oldest, .., previous, points] = &counts[counts.len() - tries - 1..]
        {
            // A border that has just come to fit in one tile gets another round. It gets only one,
            // since in space the cells of that tile may still be too many.
            let has_come_to_fit = *points <= capacity && *previous > capacity;
            if !has_come_to_fit && *points as f64 > STUCK * *oldest as f64 {
                return Err(TileError::Stuck { points: *points });
            }
        }
        let is_stalled = |[before, after]: &&[u64; 2]| *after as f64 > STALLED * *before as f64;
        Ok(counts.array_windows().rev().take_while(is_stalled).count())
    }

    /// Cuts `count` points, of which these are a `sample`, into tiles that each should hold less
    /// than `capacity`.
    ///
    /// After `stalls` rounds without progress, each axis in turn is *spared*: it is cut only if no
    /// other can be. A sample of equal points gives one tile.
    pub fn new<const D: usize>(
        sample: &mut [[f64; D]],
        count: u64,
        capacity: u64,
        stalls: usize,
    ) -> Self {
        // The cycle is: no spared axis, then axis 0, axis 1, and so on.
        let spared = (stalls % (D + 1)).checked_sub(1);
        let tiles_a_point = count as f64 / sample.len() as f64 / capacity as f64;
        let mut cuts = Self { nodes: Vec::new() };
        let mut tiles = 0;
        // A depth-first stack of the parts of the sample. An upper side comes with its cut, which
        // must be told where that side's nodes start.
        let mut parts = vec![(sample, None)];
        while let Some((part, parent)) = parts.pop() {
            let here = cuts.nodes.len();
            if let Some(parent) = parent
                && let Node::Cut { upper, .. } = &mut cuts.nodes[parent]
            {
                *upper = here;
            }
            let load = part.len() as f64 * tiles_a_point;
            let choice = if load > MAX_FILL {
                choose_cut(part, load, spared)
            } else {
                None
            };
            let Some(CutChoice { axis, place }) = choice else {
                cuts.nodes.push(Node::Tile(tiles));
                tiles += 1;
                continue;
            };
            cuts.nodes.push(Node::Cut {
                axis,
                place,
                upper: 0,
            });
            part.sort_unstable_by(|a, b| a[axis].total_cmp(&b[axis]));
            let (lower, upper) = part.split_at_mut(part.partition_point(|p| p[axis] < place));
            parts.push((upper, Some(here)));
            parts.push((lower, None));
        }
        cuts
    }

    /// How many tiles there are.
    pub fn tiles(&self) -> usize {
        // Each cut makes one more.
        self.nodes.len().div_ceil(2)
    }

    /// The tile that has `p`. Equal points have the same.
    #[inline]
    pub fn tile_of(&self, p: &[f64]) -> usize {
        let mut at = 0;
        loop {
            match self.nodes[at] {
                Node::Tile(tile) => return tile,
                Node::Cut { axis, place, upper } => {
                    at = std::hint::select_unpredictable(p[axis] < place, at + 1, upper);
                }
            }
        }
    }

    /// The cuts as numbers, to be stored or sent. A tile has the axis -1.
    pub fn rows(&self) -> Vec<[f64; 3]> {
        let row = |node: &Node| match *node {
            Node::Tile(tile) => [-1.0, 0.0, tile as f64],
            Node::Cut { axis, place, upper } => [axis as f64, place, upper as f64],
        };
        self.nodes.iter().map(row).collect()
    }

    /// The cuts that gave these [rows](Self::rows).
    pub fn from_rows(rows: &[[f64; 3]]) -> Self {
        let node = |&[axis, place, number]: &[f64; 3]| {
            if axis < 0.0 {
                Node::Tile(number as usize)
            } else {
                Node::Cut {
                    axis: axis as usize,
                    place,
                    upper: number as usize,
                }
            }
        };
        Self {
            nodes: rows.iter().map(node).collect(),
        }
    }
}

/// Where a part is to be cut.
#[derive(Clone, Copy)]
struct CutChoice {
    axis: usize,
    place: f64,
}

/// How good a cut is. The fields are compared in their order, and greater is better.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Merit {
    is_not_spared: bool,
    /// The width of the [`WINDOW`] on the denser side of the cut, times the cut's weight.
    sparseness: f64,
    /// The extent of the part along the axis.
    extent: f64,
}

/// A cut that has some of `part` on either side, unless all its points are equal. The part stands
/// for `load` times as many points as a tile holds.
fn choose_cut<const D: usize>(
    part: &[[f64; D]],
    load: f64,
    spared: Option<usize>,
) -> Option<CutChoice> {
    // The candidates are shares of the points, each with a weight. The preferred one divides the
    // planned tiles evenly. The others are sixteenths, and weigh less the more lopsided they are.
    let tiles = (load / PLANNED_FILL).ceil().max(2.0);
    let planned = (tiles / 2.0).floor() / tiles;
    let mut candidates = vec![(planned, PREFERENCE)];
    for sixteenths in 3..=13 {
        let share = f64::from(sixteenths) / 16.0;
        candidates.push((share, 4.0 * share * (1.0 - share)));
    }

    let mut best: Option<(Merit, CutChoice)> = None;
    for axis in 0..D {
        let mut values: Vec<f64> = part.iter().map(|p| p[axis]).collect();
        values.sort_unstable_by(f64::total_cmp);
        let last = values.len() - 1;
        if values[0] == values[last] {
            continue;
        }
        let quantile = |share: f64| values[(share * last as f64).round() as usize];
        // Halves cannot overflow when they are subtracted.
        let half_width = |from: f64, to: f64| quantile(to) / 2.0 - quantile(from) / 2.0;

        for &(share, weight) in &candidates {
            // The denser side counts, so the gap beside a crowded plane does not pass for a sparse
            // place.
            let below = half_width(share - WINDOW, share);
            let above = half_width(share, share + WINDOW);
            let merit = Merit {
                is_not_spared: spared != Some(axis),
                sparseness: below.min(above) * weight,
                extent: half_width(0.0, 1.0),
            };
            if best.is_none_or(|(best_merit, _)| merit > best_merit) {
                // A cut at the least value would have nothing below it.
                let place = quantile(share).max(values[0].next_up());
                best = Some((merit, CutChoice { axis, place }));
            }
        }
    }
    best.map(|(_, choice)| choice)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slow_progress_goes_on_and_a_border_that_fits_gets_one_try() {
        let stalls = |counts: &[u64], capacity| Cuts::stalls(counts, 2, capacity).ok();
        assert_eq!(stalls(&[1000, 500, 499, 498], 9), Some(2));
        assert_eq!(stalls(&[1000, 960, 920, 880, 840, 805], 9), Some(5));
        assert_eq!(stalls(&[1000, 999, 998, 997, 996], 995), None);
        assert_eq!(stalls(&[1000, 999, 998, 997, 996], 996), Some(4));
        assert_eq!(stalls(&[1000, 999, 998, 997, 996, 996], 996), None);
    }
}
