//! What is amiss with one structure of a mesh, and why.

use std::array::from_fn;

use delamina_io::Spelling;
use section_field::Materials;

use super::input::StructureInfo;
use crate::wording::spelled;

/// The share by which a structure's volume may differ from its input's without a warning.
const VOLUME_TOLERANCE: f64 = 0.05;

/// Overlaps are looked for at so many places along each side of a structure's box.
const PLACES: usize = 40;

/// Sentences about the structure at `position`, which has this `volume` in the mesh and has lost so
/// many parts.
pub(super) fn structure_warnings(
    materials: &Materials,
    structures: &[StructureInfo],
    position: usize,
    volume: f64,
    lost_parts: usize,
    spelling: Spelling,
) -> Vec<String> {
    let structure = &structures[position];
    let mut warnings = Vec::new();
    if volume == 0.0 {
        warnings.push("nothing of it is left".to_owned());
    } else if lost_parts > 0 {
        warnings.push(format!(
            "parts that are too thin or too small were left out: {lost_parts}"
        ));
    }

    let ratio = volume / structure.volume;

    // Where structures overlap, the smaller has the space. That may explain a loss of volume.
    let taken = if ratio < 1.0 - VOLUME_TOLERANCE {
        shares_taken(materials, position)
    } else {
        Vec::new()
    };
    let overlap: f64 = taken.iter().sum();
    let taker = (0..taken.len()).max_by(|&a, &b| taken[a].total_cmp(&taken[b]));
    if overlap > VOLUME_TOLERANCE / 2.0
        && let Some(taker) = taker
    {
        let percent = 100.0 * overlap;
        warnings.push(format!(
            "smaller structures took {percent:.0}% of it where they overlap, above all {:?}",
            structures[taker].name
        ));
    }
    if structure.keeps_volume && (ratio + overlap - 1.0).abs() > VOLUME_TOLERANCE {
        let advice = spelled(
            "a thin shape needs a lower {smooth} or {tolerance}",
            spelling,
        );
        warnings.push(format!(
            "it has {ratio:.2} times the volume of its input; {advice}"
        ));
    }
    warnings
        .into_iter()
        .map(|warning| format!("structure {:?}: {warning}", structure.name))
        .collect()
}

/// About what share of the structure at `position` each of the others has.
fn shares_taken(materials: &Materials, position: usize) -> Vec<f64> {
    let field = &materials.fields()[position];
    let [low, high] = field.bounds().unwrap_or_default();
    let mut counts = vec![0.0; materials.fields().len()];
    for place in 0..PLACES.pow(3) {
        let index = [
            place % PLACES,
            place / PLACES % PLACES,
            place / PLACES.pow(2),
        ];
        let share = index.map(|i| (i as f64 + 0.5) / PLACES as f64);
        let p = from_fn(|axis| low[axis] + share[axis] * (high[axis] - low[axis]));
        if field.value(p) < 0.0 {
            counts[materials.at(p).unwrap_or(position)] += 1.0;
        }
    }
    let total = counts.iter().sum::<f64>().max(1.0);
    counts[position] = 0.0;
    counts.into_iter().map(|count| count / total).collect()
}
