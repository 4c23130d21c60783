//! The boxes of the other tiles, and whether a cell can be affected by what is in them.

use std::array::from_fn;

use geom_predicates::general::orientation;
use site_order::bounding_box;

use crate::Bounds;
use crate::sphere_bound::SphereBound;

/// Where the points outside a tile may be.
pub(crate) struct Surroundings<const D: usize> {
    /// The boxes of the other tiles, nearest first.
    boxes: Vec<OtherBox<D>>,
    /// The box around all of them.
    whole: Bounds<D>,
}

struct OtherBox<const D: usize> {
    bounds: Bounds<D>,
    /// The [`gap`] between this box and the tile's own.
    gap: f64,
}

impl<const D: usize> Surroundings<D> {
    /// The surroundings of the tile whose box is `own`. A box that ends before it starts is empty.
    pub(crate) fn new(own: &Bounds<D>, others: &[Bounds<D>]) -> Self {
        let mut boxes = Vec::new();
        for [low, high] in others {
            // The exact test of a box's corner needs it finite, and clamping loses no point.
            let low = low.map(|x| x.max(f64::MIN));
            let high = high.map(|x| x.min(f64::MAX));
            let is_empty = (0..D).any(|k| low[k] > high[k]);
            if !is_empty {
                let bounds = [low, high];
                boxes.push(OtherBox {
                    bounds,
                    gap: gap(own, &bounds),
                });
            }
        }
        boxes.sort_by(|a, b| a.gap.total_cmp(&b.gap));
        let whole = bounding_box(boxes.iter().flat_map(|other| other.bounds));
        Self { boxes, whole }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.boxes.is_empty()
    }

    /// Whether some box meets the tile's own.
    pub(crate) fn overlaps_tile(&self) -> bool {
        self.within(0.0).next().is_some()
    }

    /// Whether the sphere of the cell with these `corners` may hold a point from outside, or pass
    /// through one.
    pub(crate) fn may_meet_sphere<const N: usize>(&self, corners: [[f64; D]; N]) -> bool {
        let meets = |bound: SphereBound<D>| {
            self.within(bound.diameter())
                .any(|bounds| bound.meets(bounds))
        };
        meets(SphereBound::roughly_around(corners)) && meets(SphereBound::around(corners))
    }

    /// Whether a point from outside may lie strictly beyond the facet of a cell that is `opposite`
    /// one of its `corners`.
    ///
    /// A point in the facet's own hyperplane matters only if it is within the cell's sphere.
    pub(crate) fn may_lie_beyond<const N: usize>(
        &self,
        corners: [[f64; D]; N],
        opposite: usize,
    ) -> bool {
        let level_axis = level_axis(&corners, opposite);
        let reaches = |bounds: &Bounds<D>| {
            // On a stack the hull's facets are level, and boxes end exactly on their planes.
            // Comparing one coordinate spares orientations that would be zero.
            if let Some(k) = level_axis {
                let level = corners[(opposite + 1) % N][k];
                let [low, high] = bounds;
                return if corners[opposite][k] > level {
                    low[k] < level
                } else {
                    high[k] > level
                };
            }

            // A box reaches beyond the facet if one of its corners does. Bit k of `box_corner`
            // chooses the low or the high side along axis k.
            (0..1usize << D).any(|box_corner| {
                let mut cell = corners;
                cell[opposite] = from_fn(|k| bounds[(box_corner >> k) & 1][k]);
                orientation(cell).is_negative()
            })
        };
        // On a grid, most facets of the hull have all boxes behind them, which one test of the box
        // around them all shows.
        !self.is_empty()
            && reaches(&self.whole)
            && self.boxes.iter().any(|other| reaches(&other.bounds))
    }

    /// Whether a point from outside may be within `reach` of the tile's point `p` along every axis.
    pub(crate) fn may_be_near(&self, p: [f64; D], reach: f64) -> bool {
        self.within(reach)
            .any(|bounds| gap(&[p, p], bounds) <= reach)
    }

    /// The boxes that are at most `distance` from the tile's. A distance that is NaN excludes none.
    fn within(&self, distance: f64) -> impl Iterator<Item = &Bounds<D>> {
        let is_near = move |other: &&OtherBox<D>| other.gap <= distance || distance.is_nan();
        self.boxes
            .iter()
            .take_while(is_near)
            .map(|other| &other.bounds)
    }
}

/// An axis along which all `corners` but the one `opposite` have the same coordinate.
fn level_axis<const D: usize, const N: usize>(
    corners: &[[f64; D]; N],
    opposite: usize,
) -> Option<usize> {
    let facet: [_; D] = from_fn(|i| corners[(opposite + 1 + i) % N]);
    (0..D).find(|&k| facet.iter().all(|corner| corner[k] == facet[0][k]))
}

/// How far apart two boxes are along the axis that parts them most.
///
/// Rounding is monotonic, so this never exceeds what it gives for any two points of the boxes. No
/// margin is needed.
pub(crate) fn gap<const D: usize>(a: &Bounds<D>, b: &Bounds<D>) -> f64 {
    let [a_low, a_high] = a;
    let [b_low, b_high] = b;
    let mut widest = 0.0;
    for k in 0..D {
        widest = (a_low[k] - b_high[k]).max(b_low[k] - a_high[k]).max(widest);
    }
    widest
}
