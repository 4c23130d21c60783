//! A result, with the algorithm that found it.

use crate::Algorithm;

/// A result, and how it was found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome<T> {
    /// What was asked for.
    pub result: T,
    /// The algorithm that ran, which is never [`Algorithm::Auto`].
    pub algorithm: Algorithm,
    /// How many planes or flats the points are known to lie on, or 0.
    pub planes: usize,
}

impl<T> Outcome<T> {
    /// The same outcome, with `convert` applied to its result.
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Outcome<U> {
        Outcome {
            result: convert(self.result),
            algorithm: self.algorithm,
            planes: self.planes,
        }
    }
}
