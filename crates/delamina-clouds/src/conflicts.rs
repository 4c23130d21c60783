//! Points that differ only in height, as the tiles come upon them.

use dt_tiles::Piece;

/// How many dropped points have another height than the one that is used.
#[derive(Clone, Copy, Debug, Default)]
pub struct Conflicts {
    /// Their number.
    pub count: u64,
    /// The dropped point with the least index, and the point that is used in its place.
    first: Option<[IndexedHeight; 2]>,
}

#[derive(Clone, Copy, Debug)]
struct IndexedHeight {
    index: u64,
    height: f64,
}

impl Conflicts {
    /// Adds the conflicts among the duplicates of `piece`.
    pub fn add<const D: usize, const N: usize>(&mut self, piece: &Piece<D, N>) {
        for pair @ [lost, kept] in piece.duplicates() {
            if lost.height == kept.height {
                continue;
            }
            self.count += 1;
            let is_earliest = self
                .first
                .is_none_or(|[earliest, _]| lost.index < earliest.index);
            if is_earliest {
                self.first = Some(pair.map(|site| IndexedHeight {
                    index: site.index,
                    height: site.height,
                }));
            }
        }
    }

    /// The warning, if there are any. `name` gives a point in words.
    pub fn warning(&self, name: impl Fn(u64) -> String) -> Option<String> {
        let first = self.first?.map(|point| (name(point.index), point.height));
        Some(delamina_maps::conflicts_in_words(self.count, first))
    }
}
