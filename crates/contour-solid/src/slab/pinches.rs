//! Mends the places where the solid from one plane just touches the solid from the other.
//!
//! Around a rung, the cells that are solid near either plane form one arc. At the rung's cut point the surface is
//! manifold unless those two arcs, or their complements, are both there and share no cell. Such points, and the
//! edges between them, get a regular neighbourhood: every edge that leaves them is cut at a quarter. Taking that
//! neighbourhood out of the solid, or adding it, leaves a manifold.

use geom_predicates::Point3;
use planar_map::Sets;
use rustc_hash::FxHashMap;

use super::cuts::{Shard, bisect};
use super::labels::Label;
use crate::vector::between;

/// Which labels the cells around a rung have, by their first and second halves.
#[derive(Clone, Copy, Default)]
pub(super) struct Ring([[bool; 2]; 2]);

impl Ring {
    /// Beyond the rim of the slab all is empty.
    pub(super) fn meet(&mut self, label: Label, is_on_rim: bool) {
        self.0[usize::from(label[0])][usize::from(label[1])] = true;
        self.0[0][0] |= is_on_rim;
    }

    fn has_empty(self) -> bool {
        self.0[0][0]
    }

    fn is_pinched(self) -> bool {
        let [[empty, second], [first, full]] = self.0;
        first && second && !(empty && full)
    }
}

/// `rings` are those of the `added` points, whose numbers follow those of `points`.
pub(super) fn mend(shards: &mut Vec<Shard>, rings: &[Ring], points: &[Point3], added: &mut Vec<Point3>) {
    if !rings.iter().any(|ring| ring.is_pinched()) {
        return;
    }
    let first = points.len() as u32;
    let pinch = |v: u32| {
        v.checked_sub(first).filter(|&cut| rings.get(cut as usize).is_some_and(|ring| ring.is_pinched()))
    };
    let is_filled = fillable(shards, rings, pinch);
    let mut quarters = FxHashMap::default();
    for shard in std::mem::take(shards) {
        let (from, mut corners) = (shards.len(), shard.corners);
        shards.push(shard);
        corners.sort_unstable();
        for v in corners.into_iter().filter(|&v| pinch(v).is_some()) {
            for w in corners.into_iter().filter(|&w| pinch(w).is_none()) {
                let quarter = *quarters.entry([v, w]).or_insert_with(|| {
                    let point =
                        |v: u32| *points.get(v as usize).unwrap_or_else(|| &added[(v - first) as usize]);
                    added.push(between(point(v), point(w), 0.25));
                    first + added.len() as u32 - 1
                });
                bisect(shards, from, [v, w], quarter);
            }
        }
        for shard in &mut shards[from..] {
            shard.is_solid = shard
                .corners
                .into_iter()
                .find_map(pinch)
                .map_or(shard.is_solid, |cut| is_filled[cut as usize]);
        }
    }
}

/// For each pinch, whether it and all that are connected to it are where hollows touch, rather than solids.
fn fillable(shards: &[Shard], rings: &[Ring], pinch: impl Fn(u32) -> Option<u32>) -> Vec<bool> {
    let mut sets = Sets::new(rings.len());
    for shard in shards {
        shard.corners.into_iter().filter_map(&pinch).reduce(|a, b| {
            sets.unite(a, b);
            b
        });
    }
    let mut is_filled = vec![true; rings.len()];
    (0..).zip(rings).for_each(|(cut, ring)| is_filled[sets.find(cut) as usize] &= !ring.has_empty());
    (0..rings.len() as u32).map(|cut| is_filled[sets.find(cut) as usize]).collect()
}
