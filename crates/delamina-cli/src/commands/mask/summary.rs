//! What is said of a label map that was made, to people and in JSON.

use std::path::PathBuf;

use delamina_structures::{Account, Masked};
use serde_json::{Value, json};

use crate::labels::{describe_grid, describe_segment, voxel_count};
use crate::report::{Report, brief, warn};

/// Prints the warnings, and returns the report. `lost` has, for each segment, the number of voxels
/// that it gave up to smaller ones.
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
            "structures overlap, and gave up {overlap} voxels to smaller ones; --separate keeps \
             each whole in its own file"
        ));
    }
    for path in written {
        report.say("written", path.display());
    }
    warn(&warnings);

    let points: usize = accounts.iter().map(|account| account.points).sum();
    report.set("points", points);
    report.set("cells", voxel_count(&map));
    report.set("overlap", overlap);
    report.set("structures", structures);
    report.set_files(written);
    report.set("warnings", warnings);
    report.fail_with(errors);
    report
}

/// Adds a line on how well the sections fit, and returns a JSON object for each.
fn describe_misfits(account: &Account, report: &mut Report) -> Value {
    let misfits = &account.misfits;
    let worst = misfits
        .iter()
        .max_by(|(_, a), (_, b)| a.mean.total_cmp(&b.mean));
    if let Some((contour, worst)) = worst {
        let count = misfits.len();
        let total: f64 = misfits.iter().map(|(_, misfit)| misfit.mean).sum();
        let mean = brief(total / count as f64, 3);
        let worst = brief(worst.mean, 3);
        let text = format!(
            "{count}, {mean} from the fit on average; that of contour {contour} is {worst}"
        );
        report.say("  sections", text);
    }

    let mut objects = Vec::new();
    for (contour, misfit) in misfits {
        objects.push(json!({"contour": contour, "mean": misfit.mean, "greatest": misfit.greatest}));
    }
    objects.into()
}
