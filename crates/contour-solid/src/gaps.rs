//! Decides which steps between a structure's planes are gaps, to be left empty.
//!
//! A long step may be a gap, a change in the thickness of the slices, or the habit of drawing on
//! every few slices. The first rule that applies decides:
//!
//! 1. If the caller gave a greatest gap, a step is joined if it is no longer than that.
//! 2. A step over two or more known slices is joined only if such steps are the structure's habit.
//! 3. Any other step is joined unless it is far longer than the steps around it.

use geom_predicates::vector::median;

/// How many times the spacing a step may be. One missing plane is bridged, and two are not.
pub const STRETCH: f64 = 2.5;

/// Steps that differ by less than this share are alike.
const ALIKE: f64 = 0.1;

/// What lies between two neighbouring planes of a structure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span {
    pub(crate) length: f64,
    /// How many slices are known to be there, and to have none of its contours.
    pub(crate) skipped: usize,
    pub(crate) is_joined: bool,
}

/// What is known beside the structure's own planes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Evidence<'a> {
    /// The ascending positions of the file's other slices.
    pub(crate) slices: &'a [f64],
    pub(crate) declared_spacing: Option<f64>,
    /// The spacing, for a step that has no other beside it.
    pub(crate) usual_spacing: Option<f64>,
    pub(crate) max_gap: Option<f64>,
}

/// The spans between planes at the ascending `positions`.
pub(crate) fn spans(positions: &[f64], evidence: Evidence<'_>) -> Vec<Span> {
    let mut slices = [positions, evidence.slices].concat();
    slices.sort_by(f64::total_cmp);
    let slice_steps = differences(&slices);
    let steps = differences(positions);
    let stride = stride(&steps);

    let span = |at: usize| {
        let length = steps[at];
        let first = slices.partition_point(|&slice| slice < positions[at]);
        let last = slices.partition_point(|&slice| slice < positions[at + 1]);

        // How many slices the step advances by: as seen in the file, and as its header implies.
        let seen = last - first;
        let declared = evidence
            .declared_spacing
            .map_or(0, |spacing| (length / spacing).round() as usize);
        let skipped = seen.max(declared).saturating_sub(1);
        let is_joined = match evidence.max_gap {
            // A step that was written as exactly `max_gap` has since been rounded.
            Some(max_gap) => length <= max_gap * 1.001,
            None if skipped >= 2 => {
                stride.is_some_and(|stride| length <= STRETCH * stride) || is_in_a_run(&steps, at)
            }
            // The slices themselves may have a gap.
            None => {
                (first..last).all(|step| is_ordinary(&slice_steps, step, evidence.usual_spacing))
            }
        };
        Span {
            length,
            skipped,
            is_joined,
        }
    };
    (0..steps.len()).map(span).collect()
}

/// Whether a step of `length` is no gap beside one of `spacing`.
pub(crate) fn is_within_stretch(length: f64, spacing: f64) -> bool {
    length <= STRETCH * spacing
}

fn differences(positions: &[f64]) -> Vec<f64> {
    positions
        .array_windows()
        .map(|[before, after]| after - before)
        .collect()
}

fn are_alike(a: f64, b: f64) -> bool {
    (a - b).abs() <= ALIKE * a.max(b)
}

/// The step of a structure that was drawn evenly: the median, if at least two thirds of the steps,
/// and at least two, are like it.
fn stride(steps: &[f64]) -> Option<f64> {
    let middle = median(steps.to_vec())?;
    let count = steps
        .iter()
        .filter(|&&step| are_alike(step, middle))
        .count();
    (count >= 2 && 3 * count >= 2 * steps.len()).then_some(middle)
}

/// Whether the step `at` is one of three like steps in a row.
fn is_in_a_run(steps: &[f64], at: usize) -> bool {
    let near = &steps[at.saturating_sub(2)..steps.len().min(at + 3)];
    near.array_windows::<3>()
        .any(|run| run.iter().all(|&step| are_alike(step, steps[at])))
}

/// Whether the step `at` is no gap among its neighbours. A lone step is judged by `spacing`.
///
/// The spacing on one side of a step is the lesser of the next two steps, since one of those may be
/// a gap too. The spacing nearby is that of the wider side, or the lesser of the two steps around
/// it if that is more. So three like steps in a row are a change of thickness, and so are two at an
/// end.
fn is_ordinary(steps: &[f64], at: usize, spacing: Option<f64>) -> bool {
    let before = &steps[at.saturating_sub(2)..at];
    let after = &steps[at + 1..steps.len().min(at + 3)];
    let least = |side: &[f64]| side.iter().copied().reduce(f64::min);
    let adjacent = match (before.last(), after.first()) {
        (Some(&last), Some(&next)) => Some(last.min(next)),
        (Some(&only), None) | (None, Some(&only)) if are_alike(only, steps[at]) => Some(only),
        _ => None,
    };

    let estimates = [least(before), least(after), adjacent];
    let widest = estimates.into_iter().flatten().reduce(f64::max);
    match widest.or(spacing) {
        Some(nearby) => is_within_stretch(steps[at], nearby),
        None => true,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(positions: &[i32], evidence: Evidence<'_>, gaps: &[usize]) {
        let positions: Vec<_> = positions.iter().copied().map(f64::from).collect();
        let spans = spans(&positions, evidence);
        let found: Vec<_> = (0..spans.len())
            .filter(|&at| !spans[at].is_joined)
            .collect();
        assert_eq!(found, gaps);
    }

    /// Every whole number up to 40 that is not among `positions`.
    fn others(positions: &[i32]) -> Vec<f64> {
        (0..=40)
            .filter(|slice| !positions.contains(slice))
            .map(f64::from)
            .collect()
    }

    #[test]
    fn two_missing_planes_are_a_gap() {
        check(&[0, 1, 3, 4, 5, 8, 9], Evidence::default(), &[4]);
        check(&[0, 9, 10, 11, 20, 29, 30], Evidence::default(), &[0, 3, 4]);
    }

    #[test]
    fn a_change_of_thickness_is_none() {
        check(&[0, 1, 2, 3, 8, 13, 18, 19, 20], Evidence::default(), &[]);
        check(&[0, 1, 2, 3, 8, 13], Evidence::default(), &[]);
        check(
            &[1, 2, 3, 8],
            Evidence {
                slices: &[13.0, 18.0],
                ..Evidence::default()
            },
            &[],
        );
    }

    #[test]
    fn a_lone_step_is_judged_by_the_given_spacing() {
        check(&[0, 9], Evidence::default(), &[]);
        check(
            &[0, 9],
            Evidence {
                usual_spacing: Some(3.0),
                ..Evidence::default()
            },
            &[0],
        );
    }

    #[test]
    fn empty_slices_are_a_gap_unless_they_come_evenly() {
        let cases: [(&[i32], &[usize]); 5] = [
            (&[0, 4, 9, 13, 14], &[0, 1, 2]),
            (&[3, 9], &[0]),
            (&[0, 2, 3, 5], &[]),
            (&[0, 5, 10, 15, 17], &[]),
            (&[0, 1, 2, 3, 4, 5, 9, 13, 17, 30], &[8]),
        ];
        for (positions, gaps) in cases {
            check(
                positions,
                Evidence {
                    slices: &others(positions),
                    ..Evidence::default()
                },
                gaps,
            );
            check(
                positions,
                Evidence {
                    declared_spacing: Some(1.0),
                    ..Evidence::default()
                },
                gaps,
            );
        }
    }

    #[test]
    fn the_greatest_gap_overrides() {
        let evidence = Evidence {
            max_gap: Some(9.0),
            ..Evidence::default()
        };
        let joined = spans(&[0.0, 1.0, 10.0000001, 11.0, 20.1], evidence)
            .iter()
            .map(|span| span.is_joined)
            .collect::<Vec<_>>();
        assert_eq!(joined, [true, true, true, false]);
    }
}
