//! Keeping a refinement within its means: the limit on the triangles, and the budget for an angle
//! that cannot be promised.
//!
//! Above [`Refinement::SURE_ANGLE`], new sides can be shorter than the old ones, and the mesh may
//! grow until it is full. Such an angle gets a multiple of the vertices that the sure one takes. If
//! that is not enough, lower ones are tried.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use simplex_mesh::{BuildError, Control, ensure_memory};

use crate::domain::Domain;
use crate::mesher::Mesher;
use crate::{RefineError, Refinement};

/// The budget is so many times the vertices at the sure angle, and so many more.
const MULTIPLE: usize = 10;
const ALLOWANCE: usize = 1000;

/// Angles closer than so many degrees are not told apart.
const STEP: f64 = 0.5;

/// The most bytes for each added vertex: for the triangles, the queue, and the arrays of the
/// result.
const VERTEX_BYTES: usize = 320;

/// The triangles of all domains, as their threads count them.
pub(crate) struct Progress<'a> {
    control: &'a Control,
    cells: AtomicU64,
    /// About how many there will be, if a bound on the area tells.
    expected: Option<f64>,
}

impl<'a> Progress<'a> {
    /// For a coarse mesh of so many `cells`, whose areas call for at least `needed`.
    pub(crate) fn new(control: &'a Control, cells: usize, needed: f64) -> Result<Self, BuildError> {
        control.admit(needed as u64)?;
        ensure_memory(VERTEX_BYTES * (needed as usize / 2))?;
        let expected = (needed > cells as f64).then_some(1.25 * needed);
        Ok(Self {
            control,
            cells: AtomicU64::new(cells as u64),
            expected,
        })
    }
}

/// One domain's part in the [`Progress`].
pub(crate) struct Tally<'a> {
    progress: &'a Progress<'a>,
    /// The vertices that have been counted, and those for which the memory has been asked.
    counted: usize,
    granted: usize,
}

impl Tally<'_> {
    /// Notes that the domain now has so many `added` vertices.
    pub(crate) fn report(&mut self, added: usize) -> Result<(), BuildError> {
        if added > self.granted {
            self.granted = 2 * added;
            ensure_memory(VERTEX_BYTES * added)?;
        }
        // A vertex brings at least one triangle. A new try starts from none, so the change can be
        // negative.
        let change = (added as u64).wrapping_sub(self.counted as u64);
        let cells = self
            .progress
            .cells
            .fetch_add(change, Relaxed)
            .wrapping_add(change);
        self.counted = added;
        let done = self
            .progress
            .expected
            .map(|expected| (2.0 * cells as f64 / expected).min(1.0));
        self.progress.control.report(cells, done)
    }
}

/// Refines `domain` to the angle of the `options`, or to the greatest below it that the budget
/// allows.
pub(crate) fn refine<'a>(
    domain: &'a Domain,
    areas: &[f64],
    options: &'a Refinement,
    progress: &Progress<'_>,
) -> Result<Mesher<'a>, RefineError> {
    let mut tally = Tally {
        progress,
        counted: 0,
        granted: 0,
    };
    let mut attempt = |degrees: f64, is_too_costly: &dyn Fn(&Mesher<'_>) -> bool| {
        let mut mesher = Mesher::new(domain, areas, options, degrees);
        Ok::<_, RefineError>(mesher.run(&mut tally, is_too_costly)?.then_some(mesher))
    };
    let wanted = options.min_angle;
    let is_sure = wanted <= Refinement::SURE_ANGLE;
    let given = domain.names.len();
    let budget_for = |vertices: usize| MULTIPLE * vertices + ALLOWANCE;

    // The sure angle would take the given vertices and about those for size, so this first try
    // needs no other to compare with.
    let first = attempt(wanted, &|mesher| {
        !is_sure && mesher.added() > budget_for(given + mesher.added_for_size())
    })?;
    let mut best = match first {
        Some(mesher) => mesher,
        None => {
            let mut best = attempt(Refinement::SURE_ANGLE, &|_| false)?.expect("it has no budget");
            let budget = budget_for(given + best.added());
            let mut degrees = wanted;
            let mut failed = wanted;
            while failed - best.degrees() > STEP || degrees == wanted {
                match attempt(degrees, &|mesher| mesher.added() > budget)? {
                    Some(mesher) => best = mesher,
                    None => failed = degrees,
                }
                if best.degrees() == wanted {
                    break;
                }
                degrees = (best.degrees().midpoint(failed) * 10.0).floor() / 10.0;
            }
            best
        }
    };
    best.smooth(&mut tally)?;
    Ok(best)
}
