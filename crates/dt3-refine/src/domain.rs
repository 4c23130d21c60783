//! What is to be meshed.

use geom_predicates::Point3;

use crate::scan::MaterialScan;

/// The material of empty space.
pub const OUTSIDE: u32 = 0;

/// An implicit shape is scanned at so many places along each axis.
const SCAN: usize = 48;

/// A shape made of one or more materials.
pub trait Domain: Sync {
    /// The material at `p`: any number, or [`OUTSIDE`]. The same point must always get the same
    /// answer.
    fn material(&self, p: Point3) -> u32;

    /// The least and the greatest corner of a box. All beyond it counts as outside.
    fn bounds(&self) -> [Point3; 2];

    /// A point inside each connected part of each material, and inside each cavity. What has none
    /// may be missed.
    ///
    /// Each should be half the tolerance deep, where its part is that thick. One beyond the box is
    /// passed over.
    fn seeds(&self) -> Vec<Point3>;

    /// More points whose material the mesh must have within the tolerance, such as those along thin
    /// branches.
    ///
    /// Millions are fine. Unlike seeds, they are not reported when they are lost.
    fn probes(&self) -> Vec<Point3> {
        Vec::new()
    }
}

/// The domain of a function that gives the material at a point.
///
/// Its box is scanned on a grid of 48³ points. A part or a cavity that could slip between those
/// needs a [seed](Self::seed).
#[derive(Clone, Debug)]
pub struct Implicit<F> {
    bounds: [Point3; 2],
    material: F,
    seeds: Vec<Point3>,
}

impl<F: Fn(Point3) -> u32 + Sync> Implicit<F> {
    /// The shape that `material` gives to the box from `bounds[0]` to `bounds[1]`.
    pub fn new(bounds: [Point3; 2], material: F) -> Self {
        Self {
            bounds,
            material,
            seeds: Vec::new(),
        }
    }

    /// Adds a point that is inside a small part or cavity.
    #[must_use]
    pub fn seed(mut self, point: Point3) -> Self {
        self.seeds.push(point);
        self
    }
}

impl<F: Fn(Point3) -> u32 + Sync> Domain for Implicit<F> {
    fn material(&self, p: Point3) -> u32 {
        (self.material)(p)
    }

    fn bounds(&self) -> [Point3; 2] {
        self.bounds
    }

    fn seeds(&self) -> Vec<Point3> {
        self.seeds.clone()
    }

    /// The ends and the middle of each run of one material along a row of the scan.
    fn probes(&self) -> Vec<Point3> {
        let scan = MaterialScan::new(self.bounds, SCAN, &self.material);
        let mut probes = Vec::new();
        for (row, materials) in scan.materials.chunks(SCAN).enumerate() {
            let mut first = row * SCAN;
            for run in materials.chunk_by(|a, b| a == b) {
                let mut places = vec![first + run.len() / 2, first, first + run.len() - 1];
                places.dedup();
                probes.extend(places.into_iter().map(|place| scan.point(place)));
                first += run.len();
            }
        }
        probes
    }
}
