//! The choice of algorithm in three dimensions.

use std::borrow::Cow;

use dt3_planes::Shelling;
use dt3_twoplanes::hyperbolic;

use crate::point::{Dimension, RowSink};
use crate::{
    Algorithm, BuildError, Delaunay, Effort, Mesh, Outcome, PlaneSet, Sink, Streamed, race,
};

impl Dimension for [f64; 3] {
    type Mesh = Mesh<4>;

    fn mesh(options: &Delaunay<'_>, points: &[Self]) -> Result<Outcome<Mesh<4>>, BuildError> {
        let found = find_planes(options, points, Effort::Quick)?;
        let found = found.as_deref();
        let control = &options.control;
        let chosen = options.chosen_in_space()?;
        let (algorithm, result) = match (chosen, to_overlay(chosen, found)?) {
            (named @ Algorithm::Hyperbolic, Some(two)) => {
                (named, hyperbolic::triangulate(points, two, control)?)
            }
            (_, Some(two)) => (
                Algorithm::TwoPlanes,
                dt3_twoplanes::triangulate(points, two, control)?,
            ),
            (Algorithm::Auto, _) => race::mesh(points, found, control)?,
            (named @ Algorithm::Shelling, _) => (
                named,
                Shelling::with_options(points, found, options.shelling)?.mesh(control)?,
            ),
            (named @ Algorithm::Incremental, _) => {
                (named, dt3_incremental::triangulate(points, control)?)
            }
            (named @ Algorithm::Linear, _) => (named, dt_linear::triangulate(points, control)?),
            (other, _) => return Err(other.cannot("triangulate in space")),
        };
        Ok(Outcome {
            result,
            algorithm,
            planes: found.map_or(0, PlaneSet::len),
        })
    }

    fn stream(
        options: &Delaunay<'_>,
        points: &[Self],
        sink: RowSink<'_>,
    ) -> Result<Outcome<Streamed>, BuildError> {
        stream(options, points, |cell: [u32; 4]| sink(&cell))
    }
}

pub(crate) fn stream(
    options: &Delaunay<'_>,
    points: &[[f64; 3]],
    sink: impl Sink,
) -> Result<Outcome<Streamed>, BuildError> {
    let found = find_planes(options, points, Effort::Quick)?;
    let found = found.as_deref();
    let control = &options.control;
    let chosen = options.chosen_in_space()?;
    let (algorithm, result) = match (chosen, to_overlay(chosen, found)?) {
        (named @ Algorithm::Hyperbolic, Some(two)) => {
            (named, hyperbolic::stream(points, two, control, sink)?)
        }
        (_, Some(two)) => (
            Algorithm::TwoPlanes,
            dt3_twoplanes::stream(points, two, control, sink)?,
        ),
        (Algorithm::Auto, _) => race::stream(points, found, control, sink)?,
        (Algorithm::Shelling, _) => (
            Algorithm::Shelling,
            Shelling::with_options(points, found, options.shelling)?.stream(control, sink)?,
        ),
        (other, _) => return Err(other.cannot("stream")),
    };
    Ok(Outcome {
        result,
        algorithm,
        planes: found.map_or(0, PlaneSet::len),
    })
}

/// Runs a job that only the overlay can do.
pub(crate) fn by_slabs<T>(
    options: &Delaunay<'_>,
    points: &[[f64; 3]],
    job: impl FnOnce(&PlaneSet) -> Result<T, BuildError>,
) -> Result<Outcome<T>, BuildError> {
    if !matches!(options.chosen()?, Algorithm::Auto | Algorithm::TwoPlanes) {
        return Err(options.algorithm.cannot("work slab by slab"));
    }
    let planes = find_planes(options, points, Effort::Thorough)?
        .ok_or(BuildError::NotOn("parallel planes"))?;
    Ok(Outcome {
        result: job(&planes)?,
        algorithm: Algorithm::TwoPlanes,
        planes: planes.len(),
    })
}

/// The planes to overlay, if `algorithm` is an overlay or chooses one.
fn to_overlay(
    algorithm: Algorithm,
    planes: Option<&PlaneSet>,
) -> Result<Option<&PlaneSet>, BuildError> {
    let two = planes.filter(|planes| planes.len() <= 2);
    match algorithm {
        Algorithm::Auto => Ok(two),
        Algorithm::TwoPlanes | Algorithm::Hyperbolic => {
            two.map(Some).ok_or(BuildError::NotOn("two planes"))
        }
        _ => Ok(None),
    }
}

fn find_planes<'a>(
    options: &Delaunay<'a>,
    points: &[[f64; 3]],
    effort: Effort,
) -> Result<Option<Cow<'a, PlaneSet>>, BuildError> {
    Ok(match options.planes {
        Some(planes) => Some(Cow::Borrowed(planes)),
        None => PlaneSet::detect(points, effort)?.map(Cow::Owned),
    })
}
