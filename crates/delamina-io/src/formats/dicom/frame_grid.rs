//! The grid of an image of many frames. They may come in any order, share a slice, or be left out
//! where they are empty.

use label_map::Grid;

use super::planes::{FunctionalGroups, ImagePlane, SLACK};
use crate::base::error::{Result, refuse};

/// A grid, and where the frames lie in it.
pub(super) struct FrameGrid {
    pub(super) grid: Grid,
    /// The slice of each frame.
    pub(super) slices: Vec<usize>,
}

impl FrameGrid {
    /// There is at least one of `frames`.
    pub(super) fn of(frames: &[FunctionalGroups<'_>], warnings: &mut Vec<String>) -> Result<Self> {
        let mut planes: Vec<ImagePlane> = Vec::new();
        for (number, frame) in (1..).zip(frames) {
            let plane = frame
                .plane()
                .map_err(|problem| problem.at(format!("frame {number}")))?;
            match planes.first() {
                None => plane.check()?,
                Some(first) if first.is_like(&plane) => {}
                Some(_) => {
                    refuse!(
                        "frame {number} differs from frame 1 in its orientation or its pixel \
                         spacing"
                    )
                }
            }
            planes.push(plane);
        }

        // Frames at nearly the same height share a slice.
        let first = &planes[0];
        let declared = first.spacing.or(first.thickness);
        let least_gap = SLACK * declared.unwrap_or(f64::MAX).min(first.pixel());
        let mut distinct: Vec<_> = planes.iter().collect();
        distinct.sort_by(|a, b| first.height_of(a).total_cmp(&first.height_of(b)));
        distinct.dedup_by(|next, last| last.height_of(next) < least_gap);

        let grid = match distinct[..] {
            [only] => only.alone(declared, warnings)?,
            _ => regular_grid(&distinct, first, warnings)?,
        };
        let slice = |(number, plane): (usize, &ImagePlane)| match plane.slice_in(&grid) {
            Some(slice) => Ok(slice),
            None => refuse!(
                "frame {number} does not line up with the others, so they make no regular grid"
            ),
        };
        let slices = (1..).zip(&planes).map(slice).collect::<Result<_>>()?;
        Ok(Self { grid, slices })
    }
}

/// The grid through these ascending `planes`, with empty slices in their gaps. The file's `first`
/// frame declares the spacing.
fn regular_grid(
    planes: &[&ImagePlane],
    first: &ImagePlane,
    warnings: &mut Vec<String>,
) -> Result<Grid> {
    let gaps: Vec<_> = planes
        .windows(2)
        .map(|pair| pair[0].height_of(pair[1]))
        .collect();
    let least = gaps.iter().copied().fold(f64::INFINITY, f64::min);

    // If all gaps are whole steps of `spacing`, this gives it and the steps in all. Each gap is
    // counted by itself, so that the error of a rounded spacing does not add up.
    let steps_at = |spacing: f64| {
        let mut total = 0.0;
        for gap in &gaps {
            let steps = (gap / spacing).round();
            if steps < 1.0 || (gap / spacing - steps).abs() > 2.0 * SLACK {
                return None;
            }
            total += steps;
        }
        Some((spacing, total as u64))
    };

    // The declared spacing is tried first. One gap says little, since it may be that between two
    // small segments. Of many, the least is likely one step.
    let guesses = if gaps.len() == 1 {
        [first.spacing, first.thickness, Some(least)]
    } else {
        [first.spacing, Some(least), first.thickness]
    };
    let Some((spacing, steps)) = guesses.into_iter().flatten().find_map(steps_at) else {
        let most = gaps.iter().copied().fold(0.0, f64::max);
        refuse!("its frames are from {least:.3} to {most:.3} mm apart, which fits no regular grid");
    };

    let declared = first.spacing.or(first.thickness);
    if declared.is_none_or(|declared| (spacing / declared - 1.0).abs() > SLACK) {
        warnings.push(format!(
            "it declares no spacing that fits its frames, so slices are taken to be {spacing:.3} \
             mm apart"
        ));
    }
    planes[0].up_to(planes[planes.len() - 1], steps)
}
