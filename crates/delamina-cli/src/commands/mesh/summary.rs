//! What is said of a mesh that was made, to people and in JSON.

use std::path::PathBuf;

use delamina_io::{Frame, Space};
use delamina_structures::{Body, Measured, cubic_centimetres};
use serde_json::{Value, json};

use crate::labels::title;
use crate::report::{Report, brief, volume_in_words, warn};

/// How long each stage took.
pub(super) struct Seconds {
    pub(super) read: f64,
    pub(super) compute: f64,
    pub(super) measure: f64,
    pub(super) write: f64,
}

/// Prints the warnings, and returns the report.
pub(super) fn report(measured: Measured, files: &[PathBuf], seconds: Seconds) -> Report {
    let Measured {
        mesh,
        bodies,
        frame,
        lengths,
        angles,
        lost_parts,
        lost_cavities,
        warnings,
        errors,
        ..
    } = measured;
    let mut report = Report::default();
    let mut structures = Vec::new();
    for body in &bodies {
        structures.push(describe(body, &frame, &mut report));
    }

    report.add("points", mesh.points.len());
    report.add("triangles", mesh.triangles.len());
    if mesh.cells.is_empty() {
        report.set("cells", mesh.triangles.len());
    } else {
        report.add("cells", mesh.cells.len());
    }
    for (key, length) in [
        ("size", lengths.size),
        ("tolerance", lengths.tolerance),
        ("smooth", lengths.smoothing),
    ] {
        report.say(key, brief(length, 3));
        report.set(key, length);
    }
    report.angles(angles.as_ref());
    for path in files {
        report.say("written", path.display());
    }
    let Seconds {
        read,
        compute,
        measure,
        write,
    } = seconds;
    let times = format!(
        "{read:.3} to read, {compute:.3} to compute, {measure:.3} to measure, {write:.3} to write"
    );
    report.say("seconds", times);
    warn(&warnings);

    report.set("space", frame.space.map(Space::name));
    report.set("lost_parts", lost_parts);
    report.set("lost_cavities", lost_cavities);
    report.set("structures", structures);
    report.set_files(files);
    report.set("warnings", warnings);
    report.set(
        "seconds",
        json!({"read": read, "compute": compute, "measure": measure, "write": write}),
    );
    report.fail_with(errors);
    report
}

/// Adds a few lines about `body` to `report`, and returns its JSON object.
fn describe(body: &Body, frame: &Frame, report: &mut Report) -> Value {
    let Body {
        material,
        name,
        colour,
        surface,
        shape,
        cells,
        input_volume,
        ..
    } = body;
    let volume = surface.volume();
    let metric = cubic_centimetres(volume, frame.unit);
    let change = 100.0 * (volume / input_volume - 1.0);
    let mean = body.mean_distance;
    let greatest = body.greatest_distance;

    report.say("structure", title(material, name));
    let in_words = volume_in_words(volume, metric);
    report.say(
        "  volume",
        format!("{in_words}, {change:+.2}% from the input's"),
    );
    let distance = format!(
        "{} from the input on average, and at most {}",
        brief(mean, 2),
        brief(greatest, 2)
    );
    report.say("  distance", distance);
    let topology = format!(
        "parts {}, holes {}, cavities {}",
        shape.parts, shape.holes, shape.cavities
    );
    report.say("  shape", topology);

    json!({
        "material": material,
        "name": name,
        "colour": colour,
        "volume": volume,
        "volume_cm3": metric,
        "input_volume": input_volume,
        "area": surface.area(),
        "distance": {"mean": mean, "greatest": greatest},
        "parts": shape.parts,
        "holes": shape.holes,
        "cavities": shape.cavities,
        "triangles": surface.triangles.len(),
        "cells": cells,
        "warnings": body.warnings,
    })
}
