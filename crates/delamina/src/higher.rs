//! The choice of algorithm above three dimensions.

use crate::builder::Dimension;
use crate::{Algorithm, BuildError, Delaunay, Mesh, Outcome};

macro_rules! dimensions {
    ($($each:literal)*) => {$(
        impl Dimension for [f64; $each] {
            type Mesh = Mesh<{ $each + 1 }>;

            fn mesh(options: &Delaunay<'_>, points: &[Self]) -> Result<Outcome<Self::Mesh>, BuildError> {
                mesh(options, points)
            }
        }
    )*};
}

dimensions!(4 5 6);

fn mesh<const D: usize, const N: usize>(
    options: &Delaunay<'_>,
    points: &[[f64; D]],
) -> Result<Outcome<Mesh<N>>, BuildError> {
    let (algorithm, result) = match options.algorithm {
        Algorithm::Auto | Algorithm::Incremental => {
            (Algorithm::Incremental, dt_linear::insert(points, &options.control)?)
        }
        Algorithm::Linear => (Algorithm::Linear, dt_linear::triangulate(points, &options.control)?),
        other => {
            return Err(BuildError::Unsuited {
                algorithm: other.name(),
                job: "triangulate above three dimensions",
            });
        }
    };
    Ok(Outcome { result, algorithm, planes: 0 })
}
