//! Insertion, with shelling as its way out.
//!
//! Insertion is several times faster while the meshes on its way are no larger than its result. From inside, a mesh
//! that swells and will collapse looks just like one that is large for good. So once insertion has done more than
//! ordinary input needs, a shelling starts beside it, and gets a lesser share of the time. The first to end wins.
//! All of this goes by counts, so on one thread the choice is reproducible.

use std::ops::ControlFlow;

use dt3_incremental::Status;
use dt3_planes::{PartialMesh, Shelling};

use crate::{Algorithm, BuildError, Control, Mesh, PlaneSet};

/// The work and the cells, for each point, that insertion may reach alone. A uniform cloud needs 25 and 7.
const ORDINARY: [u64; 2] = [120, 32];
/// How much further work, or how many further cells, earn the shelling one cell.
const PRICE: [u64; 2] = [32, 12];

pub(crate) fn insert_or_shell(
    points: &[[f64; 3]],
    planes: Option<&PlaneSet>,
    control: &Control,
) -> Result<(Algorithm, Mesh), BuildError> {
    let start = || Shelling::new(points, planes).map(|shelling| PartialMesh::new(shelling, control));
    let (mut rival, mut ended) = (None, Ok(false));
    let inserted = dt3_incremental::triangulate_supervised(points, control, |status| {
        let cells = earned(status, points.len() as u64);
        if cells >= points.len() as u64 {
            ended = rival
                .get_or_insert_with(start)
                .as_mut()
                .map_err(|error| error.clone())
                .and_then(|rival| rival.grow_to(cells));
        }
        if ended == Ok(false) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    match (inserted, ended?) {
        // A mesh on the way may pass a limit that the result does not.
        (Err(BuildError::TooManyCells { .. } | BuildError::OutOfMemory), _) | (_, true) => {
            Ok((Algorithm::Shelling, rival.unwrap_or_else(start)?.finish()?))
        }
        (inserted, false) => Ok((Algorithm::Incremental, inserted?)),
    }
}

/// The cells that the shelling may have by now.
fn earned(status: Status, points: u64) -> u64 {
    let excess = |i: usize, count: u64| count.saturating_sub(ORDINARY[i] * points) / PRICE[i];
    excess(0, status.work).max(excess(1, status.cells as u64))
}
