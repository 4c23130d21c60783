//! The public methods of [`Delaunay`]: those that set an option, and those that start a build.

use crate::{
    Algorithm, BuildError, Control, Delaunay, FlatSet, Outcome, PlaneSet, Point, Queries, Sink,
    Slabs, Streamed, StreamedSlabs, space,
};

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
