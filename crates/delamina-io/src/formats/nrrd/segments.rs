//! The segments that 3D Slicer describes by keys such as `Segment0_Name`.

use crate::bytes::array::exactly;

use std::collections::{BTreeMap, BTreeSet};

use label_map::{Mask, Segment};

use super::header::Header;
use crate::base::error::{Result, refuse};
use crate::base::limits;

/// What the header says of one segment.
#[derive(Default)]
pub(super) struct Description {
    name: Option<String>,
    colour: Option<[u8; 3]>,
    layer: Option<usize>,
    value: Option<i64>,
}

/// The segments that `header` describes, by their numbers.
pub(super) fn descriptions(header: &Header) -> Result<BTreeMap<u32, Description>> {
    let mut descriptions: BTreeMap<u32, Description> = BTreeMap::new();
    for (key, text) in &header.pairs {
        let Some((number, property)) = key
            .strip_prefix("Segment")
            .and_then(|rest| rest.split_once('_'))
        else {
            continue;
        };

        let Ok(number) = number.parse() else { continue };
        let description = descriptions.entry(number).or_default();
        let malformed = |_| format!("the key {key} cannot have the value {text:?}");
        match property {
            "Name" if !text.is_empty() => description.name = Some(text.clone()),
            "Color" => description.colour = colour(text),
            "Layer" => description.layer = Some(text.trim().parse().map_err(malformed)?),
            "LabelValue" => description.value = Some(text.trim().parse().map_err(malformed)?),
            _ => {}
        }
    }
    limits::check_structures(descriptions.len() as u64)?;
    Ok(descriptions)
}

/// Red, green and blue, each from 0 to 1.
fn colour(text: &str) -> Option<[u8; 3]> {
    let level = |word: &str| {
        word.parse::<f64>()
            .ok()
            .map(|level| (level * 255.0).round() as u8)
    };
    exactly(text.split_whitespace().map(level))
}

/// A segment before it has a label of its own.
struct Found {
    /// The value of its voxels, which a segment in another layer may have too.
    value: i64,
    description: Description,
    mask: Mask,
}

/// The segments of all `layers` under the names of their `descriptions`, each with a label of its
/// own.
pub(super) fn described(
    layers: Vec<Vec<Segment>>,
    descriptions: BTreeMap<u32, Description>,
) -> Result<Vec<Segment>> {
    let by_value = |layer: Vec<Segment>| {
        layer
            .into_iter()
            .map(|segment| (segment.label, segment.mask))
            .collect()
    };
    let mut layers: Vec<BTreeMap<i64, Mask>> = layers.into_iter().map(by_value).collect();

    // In older files segments cannot share a layer. Each has the layer of its number, and any value
    // but 0 there is inside.
    let has_a_layer_each = layers.len() == descriptions.len();
    let has_voxels = layers.iter().any(|layer| !layer.is_empty());

    let mut found = Vec::new();
    for (position, description) in descriptions.into_values().enumerate() {
        let is_whole_layer = has_a_layer_each && description.value.is_none();
        let layer = description
            .layer
            .unwrap_or(if is_whole_layer { position } else { 0 });
        let value = description.value.unwrap_or(position as i64 + 1);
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
            found.push(Found {
                value,
                description,
                mask,
            });
        }
    }

    // The values that no description claims are segments too.
    for (value, mask) in layers.into_iter().flatten() {
        let description = Description::default();
        found.push(Found {
            value,
            description,
            mask,
        });
    }
    limits::check_structures(found.len() as u64)?;
    Ok(with_distinct_labels(found))
}

/// The first segment with a value has it as its label. A later one gets the least positive number
/// that none has.
fn with_distinct_labels(found: Vec<Found>) -> Vec<Segment> {
    let values: BTreeSet<i64> = found.iter().map(|found| found.value).collect();
    let mut fresh = (1..).filter(|label| !values.contains(label));
    let mut taken = BTreeSet::new();
    let mut segments = Vec::new();
    for Found {
        value,
        description,
        mask,
    } in found
    {
        let label = if taken.insert(value) {
            value
        } else {
            fresh.next().expect("the numbers do not end")
        };

        let mut segment = Segment::new(label, mask);
        if let Some(name) = description.name {
            segment.name = name;
        }
        segment.colour = description.colour;
        segments.push(segment);
    }
    segments.sort_by_key(|segment| segment.label);
    segments
}
