//! What `delamina terrain` says, whether it worked in memory or by tiles.

use std::collections::BTreeMap;

use anyhow::Result;
use delamina_io::{DemOutput, DemRows};
use delamina_maps::classes_in_words;
use serde_json::{Value, json};

use crate::report::{Report, brief, warn};

/// Starts a report with the points that were read.
pub(super) fn describe_points(
    count: u64,
    columns: &[String],
    classes: &BTreeMap<u8, usize>,
) -> Report {
    let mut report = Report::default();
    report.add("points", count);
    report.columns(columns);
    if !classes.is_empty() {
        report.say("classes", classes_in_words(classes));
    }
    let entries = classes
        .iter()
        .map(|(class, count)| json!({"class": class, "points": count}));
    report.set("classes", Value::from_iter(entries));
    report
}

/// Adds the range of heights, and the keys that every command's JSON has.
pub(super) fn describe_heights([lowest, highest]: [f64; 2], report: &mut Report) {
    report.say(
        "heights",
        format!("from {} to {}", brief(lowest, 6), brief(highest, 6)),
    );
    report.set("heights", [lowest, highest]);
    report.set("planes", 0);
    report.set("algorithm", Value::Null);
}

/// Writes `dem`, and describes it in `report`.
pub(super) fn write_dem(output: &DemOutput, dem: &DemRows<'_>, report: &mut Report) -> Result<()> {
    let written = output.write_rows(dem)?;
    warn(written.warnings);
    let [columns, rows] = dem.size;
    let cell = dem.cell;
    let empty = written.empty;
    report.say(
        "raster",
        format!("{columns} by {rows} pixels of {cell}, of which {empty} have no height"),
    );
    let object = json!({
        "columns": columns,
        "rows": rows,
        "cell": cell,
        "empty": empty,
        "no_data": dem.no_data(),
    });
    report.set("raster", object);
    Ok(())
}
