//! What is said of a mesh that was made, to people and in JSON.

use std::path::PathBuf;

use delamina_io::{Frame, Space};
use delamina_structures::{Body, Lengths, Measured, cubic_centimetres};
use serde_json::{Value, json};

use crate::report::{Report, brief, volume_in_words, warn};

/// Prints the warnings. The `seconds` are those to read, to compute, to measure and to write.
pub(super) fn report(measured: Measured, files: &[PathBuf], seconds: [f64; 4]) -> Report {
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
    let structures: Vec<_> = bodies
        .iter()
        .map(|body| describe(body, &frame, &mut report))
        .collect();

    report.add("points", mesh.points.len());
    report.add("triangles", mesh.triangles.len());
    if mesh.cells.is_empty() {
        report.set("cells", mesh.triangles.len());
    } else {
        report.add("cells", mesh.cells.len());
    }
    let Lengths {
        size,
        tolerance,
        smoothing,
    } = lengths;
    for (key, length) in [
        ("size", size),
        ("tolerance", tolerance),
        ("smooth", smoothing),
    ] {
        report.say(key, brief(length, 3));
        report.set(key, length);
    }
    report.angles(angles.as_ref());
    for path in files {
        report.say("written", path.display());
    }
    let [read, compute, measure, write] = seconds;
    report.say(
        "seconds",
        format!("{read:.3} to read, {compute:.3} to compute, {measure:.3} to measure, {write:.3} to write"),
    );
    warn(&warnings);

    report.set("space", frame.space.map(Space::name));
    report.set("lost_parts", lost_parts);
    report.set("lost_cavities", lost_cavities);
    report.set("structures", structures);
    report.set(
        "files",
        files
            .iter()
            .map(|path| path.to_string_lossy())
            .collect::<Vec<_>>(),
    );
    report.set("warnings", warnings);
    report.set(
        "seconds",
        json!({"read": read, "compute": compute, "measure": measure, "write": write}),
    );
    report.fail_with(errors);
    report
}

/// Says a few lines of `body`, and gives it as an object.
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

    report.say(
        "structure",
        if *name == material.to_string() {
            name.clone()
        } else {
            format!("{material} {name:?}")
        },
    );
    report.say(
        "  volume",
        format!(
            "{}, {change:+.2}% from the input's",
            volume_in_words(volume, metric)
        ),
    );
    report.say(
        "  distance",
        format!(
            "{} from the input on average, and at most {}",
            brief(mean, 2),
            brief(greatest, 2)
        ),
    );
    report.say(
        "  shape",
        format!(
            "parts {}, holes {}, cavities {}",
            shape.parts, shape.holes, shape.cavities
        ),
    );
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
