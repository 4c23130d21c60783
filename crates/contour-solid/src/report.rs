//! What is said of a solid beside its own measures: its planes and gaps, and the warnings.

use crate::stack::{AFTER, BEFORE, Stack};
use crate::{Overlaps, Reconstruction, Solid, Warning};

/// The share by which the volume may differ from area times spacing without a warning.
const VOLUME_TOLERANCE: f64 = 0.1;

/// Completes `solid`. Each layer that is joined to no other has its one of the `lone_thicknesses`.
pub(crate) fn describe(solid: &mut Solid, stack: &Stack, lone_thicknesses: &[f64], options: &Reconstruction) {
    solid.planes = stack.layers.len();
    solid.spacing = stack.spacing().unwrap_or(lone_thicknesses[0]);
    for (at, layer) in stack.layers.iter().enumerate() {
        let thickness = match [BEFORE, AFTER].map(|side| stack.joined_beside(at, side)) {
            [Some(before), Some(after)] => before.span.length.midpoint(after.span.length),
            [Some(only), None] | [None, Some(only)] => only.span.length,
            [None, None] => lone_thicknesses[at],
        };
        solid.area_times_spacing += thickness * layer.area;
    }

    // The opening of a fan is no gap.
    let mut widest: f64 = 0.0;
    for (span, [before, after]) in stack.spans.iter().zip(stack.layers.array_windows()) {
        if !span.is_joined {
            solid.gaps.push([before.name, after.name]);
            widest = widest.max(span.length);
        }
    }
    if !solid.gaps.is_empty() {
        solid.warnings.push(Warning::Gaps {
            planes: solid.gaps.clone(),
            widest,
            is_stack: stack.is_parallel,
        });
    }

    // Those who gave the greatest gap have asked for what it bridges.
    let bridges = || stack.spans.iter().filter(|span| span.is_joined && span.skipped > 0);
    if options.max_gap.is_none()
        && let Some(shortest) = bridges().map(|span| span.length).reduce(f64::min)
    {
        let slices = bridges().map(|span| span.skipped).sum();
        solid.warnings.push(Warning::Bridged { slices, max_gap: 0.75 * shortest });
    }
    if options.overlaps == Overlaps::EvenOdd && solid.repairs.overlaps > 0 {
        solid.warnings.push(Warning::Overlaps { planes: solid.repairs.overlaps });
    }
    let ratio = solid.volume / solid.area_times_spacing;
    if (ratio - 1.0).abs() > VOLUME_TOLERANCE {
        solid.warnings.push(Warning::Volume { ratio });
    }
}
