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
        mesh(options, points)
    }

    fn stream(
        options: &Delaunay<'_>,
        points: &[Self],
        sink: RowSink<'_>,
    ) -> Result<Outcome<Streamed>, BuildError> {
        stream(options, points, |cell: [u32; 4]| sink(&cell))
    }
}

fn mesh(options: &Delaunay<'_>, points: &[[f64; 3]]) -> Result<Outcome<Mesh<4>>, BuildError> {
    let planes = find_planes(options, points, Effort::Quick)?;
    let planes = planes.as_deref();
    let control = &options.control;
    let mut algorithm = choose(options, planes)?;
    let result = match algorithm {
        Algorithm::Auto => {
            let (winner, mesh) = race::mesh(points, planes, control)?;
            algorithm = winner;
            mesh
        }
        Algorithm::TwoPlanes => dt3_twoplanes::triangulate(points, two_planes(planes)?, control)?,
        Algorithm::Hyperbolic => hyperbolic::triangulate(points, two_planes(planes)?, control)?,
        Algorithm::Shelling => {
            Shelling::with_options(points, planes, options.shelling)?.mesh(control)?
        }
        Algorithm::Incremental => dt3_incremental::triangulate(points, control)?,
        Algorithm::Linear => dt_linear::triangulate(points, control)?,
        other => return Err(other.cannot("triangulate in space")),
    };
    Ok(Outcome {
        result,
        algorithm,
        planes: planes.map_or(0, PlaneSet::len),
    })
}

pub(crate) fn stream(
    options: &Delaunay<'_>,
    points: &[[f64; 3]],
    sink: impl Sink,
) -> Result<Outcome<Streamed>, BuildError> {
    let planes = find_planes(options, points, Effort::Quick)?;
    let planes = planes.as_deref();
    let control = &options.control;
    let mut algorithm = choose(options, planes)?;
    let result = match algorithm {
        Algorithm::Auto => {
            let (winner, streamed) = race::stream(points, planes, control, sink)?;
            algorithm = winner;
            streamed
        }
        Algorithm::TwoPlanes => dt3_twoplanes::stream(points, two_planes(planes)?, control, sink)?,
        Algorithm::Hyperbolic => hyperbolic::stream(points, two_planes(planes)?, control, sink)?,
        Algorithm::Shelling => {
            Shelling::with_options(points, planes, options.shelling)?.stream(control, sink)?
        }
        other => return Err(other.cannot("stream")),
    };
    Ok(Outcome {
        result,
        algorithm,
        planes: planes.map_or(0, PlaneSet::len),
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

/// The algorithm to run. [`Algorithm::Auto`] becomes the overlay if the points are on two planes,
/// and otherwise stands for the [race].
fn choose(options: &Delaunay<'_>, planes: Option<&PlaneSet>) -> Result<Algorithm, BuildError> {
    match options.chosen_in_space()? {
        Algorithm::Auto if two_planes(planes).is_ok() => Ok(Algorithm::TwoPlanes),
        other => Ok(other),
    }
}

/// The planes, if they are few enough to overlay.
fn two_planes(planes: Option<&PlaneSet>) -> Result<&PlaneSet, BuildError> {
    match planes {
        Some(planes) if planes.len() <= 2 => Ok(planes),
        _ => Err(BuildError::NotOn("two planes")),
    }
}

/// The planes that the options give, or else those that are detected.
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
