//! Tells missing planes from uneven spacing.

/// How many times the spacing nearby a step may be. One missing plane is bridged, and two are not.
const STRETCH: f64 = 2.5;

/// For each of the `steps` between neighbouring planes, whether they are joined.
///
/// The spacing on one side of a step is the lesser of the next two steps, since one of those may be a gap too.
/// The spacing nearby is that of the wider side, or the lesser of the two steps around it if that is more. So three
/// like steps in a row are a change of spacing. A lone step has `spacing`.
pub(crate) fn joined(steps: &[f64], max_gap: Option<f64>, spacing: Option<f64>) -> Vec<bool> {
    let least = |side: &[f64]| side.iter().copied().reduce(f64::min);
    let limit = |at: usize| {
        let sides = [&steps[at.saturating_sub(2)..at], &steps[at + 1..steps.len().min(at + 3)]];
        let around = sides[0].last().zip(sides[1].first()).map(|(before, after)| before.min(*after));
        let nearby = sides.into_iter().filter_map(least).chain(around).reduce(f64::max).or(spacing);
        nearby.map_or(f64::INFINITY, |nearby| STRETCH * nearby)
    };
    // A step that was written as exactly `max_gap` has since been rounded.
    let slack = |max_gap: f64| max_gap * 1.001;
    (0..steps.len()).map(|at| steps[at] <= max_gap.map_or_else(|| limit(at), slack)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(steps: &[f64], max_gap: Option<f64>, spacing: Option<f64>, gaps: &[usize]) {
        let joined = joined(steps, max_gap, spacing);
        assert_eq!((0..steps.len()).filter(|&at| !joined[at]).collect::<Vec<_>>(), gaps);
    }

    #[test]
    fn two_missing_planes_are_a_gap() {
        check(&[1.0, 2.0, 1.0, 1.0, 3.0, 1.0], None, None, &[4]);
        check(&[9.0, 1.0, 1.0, 9.0, 9.0, 1.0], None, None, &[0, 3, 4]);
    }

    #[test]
    fn a_change_of_spacing_is_none() {
        check(&[1.0, 1.0, 1.0, 5.0, 5.0, 5.0, 1.0, 1.0], None, None, &[]);
    }

    #[test]
    fn a_lone_step_is_judged_by_the_given_spacing() {
        check(&[9.0], None, None, &[]);
        check(&[9.0], None, Some(3.0), &[0]);
    }

    #[test]
    fn the_greatest_gap_overrides() {
        check(&[1.0, 0.1 + 8.9000001, 1.0, 9.1], Some(9.0), None, &[3]);
    }
}
