//! Heights on a grid of square pixels.

use std::fmt;

use geom_predicates::Point2;
use mesh_query::Query;
use simplex_mesh::{BuildError, Control};

use crate::error::check_length;
use crate::{TerrainError, Tin};

/// How heights are found between the points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interpolation {
    /// On the flat triangles.
    #[default]
    Linear,
    /// By natural neighbours: smooth but at the points and the breaklines, and never beyond the heights around.
    Natural,
}

impl Interpolation {
    /// Every way.
    pub const ALL: &[Self] = &[Self::Linear, Self::Natural];

    /// The name that the command line uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Linear => "linear",
            Self::Natural => "natural",
        }
    }
}

impl fmt::Display for Interpolation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Rows of square pixels, from north to south. Their edges are at multiples of their size, so any two rasters line up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Raster {
    /// The side of a pixel.
    pub cell: f64,
    /// The x of the west edge and the y of the north edge, counted in pixels.
    corner: [i64; 2],
    /// The pixels in a row.
    pub columns: usize,
    /// How many rows there are.
    pub rows: usize,
}

impl Raster {
    /// The most pixels. Their heights take 4 GB, which is as much as a TIFF file holds.
    const MOST_PIXELS: u64 = 1_000_000_000;

    /// The least raster with pixels of the size `cell` that covers `bounds`, which are the least x and y and the greatest.
    ///
    /// # Errors
    /// The size is not above zero, or there would be more than a billion pixels.
    pub fn over(bounds: [Point2; 2], cell: f64) -> Result<Self, TerrainError> {
        Self::limited(bounds, cell, Self::MOST_PIXELS)
    }

    /// [`Raster::over`], with a lower `limit` on the pixels.
    ///
    /// # Errors
    /// As for that.
    #[doc(hidden)]
    pub fn limited([low, high]: [Point2; 2], cell: f64, limit: u64) -> Result<Self, TerrainError> {
        /// Beyond this many pixels from the origin, floats cannot tell their centres apart.
        const FARTHEST: f64 = 1e15;

        check_length("size of a pixel", cell)?;
        let [west, south] = low.map(|x| (x / cell).floor());
        let [east, north] = high.map(|x| (x / cell).ceil());
        let columns = (east - west).max(1.0);
        let rows = (north - south).max(1.0);
        let limit = limit.min(Self::MOST_PIXELS);
        if columns * rows > limit as f64 {
            return Err(TerrainError::RasterSize { columns, rows, limit });
        }
        if !(west.abs() < FARTHEST && north.abs() < FARTHEST) {
            return Err(TerrainError::Option {
                option: "size of a pixel so far from the origin",
                value: cell,
            });
        }
        Ok(Self { cell, corner: [west as i64, north as i64], columns: columns as usize, rows: rows as usize })
    }

    /// x and y of the north-west corner.
    pub fn origin(&self) -> Point2 {
        self.corner.map(|count| count as f64 * self.cell)
    }

    /// x and y of the centre of a pixel.
    #[inline]
    pub fn centre(&self, column: usize, row: usize) -> Point2 {
        let [west, north] = self.corner;
        [((west + column as i64) as f64 + 0.5) * self.cell, ((north - row as i64) as f64 - 0.5) * self.cell]
    }
}

impl Tin {
    /// The height at the centre of each pixel, row after row, with NaN where there is no triangle.
    ///
    /// # Errors
    /// The control said to stop, or the memory is full.
    pub fn rasterize(
        &self,
        raster: &Raster,
        interpolation: Interpolation,
        control: &Control,
    ) -> Result<Vec<f32>, TerrainError> {
        /// The pixels that are held at full precision at once.
        const BAND: usize = 1 << 20;

        let mut locator = self.locator()?;
        if interpolation == Interpolation::Natural {
            locator = locator.with_walls(&self.breaklines);
        }
        let heights: Vec<f64> = self.points.iter().map(|point| point[2]).collect();
        let count = raster.columns * raster.rows;
        let mut pixels = Vec::new();
        pixels.try_reserve_exact(count).map_err(|_| BuildError::OutOfMemory)?;

        for first in (0..count).step_by(BAND) {
            control.report(0, Some(first as f64 / count as f64))?;
            let centre =
                |at: usize| raster.centre((first + at) % raster.columns, (first + at) / raster.columns);
            let centres = work_share::tabulate(BAND.min(count - first), centre);
            let band = match interpolation {
                Interpolation::Linear => locator.linear(&heights, &centres, &Query::new())?,
                Interpolation::Natural => locator.natural(&heights, &centres, &Query::new())?,
            };
            pixels.extend(band.into_iter().map(|height| height as f32));
        }
        Ok(pixels)
    }
}
