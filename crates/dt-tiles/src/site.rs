//! A point on its way through the rounds.

use std::array::from_fn;

use crate::TileError;

/// A point of a tile or of a border.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Site<const D: usize> {
    /// Where it is.
    pub position: [f64; D],
    /// Its number, which no other site has. Of equal points, the one with the least index is used.
    pub index: u64,
    /// A value that travels with it, and takes no part in the triangulation.
    pub height: f64,
    /// Once the site is finished, how far its open neighbours are from it at most, along any axis.
    /// Until then, [`OPEN`].
    reach: f64,
}

/// The reach of a site that is still open. It is a number because it is stored in the site's words.
const OPEN: f64 = -1.0;

impl<const D: usize> Site<D> {
    /// How many words [`Site::words`] gives.
    #[doc(hidden)]
    pub const WORDS: usize = D + 3;

    /// A point that no tile has seen yet, at the height 0.
    pub fn new(index: u64, position: [f64; D]) -> Self {
        Self {
            position,
            index,
            height: 0.0,
            reach: OPEN,
        }
    }

    /// The site at the first `D` numbers of `row`. A further number is its height.
    #[doc(hidden)]
    #[inline]
    pub fn of_row(index: u64, row: &[f64]) -> Self {
        Self {
            height: row.get(D).copied().unwrap_or(0.0),
            ..Self::new(index, from_fn(|k| row[k]))
        }
    }

    /// The site as words, to be stored or sent. They start with the bits of its coordinates.
    #[inline]
    pub fn words(&self) -> impl Iterator<Item = u64> + use<D> {
        let rest = [self.index, self.height.to_bits(), self.reach.to_bits()];
        self.position.map(f64::to_bits).into_iter().chain(rest)
    }

    /// The sites whose [words](Self::words) are these, one after another.
    #[inline]
    pub fn from_words(words: &[u64]) -> impl DoubleEndedIterator<Item = Self> {
        words.chunks_exact(Self::WORDS).map(|own| Self {
            position: from_fn(|k| f64::from_bits(own[k])),
            index: own[D],
            height: f64::from_bits(own[D + 1]),
            reach: f64::from_bits(own[D + 2]),
        })
    }

    /// The reach of a finished site, and `None` for an open one.
    pub(crate) fn reach(&self) -> Option<f64> {
        (self.reach != OPEN).then_some(self.reach)
    }

    /// The same site, finished and with this `reach`.
    pub(crate) fn finished(self, reach: f64) -> Self {
        Self { reach, ..self }
    }

    pub(crate) fn check(&self) -> Result<(), TileError> {
        match self.position.into_iter().find(|x| !x.is_finite()) {
            Some(value) => Err(TileError::NotFinite {
                index: self.index,
                value,
            }),
            None => Ok(()),
        }
    }
}
