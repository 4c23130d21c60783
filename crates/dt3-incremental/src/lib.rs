#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

use std::ops::ControlFlow;

use bowyer_watson::Halt;
#[doc(hidden)]
pub use bowyer_watson::Status;
pub use simplex_mesh::{BuildError, Control, Duplicate, InputError, Mesh, RIM};
use site_order::Sites;

/// Triangulates `points`. Output indices refer to that slice.
///
/// # Errors
/// A point is not finite, or `control` ended the build. Its limit on cells also ends a build that
/// holds more than that on the way, even if the result would have had fewer.
pub fn triangulate(points: &[[f64; 3]], control: &Control) -> Result<Mesh, BuildError> {
    triangulate_supervised(points, control, |_| ControlFlow::Continue(()))
}

/// [`triangulate`], showing its counts to `supervise` every few milliseconds.
///
/// # Errors
/// Those of [`triangulate`], or `supervise` said to stop.
#[doc(hidden)]
pub fn triangulate_supervised(
    points: &[[f64; 3]],
    control: &Control,
    mut supervise: impl FnMut(Status) -> ControlFlow<()>,
) -> Result<Mesh, BuildError> {
    let control = control.for_mesh();
    let Sites { order, duplicates } = Sites::of(points)?;

    // The insertion learns only that it must stop. The control's reason is kept here.
    let mut last_report = Ok(());
    let review = |status: Status| {
        // The hull has fewer than two facets a site, each with a cell of the ghost. So at least
        // this many cells are finite.
        let finite = status.cells.saturating_sub(2 * status.inserted) as u64;
        let progress = status.inserted as f64 / order.len() as f64;
        last_report = control.report(finite, Some(progress));
        if last_report.is_ok() {
            supervise(status)
        } else {
            ControlFlow::Break(())
        }
    };

    let mut mesh = Mesh::default();
    match bowyer_watson::tetrahedra(order.len(), |i| points[order[i] as usize], review) {
        Ok(complex) => {
            mesh.dimension = 3;
            mesh.work = complex.status.work;
            [mesh.cells, mesh.neighbours] = complex.into_finite(&order);
        }
        Err(Halt::Flat(dimension)) => mesh.dimension = dimension,
        Err(Halt::Full) => return Err(BuildError::OutOfMemory),
        Err(Halt::Unfit) => unreachable!("the points were checked"),
        Err(Halt::Stopped) => {
            // If the control had no objection, it was `supervise` that said to stop.
            last_report?;
            return Err(BuildError::Stopped);
        }
    }
    mesh.duplicates = duplicates;
    control.admit(mesh.cells.len() as u64)?;
    Ok(mesh)
}
