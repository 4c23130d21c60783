//! Samples of a domain's materials on a coarse grid.

use std::array::from_fn;

use geom_predicates::Point3;

/// The materials at the centres of a grid of equal boxes.
pub(crate) struct MaterialScan {
    low: Point3,
    /// The number of boxes along each axis.
    side: usize,
    /// The lengths of the sides of one box.
    pub(crate) steps: Point3,
    /// One for each box. The x index changes fastest, and the z index slowest.
    pub(crate) materials: Vec<u32>,
}

impl MaterialScan {
    /// Samples `material` at `side`³ points of the box from `low` to `high`.
    pub(crate) fn new(
        [low, high]: [Point3; 2],
        side: usize,
        material: impl Fn(Point3) -> u32 + Sync,
    ) -> Self {
        let steps = from_fn(|axis| (high[axis] - low[axis]) / side as f64);
        let mut scan = Self {
            low,
            side,
            steps,
            materials: Vec::new(),
        };
        scan.materials = work_share::tabulate(side.pow(3), |place| material(scan.point(place)));
        scan
    }

    /// The x, y and z indices of the box at `place` in `materials`.
    pub(crate) fn index(&self, place: usize) -> [usize; 3] {
        [
            place % self.side,
            place / self.side % self.side,
            place / self.side.pow(2),
        ]
    }

    /// The centre of the box at `place`.
    pub(crate) fn point(&self, place: usize) -> Point3 {
        let index = self.index(place);
        from_fn(|axis| self.low[axis] + (index[axis] as f64 + 0.5) * self.steps[axis])
    }
}
