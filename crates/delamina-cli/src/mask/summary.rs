//! What is said of a label map that was made, to people and in JSON.

use std::path::PathBuf;

use delamina_structures::{Account, Masked};
use serde_json::{Value, json};

use crate::labels::{describe_grid, describe_segment};
use crate::report::{Report, brief, warn};

/// Prints the warnings. Each segment `lost` so many voxels to smaller ones.
pub(super) fn report(masked: Masked, lost: &[u64], written: &[PathBuf]) -> Report {
    let Masked {
        map,
        frame,
        accounts,
        filled_axis,
        mut warnings,
        errors,
    } = masked;
    let mut report = Report::default();
    describe_grid(&map.grid, &frame, &mut report);
    if let Some(axis) = filled_axis {
        report.say("filled", format!("the slices across axis {axis}"));
    }
    report.set("filled_axis", filled_axis);

    let mut structures = Vec::new();
    for ((segment, account), &lost) in map.segments.iter().zip(&accounts).zip(lost) {
        let mut object = describe_segment(segment, &map.grid, &frame, &mut report);
        if account.filled > 0 {
            report.say("  filled", format!("{} voxels", account.filled));
        }
        if lost > 0 {
            report.say(
                "  overlap",
                format!("{lost} voxels went to smaller structures"),
            );
        }
        object["filled"] = account.filled.into();
        object["overlap"] = lost.into();
        object["sections"] = describe_misfits(account, &mut report);
        object["warnings"] = account.warnings.clone().into();
        structures.push(object);
        warnings.extend_from_slice(&account.warnings);
    }
    let overlap: u64 = lost.iter().sum();
    if overlap > 0 {
        warnings.push(format!(
            "structures overlap, and gave up {overlap} voxels to smaller ones; --separate keeps each whole in its own file"
        ));
    }
    for path in written {
        report.say("written", path.display());
    }
    warn(&warnings);

    report.set(
        "points",
        accounts.iter().map(|account| account.points).sum::<usize>(),
    );
    report.set(
        "cells",
        map.segments
            .iter()
            .map(|segment| segment.mask.count())
            .sum::<u64>(),
    );
    report.set("overlap", overlap);
    report.set("structures", structures);
    report.set(
        "files",
        written
            .iter()
            .map(|path| path.to_string_lossy())
            .collect::<Vec<_>>(),
    );
    report.set("warnings", warnings);
    report.fail_with(errors);
    report
}

/// Says how well the sections fit, and gives each as an object.
fn describe_misfits(account: &Account, report: &mut Report) -> Value {
    let misfits = &account.misfits;
    if let Some((contour, worst)) = misfits
        .iter()
        .max_by(|(_, a), (_, b)| a.mean.total_cmp(&b.mean))
    {
        let mean =
            misfits.iter().map(|(_, misfit)| misfit.mean).sum::<f64>() / misfits.len() as f64;
        let [mean, worst] = [mean, worst.mean].map(|distance| brief(distance, 3));
        let count = misfits.len();
        report.say(
            "  sections",
            format!(
                "{count}, {mean} from the fit on average; that of contour {contour} is {worst}"
            ),
        );
    }
    let object = |(contour, misfit): &(usize, delamina::field::Misfit)| json!({"contour": contour, "mean": misfit.mean, "greatest": misfit.greatest});
    misfits.iter().map(object).collect()
}
