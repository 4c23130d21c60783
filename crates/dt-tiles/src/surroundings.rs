//! The boxes of the other tiles, and whether a cell can be affected by what is in them.

use std::array::from_fn;

use geom_predicates::general::orientation;
use site_order::bounding_box;

use crate::Bounds;
use crate::ball::Ball;

/// Where the points outside a tile may be.
pub(crate) struct Surroundings<const D: usize> {
    /// Each box after its [`gap`] to the tile's own, nearest first.
    boxes: Vec<(f64, Bounds<D>)>,
    /// The box around all of them.
    whole: Bounds<D>,
}

impl<const D: usize> Surroundings<D> {
    /// Those of the tile whose box is `own`. A box that ends before it starts is empty.
    pub(crate) fn new(own: &Bounds<D>, others: &[Bounds<D>]) -> Self {
        let is_empty = |[low, high]: &Bounds<D>| (0..D).any(|k| low[k] > high[k]);
        // The exact test of a corner needs it finite, and no point is lost by that.
        let finite = |bounds: &Bounds<D>| {
            [
                bounds[0].map(|x| x.max(f64::MIN)),
                bounds[1].map(|x| x.min(f64::MAX)),
            ]
        };
        let others = others.iter().map(finite).filter(|bounds| !is_empty(bounds));
        let mut boxes: Vec<_> = others.map(|bounds| (gap(own, &bounds), bounds)).collect();
        boxes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let whole = bounding_box(boxes.iter().flat_map(|&(_, bounds)| bounds));
        Self { boxes, whole }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.boxes.is_empty()
    }

    /// Whether some box meets the tile's own.
    pub(crate) fn overlap(&self) -> bool {
        self.within(0.0).next().is_some()
    }

    /// Whether the sphere of the cell with these `corners` may hold a point from outside, or pass
    /// through one.
    pub(crate) fn meet_sphere<const N: usize>(&self, corners: [[f64; D]; N]) -> bool {
        let ball = Ball::around(corners);
        self.within(ball.diameter())
            .any(|bounds| ball.meets(bounds))
    }

    /// Whether a point from outside may lie strictly beyond the facet of a cell that is `opposite`
    /// one of its `corners`.
    ///
    /// A point in the facet's own hyperplane matters only if it is within the cell's sphere.
    pub(crate) fn reach_beyond<const N: usize>(
        &self,
        corners: [[f64; D]; N],
        opposite: usize,
    ) -> bool {
        let reaches = |bounds: &Bounds<D>| {
            (0..1usize << D).any(|sides| {
                let mut cell = corners;
                cell[opposite] = from_fn(|k| bounds[sides >> k & 1][k]);
                orientation(cell).is_negative()
            })
        };
        // On a grid, most facets of the hull have the whole behind them.
        !self.is_empty()
            && reaches(&self.whole)
            && self.boxes.iter().any(|(_, bounds)| reaches(bounds))
    }

    /// Whether a point from outside may be within `reach` of the tile's point `p` along every axis.
    pub(crate) fn are_near(&self, p: [f64; D], reach: f64) -> bool {
        self.within(reach)
            .any(|bounds| gap(&[p, p], bounds) <= reach)
    }

    /// The boxes that are at most `distance` from the tile's. A distance that is NaN excludes none.
    fn within(&self, distance: f64) -> impl Iterator<Item = &Bounds<D>> {
        let is_near = move |entry: &&(f64, Bounds<D>)| entry.0 <= distance || distance.is_nan();
        self.boxes
            .iter()
            .take_while(is_near)
            .map(|(_, bounds)| bounds)
    }
}

/// How far apart two boxes are along the axis that parts them most.
///
/// Rounding is monotonic, so this never exceeds what it gives for any two points of the boxes. No
/// margin is needed.
pub(crate) fn gap<const D: usize>(a: &Bounds<D>, b: &Bounds<D>) -> f64 {
    (0..D).fold(0.0, |most, k| {
        (a[0][k] - b[1][k]).max(b[0][k] - a[1][k]).max(most)
    })
}
