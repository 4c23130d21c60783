//! The heights at which lines are traced.
//!
//! A level that meets a point, or comes too near for rounding, is traced a hair lower. The point
//! then counts as above it, and a flat at that height is drawn around its edge.

use crate::{TerrainError, Tin};

const MOST_LEVELS: u64 = 1_000_000;
/// The most that a level is lowered, as a share of the interval.
pub(super) const HAIR: f64 = 1e-6;

pub(super) struct Level {
    pub(super) height: f64,
    /// The height at which it is traced.
    pub(super) traced: f64,
}

/// The multiples of `interval` that span the heights of `tin`, ascending.
pub(super) fn levels(tin: &Tin, interval: f64) -> Result<Vec<Level>, TerrainError> {
    let [lowest, highest] = tin.height_range();
    let first = (lowest / interval).floor();
    let last = (highest / interval).ceil();
    let count = last - first + 1.0;
    if count > MOST_LEVELS as f64 {
        return Err(TerrainError::IsolineSize {
            what: "levels",
            count,
            limit: MOST_LEVELS,
        });
    }
    // Three times 0.1 should read 0.3.
    let tidy = |height: f64| format!("{height:.14e}").parse().unwrap_or(height) + 0.0;
    let wanted: Vec<f64> = (0..count as usize)
        .map(|step| tidy((first + step as f64) * interval))
        .collect();

    let hair = HAIR * interval;
    let mut near = vec![Vec::new(); wanted.len()];
    for &[_, _, height] in &tin.points {
        let step = ((height / interval).round() - first) as usize;
        if wanted
            .get(step)
            .is_some_and(|level| (height - level).abs() < hair)
        {
            near[step].push(height);
        }
    }
    let level = |(height, mut near): (f64, Vec<f64>)| {
        if near.is_empty() {
            return Level {
                height,
                traced: height,
            };
        }
        // The middle of the widest gap between the points just below it is the farthest from them
        // all.
        near.retain(|&other| other < height);
        near.extend([height - hair, height]);
        near.sort_by(f64::total_cmp);
        let widest = near
            .array_windows()
            .max_by(|[a, b], [c, d]| (b - a).total_cmp(&(d - c)));
        Level {
            height,
            traced: widest.map_or(height, |&[low, high]| low.midpoint(high)),
        }
    };
    Ok(wanted.into_iter().zip(near).map(level).collect())
}
