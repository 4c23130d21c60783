//! The function of one structure.

mod build;

use std::fmt;
use std::sync::OnceLock;

use geom_predicates::Point3;
use label_map::{Grid, Mask};

use crate::bounds::Bounds;
use crate::landmarks::InsideNodes;
use crate::lattice::{self, Lattice};
use crate::shares::Shares;
use crate::stack::Stack;
use crate::{Misfit, Warning, sampling};

/// The most nodes of a grid on which contours are smoothed, or searched for landmarks.
const MOST_NODES: f64 = 1.3e8;

/// A function of space that is negative inside one structure. It is cheap to evaluate, and threads
/// can share it.
pub struct Field {
    function: Function,
    pub(crate) bounds: Bounds<3>,
    volume: f64,
    resolution: f64,
    misfits: Vec<Misfit>,
    warnings: Vec<Warning>,
    /// The nodes of a fine grid that are inside. They are found when first needed.
    nodes: OnceLock<InsideNodes>,
}

enum Function {
    /// Interpolated between parallel sections.
    Stack(Box<Stack>),
    /// The values of a fit to sections that are not parallel.
    Fitted(Lattice),
    /// The share of each cell that is inside. It falls from 1 to 0 over about `width`.
    Shares { shares: Shares, width: f64 },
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
        if let Function::Stack(stack) = &self.function {
            return stack.seeds();
        }
        let nodes = self.nodes();
        nodes.deepest(nodes.inside.solid_parts(), |p| -self.value(p))
    }

    /// A point inside each cavity.
    #[doc(hidden)]
    pub fn cavity_seeds(&self) -> Vec<Point3> {
        let nodes = self.nodes();
        nodes.deepest(nodes.inside.cavities(), |p| self.value(p))
    }

    /// Points inside it and in its clefts, among which are some in each thin branch and sheet.
    #[doc(hidden)]
    pub fn probes(&self) -> Vec<Point3> {
        self.nodes().probes()
    }

    fn nodes(&self) -> &InsideNodes {
        self.nodes.get_or_init(|| match &self.function {
            Function::Stack(stack) => {
                let cell = (2.0 * stack.pixel).max(lattice::least_cell(stack.bounds, MOST_NODES));
                let grid = lattice::grid_over(stack.bounds, stack.axes, cell);
                let grid = grid.expect("the least cell keeps the grid within its limits");
                InsideNodes {
                    grid,
                    inside: self.mask(&grid),
                }
            }
            Function::Fitted(lattice) => InsideNodes {
                grid: lattice.grid,
                inside: lattice.mask(|value| value < 0.0),
            },
            Function::Shares { shares, .. } => InsideNodes {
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
        Some((stack.axes.normal(), &stack.heights))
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
        match self.shares() {
            Some(shares) => shares.cover(),
            None => vec![self.bounds],
        }
    }
}

/// The [resolution](Field::resolution) of a field from voxels of `grid`. It is two voxels, since
/// their steps run along all three axes.
#[doc(hidden)]
pub fn resolution_of(grid: &Grid) -> f64 {
    2.0 * grid.voxel_volume().cbrt()
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Field")
            .field("bounds", &self.bounds())
            .field("volume", &self.volume)
            .finish_non_exhaustive()
    }
}
