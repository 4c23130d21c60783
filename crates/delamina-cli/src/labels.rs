//! What `info` and `mask` both say of a label map.

use delamina::field::{Grid, Segment};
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

/// Says one line of `segment`, and gives it as an object.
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
    let title = if *name == label.to_string() {
        name.clone()
    } else {
        format!("{label} {name:?}")
    };
    report.say(
        "label",
        format!(
            "{title}: {voxels} voxels, volume {}",
            volume_in_words(volume, metric)
        ),
    );
    json!({"label": label, "name": name, "colour": colour, "voxels": voxels, "volume": volume, "volume_cm3": metric})
}
