//! The budget for a least angle that cannot be promised.
//!
//! Above [`SURE_ANGLE`], new sides can be shorter than the old ones, and the mesh may grow without
//! end. Such an angle gets a multiple of the vertices that the sure one takes. If that is not
//! enough, lower angles are tried by bisection.

use crate::RefineError;
use crate::domain::Domain;
use crate::mesher::Mesher;
use crate::options::RefineOptions;
use crate::progress::{DomainProgress, Progress};

/// The greatest angle, in degrees, that is always pursued to the end.
const SURE_ANGLE: f64 = 30.0;

/// The budget is `MULTIPLE` times the vertices at the sure angle, plus `ALLOWANCE`.
const MULTIPLE: usize = 10;
const ALLOWANCE: usize = 1000;

/// Angles closer than so many degrees are not told apart.
const STEP: f64 = 0.5;

/// Refines `domain` to the angle of the `options`, or to the greatest below it that the budget
/// allows.
pub(crate) fn refine<'a>(
    domain: &'a Domain,
    areas: &[f64],
    options: &'a RefineOptions,
    progress: &Progress<'_>,
) -> Result<Mesher<'a>, RefineError> {
    let mut attempts = Attempts {
        domain,
        areas,
        options,
        progress: DomainProgress::new(progress),
    };
    let wanted = options.min_angle;
    let is_sure = wanted <= SURE_ANGLE;
    let given = domain.names.len();

    // The sure angle would take the given vertices and about those that are added for size. So this
    // first attempt has a budget without a run at the sure angle.
    let is_too_costly = |mesher: &Mesher<'_>| {
        !is_sure && mesher.added() > budget_for(given + mesher.added_for_size())
    };
    let mut mesher = match attempts.run(wanted, is_too_costly)? {
        Some(mesher) => mesher,
        None => attempts.bisect(wanted)?,
    };
    mesher.smooth(&mut attempts.progress)?;
    Ok(mesher)
}

/// The most vertices that may be added, where the mesh at the sure angle has so many `vertices`.
fn budget_for(vertices: usize) -> usize {
    MULTIPLE * vertices + ALLOWANCE
}

/// What all attempts at one domain share.
struct Attempts<'a, 'p> {
    domain: &'a Domain,
    areas: &'p [f64],
    options: &'a RefineOptions,
    progress: DomainProgress<'p>,
}

impl<'a> Attempts<'a, '_> {
    /// The domain refined to so many `degrees`, unless that `is_too_costly`.
    fn run(
        &mut self,
        degrees: f64,
        is_too_costly: impl Fn(&Mesher<'_>) -> bool,
    ) -> Result<Option<Mesher<'a>>, RefineError> {
        let mut mesher = Mesher::new(self.domain, self.areas, self.options, degrees);
        let is_finished = mesher.run(&mut self.progress, &is_too_costly)?;
        Ok(is_finished.then_some(mesher))
    }

    /// The domain refined to the greatest angle up to `wanted` that is found to keep the budget.
    fn bisect(&mut self, wanted: f64) -> Result<Mesher<'a>, RefineError> {
        let mut best = self.run(SURE_ANGLE, |_| false)?.expect("it has no budget");
        let budget = budget_for(self.domain.names.len() + best.added());

        // The wanted angle comes first, since the true budget may be more than the estimated one.
        let mut degrees = wanted;
        let mut failed = wanted;
        while failed - best.degrees() > STEP || degrees == wanted {
            match self.run(degrees, |mesher| mesher.added() > budget)? {
                Some(mesher) => best = mesher,
                None => failed = degrees,
            }
            if best.degrees() == wanted {
                break;
            }
            // Rounded down to a tenth of a degree.
            degrees = (best.degrees().midpoint(failed) * 10.0).floor() / 10.0;
        }
        Ok(best)
    }
}
