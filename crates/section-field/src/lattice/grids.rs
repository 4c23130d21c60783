//! Grids whose sides are whole numbers of bricks, as a lattice needs.

use geom_predicates::Point3;
use label_map::{Grid, LabelError};

use super::brick::SIDE;
use crate::bounds::Bounds;
use crate::plane::PlaneAxes;

/// A grid of whole bricks that has at least `size` nodes.
pub(crate) fn grid_of_bricks(
    size: [u64; 3],
    origin: Point3,
    steps: [Point3; 3],
) -> Result<Grid, LabelError> {
    let rounded_up = size.map(|side| side.div_ceil(SIDE as u64).saturating_mul(SIDE as u64));
    Grid::new(rounded_up, origin, steps)
}

/// A grid of whole bricks with cubic cells, which covers `bounds` along `axes`.
pub(crate) fn grid_over(bounds: Bounds<3>, axes: PlaneAxes, cell: f64) -> Result<Grid, LabelError> {
    let size = bounds.sides().map(|side| (side / cell + 2.0) as u64);
    let steps = axes.0.map(|axis| axis.map(|x| x * cell));
    grid_of_bricks(size, axes.world(bounds.low), steps)
}

/// The least cell for which a grid over `bounds` has about `nodes` at most, and no side that is too
/// long.
pub(crate) fn least_cell(bounds: Bounds<3>, nodes: f64) -> f64 {
    let volume: f64 = bounds.sides().iter().product();
    (volume / nodes).cbrt().max(bounds.longest_side() / 4096.0)
}
