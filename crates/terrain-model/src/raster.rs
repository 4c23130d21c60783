//! A grid of square pixels on the map.

use std::fmt;
use std::ops::Range;

use geom_predicates::Point2;

use crate::TerrainError;
use crate::error::check_length;

/// How heights are found between the points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interpolation {
    /// On the flat triangles.
    #[default]
    Linear,
    /// By natural neighbours: smooth but at the points and the breaklines, and never beyond the
    /// heights around.
    Natural,
}

impl Interpolation {
    /// All the methods.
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

/// Rows of square pixels, from north to south. Their edges are at multiples of their size, so any
/// two rasters line up.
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
    /// The most pixels in memory. Their heights take 4 GB.
    #[doc(hidden)]
    pub const MAX_PIXELS: u64 = 1_000_000_000;

    /// The least raster with pixels of the size `cell` that covers `bounds`, which are the least x
    /// and y and the greatest.
    ///
    /// # Errors
    /// The size is not above zero, or there would be more than a billion pixels.
    pub fn over(bounds: [Point2; 2], cell: f64) -> Result<Self, TerrainError> {
        Self::limited(bounds, cell, Self::MAX_PIXELS)
    }

    /// [`Raster::over`], with another `limit` on the pixels.
    ///
    /// # Errors
    /// As for [`Raster::over`].
    #[doc(hidden)]
    pub fn limited([low, high]: [Point2; 2], cell: f64, limit: u64) -> Result<Self, TerrainError> {
        /// Beyond this many pixels from the origin, floats cannot tell their centres apart.
        const FARTHEST: f64 = 1e15;

        check_length("size of a pixel", cell)?;
        let [west, south] = low.map(|x| (x / cell).floor());
        let [east, north] = high.map(|x| (x / cell).ceil());
        let columns = (east - west).max(1.0);
        let rows = (north - south).max(1.0);
        // A side is numbered in 32 bits, in TIFF as in a `Pixel`.
        let limit = if columns.max(rows) > f64::from(u32::MAX) {
            limit.min(u32::MAX.into())
        } else {
            limit
        };
        if columns * rows > limit as f64 {
            return Err(TerrainError::RasterSize {
                columns,
                rows,
                limit,
            });
        }
        // Triangles are painted in plain floats, which need room at both ends of their range.
        if !cell.is_normal() || !(columns.max(rows) * cell).is_finite() {
            return Err(TerrainError::Option {
                option: "size of a pixel at the end of the range of floats",
                value: cell,
            });
        }
        if !(west.abs() < FARTHEST && north.abs() < FARTHEST) {
            return Err(TerrainError::Option {
                option: "size of a pixel so far from the origin",
                value: cell,
            });
        }
        Ok(Self {
            cell,
            corner: [west as i64, north as i64],
            columns: columns as usize,
            rows: rows as usize,
        })
    }

    /// x and y of the north-west corner.
    pub fn origin(&self) -> Point2 {
        self.corner_of(0, 0)
    }

    /// x and y of the north-west corner of a pixel.
    #[doc(hidden)]
    pub fn corner_of(&self, column: usize, row: usize) -> Point2 {
        let [west, north] = self.corner;
        [west + column as i64, north - row as i64].map(|count| count as f64 * self.cell)
    }

    /// x and y of the centre of a pixel.
    #[inline]
    pub fn centre(&self, column: usize, row: usize) -> Point2 {
        let [west, north] = self.corner;
        [
            ((west + column as i64) as f64 + 0.5) * self.cell,
            ((north - row as i64) as f64 - 0.5) * self.cell,
        ]
    }

    /// The columns and the rows of this raster that are those of `window`, which is within it.
    #[doc(hidden)]
    pub fn ranges_of(&self, window: &Self) -> [Range<usize>; 2] {
        let first_column = (window.corner[0] - self.corner[0]) as usize;
        let first_row = (self.corner[1] - window.corner[1]) as usize;
        [
            first_column..first_column + window.columns,
            first_row..first_row + window.rows,
        ]
    }

    /// The columns whose centres are between two values of x, up to rounding.
    #[inline]
    pub(crate) fn columns_within(&self, [west, east]: [f64; 2]) -> Range<usize> {
        let from_west_edge = [west, east].map(|x| x / self.cell - self.corner[0] as f64);
        centres_within(from_west_edge, self.columns)
    }

    /// The rows whose centres are between two values of y, up to rounding.
    #[inline]
    pub(crate) fn rows_within(&self, [south, north]: [f64; 2]) -> Range<usize> {
        let from_north_edge = [north, south].map(|y| self.corner[1] as f64 - y / self.cell);
        centres_within(from_north_edge, self.rows)
    }
}

/// Those of `count` pixels whose centres are between two places, which are measured in pixels from
/// the edge.
#[inline]
fn centres_within([from, to]: [f64; 2], count: usize) -> Range<usize> {
    // The subtraction of a far corner can round by more than the caller's margin allows for.
    let slack = count as f64 * 4.0 * f64::EPSILON;
    // A cast rounds down and stops at 0, and unlike `floor` it never needs a function call.
    let before = |place: f64| ((place + 0.5) as usize).min(count);
    before(from - slack)..before(to + slack)
}
