//! What is said of each structure, to people and in JSON.

use std::path::{Path, PathBuf};

use delamina::solid::Solid;
use delamina_structures::{Subject, cubic_centimetres};
use serde_json::{Value, json};

use crate::report::{brief, volume_in_words};

/// What is said of one solid.
pub(super) struct Summary {
    /// For people: each line's label and text.
    pub(super) lines: Vec<(&'static str, String)>,
    pub(super) object: Value,
}

impl Summary {
    /// The summary of the `solid` of a `subject`, which was read from `source` and written to
    /// `files`.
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
        let gap_heights: Vec<_> = solid
            .gaps
            .iter()
            .map(|gap| gap.map(|plane| plane.height))
            .collect();
        let file_names: Vec<_> = files.iter().map(|path| path.to_string_lossy()).collect();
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
            "gaps": gap_heights,
            "repairs": repairs,
            "warnings": warnings,
            "files": file_names,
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
    let spacing = brief(solid.spacing, 6);
    let planes = format!("{}, with a spacing of {spacing}", solid.planes);
    let topology = format!(
        "parts {}, holes {}, cavities {}",
        shape.parts, shape.holes, shape.cavities
    );
    let points = format!(
        "{}, of which {} were added",
        solid.points.len(),
        solid.added
    );

    let mut lines = vec![
        ("structure", subject.name().escape_debug().to_string()),
        ("  planes", planes),
        ("  volume", volume_in_words(solid.volume, metric)),
        ("  area", brief(solid.area, 6)),
        ("  shape", topology),
        ("  triangles", solid.triangles.len().to_string()),
        ("  points", points),
    ];
    if !solid.cells.is_empty() {
        lines.push(("  cells", solid.cells.len().to_string()));
    }
    let repairs = repairs_in_words(solid);
    if !repairs.is_empty() {
        lines.push(("  repairs", repairs.join(", ")));
    }
    for path in files {
        lines.push(("  written", path.display().to_string()));
    }
    lines
}

/// A phrase for each kind of repair that `solid` needed.
fn repairs_in_words(solid: &Solid) -> Vec<String> {
    let repairs = &solid.repairs;
    let mut phrases = Vec::new();
    for (key, count) in repairs.counts() {
        if count > 0 {
            phrases.push(format!("{} {count}", key.replace('_', " ")));
        }
    }
    if repairs.greatest_move > 0.0 {
        phrases.push(format!("snapped by at most {:.1e}", repairs.greatest_move));
    }
    if repairs.greatest_nudge > 0.0 {
        phrases.push(format!("nudged by at most {:.1e}", repairs.greatest_nudge));
    }
    phrases
}
