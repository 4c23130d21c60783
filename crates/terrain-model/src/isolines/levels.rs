//! The heights at which lines are traced.
//!
//! A level that meets a point, or comes too near for rounding, is traced slightly lower. The point
//! then counts as above it, and a flat at that height is drawn around its edge.

use crate::{TerrainError, Tin};

const MAX_LEVELS: u64 = 1_000_000;
/// The most that a level is lowered, as a share of the interval.
pub(super) const MAX_LOWERING: f64 = 1e-6;

pub(super) struct Level {
    pub(super) height: f64,
    /// The height at which it is traced, which is `height` or slightly less.
    pub(super) traced: f64,
}

/// The multiples of `interval` that span the heights of `tin`, ascending.
pub(super) fn levels(tin: &Tin, interval: f64) -> Result<Vec<Level>, TerrainError> {
    let [lowest, highest] = tin.height_range();
    let first = (lowest / interval).floor();
    let last = (highest / interval).ceil();
    let count = last - first + 1.0;
    if count > MAX_LEVELS as f64 {
        return Err(TerrainError::IsolineSize {
            what: "levels",
            count,
            limit: MAX_LEVELS,
        });
    }
    let wanted: Vec<f64> = (0..count as usize)
        .map(|step| round_to_15_digits((first + step as f64) * interval))
        .collect();

    // For each level, the heights of the points that are too near to it.
    let max_lowering = MAX_LOWERING * interval;
    let mut near = vec![Vec::new(); wanted.len()];
    for &[_, _, height] in &tin.points {
        let step = ((height / interval).round() - first) as usize;
        if let Some(level) = wanted.get(step)
            && (height - level).abs() < max_lowering
        {
            near[step].push(height);
        }
    }

    let mut levels = Vec::with_capacity(wanted.len());
    for (height, near) in wanted.into_iter().zip(near) {
        let traced = traced_height(height, near, max_lowering);
        levels.push(Level { height, traced });
    }
    Ok(levels)
}

/// `height` as a short decimal, so that three times 0.1 reads 0.3.
fn round_to_15_digits(height: f64) -> f64 {
    let rounded: f64 = format!("{height:.14e}").parse().unwrap_or(height);
    // Adding zero turns -0 into 0.
    rounded + 0.0
}

/// The height at which to trace the level `height`, so that it keeps clear of the heights `near`
/// it.
fn traced_height(height: f64, mut near: Vec<f64>, max_lowering: f64) -> f64 {
    if near.is_empty() {
        return height;
    }

    // The middle of the widest gap between the points just below the level is the farthest from
    // them all.
    near.retain(|&other| other < height);
    near.extend([height - max_lowering, height]);
    near.sort_by(f64::total_cmp);
    let gaps = near.array_windows();
    match gaps.max_by(|[a, b], [c, d]| (b - a).total_cmp(&(d - c))) {
        Some(&[low, high]) => low.midpoint(high),
        None => height,
    }
}
