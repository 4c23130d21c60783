//! What is said of each structure, to people and in JSON.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use delamina::solid::Solid;
use delamina_structures::{Subject, cubic_centimetres};
use serde_json::{Value, json};

use super::file::Outcome;
use crate::report::{Report, brief, note, volume_in_words};

/// What is said of one solid.
pub(super) struct Summary {
    lines: Vec<(&'static str, String)>,
    object: Value,
}

/// Prints the warnings and all errors but the last, which is the report's failure.
///
/// `batch_errors` are those of no one file. It all took `seconds`.
pub(super) fn report(
    outcomes: &[Outcome],
    batch_errors: Vec<String>,
    is_batch: bool,
    seconds: f64,
) -> Result<Report> {
    let warnings: Vec<_> = outcomes
        .iter()
        .flat_map(|outcome| warnings(outcome, is_batch))
        .collect();
    for warning in &warnings {
        note("warning", warning);
    }
    let rows = outcomes.iter().flat_map(|outcome| &outcome.rows);
    let mut errors: Vec<_> = rows.clone().flat_map(|row| row.errors.clone()).collect();
    errors.extend(batch_errors);
    errors.dedup();
    // Where one thing was asked for and failed, there is nothing to report.
    if !is_batch && rows.count() == 1 && errors.len() == 1 {
        bail!("{}", errors[0]);
    }

    let mut report = Report::default();
    for outcome in outcomes
        .iter()
        .filter(|outcome| !outcome.summaries.is_empty())
    {
        if is_batch {
            report.say("file", outcome.path.display());
        }
        for (label, text) in outcome.summaries.iter().flat_map(|summary| &summary.lines) {
            report.say(label, text);
        }
    }
    let objects: Vec<_> = outcomes
        .iter()
        .flat_map(|outcome| &outcome.summaries)
        .map(|one| one.object.clone())
        .collect();
    let total = |key: &str| {
        objects
            .iter()
            .filter_map(|object| object[key].as_u64())
            .sum::<u64>()
    };
    report.set("points", total("points"));
    report.set("cells", total("triangles"));
    report.set("planes", total("planes"));
    report.set("algorithm", "two-planes");
    report.set(
        "skipped",
        outcomes
            .iter()
            .map(|outcome| outcome.skipped)
            .sum::<usize>(),
    );
    report.set("structures", objects);
    report.set("warnings", warnings);
    report.fail_with(errors);

    // The files of a batch overlap in time, so the whole is divided as theirs is.
    let stages = [0, 1, 2].map(|stage| {
        outcomes
            .iter()
            .map(|outcome| outcome.seconds[stage])
            .sum::<f64>()
    });
    let scale = if is_batch {
        seconds / stages.iter().sum::<f64>().max(f64::EPSILON)
    } else {
        1.0
    };
    report.time(stages.map(|stage| stage * scale));
    Ok(report)
}

/// Each warning of one input once. In a batch each starts with the input's path.
fn warnings(outcome: &Outcome, is_batch: bool) -> Vec<String> {
    let prefix = if is_batch {
        format!("{}: ", outcome.path.display())
    } else {
        String::new()
    };
    let placed = |warning: &String| {
        format!(
            "{prefix}{}",
            warning.strip_prefix(&prefix).unwrap_or(warning)
        )
    };
    let mut warnings: Vec<_> = outcome
        .rows
        .iter()
        .flat_map(|row| &row.warnings)
        .map(placed)
        .collect();
    let mut seen = HashSet::new();
    warnings.retain(|warning| seen.insert(warning.clone()));
    warnings
}

impl Summary {
    /// Of the `solid` of a `subject` of `source`, which was written to `files`.
    pub(super) fn new(
        source: &Path,
        subject: &Subject,
        solid: &Solid,
        files: &[PathBuf],
        warnings: &[String],
    ) -> Self {
        let mut repairs: Value = solid.repairs.counts().collect();
        repairs["greatest_move"] = solid.repairs.greatest_move.into();
        repairs["greatest_nudge"] = solid.repairs.greatest_nudge.into();
        repairs["rounded"] = solid.repairs.rounded.into();
        let object = json!({
            "name": subject.name(),
            "source": source.to_string_lossy(),
            "planes": solid.planes,
            "spacing": solid.spacing,
            "volume": solid.volume,
            "volume_cm3": cubic_centimetres(solid.volume, subject.declared().unit),
            "area_x_spacing": solid.area_times_spacing,
            "area": solid.area,
            "centroid": solid.centroid,
            "parts": solid.shape.parts,
            "holes": solid.shape.holes,
            "cavities": solid.shape.cavities,
            "points": solid.points.len(),
            "added": solid.added,
            "triangles": solid.triangles.len(),
            "tetrahedra": solid.cells.len(),
            "skipped": subject.skipped(),
            "gaps": solid.gaps.iter().map(|gap| gap.map(|plane| plane.height)).collect::<Vec<_>>(),
            "repairs": repairs,
            "warnings": warnings,
            "files": files.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>(),
        });
        Self {
            lines: lines(subject, solid, files),
            object,
        }
    }
}

fn lines(subject: &Subject, solid: &Solid, files: &[PathBuf]) -> Vec<(&'static str, String)> {
    let shape = solid.shape;
    let metric = cubic_centimetres(solid.volume, subject.declared().unit);
    let mut lines = vec![
        ("structure", subject.name().escape_debug().to_string()),
        (
            "  planes",
            format!(
                "{}, with a spacing of {}",
                solid.planes,
                brief(solid.spacing, 6)
            ),
        ),
        ("  volume", volume_in_words(solid.volume, metric)),
        ("  area", brief(solid.area, 6)),
        (
            "  shape",
            format!(
                "parts {}, holes {}, cavities {}",
                shape.parts, shape.holes, shape.cavities
            ),
        ),
        ("  triangles", solid.triangles.len().to_string()),
        (
            "  points",
            format!(
                "{}, of which {} were added",
                solid.points.len(),
                solid.added
            ),
        ),
    ];
    if !solid.cells.is_empty() {
        lines.push(("  cells", solid.cells.len().to_string()));
    }
    let made = solid.repairs.counts().filter(|&(_, count)| count > 0);
    let mut repairs: Vec<_> = made
        .map(|(key, count)| format!("{} {count}", key.replace('_', " ")))
        .collect();
    for (how, far) in [
        ("snapped", solid.repairs.greatest_move),
        ("nudged", solid.repairs.greatest_nudge),
    ] {
        if far > 0.0 {
            repairs.push(format!("{how} by at most {far:.1e}"));
        }
    }
    if !repairs.is_empty() {
        lines.push(("  repairs", repairs.join(", ")));
    }
    lines.extend(
        files
            .iter()
            .map(|path| ("  written", path.display().to_string())),
    );
    lines
}
