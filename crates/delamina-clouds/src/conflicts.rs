//! Points that differ only in height, as the tiles come upon them.

use dt_tiles::Piece;

/// How many dropped points have another height than the one that is used.
#[derive(Clone, Copy, Debug, Default)]
pub struct Conflicts {
    /// Their number.
    pub count: u64,
    /// The index and the height of the first, and of the point that is used in its place.
    first: Option<[(u64, f64); 2]>,
}

impl Conflicts {
    /// Adds those of `piece`.
    pub fn add<const D: usize, const N: usize>(&mut self, piece: &Piece<D, N>) {
        for pair @ [lost, kept] in piece.duplicates() {
            if lost.height == kept.height {
                continue;
            }
            self.count += 1;
            if self
                .first
                .is_none_or(|[(earliest, _), _]| lost.index < earliest)
            {
                self.first = Some(pair.map(|site| (site.index, site.height)));
            }
        }
    }

    /// The warning, if there are any. `name` gives a point in words.
    pub fn warning(&self, name: impl Fn(u64) -> String) -> Option<String> {
        let first = self.first?.map(|(index, height)| (name(index), height));
        Some(delamina_maps::conflicts_in_words(self.count, first))
    }
}
