//! The order of insertion: random rounds of growing size, each along a Hilbert curve.

use geom_predicates::Span;
use rand_pcg::{Pcg64Mcg, rand_core::Rng};

/// The fewest sites that there are after the first round, unless there are fewer in all.
const MIN_FIRST_ROUND: usize = 16;

/// Sites, numbered in the order of their insertion.
pub(crate) struct Rounds {
    /// The input index of each site.
    pub(crate) indices: Vec<u32>,
    /// Each site's place in the random order that was cut into the rounds.
    pub(crate) ranks: Vec<u32>,
    /// Where each round ends. Round 0 is a basis of the span.
    pub(crate) ends: Vec<usize>,
}

impl Rounds {
    /// Deals the distinct points in `curve`, so that each round multiplies the sites so far by
    /// `growth`.
    ///
    /// Also returns their span, which is known to have no more than `max_dimension` dimensions.
    pub(crate) fn deal<const D: usize>(
        points: &[[f64; D]],
        curve: &[u32],
        growth: usize,
        max_dimension: usize,
    ) -> (Self, Span<D>) {
        // A Fisher-Yates shuffle of the positions on the curve.
        let mut shuffled: Vec<u32> = (0..curve.len() as u32).collect();
        let mut random = Pcg64Mcg::new(0x5eed);
        for i in 1..curve.len() {
            shuffled.swap(i, (random.next_u64() % (i as u64 + 1)) as usize);
        }

        // The first independent sites move to the front, to be round 0.
        let mut span = Span::default();
        for at in 0..curve.len() {
            if span.dimension() >= max_dimension {
                break;
            }
            let point = points[curve[shuffled[at] as usize] as usize];
            if span.include(point) {
                shuffled.swap(span.dimension(), at);
            }
        }

        // The other rounds are cut from the last to the first.
        let mut ends = vec![curve.len()];
        let mut end = curve.len() / growth;
        while end >= MIN_FIRST_ROUND {
            ends.push(end);
            end /= growth;
        }
        ends.push(span.basis().len());
        ends.reverse();
        (Self::along(curve, &shuffled, ends), span)
    }

    /// Puts each round of the `shuffled` positions back in the order of the `curve`.
    fn along(curve: &[u32], shuffled: &[u32], ends: Vec<usize>) -> Self {
        let mut rank_at = vec![0; curve.len()];
        for (rank, &at) in (0..).zip(shuffled) {
            rank_at[at as usize] = rank;
        }

        // A counting sort by round: going back along the curve, each round fills from its end.
        let mut indices = vec![0; curve.len()];
        let mut ranks = vec![0; curve.len()];
        let mut filled_from = ends.clone();
        for (&index, &rank) in curve.iter().zip(&rank_at).rev() {
            let round = ends.partition_point(|&end| end <= rank as usize);
            filled_from[round] -= 1;
            let site = filled_from[round];
            indices[site] = index;
            ranks[site] = rank;
        }
        Self {
            indices,
            ranks,
            ends,
        }
    }

    /// The sites of round `k`, which is not 0.
    pub(crate) fn sites(&self, k: usize) -> std::ops::Range<u32> {
        self.ends[k - 1] as u32..self.ends[k] as u32
    }
}
