//! The options of a triangulation, and the choice of algorithm.

use std::borrow::Cow;

use dt2d::flips::Flips;
use dt3_planes::{PartialMesh, Shelling};
use dt3_twoplanes::hyperbolic;

use crate::higher::RowSink;
use crate::race;
use crate::{Algorithm, BuildError, Control, Effort, FlatSet, Mesh, PlaneSet, Point, Sink, Slabs, Streamed};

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
    planes: Option<&'a PlaneSet>,
    pub(crate) flats: Option<&'a FlatSet>,
    pub(crate) control: Control,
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
        Self { planes: Some(planes), ..self }
    }

    /// Above three dimensions, uses these flats of the points. Shelling needs them, and none are detected.
    #[must_use]
    pub fn flats(self, flats: &'a FlatSet) -> Self {
        Self { flats: Some(flats), ..self }
    }

    /// Limits and watches the build.
    #[must_use]
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// The Delaunay triangulation of `points`, of two to six coordinates.
    ///
    /// # Errors
    /// A point is not finite, the algorithm does not suit the points, or the control ended the build.
    pub fn mesh<P: Point>(&self, points: &[P]) -> Result<Outcome<P::Mesh>, BuildError> {
        P::mesh(self, points)
    }

    /// Hands the cells to `sink` as they are found, in memory that is linear in the points.
    ///
    /// # Errors
    /// Those of [`Delaunay::mesh`], the algorithm cannot stream, or the sink said to stop.
    pub fn stream(&self, points: &[[f64; 3]], sink: impl Sink) -> Result<Outcome<Streamed>, BuildError> {
        let found = self.find_planes(points, Effort::Quick)?;
        let (algorithm, planes) = (self.algorithm, found.as_ref().map_or(0, |planes| planes.len()));
        let (algorithm, result) = match (algorithm, found.as_deref().filter(|_| planes <= 2)) {
            (Algorithm::Incremental | Algorithm::Linear | Algorithm::Flips, _) => {
                return Err(algorithm.cannot("stream"));
            }
            (Algorithm::Auto | Algorithm::TwoPlanes, Some(two)) => {
                (Algorithm::TwoPlanes, dt3_twoplanes::stream(points, two, &self.control, sink)?)
            }
            (Algorithm::Hyperbolic, Some(two)) => {
                (algorithm, hyperbolic::stream(points, two, &self.control, sink)?)
            }
            (Algorithm::TwoPlanes | Algorithm::Hyperbolic, None) => {
                return Err(BuildError::NotOn("two planes"));
            }
            _ => (Algorithm::Shelling, Shelling::new(points, found.as_deref())?.stream(&self.control, sink)?),
        };
        Ok(Outcome { result, algorithm, planes })
    }

    /// The Delaunay cells of each pair of consecutive planes of a stack.
    ///
    /// # Errors
    /// Those of [`Delaunay::mesh`], or the points are not on parallel planes.
    pub fn slabs(&self, points: &[[f64; 3]]) -> Result<Outcome<Slabs>, BuildError> {
        self.by_slabs(points, |planes| dt3_twoplanes::slabs(points, planes, &self.control))
    }

    /// Hands the cells of [`Delaunay::slabs`] to `sink` as they are found, and also returns [`Slabs::starts`].
    ///
    /// # Errors
    /// Those of [`Delaunay::slabs`], or the sink said to stop.
    pub fn stream_slabs(
        &self,
        points: &[[f64; 3]],
        sink: impl Sink,
    ) -> Result<Outcome<(Streamed, Vec<usize>)>, BuildError> {
        self.by_slabs(points, |planes| dt3_twoplanes::stream_slabs(points, planes, &self.control, sink))
    }

    /// Runs a job that only the overlay can do.
    fn by_slabs<T>(
        &self,
        points: &[[f64; 3]],
        job: impl FnOnce(&PlaneSet) -> Result<T, BuildError>,
    ) -> Result<Outcome<T>, BuildError> {
        if !matches!(self.algorithm, Algorithm::Auto | Algorithm::TwoPlanes) {
            return Err(self.algorithm.cannot("work slab by slab"));
        }
        let planes =
            self.find_planes(points, Effort::Thorough)?.ok_or(BuildError::NotOn("parallel planes"))?;
        Ok(Outcome { result: job(&planes)?, algorithm: Algorithm::TwoPlanes, planes: planes.len() })
    }

    fn find_planes(
        &self,
        points: &[[f64; 3]],
        effort: Effort,
    ) -> Result<Option<Cow<'a, PlaneSet>>, BuildError> {
        Ok(match self.planes {
            Some(planes) => Some(Cow::Borrowed(planes)),
            None => PlaneSet::detect(points, effort)?.map(Cow::Owned),
        })
    }
}

/// What [`Point`] requires. It is not named outside the crate, so no other type can be one.
pub trait Dimension: Sized {
    /// The triangulation of such points.
    type Mesh;

    #[doc(hidden)]
    fn mesh(options: &Delaunay<'_>, points: &[Self]) -> Result<Outcome<Self::Mesh>, BuildError>;

    #[doc(hidden)]
    fn stream(
        options: &Delaunay<'_>,
        points: &[Self],
        sink: RowSink<'_>,
    ) -> Result<Outcome<Streamed>, BuildError>;
}

impl Dimension for [f64; 2] {
    type Mesh = Mesh<3>;

    fn mesh(options: &Delaunay<'_>, points: &[Self]) -> Result<Outcome<Mesh<3>>, BuildError> {
        let (algorithm, result) = match options.algorithm {
            Algorithm::Auto | Algorithm::Incremental => (Algorithm::Incremental, dt2d::mesh(points)?),
            Algorithm::Linear => (Algorithm::Linear, dt_linear::triangulate(points, &options.control)?),
            Algorithm::Flips => (Algorithm::Flips, flip(points, &options.control)?),
            other => {
                return Err(other.cannot("triangulate in two dimensions"));
            }
        };
        options.control.admit(result.cells.len() as u64)?;
        Ok(Outcome { result, algorithm, planes: 1 })
    }

    fn stream(options: &Delaunay<'_>, _: &[Self], _: RowSink<'_>) -> Result<Outcome<Streamed>, BuildError> {
        Err(options.algorithm.cannot("stream in two dimensions"))
    }
}

fn flip(points: &[[f64; 2]], control: &Control) -> Result<Mesh<3>, BuildError> {
    let mut flips = Flips::sweep(points)?;
    flips.run().step_by(1 << 18).try_for_each(|_| control.report(0, None))?;
    Ok(flips.into_mesh())
}

impl Dimension for [f64; 3] {
    type Mesh = Mesh<4>;

    fn stream(
        options: &Delaunay<'_>,
        points: &[Self],
        sink: RowSink<'_>,
    ) -> Result<Outcome<Streamed>, BuildError> {
        options.stream(points, |cell: [u32; 4]| sink(&cell))
    }

    fn mesh(options: &Delaunay<'_>, points: &[Self]) -> Result<Outcome<Mesh<4>>, BuildError> {
        let found = options.find_planes(points, Effort::Quick)?;
        let planes = found.as_ref().map_or(0, |planes| planes.len());
        let (found, control) = (found.as_deref(), &options.control);
        let (algorithm, result) = match (options.algorithm, found.filter(|_| planes <= 2)) {
            (Algorithm::Auto | Algorithm::TwoPlanes, Some(two)) => {
                (Algorithm::TwoPlanes, dt3_twoplanes::triangulate(points, two, control)?)
            }
            (Algorithm::Hyperbolic, Some(two)) => {
                (Algorithm::Hyperbolic, hyperbolic::triangulate(points, two, control)?)
            }
            (Algorithm::TwoPlanes | Algorithm::Hyperbolic, None) => {
                return Err(BuildError::NotOn("two planes"));
            }
            (other @ Algorithm::Flips, _) => {
                return Err(BuildError::Unsuited { algorithm: other.name(), job: "triangulate in space" });
            }
            (Algorithm::Auto, None) => race::insert_or_shell(points, found, control)?,
            (Algorithm::Shelling, _) => {
                (Algorithm::Shelling, PartialMesh::new(Shelling::new(points, found)?, control).finish()?)
            }
            (Algorithm::Incremental, _) => {
                (Algorithm::Incremental, dt3_incremental::triangulate(points, control)?)
            }
            (Algorithm::Linear, _) => (Algorithm::Linear, dt_linear::triangulate(points, control)?),
        };
        Ok(Outcome { result, algorithm, planes })
    }
}
