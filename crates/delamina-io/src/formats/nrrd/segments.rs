//! The segments that 3D Slicer describes by keys such as `Segment0_Name`.

use std::collections::{BTreeMap, BTreeSet};

use label_map::{Mask, Segment};

use super::header::Header;
use crate::base::error::{Result, refuse};
use crate::base::limits;

/// What the header says of one segment.
#[derive(Default)]
pub(super) struct Entry {
    name: Option<String>,
    colour: Option<[u8; 3]>,
    layer: Option<usize>,
    value: Option<i64>,
}

/// The segments that `header` describes, by their numbers.
pub(super) fn entries(header: &Header) -> Result<BTreeMap<u32, Entry>> {
    let mut entries: BTreeMap<u32, Entry> = BTreeMap::new();
    for (key, text) in &header.pairs {
        let Some((number, property)) = key
            .strip_prefix("Segment")
            .and_then(|rest| rest.split_once('_'))
        else {
            continue;
        };
        let Ok(number) = number.parse() else { continue };
        let entry = entries.entry(number).or_default();
        let malformed = |_| format!("the key {key} cannot have the value {text:?}");
        match property {
            "Name" if !text.is_empty() => entry.name = Some(text.clone()),
            "Color" => entry.colour = colour(text),
            "Layer" => entry.layer = Some(text.trim().parse().map_err(malformed)?),
            "LabelValue" => entry.value = Some(text.trim().parse().map_err(malformed)?),
            _ => {}
        }
    }
    limits::check_structures(entries.len() as u64)?;
    Ok(entries)
}

/// Red, green and blue, each from 0 to 1.
fn colour(text: &str) -> Option<[u8; 3]> {
    let level = |word: &str| {
        word.parse::<f64>()
            .ok()
            .map(|level| (level * 255.0).round() as u8)
    };
    text.split_whitespace()
        .map(level)
        .collect::<Option<Vec<_>>>()?
        .try_into()
        .ok()
}

/// The segments of all `layers` under the names of their `entries`, each with a label of its own.
pub(super) fn described(
    layers: Vec<Vec<Segment>>,
    entries: BTreeMap<u32, Entry>,
) -> Result<Vec<Segment>> {
    let by_value = |layer: Vec<Segment>| {
        layer
            .into_iter()
            .map(|segment| (segment.label, segment.mask))
            .collect()
    };
    let mut layers: Vec<BTreeMap<i64, Mask>> = layers.into_iter().map(by_value).collect();
    // Before segments could share a layer, each had that of its number, and any value but 0 was
    // inside.
    let has_a_layer_each = layers.len() == entries.len();
    let has_voxels = layers.iter().any(|layer| !layer.is_empty());

    let mut found = Vec::new();
    for (position, entry) in entries.into_values().enumerate() {
        let is_whole_layer = has_a_layer_each && entry.value.is_none();
        let layer = entry
            .layer
            .unwrap_or(if is_whole_layer { position } else { 0 });
        let value = entry.value.unwrap_or(position as i64 + 1);
        let mask = match layers.get_mut(layer) {
            Some(masks) if is_whole_layer => Mask::union(std::mem::take(masks).values()),
            Some(masks) => masks.remove(&value).unwrap_or_default(),
            // A segmentation that is all empty is saved as one voxel.
            None if !has_voxels => Mask::default(),
            None => {
                refuse!(
                    "segment {position} is in layer {layer}, and the layers end at {}",
                    layers.len() - 1
                )
            }
        };
        if value != 0 {
            found.push((value, entry, mask));
        }
    }
    for (value, mask) in layers.into_iter().flatten() {
        found.push((value, Entry::default(), mask));
    }
    limits::check_structures(found.len() as u64)?;
    Ok(with_distinct_labels(found))
}

/// The first segment with a value has it as its label. A later one gets the least positive number
/// that none has.
fn with_distinct_labels(found: Vec<(i64, Entry, Mask)>) -> Vec<Segment> {
    let values: BTreeSet<i64> = found.iter().map(|(value, ..)| *value).collect();
    let mut fresh = (1..).filter(|label| !values.contains(label));
    let mut taken = BTreeSet::new();
    let mut segments = Vec::new();
    for (value, entry, mask) in found {
        let label = if taken.insert(value) {
            value
        } else {
            fresh.next().expect("the numbers do not end")
        };
        let mut segment = Segment::new(label, mask);
        if let Some(name) = entry.name {
            segment.name = name;
        }
        segment.colour = entry.colour;
        segments.push(segment);
    }
    segments.sort_by_key(|segment| segment.label);
    segments
}
