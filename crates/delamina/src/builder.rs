//! The options of a triangulation, and what can be asked with them.

use crate::{
    Algorithm, BuildError, Control, FlatSet, PlaneSet, Point, Queries, Sink, Slabs, Streamed,
    StreamedSlabs, space,
};

/// How to triangulate.
///
/// ```
/// use delamina::{Algorithm, Control, Delaunay};
///
/// let cube: Vec<[f64; 3]> = (0..8).map(|i| [i & 1, i >> 1 & 1, i >> 2].map(f64::from)).collect();
/// let outcome = Delaunay::new().control(Control::default().max_cells(100)).mesh(&cube)?;
/// assert_eq!((outcome.algorithm, outcome.planes), (Algorithm::TwoPlanes, 2));
/// # Ok::<(), delamina::BuildError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Delaunay<'a> {
    pub(crate) algorithm: Algorithm,
    pub(crate) planes: Option<&'a PlaneSet>,
    pub(crate) flats: Option<&'a FlatSet>,
    pub(crate) control: Control,
    pub(crate) shelling: dt3_planes::Options,
}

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

impl<'a> Delaunay<'a> {
    /// Detects the planes, chooses the algorithm, and has no limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs `algorithm`, or fails with the reason why it cannot run.
    #[must_use]
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Uses these planes of the points, and detects none.
    #[must_use]
    pub fn planes(self, planes: &'a PlaneSet) -> Self {
        Self {
            planes: Some(planes),
            ..self
        }
    }

    /// Above three dimensions, uses these flats of the points. Shelling needs them, and none are
    /// detected.
    #[must_use]
    pub fn flats(self, flats: &'a FlatSet) -> Self {
        Self {
            flats: Some(flats),
            ..self
        }
    }

    /// Shells from `place`, in space, so that the cells near it come first. A place outside the
    /// hull stands for the point nearest to it. [`Algorithm::Auto`] then means
    /// [`Algorithm::Shelling`], and any other is an error.
    #[must_use]
    pub fn observer(mut self, place: [f64; 3]) -> Self {
        self.shelling.observer = Some(place);
        self
    }

    /// Chooses how a shelling in space finds its cells. [`Queries::Paper`] asks for shelling, as an
    /// observer does.
    #[must_use]
    pub fn queries(mut self, queries: Queries) -> Self {
        self.shelling.queries = queries;
        self
    }

    /// The algorithm, once the options of shelling have had their say.
    pub(crate) fn chosen_in_space(&self) -> Result<Algorithm, BuildError> {
        match self.algorithm {
            named if self.shelling == dt3_planes::Options::default() => Ok(named),
            Algorithm::Auto | Algorithm::Shelling => Ok(Algorithm::Shelling),
            other => Err(other.cannot("take an observer or queries")),
        }
    }

    /// The algorithm for slabs or for other dimensions, where the options of shelling do not hold.
    pub(crate) fn chosen(&self) -> Result<Algorithm, BuildError> {
        self.chosen_in_space()?;
        if self.shelling == dt3_planes::Options::default() {
            Ok(self.algorithm)
        } else {
            Err(Algorithm::Shelling
                .cannot("take an observer or queries for slabs, or in other than three dimensions"))
        }
    }

    /// Limits and watches the build.
    #[must_use]
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// The Delaunay triangulation of `points`, of two to six coordinates.
    ///
    /// # Errors
    /// A point is not finite, the algorithm does not suit the points, or the control ended the
    /// build.
    pub fn mesh<P: Point>(&self, points: &[P]) -> Result<Outcome<P::Mesh>, BuildError> {
        P::mesh(self, points)
    }

    /// Hands the cells to `sink` as they are found, in memory that is linear in the points.
    ///
    /// [`Algorithm::Auto`] holds the whole mesh first if that has at most 32 cells a point, or four
    /// million in all, since that is several times faster. [`Algorithm::Shelling`] holds none, and
    /// gives its cells in the order of a shelling.
    ///
    /// # Errors
    /// Those of [`Delaunay::mesh`], the algorithm cannot stream, or the sink said to stop.
    pub fn stream(
        &self,
        points: &[[f64; 3]],
        sink: impl Sink,
    ) -> Result<Outcome<Streamed>, BuildError> {
        space::stream(self, points, sink)
    }

    /// The Delaunay cells of each pair of consecutive planes of a stack.
    ///
    /// # Errors
    /// Those of [`Delaunay::mesh`], or the points are not on parallel planes.
    pub fn slabs(&self, points: &[[f64; 3]]) -> Result<Outcome<Slabs>, BuildError> {
        space::by_slabs(self, points, |planes| {
            dt3_twoplanes::slabs(points, planes, &self.control)
        })
    }

    /// Hands the cells of [`Delaunay::slabs`] to `sink` as they are found.
    ///
    /// # Errors
    /// Those of [`Delaunay::slabs`], or the sink said to stop.
    pub fn stream_slabs(
        &self,
        points: &[[f64; 3]],
        sink: impl Sink,
    ) -> Result<Outcome<StreamedSlabs>, BuildError> {
        space::by_slabs(self, points, |planes| {
            dt3_twoplanes::stream_slabs(points, planes, &self.control, sink)
        })
    }
}
