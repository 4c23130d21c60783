//! Restricted Delaunay refinement.
//!
//! A Delaunay cell has the material of its circumcentre, and the facets between materials are the
//! surface. Points are added, in `rounds`, until
//!
//! 1. the surface is fine enough (`facets`),
//! 2. it agrees with the seeds and the probes (`seeds`),
//! 3. the cells behind it are well shaped (`cells`), and
//! 4. it is a manifold (`pinches`).
//!
//! Last, the parts and cavities that are too small to keep are removed (`specks`).

mod cells;
mod facets;
mod insertion;
mod pinches;
mod queue;
mod refiner;
mod rounds;
mod seeds;
mod specks;

use bowyer_watson::Complex;
use simplex_mesh::{BuildError, Control};

use self::refiner::Refiner;
use self::seeds::Witness;
use crate::goal::Goal;
use crate::tetrahedra::Tetrahedra;
use crate::{LostPart, RefineError};

/// Specks are looked for at most so many times. The repairs after their removal seldom make
/// another.
const SWEEPS: usize = 3;

/// The mesh as refinement leaves it.
pub(crate) struct Refined {
    pub(crate) tetrahedra: Tetrahedra<Complex>,
    pub(crate) lost: Vec<LostPart>,
}

pub(crate) fn run(goal: &Goal<'_>, control: &Control) -> Result<Refined, RefineError> {
    let mut seeds = Witness::all(goal.oracle.domain.seeds(), goal.spacing, goal)?;
    let mut probes = Witness::all(goal.oracle.domain.probes(), goal.tolerance, goal)?;
    let mut refiner = Refiner::new(goal, control)?;

    // Most facets of the first rounds do not last, so the costly tests are switched on only when
    // all facets pass the cheap ones.
    refiner.satisfy(&mut seeds)?;
    refiner.is_thorough = true;
    refiner.check_facets(refiner.mesh.interface().collect())?;
    refiner.refine_facets()?;

    // Each step may undo a little of what the others did, so repeat until nothing changes.
    loop {
        let before = refiner.changes;
        refiner.satisfy(&mut seeds)?;
        refiner.refine_cells()?;
        // By now few cells will go, so few probes will have to be located twice.
        refiner.satisfy(&mut probes)?;
        refiner.refine_cells()?;
        refiner.mend_pinches()?;
        if refiner.changes == before {
            break;
        }
    }

    let lost = sweep_specks(&mut refiner, &mut seeds)?;
    let tetrahedra = refiner.into_tetrahedra();
    Ok(Refined { tetrahedra, lost })
}

/// Removes the specks and repairs the mesh around them. Lists all that is missing from the mesh.
///
/// The witnesses are not satisfied again, since they would bring the specks back.
fn sweep_specks(
    refiner: &mut Refiner<'_>,
    seeds: &mut [Witness],
) -> Result<Vec<LostPart>, BuildError> {
    let mut lost = Vec::new();
    let mut lost_seeds = refiner.lost(seeds)?;
    for _ in 0..SWEEPS {
        let before = refiner.changes;
        lost.extend(refiner.remove_specks(seeds));
        if refiner.changes == before {
            break;
        }
        refiner.refine_cells()?;
        refiner.mend_pinches()?;
        lost_seeds = refiner.lost(seeds)?;
    }
    lost.extend(lost_seeds);
    Ok(lost)
}
