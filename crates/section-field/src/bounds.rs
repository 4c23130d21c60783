//! Boxes along the axes.

use std::array::from_fn;

use geom_predicates::vector::difference;

/// The points from `low` to `high` in each coordinate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds<const D: usize> {
    pub(crate) low: [f64; D],
    pub(crate) high: [f64; D],
}

impl<const D: usize> Bounds<D> {
    /// The least box around `points`. Around none it is empty, and holds no point.
    pub(crate) fn around(points: impl IntoIterator<Item = [f64; D]>) -> Self {
        let mut bounds = Self {
            low: [f64::INFINITY; D],
            high: [f64::NEG_INFINITY; D],
        };
        for p in points {
            bounds = bounds.union(Self { low: p, high: p });
        }
        bounds
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            low: from_fn(|axis| self.low[axis].min(other.low[axis])),
            high: from_fn(|axis| self.high[axis].max(other.high[axis])),
        }
    }

    pub(crate) fn widened(self, margin: f64) -> Self {
        Self {
            low: self.low.map(|x| x - margin),
            high: self.high.map(|x| x + margin),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.low[0] > self.high[0]
    }

    #[inline]
    pub(crate) fn contains(&self, p: [f64; D]) -> bool {
        (0..D).all(|axis| self.low[axis] <= p[axis] && p[axis] <= self.high[axis])
    }

    /// Its point that is nearest to `p`.
    pub(crate) fn nearest(&self, p: [f64; D]) -> [f64; D] {
        from_fn(|axis| p[axis].max(self.low[axis]).min(self.high[axis]))
    }

    pub(crate) fn sides(&self) -> [f64; D] {
        difference(&self.high, &self.low)
    }

    pub(crate) fn longest_side(&self) -> f64 {
        self.sides().into_iter().fold(0.0, f64::max)
    }

    /// The least box around its image under the affine `map`.
    pub(crate) fn mapped(&self, map: impl Fn([f64; D]) -> [f64; D]) -> Self {
        if self.is_empty() {
            return *self;
        }
        // Each bit says at which end of one axis the corner is.
        let corner = |bits: usize| {
            from_fn(|axis| {
                if bits >> axis & 1 == 0 {
                    self.low[axis]
                } else {
                    self.high[axis]
                }
            })
        };
        Self::around((0..1 << D).map(|bits| map(corner(bits))))
    }
}
