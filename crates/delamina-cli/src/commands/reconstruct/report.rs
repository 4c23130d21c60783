//! The report on all inputs together.

use std::collections::HashSet;

use anyhow::{Result, bail};

use super::outcome::{Outcome, Seconds};
use crate::report::{Report, warn};

/// Prints the warnings and all errors but the last, which is the report's failure.
///
/// `batch_errors` are those that belong to no one file, and `elapsed` is the seconds of the whole
/// run.
pub(super) fn report(
    outcomes: &[Outcome],
    batch_errors: Vec<String>,
    is_batch: bool,
    elapsed: f64,
) -> Result<Report> {
    let mut warnings = Vec::new();
    for outcome in outcomes {
        warnings.extend(distinct_warnings(outcome, is_batch));
    }
    warn(&warnings);

    let rows: Vec<_> = outcomes.iter().flat_map(|outcome| &outcome.rows).collect();
    let mut errors: Vec<_> = rows.iter().flat_map(|row| row.errors.clone()).collect();
    errors.extend(batch_errors);
    errors.dedup();
    // Where one thing was asked for and failed, there is nothing to report.
    if !is_batch && rows.len() == 1 && errors.len() == 1 {
        bail!("{}", errors[0]);
    }

    let mut report = describe_structures(outcomes, is_batch);
    report.set("warnings", warnings);
    report.fail_with(errors);
    let seconds = total_seconds(outcomes, is_batch, elapsed);
    report.time(seconds.read, seconds.compute, seconds.write);
    Ok(report)
}

/// Starts a report with each structure that was rebuilt, and with their totals.
fn describe_structures(outcomes: &[Outcome], is_batch: bool) -> Report {
    let mut report = Report::default();
    let mut objects = Vec::new();
    for outcome in outcomes {
        if is_batch && !outcome.summaries.is_empty() {
            report.say("file", outcome.path.display());
        }
        for summary in &outcome.summaries {
            for (label, text) in &summary.lines {
                report.say(label, text);
            }
            objects.push(summary.object.clone());
        }
    }

    let total = |key: &str| -> u64 {
        objects
            .iter()
            .filter_map(|object| object[key].as_u64())
            .sum()
    };
    let skipped: usize = outcomes.iter().map(|outcome| outcome.skipped).sum();
    report.set("points", total("points"));
    report.set("cells", total("triangles"));
    report.set("planes", total("planes"));
    report.set("algorithm", "two-planes");
    report.set("skipped", skipped);
    report.set("structures", objects);
    report
}

/// The time of each stage, over all inputs.
fn total_seconds(outcomes: &[Outcome], is_batch: bool, elapsed: f64) -> Seconds {
    let mut total = Seconds::default();
    for outcome in outcomes {
        total.read += outcome.seconds.read;
        total.compute += outcome.seconds.compute;
        total.write += outcome.seconds.write;
    }

    // The files of a batch are worked on at once, so their times can add up to more than has
    // `elapsed`. That is shared among the stages in proportion.
    if is_batch {
        let sum = total.read + total.compute + total.write;
        let scale = elapsed / sum.max(f64::EPSILON);
        total.read *= scale;
        total.compute *= scale;
        total.write *= scale;
    }
    total
}

/// Each warning of one input once. In a batch each starts with the input's path.
fn distinct_warnings(outcome: &Outcome, is_batch: bool) -> Vec<String> {
    let prefix = if is_batch {
        format!("{}: ", outcome.path.display())
    } else {
        String::new()
    };
    let mut seen = HashSet::new();
    let mut warnings = Vec::new();
    for warning in outcome.rows.iter().flat_map(|row| &row.warnings) {
        // Some warnings start with the path already.
        let text = warning.strip_prefix(&prefix).unwrap_or(warning);
        if seen.insert(text) {
            warnings.push(format!("{prefix}{text}"));
        }
    }
    warnings
}
