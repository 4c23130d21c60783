//! What `info`, `mask` and `mesh` say of labels and label maps.

use std::fmt::Display;

use delamina::field::{Grid, LabelMap, Segment};
use delamina_io::{Frame, Space};
use serde_json::{Value, json};

use crate::report::{Report, brief, volume_in_words};

pub(crate) fn describe_grid(grid: &Grid, frame: &Frame, report: &mut Report) {
    let size = grid.size().map(|side| side.to_string()).join(" × ");
    let spacing = grid.spacing().map(|step| brief(step, 6)).join(" × ");
    let space = frame.space.map(Space::name);
    let axes = space.map(|name| format!(", in {name}")).unwrap_or_default();
    report.say("grid", format!("{size} voxels of {spacing}{axes}"));
    report.set("size", json!(grid.size()));
    report.set("spacing", json!(grid.spacing()));
    let [x, y, z] = grid.affine();
    report.set("affine", json!([x, y, z, [0.0, 0.0, 0.0, 1.0]]));
    report.set("space", space);
}

/// Adds a line about `segment` to `report`, and returns its JSON object.
pub(crate) fn describe_segment(
    segment: &Segment,
    grid: &Grid,
    frame: &Frame,
    report: &mut Report,
) -> Value {
    let Segment {
        label,
        name,
        colour,
        mask,
        ..
    } = segment;
    let voxels = mask.count();
    let volume = voxels as f64 * grid.voxel_volume();
    let metric = delamina_structures::cubic_centimetres(volume, frame.unit);
    let title = title(label, name);
    let in_words = volume_in_words(volume, metric);
    report.say(
        "label",
        format!("{title}: {voxels} voxels, volume {in_words}"),
    );
    json!({
        "label": label,
        "name": name,
        "colour": colour,
        "voxels": voxels,
        "volume": volume,
        "volume_cm3": metric,
    })
}

/// The voxels of all segments of `map` together.
pub(crate) fn voxel_count(map: &LabelMap) -> u64 {
    map.segments
        .iter()
        .map(|segment| segment.mask.count())
        .sum()
}

/// A structure's `label` and `name`, or only the label if the name repeats it.
pub(crate) fn title(label: impl Display, name: &str) -> String {
    if name == label.to_string() {
        name.to_owned()
    } else {
        format!("{label} {name:?}")
    }
}
