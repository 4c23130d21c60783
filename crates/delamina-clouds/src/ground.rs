//! The triangles of pieces as terrain: trimming them, and painting those that are left.

use dt_tiles::{Piece, Site};
use geom_predicates::vector::box_around;
use site_order::bounding_box;
use terrain_model::{Pixel, Raster, Terrain};

/// What has become of the triangles so far.
#[derive(Clone, Copy, Debug)]
pub struct Ground {
    /// How many are kept.
    pub cells: u64,
    /// How many were too long.
    pub trimmed: u64,
    /// The least x, y and height of the corners of those that are kept, and the greatest.
    pub bounds: [[f64; 3]; 2],
}

impl Default for Ground {
    fn default() -> Self {
        Self {
            cells: 0,
            trimmed: 0,
            bounds: bounding_box([].into_iter()),
        }
    }
}

impl Ground {
    /// Trims and counts the triangles of `piece`. The triangles that `terrain` keeps give their
    /// pixels of `raster` to `emit`, if there is a raster.
    ///
    /// # Errors
    /// Those of `emit`.
    pub fn paint<E>(
        piece: &Piece<2, 3>,
        terrain: &Terrain,
        raster: Option<&Raster>,
        mut emit: impl FnMut(Pixel) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut ground = Self::default();
        for triangle in piece.corners().map(in_space) {
            if !terrain.keeps(&triangle) {
                ground.trimmed += 1;
                continue;
            }
            ground.add(Self {
                cells: 1,
                trimmed: 0,
                bounds: bounding_box(triangle.into_iter()),
            });
            if let Some(raster) = raster {
                raster.paint(triangle, &(0..raster.rows), &mut emit)?;
            }
        }
        Ok(ground)
    }

    /// The least x and y, and the greatest.
    pub fn extent(&self) -> [[f64; 2]; 2] {
        self.bounds.map(|[x, y, _]| [x, y])
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.cells += other.cells;
        self.trimmed += other.trimmed;
        self.bounds = box_around(self.bounds, other.bounds);
    }
}

/// x, y and the height of each of `corners`.
pub(crate) fn in_space(corners: [&Site<2>; 3]) -> [[f64; 3]; 3] {
    corners.map(|site| [site.position[0], site.position[1], site.height])
}
