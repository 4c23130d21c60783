//! What is said of each structure, to people and in JSON.

use std::fmt::Write;

use delamina::solid::Solid;
use serde_json::{Value, json};

use super::Built;
use crate::report::{Report, note};

/// Gaps are named up to this many in a warning.
const NAMED: usize = 10;

pub(super) fn report(
    built: &[Built<'_>],
    failures: &[anyhow::Error],
    skipped: usize,
    seconds: [f64; 3],
) -> Report {
    let mut report = Report::default();
    for built in built {
        warn(built);
        describe(built, &mut report);
    }
    let total = |count: fn(&Solid) -> usize| built.iter().map(|built| count(&built.solid)).sum::<usize>();
    report.set("points", total(|solid| solid.points.len()));
    report.set("cells", total(|solid| solid.triangles.len()));
    report.set("planes", total(|solid| solid.planes));
    report.set("algorithm", "two-planes");
    report.set("skipped", skipped);
    report.set("structures", built.iter().map(object).collect::<Vec<_>>());
    let mut errors: Vec<_> = failures.iter().map(ToString::to_string).collect();
    errors.dedup();
    report.set("errors", errors.clone());
    report.time(seconds);
    report.failure = errors.pop();
    errors.iter().for_each(|error| note("error", error));
    report
}

fn warn(Built { subject, solid, .. }: &Built<'_>) {
    let name = &subject.structure.name;
    if !solid.gaps.is_empty() {
        let gaps =
            solid.gaps.iter().take(NAMED).map(|[a, b]| format!("{} to {}", a.height as f32, b.height as f32));
        let mut list = gaps.collect::<Vec<_>>().join(", ");
        if solid.gaps.len() > NAMED {
            write!(list, " and {} more", solid.gaps.len() - NAMED).ok();
        }
        note(
            "warning",
            format!("structure {name:?}: gaps were not bridged, at heights {list}; --max-gap D bridges them"),
        );
    }
    if solid.repairs.rounded {
        let risk = "its thinnest triangles may be flat or cross; .ply, .obj and .vtp are exact";
        note(
            "warning",
            format!("structure {name:?}: the surface was rounded to single precision, so {risk}"),
        );
    }
}

fn describe(Built { subject, solid, files, .. }: &Built<'_>, report: &mut Report) {
    let shape = solid.shape;
    report.say("structure", subject.structure.name.escape_debug());
    report.say("  planes", format!("{}, with a spacing of {}", solid.planes, brief(solid.spacing)));
    report.say("  volume", brief(solid.volume));
    report.say("  area", brief(solid.area));
    report
        .say("  shape", format!("parts {}, holes {}, cavities {}", shape.parts, shape.holes, shape.cavities));
    report.say("  triangles", solid.triangles.len());
    report.say("  points", format!("{}, of which {} were added", solid.points.len(), solid.added));
    if !solid.cells.is_empty() {
        report.say("  cells", solid.cells.len());
    }
    let made = solid.repairs.counts().filter(|&(_, count)| count > 0);
    let mut repairs: Vec<_> = made.map(|(key, count)| format!("{} {count}", key.replace('_', " "))).collect();
    let moves = [("snapped", solid.repairs.greatest_move), ("nudged", solid.repairs.greatest_nudge)];
    repairs.extend(
        moves.iter().filter(|moved| moved.1 > 0.0).map(|(how, far)| format!("{how} by at most {far:.1e}")),
    );
    if !repairs.is_empty() {
        report.say("  repairs", repairs.join(", "));
    }
    files.iter().for_each(|path| report.say("  written", path.display()));
}

/// `x` to six digits.
fn brief(x: f64) -> String {
    let rounded = format!("{x:.5e}").parse().unwrap_or(x);
    if (1e-4..1e12).contains(&rounded) { rounded.to_string() } else { format!("{rounded:e}") }
}

fn object(Built { subject, solid, files, .. }: &Built<'_>) -> Value {
    let mut repairs: Value = solid.repairs.counts().collect();
    repairs["greatest_move"] = solid.repairs.greatest_move.into();
    repairs["greatest_nudge"] = solid.repairs.greatest_nudge.into();
    repairs["rounded"] = solid.repairs.rounded.into();
    json!({
        "name": subject.structure.name,
        "planes": solid.planes,
        "spacing": solid.spacing,
        "volume": solid.volume,
        "area": solid.area,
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
        "files": files.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>(),
    })
}
