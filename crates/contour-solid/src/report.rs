//! What is said of a solid beside its own measures: its planes and gaps, and the warnings.

use crate::stack::Stack;
use crate::{Overlaps, PlaneName, Reconstruction, Repairs, Solid, Warning};

/// The share by which the volume may differ from area times spacing without a warning.
const VOLUME_TOLERANCE: f64 = 0.1;

/// Fills in the planes, gaps and warnings of `solid`. `lone_thicknesses` has the thickness that
/// each section gets if it is joined to no other.
pub(crate) fn describe(
    solid: &mut Solid,
    stack: &Stack,
    lone_thicknesses: &[f64],
    options: &Reconstruction,
) {
    solid.planes = stack.sections.len();
    solid.spacing = stack.spacing().unwrap_or(lone_thicknesses[0]);
    solid.area_times_spacing = stack.area_times_spacing(lone_thicknesses);
    solid.gaps = gaps(stack).map(|gap| gap.planes).collect();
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
    if let Some(widest) = gaps(stack).map(|gap| gap.length).reduce(f64::max) {
        let planes = gaps(stack).map(|gap| gap.planes).collect();
        warnings.push(Warning::Gaps {
            planes,
            widest,
            is_stack: stack.is_parallel,
        });
    }

    // A caller who gave the greatest gap has asked for these bridges, and needs no warning.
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

/// A span that is not joined.
struct StackGap {
    planes: [PlaneName; 2],
    length: f64,
}

/// The gaps of `stack`. The opening of a fan, from its last section to its first, is none.
fn gaps(stack: &Stack) -> impl Iterator<Item = StackGap> {
    let spans = stack.spans.iter().zip(stack.sections.array_windows());
    let unjoined = spans.filter(|(span, _)| !span.is_joined);
    unjoined.map(|(span, [before, after])| StackGap {
        planes: [before.name, after.name],
        length: span.length,
    })
}
