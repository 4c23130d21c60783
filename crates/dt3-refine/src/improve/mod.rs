//! What follows refinement: the surface is fitted to the domain's (`fit`), and slivers are removed
//! (`slivers`) by `flips`, `smoothing`, and the `collapse` and `split` of edges.
//!
//! The mesh stops being Delaunay here. Every change replaces cells by positive ones with the same
//! outer facets, or moves a vertex so that its cells stay positive, and exact signs decide that. So
//! the surfaces still cannot cross.

mod collapse;
mod fit;
mod flips;
mod improver;
mod renumber;
mod replace;
mod slivers;
mod smoothing;
mod split;

use bowyer_watson::Complex;
use simplex_mesh::{BuildError, Control};

use self::improver::{Effort, Improver};
use crate::goal::{Goal, Kind};
use crate::tetrahedra::Tetrahedra;

pub(crate) fn run(
    mesh: Tetrahedra<Complex>,
    goal: &Goal<'_>,
    control: &Control,
) -> Result<Tetrahedra<Complex>, BuildError> {
    let mut improver = Improver {
        mesh: renumber::along_a_curve(&mesh),
        goal,
        control,
        effort: Effort::Gentle,
        free: Vec::new(),
        changed: Vec::new(),
    };
    drop(mesh);

    improver.fit()?;
    if goal.kind == Kind::Solid {
        improver.remove_slivers()?;
    }
    Ok(improver.mesh)
}
