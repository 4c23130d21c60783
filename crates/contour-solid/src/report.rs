//! What is said of a solid beside its own measures: its planes and gaps, and the warnings.

use crate::stack::Stack;
use crate::{Overlaps, PlaneName, Reconstruction, Repairs, Solid, Warning};

/// The share by which the volume may differ from area times spacing without a warning.
const VOLUME_TOLERANCE: f64 = 0.1;

/// Completes `solid`. Each layer that is joined to no other has its one of the `lone_thicknesses`.
pub(crate) fn describe(
    solid: &mut Solid,
    stack: &Stack,
    lone_thicknesses: &[f64],
    options: &Reconstruction,
) {
    solid.planes = stack.layers.len();
    solid.spacing = stack.spacing().unwrap_or(lone_thicknesses[0]);
    solid.area_times_spacing = stack.area_times_spacing(lone_thicknesses);
    solid.gaps = gaps(stack).map(|(planes, _)| planes).collect();
    solid
        .warnings
        .extend(warnings(stack, &solid.repairs, options));
    let ratio = solid.volume / solid.area_times_spacing;
    if (ratio - 1.0).abs() > VOLUME_TOLERANCE {
        solid.warnings.push(Warning::Volume { ratio });
    }
}

/// What a person should be told about the planes of `stack`.
pub(crate) fn warnings(stack: &Stack, repairs: &Repairs, options: &Reconstruction) -> Vec<Warning> {
    let mut warnings = Vec::new();
    if let Some(widest) = gaps(stack).map(|(_, length)| length).reduce(f64::max) {
        let planes = gaps(stack).map(|(planes, _)| planes).collect();
        warnings.push(Warning::Gaps {
            planes,
            widest,
            is_stack: stack.is_parallel,
        });
    }

    // Those who gave the greatest gap have asked for what it bridges.
    let bridges = || {
        stack
            .spans
            .iter()
            .filter(|span| span.is_joined && span.skipped > 0)
    };
    if options.max_gap.is_none()
        && let Some(shortest) = bridges().map(|span| span.length).reduce(f64::min)
    {
        let slices = bridges().map(|span| span.skipped).sum();
        warnings.push(Warning::Bridged {
            slices,
            max_gap: 0.75 * shortest,
        });
    }
    if options.overlaps == Overlaps::EvenOdd && repairs.overlaps > 0 {
        warnings.push(Warning::Overlaps {
            planes: repairs.overlaps,
        });
    }
    warnings
}

/// The planes on either side of each gap, and its length. The opening of a fan is no gap.
fn gaps(stack: &Stack) -> impl Iterator<Item = ([PlaneName; 2], f64)> {
    let spans = stack
        .spans
        .iter()
        .zip(stack.layers.array_windows())
        .filter(|(span, _)| !span.is_joined);
    spans.map(|(span, [before, after])| ([before.name, after.name], span.length))
}
