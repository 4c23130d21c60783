//! Makes a field from each kind of input, and smooths one.

use std::sync::OnceLock;

use contour_solid::Control;
use contour_solid::regions::{Stacked, Swept};
use geom_predicates::vector::median;
use label_map::{Grid, Mask};

use super::{Field, Function, MOST_NODES, resolution_of};
use crate::bounds::Bounds;
use crate::lattice::{self, Lattice};
use crate::plane::PlaneAxes;
use crate::shares::{Shares, level_of_volume};
use crate::stack::{Closing, Stack};
use crate::{FieldError, Warning, smoothing, sweep, voxels};

/// A shift of level that moves the surface by this share of a voxel is not worth making.
const SLIGHT_SHIFT: f32 = 0.04;

impl Field {
    /// The field of contours on parallel planes.
    pub(crate) fn of_stack(stacked: &Stacked, control: &Control) -> Result<Self, FieldError> {
        let stack = Stack::new(stacked, None, Closing::Halfway, control)?;
        let steps = stack
            .heights
            .array_windows()
            .map(|[below, above]| above - below);
        let spacing = median(steps.collect()).unwrap_or(stack.bounds.sides()[2]);

        // Rings that follow coarse pixels have steps of their own, which may be longer than the
        // spacing. But a long edge may just as well be a straight side, so it counts only so far.
        let resolution = (2.0 * stacked.detail).clamp(spacing, 2.0 * spacing);
        Ok(Self {
            resolution: resolution.min(longest_smoothing(stack.bounds)),
            bounds: stack.bounds.mapped(|p| stack.axes.world(p)),
            function: Function::Stack(Box::new(stack)),
            volume: stacked.area_times_spacing,
            misfits: Vec::new(),
            warnings: stacked
                .warnings
                .iter()
                .cloned()
                .map(Warning::Sections)
                .collect(),
            nodes: OnceLock::new(),
        })
    }

    /// The field of contours on planes that are not parallel.
    pub(crate) fn of_sweep(swept: &Swept, control: &Control) -> Result<Self, FieldError> {
        let sweep::SweepFit {
            lattice,
            misfits,
            warnings,
        } = sweep::fit(swept, control)?;
        let inside = lattice.mask(|value| value < 0.0);
        Ok(Self {
            bounds: bounds_of(&inside, &lattice.grid),
            volume: inside.count() as f64 * lattice.grid.voxel_volume(),
            // A fit has no steps, so one of its cells will do.
            resolution: lattice.grid.spacing()[0],
            function: Function::Fitted(lattice),
            misfits,
            warnings,
            nodes: OnceLock::new(),
        })
    }

    /// The field of the voxels `mask` of `grid`, which stand for a structure of this `volume`.
    pub(crate) fn of_voxels(
        grid: &Grid,
        mask: &Mask,
        volume: f64,
        smoothing: f64,
        control: &Control,
    ) -> Result<Self, FieldError> {
        let bounds = bounds_of(mask, grid);
        let smoothing = smoothing.min(longest_smoothing(bounds));
        let lattice = voxels::indicator(grid, mask, smoothing)?;
        if smoothing > 0.0 {
            return Self::of_shares(&lattice, volume, smoothing, control);
        }

        let mut level = level_of_volume(&lattice, volume);
        // The centres of a coarser grid often have a share of just a half, and any other level
        // would put them all on one side.
        if (level - 0.5).abs() < SLIGHT_SHIFT {
            level = 0.5;
        }
        let function = Function::Shares {
            shares: Shares::new(lattice, level),
            width: grid.voxel_volume().cbrt(),
        };
        Ok(Self {
            resolution: resolution_of(grid),
            function,
            bounds,
            volume,
            misfits: Vec::new(),
            warnings: Vec::new(),
            nodes: OnceLock::new(),
        })
    }

    /// The same structure without what is smaller than about `length`.
    pub(crate) fn smoothed(mut self, length: f64, control: &Control) -> Result<Self, FieldError> {
        let length = length.min(longest_smoothing(self.bounds));
        let mut axes = PlaneAxes::WORLD;
        let mut bounds = self.bounds;
        let mut seeds = &[][..];
        // The length under which this field shows nothing.
        let detail = match &self.function {
            Function::Stack(stack) => {
                // The grid follows the planes, and must not lose their small parts.
                axes = stack.axes;
                bounds = stack.bounds;
                seeds = &stack.part_points;
                stack.pixel
            }
            Function::Fitted(lattice) => lattice.grid.spacing()[0] / 2.0,
            Function::Shares { shares, .. } => shares.lattice.grid.spacing()[0] / 2.0,
        };
        if bounds.is_empty() {
            return Ok(self);
        }

        // A plate must not slip between the nodes, however wide it is.
        let thickness = bounds.sides().into_iter().fold(f64::INFINITY, f64::min);
        let length = length.min(thickness);
        // The cells are finer than the smoothing, and fine enough for the thin parts that it is to
        // spare.
        let cell = (0.8 * length)
            .min(2.0 * detail)
            .max(length / 4.0)
            .max(detail)
            .min(thickness / 4.0);
        let cell = cell.max(lattice::least_cell(bounds.widened(length), MOST_NODES));
        let grid = lattice::grid_over(bounds.widened(length + 2.0 * cell), axes, cell)?;
        let shares = smoothing::shares(grid, &self.mask(&grid), seeds, |p| self.value(p));

        let smooth = Self::of_shares(&shares, shares.sum() * grid.voxel_volume(), length, control)?;
        self.warnings.extend(smooth.warnings);
        Ok(Self {
            function: smooth.function,
            bounds: smooth.bounds,
            nodes: smooth.nodes,
            ..self
        })
    }

    /// The field of `shares` once they are smoothed, with its level set to enclose `volume`.
    fn of_shares(
        shares: &Lattice,
        volume: f64,
        smoothing: f64,
        control: &Control,
    ) -> Result<Self, FieldError> {
        let (shares, warning) = smoothing::smoothed(shares, smoothing, volume, control)?;
        let lattice = &shares.lattice;
        let bounds = bounds_of(&shares.support, &lattice.grid);
        let width = (2.0 * smoothing).hypot(lattice.grid.voxel_volume().cbrt());
        let resolution = resolution_of(&lattice.grid);
        let function = Function::Shares { shares, width };
        Ok(Self {
            function,
            bounds,
            volume,
            resolution,
            misfits: Vec::new(),
            warnings: Vec::from_iter(warning),
            nodes: OnceLock::new(),
        })
    }
}

/// The longest smoothing for a structure within `bounds`. The structure is thin beside any longer
/// one, which would only cost time.
fn longest_smoothing(bounds: Bounds<3>) -> f64 {
    bounds.longest_side() / 8.0
}

/// The box around the cells of `grid` that have a corner in `nodes`.
fn bounds_of(nodes: &Mask, grid: &Grid) -> Bounds<3> {
    let Some(ranges) = nodes.bounds() else {
        return Bounds::around([]);
    };
    let low = ranges.clone().map(|range| range.start as f64 - 1.0);
    let high = ranges.map(|range| range.end as f64);
    Bounds { low, high }.mapped(|index| grid.point(index))
}
