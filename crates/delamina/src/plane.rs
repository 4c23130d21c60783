//! The choice of algorithm in two dimensions.

use dt2d::flips::Flips;
use simplex_mesh::ensure_memory;

use crate::point::{Dimension, RowSink};
use crate::{Algorithm, BuildError, Control, Delaunay, Mesh, Outcome, Streamed};

/// The most bytes for each point that these algorithms hold at once. The test `memory` checks
/// both.
const FLIP_BYTES: usize = 320;
const LINEAR_BYTES: usize = 400;
/// The flips between two reports to the control.
const FLIPS_PER_REPORT: usize = 1 << 18;

impl Dimension for [f64; 2] {
    type Mesh = Mesh<3>;

    fn mesh(options: &Delaunay<'_>, points: &[Self]) -> Result<Outcome<Mesh<3>>, BuildError> {
        let control = &options.control;
        let algorithm = match options.chosen()? {
            Algorithm::Auto => Algorithm::Incremental,
            named => named,
        };
        let result = match algorithm {
            Algorithm::Incremental => dt2d::mesh_with(points, control)?,
            Algorithm::Linear => {
                ensure_memory(LINEAR_BYTES * points.len())?;
                dt_linear::triangulate(points, control)?
            }
            Algorithm::Flips => flip(points, control)?,
            other => return Err(other.cannot("triangulate in two dimensions")),
        };
        control.admit(result.cells.len() as u64)?;
        Ok(Outcome {
            result,
            algorithm,
            planes: 1,
        })
    }

    fn stream(
        options: &Delaunay<'_>,
        _: &[Self],
        _: RowSink<'_>,
    ) -> Result<Outcome<Streamed>, BuildError> {
        Err(options.algorithm.cannot("stream in two dimensions"))
    }
}

fn flip(points: &[[f64; 2]], control: &Control) -> Result<Mesh<3>, BuildError> {
    ensure_memory(FLIP_BYTES * points.len())?;
    let mut flips = Flips::sweep(points)?;
    // No flip changes the number of triangles.
    control.report(flips.triangle_count() as u64, None)?;
    for _ in flips.run().step_by(FLIPS_PER_REPORT) {
        control.report(0, None)?;
    }
    Ok(flips.into_mesh())
}
