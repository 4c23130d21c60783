//! The function of one structure.

use std::fmt;
use std::sync::OnceLock;

use contour_solid::Control;
use contour_solid::regions::{Stacked, Swept};
use geom_predicates::Point3;
use geom_predicates::vector::median;
use label_map::{Grid, Mask};

use crate::bounds::Bounds;
use crate::landmarks::Nodes;
use crate::lattice::{self, Lattice};
use crate::plane::Axes;
use crate::shares::{Shares, level_of_volume};
use crate::stack::{Closing, Stack};
use crate::{FieldError, Warning, sampling, smoothing, sweep, voxels};

/// The most nodes on which contours are smoothed.
const MOST_NODES: f64 = 1.3e8;

/// A shift of level that moves the surface by this share of a voxel is not worth making.
const SLIGHT_SHIFT: f32 = 0.04;

/// A function of space that is negative inside one structure. It is cheap to evaluate, and threads
/// can share it.
pub struct Field {
    function: Function,
    pub(crate) bounds: Bounds<3>,
    volume: f64,
    resolution: f64,
    misfits: Vec<Misfit>,
    warnings: Vec<Warning>,
    /// Found when they are first asked for.
    nodes: OnceLock<Nodes>,
}

enum Function {
    Stack(Box<Stack>),
    /// The values themselves.
    Fitted(Lattice),
    /// The share of each cell that is inside. It falls from 1 to 0 over about `width`.
    Shares {
        shares: Shares,
        width: f64,
    },
}

/// How far the contours of one section are from the surface that was fitted to them all.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Misfit {
    /// The first ring on its plane, counting from 0.
    pub ring: usize,
    /// The mean distance along its rings.
    pub mean: f64,
    /// The greatest.
    pub greatest: f64,
}

impl Field {
    /// Negative inside, and positive outside. Near the surface it is of the order of the distance
    /// from that, and it is 0 on it. Farther away only its sign means anything.
    #[inline]
    pub fn value(&self, p: Point3) -> f64 {
        match &self.function {
            Function::Stack(stack) => stack.value(p),
            Function::Fitted(lattice) => lattice.at(p),
            Function::Shares { shares, width } => (0.5 - shares.at(p)) * width,
        }
    }

    /// The least and the greatest corner of a box around the structure, unless it is empty.
    pub fn bounds(&self) -> Option<[Point3; 2]> {
        (!self.bounds.is_empty()).then_some([self.bounds.low, self.bounds.high])
    }

    /// The volume that its input shows: that of the voxels, area times spacing, or that of the fit.
    pub fn volume(&self) -> f64 {
        self.volume
    }

    /// About the length under which its input shows nothing, such as the spacing of its planes.
    #[doc(hidden)]
    pub fn resolution(&self) -> f64 {
        self.resolution
    }

    /// A point inside each connected part. A part may get several where it narrows to a pixel or
    /// less.
    ///
    /// This looks through the whole field, so keep the result.
    pub fn seeds(&self) -> Vec<Point3> {
        match &self.function {
            Function::Stack(stack) => stack.seeds(),
            _ => self
                .nodes()
                .deepest(self.nodes().inside.solid_parts(), |p| -self.value(p)),
        }
    }

    /// A point inside each cavity.
    #[doc(hidden)]
    pub fn cavity_seeds(&self) -> Vec<Point3> {
        self.nodes()
            .deepest(self.nodes().inside.cavities(), |p| self.value(p))
    }

    /// Points inside it and in its clefts, among which are some in each thin branch and sheet.
    #[doc(hidden)]
    pub fn probes(&self) -> Vec<Point3> {
        self.nodes().probes()
    }

    fn nodes(&self) -> &Nodes {
        self.nodes.get_or_init(|| match &self.function {
            Function::Stack(stack) => {
                let cell = (2.0 * stack.pixel).max(lattice::least_cell(stack.bounds, MOST_NODES));
                let grid = lattice::grid_over(stack.bounds, stack.axes, cell);
                let grid = grid.expect("the least cell keeps the grid within its limits");
                Nodes {
                    grid,
                    inside: self.mask(&grid),
                }
            }
            Function::Fitted(lattice) => Nodes {
                grid: lattice.grid,
                inside: lattice.mask(|value| value < 0.0),
            },
            Function::Shares { shares, .. } => Nodes {
                grid: shares.lattice.grid,
                inside: shares.inside.clone(),
            },
        })
    }

    /// The voxels of `grid` whose centres are inside.
    ///
    /// For contours on parallel planes without smoothing, a centre on one of the planes is tested
    /// exactly against its rings.
    pub fn mask(&self, grid: &Grid) -> Mask {
        match &self.function {
            Function::Stack(stack) => stack.mask(grid, |_| true),
            _ => sampling::mask(grid, self.bounds, |p| self.value(p) < 0.0),
        }
    }

    /// How far each section is from the fit, before any smoothing. Parallel planes are not fitted,
    /// and have none.
    pub fn misfits(&self) -> &[Misfit] {
        &self.misfits
    }

    /// What a person should be told.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The normal of its planes and their heights along that, if it passes through contours on
    /// parallel planes.
    #[doc(hidden)]
    pub fn planes(&self) -> Option<(Point3, &[f64])> {
        let Function::Stack(stack) = &self.function else {
            return None;
        };
        Some((stack.axes.0[2], &stack.heights))
    }

    /// How much of the place around `p` it fills, from 0 to 1.
    #[inline]
    pub(crate) fn share(&self, p: Point3) -> f64 {
        match &self.function {
            Function::Shares { shares, .. } => shares.at(p),
            _ => f64::from(self.bounds.contains(p) && self.value(p) < 0.0),
        }
    }

    /// Its shares, if it was smoothed or is from voxels.
    pub(crate) fn shares(&self) -> Option<&Shares> {
        let Function::Shares { shares, .. } = &self.function else {
            return None;
        };
        Some(shares)
    }

    /// Boxes that hold every place of which it has a share worth counting.
    pub(crate) fn cover(&self) -> Vec<Bounds<3>> {
        self.shares()
            .map_or_else(|| vec![self.bounds], Shares::cover)
    }

    pub(crate) fn of_stack(stacked: &Stacked, control: &Control) -> Result<Self, FieldError> {
        let stack = Stack::new(stacked, None, Closing::Halfway, control)?;
        let steps = stack
            .heights
            .array_windows()
            .map(|[below, above]| above - below);
        let spacing = median(steps.collect()).unwrap_or(stack.bounds.sides()[2]);
        // Rings that follow coarse pixels have steps of their own. A long edge may just as well be
        // a straight side.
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

    pub(crate) fn of_sweep(swept: &Swept, control: &Control) -> Result<Self, FieldError> {
        let sweep::Fit {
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

    /// That of the voxels `mask` of `grid`, which stand for a structure of this `volume`.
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

    pub(crate) fn smoothed(mut self, length: f64, control: &Control) -> Result<Self, FieldError> {
        let length = length.min(longest_smoothing(self.bounds));
        let (axes, bounds, detail, seeds) = match &self.function {
            Function::Stack(stack) => (
                stack.axes,
                stack.bounds,
                stack.pixel,
                &stack.part_points[..],
            ),
            Function::Fitted(lattice)
            | Function::Shares {
                shares: Shares { lattice, .. },
                ..
            } => (
                Axes::WORLD,
                self.bounds,
                lattice.grid.spacing()[0] / 2.0,
                &[][..],
            ),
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

/// That of voxels is two of them, since their steps are along all three axes.
#[doc(hidden)]
pub fn resolution_of(grid: &Grid) -> f64 {
    2.0 * grid.voxel_volume().cbrt()
}

/// Any more smoothing of a structure within `bounds` would only cost time, since it is thin beside
/// that.
fn longest_smoothing(bounds: Bounds<3>) -> f64 {
    bounds.longest_side() / 8.0
}

/// The box around the cells of `grid` that have a corner in `nodes`.
fn bounds_of(nodes: &Mask, grid: &Grid) -> Bounds<3> {
    let Some(ranges) = nodes.bounds() else {
        return Bounds::around([]);
    };
    let low = ranges.clone().map(|range| range.start as f64 - 1.0);
    Bounds {
        low,
        high: ranges.map(|range| range.end as f64),
    }
    .mapped(|index| grid.point(index))
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Field")
            .field("bounds", &self.bounds())
            .field("volume", &self.volume)
            .finish_non_exhaustive()
    }
}
