//! The user's own types as points.

/// Anything that is at a point of `D` coordinates.
///
/// It is implemented for arrays, pairs and triples of `f64` and `f32`, and with the feature `mint`
/// for that crate's points.
/// An `f32` is widened without loss, so the result is exact for the given numbers.
///
/// ```
/// use site_order::{Position, positions};
///
/// struct Well {
///     east: f32,
///     north: f32,
/// }
///
/// impl Position<2> for Well {
///     fn position(&self) -> [f64; 2] {
///         [self.east.into(), self.north.into()]
///     }
/// }
///
/// let wells = [Well { east: 1.5, north: 2.0 }];
/// assert_eq!(positions(&wells), [[1.5, 2.0]]);
/// assert_eq!(positions([(1.5f32, 2.0, 0.25)]), [[1.5, 2.0, 0.25]]);
/// ```
pub trait Position<const D: usize> {
    /// Its coordinates.
    fn position(&self) -> [f64; D];
}

/// The coordinates of `points`, as every builder takes them. The order is kept, so a builder's
/// indices also refer to `points`.
pub fn positions<const D: usize>(points: impl IntoIterator<Item: Position<D>>) -> Vec<[f64; D]> {
    points.into_iter().map(|point| point.position()).collect()
}

impl<const D: usize, P: Position<D> + ?Sized> Position<D> for &P {
    #[inline]
    fn position(&self) -> [f64; D] {
        P::position(self)
    }
}

impl<const D: usize, T: Copy + Into<f64>> Position<D> for [T; D] {
    #[inline]
    fn position(&self) -> [f64; D] {
        self.map(T::into)
    }
}

impl<T: Copy + Into<f64>> Position<2> for (T, T) {
    #[inline]
    fn position(&self) -> [f64; 2] {
        [self.0, self.1].position()
    }
}

impl<T: Copy + Into<f64>> Position<3> for (T, T, T) {
    #[inline]
    fn position(&self) -> [f64; 3] {
        [self.0, self.1, self.2].position()
    }
}

#[cfg(feature = "mint")]
impl<T: Copy + Into<f64>> Position<2> for mint::Point2<T> {
    #[inline]
    fn position(&self) -> [f64; 2] {
        [self.x, self.y].position()
    }
}

#[cfg(feature = "mint")]
impl<T: Copy + Into<f64>> Position<3> for mint::Point3<T> {
    #[inline]
    fn position(&self) -> [f64; 3] {
        [self.x, self.y, self.z].position()
    }
}
