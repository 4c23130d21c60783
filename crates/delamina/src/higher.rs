//! The choice of algorithm above three dimensions.

use dt_flats::Shelling;

use crate::point::{Dimension, RowSink};
use crate::{Algorithm, BuildError, Delaunay, Mesh, Outcome, Streamed};

/// Implements [`Dimension`] for each number of coordinates. One generic `impl` could not name
/// `D + 1`, the corners of a cell.
macro_rules! dimensions {
    ($($each:literal)*) => {$(
        impl Dimension for [f64; $each] {
            type Mesh = Mesh<{ $each + 1 }>;

            fn mesh(
                options: &Delaunay<'_>,
                points: &[Self],
            ) -> Result<Outcome<Self::Mesh>, BuildError> {
                mesh(options, points)
            }

            fn stream(
                options: &Delaunay<'_>,
                points: &[Self],
                sink: RowSink<'_>,
            ) -> Result<Outcome<Streamed>, BuildError> {
                stream::<$each, { $each + 1 }>(options, points, sink)
            }
        }
    )*};
}

dimensions!(4 5 6);

fn mesh<const D: usize, const N: usize>(
    options: &Delaunay<'_>,
    points: &[[f64; D]],
) -> Result<Outcome<Mesh<N>>, BuildError> {
    let control = &options.control;
    let algorithm = match options.chosen()? {
        Algorithm::Auto => Algorithm::Incremental,
        named => named,
    };
    let result = match algorithm {
        Algorithm::Incremental => dt_linear::insert(points, control)?,
        Algorithm::Linear => dt_linear::triangulate(points, control)?,
        Algorithm::Shelling => shelling(options, points)?.mesh(control)?,
        other => return Err(other.cannot("triangulate above three dimensions")),
    };
    Ok(Outcome {
        result,
        algorithm,
        planes: flat_count(options),
    })
}

fn stream<const D: usize, const N: usize>(
    options: &Delaunay<'_>,
    points: &[[f64; D]],
    sink: RowSink<'_>,
) -> Result<Outcome<Streamed>, BuildError> {
    if !matches!(options.chosen()?, Algorithm::Auto | Algorithm::Shelling) {
        return Err(options.algorithm.cannot("stream above three dimensions"));
    }
    let result = shelling::<D, N>(options, points)?.stream(&options.control, |cell| sink(&cell))?;
    Ok(Outcome {
        result,
        algorithm: Algorithm::Shelling,
        planes: flat_count(options),
    })
}

fn shelling<const D: usize, const N: usize>(
    options: &Delaunay<'_>,
    points: &[[f64; D]],
) -> Result<Shelling<D, N>, BuildError> {
    let Some(flats) = options.flats else {
        let job = "run above three dimensions without the flat of each point";
        return Err(Algorithm::Shelling.cannot(job));
    };
    Shelling::new(points, flats)
}

fn flat_count(options: &Delaunay<'_>) -> usize {
    options.flats.map_or(0, |flats| flats.dimensions().len())
}
